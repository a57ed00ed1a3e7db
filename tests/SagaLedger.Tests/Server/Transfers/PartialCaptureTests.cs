using Microsoft.Extensions.Time.Testing;

namespace SagaLedger.Tests.Server.Transfers;

public class PartialCaptureTests : ShopTest
{
    [Fact]
    public async Task An_order_ships_in_parcels_and_is_held_until_nothing_remains()
    {
        (await Ledger.PostAsync(
            "transfers",
            new
            {
                id = "order",
                reference = "INV-1",
                hold = new { },
                movements = new[] { Leg("ada", "shop", 500) },
            })).Expect();
        AssertJson("""{"USD/2": {"ledger": 0, "available": 0, "incoming": 500}}""", await BalancesAsync("shop"));

        var first = (await Ledger.CaptureAsync("order", "ship-1", 200)).Data;

        Assert.Equal("Held", first["state"]!.ToString());
        Assert.Null(first["transactionId"]);
        AssertJson("[300]", first["remainingAmounts"]);
        Assert.Equal((800, 500), await Ledger.BalancesAsync("ada"));
        AssertJson("""{"USD/2": {"ledger": 200, "available": 200, "incoming": 300}}""", await BalancesAsync("shop"));
        Assert.Equal(
            ["300"], (await Ledger.ListAllAsync("accounts/ada/postings?status=PendingInactive")).Column("value"));
        (await Ledger.PostAsync("transfers/order/capture")).Invalid("captureId");

        var last = (
            await Ledger.PostAsync("transfers/order/capture", new { captureId = "ship-2", final = false })).Data;

        Assert.Equal("Committed", last["state"]!.ToString());
        AssertJson(
            """
            [{"captureId": "ship-1", "amounts": [200], "transactionId": 2},
             {"captureId": "ship-2", "amounts": [300], "transactionId": 3}]
            """,
            last["captures"]);
        AssertJson("[500]", last["capturedAmounts"]);
        Assert.Single((await Ledger.ListAllAsync("transfers?state=Committed")).Column("id"), id => id == "order");
        Assert.Equal(
            ["INV-1", "INV-1"], (await Ledger.ListAllAsync("accounts/shop/statement?asset=USD/2")).Column("reference"));
    }

