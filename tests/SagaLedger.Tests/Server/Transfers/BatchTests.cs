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
