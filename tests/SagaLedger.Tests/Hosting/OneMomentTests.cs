namespace SagaLedger.Tests.Hosting;

public class OneMomentTests : ShopTest
{
    private const string EndOfJanuary = "2026-01-31T23:59:59.9999999Z";

    [Fact]
    public async Task All_pages_of_a_statement_show_the_moment_of_its_first()
    {
        for (var day = 1; day <= 5; day++)
            await PayAsync(day, $"2026-01-0{day}T00:00:00Z");

        var first = await Ledger.GetAsync($"accounts/shop/statement?asset={Usd}&pageSize=2");
        await PayAsync(100, "2025-01-01T00:00:00Z");
        await PayAsync(100, "2026-01-04T12:00:00Z");
        var second = await Ledger.GetAsync($"accounts/shop/statement?cursor={first.Next}");
        var third = await Ledger.GetAsync($"accounts/shop/statement?cursor={second.Next}");
        var back = await Ledger.GetAsync($"accounts/shop/statement?cursor={third.Json["cursor"]!["previous"]}");

        Answer[] pages = [first, second, third];
        Assert.Equal(["1", "3", "6", "10", "15"], pages.SelectMany(page => page.Rows.Column("balance")));
        Assert.All(pages, page => Assert.Equal("0 15", $"{page.Json["opening"]} {page.Json["closing"]}"));
        AssertJson(second.Rows.ToJsonString(), back.Rows);
    }

    [Fact]
    public async Task No_read_of_a_hold_shows_more_refunded_than_captured()
    {
        await Ledger.HoldAsync("h", "ada", "shop", 500);
        var writing = Task.Run(async () =>
        {
            for (var i = 0; i < 60; i++)
            {
                (await Ledger.CaptureAsync("h", $"c{i}", 1)).Expect();
                (await Ledger.RefundAsync("h", $"r{i}", 1)).Expect();
            }
        });

        await AtOnce(4, async reader =>
        {
            while (!writing.IsCompleted)
            {
                var hold = reader switch
                {
                    0 => (await Ledger.GetAsync("transfers/h")).Data,
                    1 => (await Ledger.GetAsync("transfers?state=Held")).Rows[0]!,
                    2 => (await Ledger.GetAsync("sagas/h")).Data["transfer"]!,
                    _ => (await Ledger.HoldAsync("h", "ada", "shop", 500)).Data,
                };
                Assert.True(
                    ((int?)hold["refundedAmounts"]?[0] ?? 0) <= ((int?)hold["capturedAmounts"]?[0] ?? 0), $"{hold}");
            }

            return reader;
        });
        await writing;
    }

    [Fact]
    public async Task Metadata_that_was_changed_or_deleted_is_gone_from_transfers()
    {
        var metadata = new { email = "ada@example.com", note = "old" };
        var legs = new[] { Leg("ada", "shop", 1) };
        await Ledger.PostAsync("transfers", new { id = "p", movements = legs, metadata });
        await Ledger.PostAsync("transfers", new { id = "h", movements = legs, metadata, hold = new { } });
        await Ledger.PostAsync("transfers/h/capture");
        foreach (var transaction in new[] { 2, 3 })
        {
            (await Ledger.SendAsync("DELETE", $"transactions/{transaction}/metadata/email")).Expect();
            (await Ledger.PostAsync($"transactions/{transaction}/metadata", new { note = "new" })).Expect();
        }

        foreach (var path in new[] { "transfers/p", "transfers/h", "transfers", "transfers?account=shop", "sagas/h" })
            Assert.DoesNotMatch("example|\"old", (await Ledger.GetAsync(path)).Expect().Text);

        var replay = await Ledger.PostAsync("transfers", new { id = "p", movements = legs, metadata });
        AssertJson("""{"note": "new"}""", replay.Data["metadata"]);
    }

    [Fact]
    public async Task The_last_tick_of_a_month_stays_in_that_month()
    {
        var paid = await PayAsync(1, EndOfJanuary);
        await PayAsync(10, "2026-02-01T00:00:00Z");

        Assert.Equal("2026-01-31T23:59:59.999999Z", $"{paid.Data["timestamp"]}");
        Assert.Equal(
            1, (int)(await Ledger.GetAsync($"accounts/shop/balances?pit={EndOfJanuary}")).Data[Usd]!["ledger"]!);
        var filter = new Dictionary<string, object> { ["$lte"] = new { timestamp = EndOfJanuary } };
        Assert.Single(await Ledger.ListAllAsync("transactions", filter));
    }

    [Theory]
    [InlineData("available")]
    [InlineData("ledger")]
    public async Task A_holds_conditions_are_judged_as_its_full_capture_would_leave_things(string balance)
    {
        (await HoldAsync("high", new { account = "shop", asset = Usd, balance, max = 100 })).Refused(
            422, "CONDITION_FAILED");
        (await HoldAsync("low", new { account = "ada", asset = Usd, balance, min = 900 })).Refused(
            422, "CONDITION_FAILED");
        (await HoldAsync("h", new { account = "shop", asset = Usd, balance, min = 100 })).Expect(201);

        (await Ledger.CaptureAsync("h", "first", 10)).Expect(200);
        (await Ledger.CaptureAsync("h", "short", 10, final: true)).Refused(422, "CONDITION_FAILED");
        (await Ledger.CaptureAsync("h", "rest", 140, final: true)).Expect(200);

        Task<Answer> HoldAsync(string id, params object[] conditions) => Ledger.PostAsync(
            "transfers",
            new { id, hold = new { }, movements = new[] { Leg("ada", "shop", 150) }, conditions });
    }

    [Fact]
    public async Task A_refund_is_never_dated_before_its_payment()
    {
        var id = $"{(await PayAsync(10, "2999-01-01T00:00:00Z")).Data["id"]}";

        Assert.Equal("2999-01-01T00:00:00Z", $"{(await Ledger.RefundAsync(id, "r")).Data["timestamp"]}");
    }

    private async Task<Answer> PayAsync(int amount, string timestamp) =>
        (await Ledger.PostAsync("transfers", new { movements = new[] { Leg("ada", "shop", amount) }, timestamp }))
            .Expect();
}