    [Fact]
    public async Task A_capture_id_has_one_outcome_within_its_hold()
    {
        await Ledger.HoldAsync("a", "ada", "shop", 100);
        await Ledger.HoldAsync("b", "ada", "shop", 100);
        (await Ledger.CaptureAsync("a", "1", 10)).Expect(200);
        (await Ledger.CaptureAsync("a", "2", 150)).Refused(422, "CAPTURE_EXCEEDS_HOLD");
        (await Ledger.AdjustAsync("a", "1", 300)).Expect(200);

        Assert.True((await Ledger.CaptureAsync("a", "1", 10)).Expect(200).IsReplay);
        Assert.True((await Ledger.CaptureAsync("a", "2", 150)).Refused(422, "CAPTURE_EXCEEDS_HOLD").IsReplay);
        (await Ledger.CaptureAsync("a", "1", 11)).Refused(409, "ID_REUSED", "captureId \"1\"");
        Assert.False((await Ledger.CaptureAsync("b", "1", 10)).Expect(200).IsReplay);
        (await Ledger.PostAsync("transfers/a/void")).Expect(200);
        (await Ledger.CaptureAsync("a", "3", 10)).Refused(409, "HOLD_SETTLED");
        Assert.True((await Ledger.CaptureAsync("a", "1", 10)).Expect(200).IsReplay);
        Assert.Equal((980, 890), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_rise_is_judged_as_a_new_hold_and_a_fall_always_passes()
    {
        await Ledger.HoldAsync("meal", "ada", "shop", 500);
        (await Ledger.CaptureAsync("meal", "1", 100)).Expect();

        (await Ledger.AdjustAsync("meal", "huge", 1_001)).Refused(422, "INSUFFICIENT_FUND");
        AssertJson("[450]", (await Ledger.AdjustAsync("meal", "tip", 550)).Data["remainingAmounts"]);
        (await Ledger.PostAsync("accounts/ada/freeze")).Expect();
        (await Ledger.AdjustAsync("meal", "more", 551)).Refused(422, "ACCOUNT_FROZEN");
        (await Ledger.AdjustAsync("meal", "low", 99)).Invalid("100 is captured already");

        Assert.Equal("Committed", (await Ledger.AdjustAsync("meal", "done", 100)).Data["state"]!.ToString());
        Assert.Equal((900, 900), await Ledger.BalancesAsync("ada"));
        Assert.Single((await Ledger.ListAllAsync("transfers?state=Committed")).Column("id"), id => id == "meal");
    }

    [Fact]
    public async Task A_hold_of_the_most_movements_takes_ten_steps_and_can_still_be_ended()
    {
        var legs = Enumerable.Repeat(Leg("world", "shop", 100), Limits.Movements);
        (await Ledger.PostAsync("transfers", new { id = "wide", hold = new { }, movements = legs })).Expect();
        var amounts = Enumerable.Repeat(1, Limits.Movements);
        for (var i = 0; i < 10; i++)
            (await Ledger.PostAsync("transfers/wide/capture", new { captureId = $"{i}", amounts, final = false }))
                .Expect();

        (await Ledger.PostAsync("transfers/wide/capture", new { captureId = "x", amounts, final = false }))
            .Invalid("limit of 10");
        (await Ledger.PostAsync("transfers/wide/capture", new { captureId = "x", amounts })).Expect();
        Assert.Equal(110_000, await Ledger.BalanceAsync("shop"));
    }

    [Theory]
    [InlineData("capture", """{"final": false}""", "captureId: is required")]
    [InlineData("capture", """{"captureId": ""}""", "captureId: must not be empty")]
    [InlineData("adjust", """{"adjustmentId": "a"}""", "give amounts")]
    [InlineData("adjust", """{"adjustmentId": "a", "amounts": [0]}""", "not all zero")]
    [InlineData("adjust", """{"adjustmentId": "a", "amounts": [1, 1]}""", "one per movement")]
    [InlineData("adjust", """{"adjustmentId": "a", "expiresInSeconds": 0}""", "expiresInSeconds")]
    [InlineData("refund", """{"amounts": [-1]}""", "zero or more")]
    [InlineData("refund", """{"amount": 1}""", "amount: is not a known field")]
    public async Task Bad_input_names_its_cause_and_stores_nothing(string action, string body, string saying)
    {
        await Ledger.HoldAsync("h", "ada", "shop", 5);
        var before = await Ledger.PostAsync("logs/export");

        (await Ledger.PostAsync($"transfers/h/{action}", body)).Invalid(saying);

        Assert.Equal(before.Text, (await Ledger.PostAsync("logs/export")).Text);
    }

    [Fact]
    public async Task Rivals_on_two_servers_never_take_more_than_there_is()
    {
        await using var second = await Node.StartAsync(
            postgresUri: Node.PostgresUri, configure: options => options with { IsWorker = false });
        TestLedger[] both = [Ledger, new(second.Api, Ledger.Name)];
        await Ledger.PayAsync("world", "shop", 10_000);
        var expected = 1_000L;
        for (var round = 0; round < 12; round++)
        {
            var id = $"race-{round}";
            (await Ledger.HoldAsync(id, "ada", "shop", 40, expiresInSeconds: 3_600)).Expect();
            var first = (await Ledger.CaptureAsync(id, "first", 10)).Data["captures"]![0]!["transactionId"];
            var answers = await AtOnce(8, i => ((i + round) % 8) switch
            {
                < 2 => both[i % 2].CaptureAsync(id, $"{i}", 20),
                2 => both[i % 2].AdjustAsync(id, "less", 25),
                3 => both[i % 2].PostAsync($"transfers/{id}/void"),
                4 => both[i % 2].PostAsync($"transactions/{first}/revert"),
                _ => both[i % 2].RefundAsync(id, $"{id}-{i}", 7),
            });

            Assert.All(answers, answer => Assert.InRange(answer.Status, 200, 422));
            var hold = (await Ledger.GetAsync($"transfers/{id}")).Data;
            var (captured, refunded) = ((long)hold["capturedAmounts"]![0]!, (long)hold["refundedAmounts"]![0]!);
            Assert.InRange(captured, 10, (long)hold["movements"]![0]!["amount"]!);
            Assert.InRange(refunded, 7, captured);
            expected -= captured - refunded;
            Assert.Equal((expected, expected), await Ledger.BalancesAsync("ada"));
        }
    }

    [Fact]
    public async Task A_capture_that_races_the_expiry_wins_or_loses_whole()
    {
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        await using var late = await Node.StartAsync(
            options => options with { IsWorker = false, Clock = clock }, Node.PostgresUri);
        var sweeper = await late.WriterAsync(Ledger);
        await AtOnce(10, i => Ledger.HoldAsync($"h{i}", "ada", "shop", 50, expiresInSeconds: 3_600));
        clock.Advance(TimeSpan.FromHours(2));

        var won = await AtOnce(10, async i =>
        {
            var expiring = sweeper.WriteAsync(new ExpireHold($"h{i}"));
            var captured = await Ledger.CaptureAsync($"h{i}", "1", 20);
            Assert.Equal(TransferState.Expired, (await expiring).Hold!.State);
            return captured.Status == 200 ? 20 : 0;
        });

        Assert.Equal((1_000 - won.Sum(), 1_000 - won.Sum()), await Ledger.BalancesAsync("ada"));
    }

    private async Task<JsonNode> BalancesAsync(string address) =>
        (await Ledger.GetAsync($"accounts/{address}/balances")).Data;
}
