using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Commands;

public class BatchKeyTests : ShopTest
{
    private static readonly object Pay = new { movements = new[] { Leg("ada", "shop", 10) } };
    private static readonly object Open = new { type = "open", address = "cy" };
    private static readonly (string, string) Key = ("Idempotency-Key", "k");

    [Fact]
    public async Task Nothing_new_runs_under_a_used_key_but_a_command_with_an_id_of_its_own()
    {
        Assert.Equal("201", await StatusesAsync(Pay));

        Assert.Equal("409 409", await StatusesAsync(Open, Pay));
        Assert.Equal("201 409 201", await StatusesAsync(Pay, Pay, new { type = "open", id = "own", address = "cy" }));
        Assert.Equal("201 409", await StatusesAsync(Pay, Pay));
        Assert.Equal("201", await StatusesAsync(Pay));
        (await Ledger.PostAsync("transfers", Pay, Key)).Refused(409, "ID_REUSED");
        Assert.Equal(10, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_key_is_used_though_every_command_had_an_id_or_it_named_a_single_write()
    {
        var named = new { id = "p", movements = new[] { Leg("ada", "shop", 10) } };
        Assert.Equal("201", await StatusesAsync(named));
        Assert.Equal("201 409", await StatusesAsync(named, Pay));

        var reused = await Ledger.PostAsync("batches", new { commands = new[] { Pay } }, ("Idempotency-Key", "p"));

        reused.Refused(422, "ID_REUSED");
        Assert.Equal(10, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_batch_may_have_the_key_of_the_transfer_that_it_is_about()
    {
        var hold = new { id = "k", hold = new { }, movements = new[] { Leg("ada", "shop", 10) } };

        Assert.Equal("201 201", await StatusesAsync(Open, hold));
        Assert.Equal("201 201", await StatusesAsync(Open, hold));
        Assert.Equal("409", await StatusesAsync(Pay));
    }

    [Fact]
    public async Task A_bulk_that_comes_with_another_list_pays_once()
    {
        var (pay, other) = (BulkTests.Create("ada", "shop", 10), BulkTests.Create("ada", "shop", 1));
        (await Ledger.PostAsync("_bulk", new[] { pay }, Key)).Expect(200);

        var again = await Ledger.PostAsync("_bulk?continueOnFailure=true", new[] { other, pay }, Key);

        Assert.Equal(["ID_REUSED", "ID_REUSED"], again.Expect(400).Json["data"].Column("errorDetails"));
        Assert.Equal(10, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task Two_keys_for_one_batch_must_not_differ()
    {
        (await Ledger.PostAsync("batches", new { id = "a", commands = new[] { Pay } }, Key)).Invalid("differs");
        (await Ledger.PostAsync("batches", new { id = "k", commands = new[] { Pay } }, Key)).Expect(200);
    }

    [Fact]
    public async Task Every_refusal_comes_again_with_its_batch_even_one_that_leaves_the_id_free()
    {
        await Ledger.HoldAsync("h", "ada", "shop", 40);
        await Ledger.PostAsync("accounts/ada/freeze");
        object[] commands =
        [
            new { type = "capture", id = "h" },
            new { type = "capture", id = "later", captureId = "c" },
            new { type = "refund", id = "r", refundOf = "paid" },
            new { type = "unfreeze", address = "ada" },
            new { id = "later", hold = new { }, movements = new[] { Leg("ada", "shop", 1) } },
            new { id = "paid", movements = new[] { Leg("ada", "shop", 2) } },
        ];

        Assert.Equal("422 404 404 200 201 201", await StatusesAsync(commands));
        Assert.Equal("422 404 404 200 201 201", await StatusesAsync(commands));
        Assert.Equal(2, await Ledger.BalanceAsync("shop"));
        (await Ledger.RefundAsync("paid", "r")).Expect(201);
    }

    [Fact]
    public async Task A_key_that_the_client_made_up_does_not_turn_a_repeated_capture_into_a_second()
    {
        var client = new Client.LedgerClient(Api.Http, Ledger.Name);
        var batch = new Client.BatchRequest { Commands = [new Client.CaptureHold("", "h", [40])] };
        await Ledger.HoldAsync("h", "ada", "shop", 100);

        (await client.BatchAsync(batch)).OrThrow();
        (await client.BatchAsync(batch)).OrThrow();

        Assert.Equal(40, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_batch_stops_at_a_refusal_when_it_is_asked_to()
    {
        var commands = new[] { Pay, new { type = "unfreeze", address = "ada" }, Pay };

        var answer = await Ledger.PostAsync("batches?continueOnFailure=false", new { commands });

        Assert.Equal(
            [null, "ACCOUNT_NOT_FROZEN", "BATCH_ABORTED"], answer.Expect(422).Json["data"].Column("errorCode"));
        (await Ledger.PostAsync("batches?atomic=false", new { atomic = true, commands })).Invalid("atomic");
        Assert.Equal(10, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task Each_result_shows_its_own_moment_in_a_dry_run_too()
    {
        await Ledger.HoldAsync("h", "ada", "shop", 100);
        object[] commands =
        [
            new { type = "capture", id = "h", captureId = "1", amounts = new[] { 10 }, final = false },
            new { type = "capture", id = "h", captureId = "2", amounts = new[] { 10 }, final = false },
            new { type = "refund", refundOf = "h", amounts = new[] { 15 } },
            new { type = "void", id = "h" },
        ];

        foreach (var path in new[] { "batches?dryRun=true", "batches" })
        {
            var results = (await Ledger.PostAsync(path, new { commands })).Data.AsArray();
            Assert.Equal(
                [null, null, null, "15"],
                results.Select(result => result!["data"]!["refundedAmounts"]?[0]?.ToString()));
        }
    }

    private async Task<string> StatusesAsync(params object[] commands) =>
        string.Join(' ', (await Ledger.PostAsync("batches", new { commands }, Key)).Json["data"].Column("status"));
}
