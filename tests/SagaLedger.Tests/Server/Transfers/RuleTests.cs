namespace SagaLedger.Tests.Server.Transfers;

public class RuleTests : ShopTest
{
    [Theory]
    [InlineData("available", "min", 700, true)]
    [InlineData("available", "min", 701, false)]
    [InlineData("ledger", "min", 900, true)]
    [InlineData("ledger", "max", 899, false)]
    public async Task A_condition_is_judged_as_the_write_would_leave_things(
        string balance, string bound, int value, bool holds)
    {
        await Ledger.HoldAsync("other", "ada", "shop", 200);
        var condition = new Dictionary<string, object>
        {
            ["account"] = "ada",
            ["asset"] = Usd,
            ["balance"] = balance,
            [bound] = value,
        };

        var answer = await Ledger.PostAsync(
            "transfers", new { movements = new[] { Leg("ada", "shop", 100) }, conditions = new[] { condition } });

        _ = holds ? answer.Expect(201) : answer.Refused(422, "CONDITION_FAILED", "conditions[0]");
    }

    [Fact]
    public async Task A_cap_on_a_balance_holds_under_a_crowd()
    {
        var conditions = new[] { new { account = "shop", asset = Usd, max = 95 } };

        await AtOnce(
            30, _ => Ledger.PostAsync("transfers", new { movements = new[] { Leg("ada", "shop", 10) }, conditions }));

        Assert.Equal(90, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task No_force_or_script_passes_a_floor_an_asset_limit_or_a_closed_period()
    {
        (await Ledger.PostAsync("accounts", """
            {"address": "bo", "assets": ["USD/2", "BTC/8"], "policy": {"type": "CappedOverdraft", "floors": {"USD/2": -50}}}
            """)).Expect();
        (await Ledger.SendAsync("PUT", "period", new { closedBefore = "2021-01-01T00:00:00Z" })).Expect();

        (await Ledger.PayAsync("bo", "shop", 50)).Expect(201);
        (await Ledger.PayAsync("bo", "shop", 1)).Refused(422, "OVERDRAFT_EXCEEDED");
        await AssertRefusedAsync("OVERDRAFT_EXCEEDED", new { postings = new[] { Leg("bo", "shop", 1, "BTC/8") } });
        await AssertRefusedAsync(
            "ASSET_NOT_ALLOWED", new { script = new { plain = "send [EUR/2 1] (source = @world destination = @bo)" } });
        await AssertRefusedAsync(
            "PERIOD_CLOSED", new { postings = new[] { Leg("world", "bo", 1) }, timestamp = "2020-12-31T23:59:59Z" });

        async Task AssertRefusedAsync(string code, object body) =>
            Assert.Equal(
                code,
                (await Ledger.PostAsync("transactions?force=true", body)).Expect(400).Json["details"]!.ToString());
    }

    [Fact]
    public async Task A_period_moves_back_but_not_into_the_future_and_an_old_hold_is_captured_today()
    {
        var old = new
        {
            id = "old",
            hold = new { },
            timestamp = "2020-06-01T00:00:00Z",
            movements = new[] { Leg("ada", "shop", 5) },
        };
        (await Ledger.PostAsync("transfers", old)).Expect();
        AssertJson("""{"closedBefore": null}""", (await Ledger.GetAsync("period")).Data);

        (await Ledger.SendAsync("PUT", "period", new { closedBefore = "2999-01-01T00:00:00Z" })).Invalid("future");
        (await Ledger.SendAsync("PUT", "period", "{}")).Invalid("closedBefore");
        (await Ledger.SendAsync("PUT", "period", new { closedBefore = "2021-01-01T00:00:00Z" })).Expect(200);
        (await Ledger.PostAsync("transfers/old/capture")).Expect();

        var captured = (await Ledger.GetAsync("transactions/2")).Data;
        Assert.Equal(captured["insertedAt"]!.ToString(), captured["timestamp"]!.ToString());
        (await Ledger.PostAsync("transfers", old with { id = "late" })).Refused(422, "PERIOD_CLOSED");
        (await Ledger.SendAsync("PUT", "period", new { closedBefore = "2020-06-01T00:00:00Z" })).Expect(200);
        (await Ledger.PostAsync("transfers", old with { id = "in time" })).Expect(201);
    }

    [Fact]
    public async Task The_most_rules_are_taken_and_one_more_is_refused()
    {
        var assets = Enumerable.Range(0, Limits.Rules).Select(i => $"A{i}").ToList();
        var policy = new { type = "CappedOverdraft", floors = assets.ToDictionary(asset => asset, _ => -10) };
        var conditions = assets.ConvertAll(asset => new { account = "bo", asset, min = -10 });
        var movements = Enumerable.Range(0, Limits.Movements)
            .Select(i => Leg("bo", "shop", 1, assets[i % Limits.Rules]));

        (await Ledger.PostAsync("accounts", new { address = "bo", policy, assets })).Expect();
        (await Ledger.PostAsync("transfers", new { movements, conditions })).Expect(201);

        (await Ledger.PostAsync("transfers", new { movements, conditions = conditions.Append(conditions[0]) }))
            .Invalid("1,000");
        (await Ledger.SendAsync("PATCH", "accounts/bo", new { assets = assets.Append("B") })).Invalid("1,000");
    }

    [Fact]
    public async Task A_write_can_answer_with_the_balances_that_it_left()
    {
        var hold = new { id = "h", hold = new { }, movements = new[] { Leg("ada", "shop", 100) } };

        var placed = await Ledger.PostAsync("transfers?expand=balances", hold);
        var captured = await Ledger.PostAsync("transfers/h/capture?expand=balances", new { amounts = new[] { 60 } });
        var replayed = await Ledger.PostAsync("transfers?expand=balances", hold);

        AssertJson(
            """
            {"ada": {"USD/2": {"ledger": 1000, "available": 900, "incoming": 0}},
             "shop": {"USD/2": {"ledger": 0, "available": 0, "incoming": 100}}}
            """,
            placed.Data["balances"]);
        AssertJson("""{"ledger": 60, "available": 60, "incoming": 0}""", captured.Data["balances"]!["shop"]![Usd]);
        AssertJson(captured.Data["balances"]!.ToJsonString(), replayed.Data["balances"]);
    }
}
