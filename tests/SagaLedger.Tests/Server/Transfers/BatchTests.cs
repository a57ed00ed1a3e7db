namespace SagaLedger.Tests.Server.Transfers;

public class BatchTests : ShopTest
{
    [Fact]
    public async Task Each_command_sees_the_earlier_ones_and_is_answered_as_on_its_own_route()
    {
        var answer = await RunAsync(
            atomic: false,
            new { type = "open", id = "o", address = "cy" },
            new { id = "h", hold = new { }, movements = new[] { Leg("ada", "cy", 100) } },
            new { type = "adjust", id = "h", adjustmentId = "tip", amounts = new[] { 110 } },
            new { type = "capture", id = "h", captureId = "1", amounts = new[] { 50 }, final = false },
            new { type = "refund", id = "r", refundOf = "h", amounts = new[] { 20 } },
            new { type = "void", id = "h" },
            new { type = "open", address = "cy" },
            new { type = "update", address = "cy", assets = new[] { Usd } },
            new { type = "freeze", address = "cy", reason = "Fraud" },
            new { type = "unfreeze", address = "cy" },
            new { type = "close", address = "cy" });

        var results = answer.Refused(422, "ACCOUNT_EXISTS", "commands[6]").Json["data"];
        Assert.Equal("201 201 200 200 201 200 409 200 200 200 422", string.Join(' ', results.Column("status")));
        Assert.Equal("Fraud", results![8]!["data"]!["reason"]!.ToString());
        AssertJson("[20]", results[5]!["data"]!["refundedAmounts"]);
        Assert.Equal((30, 30), await Ledger.BalancesAsync("cy"));
    }

    [Fact]
    public async Task An_atomic_batch_that_is_refused_stores_nothing_and_leaves_its_ids_free()
    {
        var open = new { type = "open", id = "o", address = "cy" };
        var before = await Ledger.PostAsync("logs/export");

        var refused = await RunAsync(atomic: true, open, Pay("p", "cy", 1_001), Pay("q", "cy", 1));

        Assert.Equal(
            ["BATCH_ABORTED", "INSUFFICIENT_FUND", "BATCH_ABORTED"],
            refused.Expect(422).Json["data"].Column("errorCode"));
        Assert.Equal(before.Text, (await Ledger.PostAsync("logs/export")).Text);
        (await RunAsync(atomic: true, open, Pay("p", "cy", 7))).Expect(200);
        (await RunAsync(atomic: true, open, Pay("p", "cy", 7))).Expect(200);
        Assert.Equal(7, await Ledger.BalanceAsync("cy"));
    }

    [Fact]
    public async Task A_refused_atomic_batch_shows_nothing_of_what_it_would_have_done()
    {
        var hold = new { id = "h", hold = new { }, movements = new[] { Leg("ada", "shop", 100) } };
        var (pay, cancel) = (Pay("p", "shop", 5), new { type = "void", id = "h" });
        var open = new { type = "open", id = "o", address = "cy" };
        (await Ledger.PostAsync("transfers", hold)).Expect(201);
        object[] commands = [pay, pay, open, open, cancel, cancel, hold, Pay("too-much", "shop", 9_999)];

        var answer = await Ledger.PostAsync("batches?expand=balances", new { atomic = true, commands });

        var results = answer.Json["data"]!;
        Assert.All(results.AsArray().Take(6), result => Assert.Equal("BATCH_ABORTED", $"{result!["errorCode"]}"));
        Assert.Equal("Held", $"{results[6]!["data"]!["state"]}");
        Assert.Equal(900, (int)results[6]!["data"]!["balances"]!["ada"]![Usd]!["available"]!);
    }

    [Fact]
    public async Task Each_step_of_a_hold_keeps_its_reason_and_the_console_shows_it()
    {
        await Ledger.HoldAsync("h", "ada", "shop", 100);
        (await Ledger.PostAsync("transfers/h/adjust", new { amounts = new[] { 110 }, reason = "A tip" })).Expect();

        (await RunAsync(
            atomic: true,
            new { type = "capture", id = "h", captureId = "1", amounts = new[] { 5 }, final = false, reason = "Sent" },
            new { type = "void", id = "h", reason = "Sold out" })).Expect(200);
        var revert = (await Ledger.PostAsync("transactions/2/revert", new { reason = "Came back" })).Data["id"];

        var page = $"/_/console/ledgers/{Ledger.Name}/transfer";
        Assert.Matches("(?s)A tip.*Sent<.*Sold out", (await Api.GetAsync($"{page}?id=h")).Text);
        Assert.Contains("Came back", (await Api.GetAsync($"{page}?transaction={revert}")).Text);
    }

    [Fact]
    public async Task A_repeat_within_a_refused_atomic_bulk_is_undone_too()
    {
        var paid = Formance.BulkTests.Create("ada", "shop", 5, "k");

        var answer = await Ledger.PostAsync(
            "_bulk?atomic=true", new[] { paid, paid, Formance.BulkTests.Create("ada", "shop", 9_999) });

        Assert.Equal(["UNDONE", "UNDONE", "REFUSED"], answer.Expect(400).Json["data"].Column("outcome"));
    }

    [Fact]
    public async Task An_account_command_that_was_refused_is_refused_again_when_its_batch_is_sent_again()
    {
        object[] commands = [new { type = "unfreeze", address = "ada" }, new { type = "freeze", address = "ada" }];

        var first = await Ledger.PostAsync("batches", new { commands }, ("Idempotency-Key", "k"));
        var again = await Ledger.PostAsync("batches", new { commands }, ("Idempotency-Key", "k"));

        Assert.Equal(first.Refused(422, "ACCOUNT_NOT_FROZEN").Text, again.Text);
        (await Ledger.PayAsync("ada", "shop", 1)).Refused(422, "ACCOUNT_FROZEN");
    }

    [Theory]
    [InlineData("""{"type": "batch", "commands": []}""", "cannot hold another")]
    [InlineData("""{"type": "open"}""", "commands[1]: address: is required")]
    [InlineData("""{"type": "void", "id": "h", "dryRun": true}""", "dryRun")]
    [InlineData("""{"type": "void", "id": "h", "ledger": "other"}""", "ledger: differs")]
    [InlineData("7", "must be a JSON object")]
    public async Task A_malformed_command_keeps_all_from_running(string command, string saying)
    {
        (await RunAsync(atomic: false, Pay("p", "shop", 1), JsonNode.Parse(command)!)).Invalid(saying);

        Assert.Equal(0, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_key_makes_the_largest_batch_safe_to_send_again()
    {
        var commands = Enumerable.Repeat(new { movements = new[] { Leg("world", "shop", 1) } }, Limits.BulkElements)
            .ToList();

        (await Ledger.PostAsync("batches", new { commands }, ("Idempotency-Key", "k"))).Expect(200);
        (await Ledger.PostAsync("batches", new { commands }, ("Idempotency-Key", "k"))).Expect(200);

        Assert.Equal(Limits.BulkElements, await Ledger.BalanceAsync("shop"));
        (await Ledger.PostAsync("batches", new { commands = commands.Append(commands[0]) }))
            .Refused(413, "BULK_SIZE_EXCEEDED");
    }

    [Fact]
    public async Task Short_commands_that_repeat_a_large_hold_get_a_bounded_answer()
    {
        var legs = Enumerable.Repeat(Leg("world", "shop", 1), Limits.Movements);
        (await Ledger.PostAsync("transfers", new { id = "wide", hold = new { }, movements = legs })).Expect();

        var answer = await RunAsync(atomic: false, [.. Enumerable.Repeat(new { type = "void", id = "wide" }, 1_000)]);

        Assert.InRange(answer.Expect(200).Text.Length, 1, 64 << 20);
        Assert.EndsWith("""{"status":200}]}""", answer.Text);
    }

    private static object Pay(string id, string to, int amount) =>
        new { id, movements = new[] { Leg("ada", to, amount) } };

    private Task<Answer> RunAsync(bool atomic, params object[] commands) =>
        Ledger.PostAsync("batches", new { atomic, commands });
}
