using SagaLedger.Tests.WebConsole;

namespace SagaLedger.Tests.Server.Accounts;

public class LimitDefinitionTests : ShopTest
{
    [Theory]
    [InlineData(""" "window": "day" """, "maxAmount: is required")]
    [InlineData(""" "maxAmount": 1""", "window: is required")]
    [InlineData(""" "window": "fortnight", "maxAmount": 1""", "window")]
    [InlineData(""" "window": "day", "rollingSeconds": 5, "maxAmount": 1""", "rollingSeconds")]
    [InlineData(""" "rollingSeconds": 0, "maxAmount": 1""", "366 days")]
    [InlineData(""" "rollingSeconds": 31622401, "maxAmount": 1""", "366 days")]
    [InlineData(""" "window": "day", "maxAmount": -1""", "negative")]
    [InlineData(""" "window": "day", "maxCount": -1""", "negative")]
    [InlineData(""" "window": "transfer", "maxCount": 2""", "could never be passed")]
    [InlineData(""" "window": "day", "timeZone": "Europe/Atlantis", "maxCount": 1""", "not an IANA time zone")]
    [InlineData(""" "window": "day", "timeZone": "UTC+01", "maxCount": 1""", "not an IANA time zone")]
    [InlineData(""" "window": "lifetime", "timeZone": "UTC", "maxCount": 1""", "timeZone: applies only")]
    [InlineData(""" "maxBalance": 5, "maxAmount": 1""", "ceiling")]
    [InlineData(""" "maxBalance": 5, "direction": "out" """, "ceiling")]
    [InlineData(""" "maxBalance": 5, "accounts": []""", "accounts")]
    [InlineData(""" "maxBalance": 5, "accounts": ["users:*"]""", "accounts")]
    [InlineData(""" "maxBalance": 5, "name": "other" """, "name: differs")]
    [InlineData(""" "maxBalance": 5, "maxAmmount": 1""", "maxAmmount")]
    public async Task A_limit_that_is_unsound_is_refused_with_the_cause(string members, string cause)
    {
        var limit = $$"""{"asset": "USD/2", {{members}} }""";

        (await Ledger.SendAsync("PUT", "limits/x", limit)).Invalid(cause);
        (await Ledger.SendAsync("PATCH", "accounts/ada", $$"""{"limits": {"x": {{limit}} } }""")).Invalid(cause);
    }

    [Fact]
    public async Task An_own_limit_in_an_asset_that_the_account_never_moves_is_refused() =>
        (await Ledger.PostAsync("accounts", """
            {"address": "bo", "assets": ["EUR/2"], "limits": {"cap": {"asset": "USD/2", "maxBalance": 5}}}
            """)).Invalid("could never apply");

    [Fact]
    public async Task Limits_sent_with_a_freeze_are_refused_and_a_reason_in_a_limits_body_is_kept()
    {
        var cap = new { asset = Usd, maxBalance = 5 };

        (await Ledger.PostAsync("accounts/ada/freeze", new { limits = new { cap } })).Invalid("limits: does not apply");
        (await Ledger.SendAsync("PUT", "limits/cap", new { cap.asset, cap.maxBalance, reason = "Risk" })).Expect(200);

        Assert.Equal("Risk", $"{(await Ledger.GetAsync("events")).Data.AsArray()[^1]!["reason"]}");
    }

    [Fact]
    public async Task The_most_limits_all_count_and_one_more_or_a_larger_write_is_refused()
    {
        var limit = new { asset = Usd, rollingSeconds = 86_400, maxCount = 9 };
        var shared = Enumerable.Range(0, Limits.LedgerLimits)
            .Select(i => new { type = "limit", name = $"l{i}", limit.asset, limit.rollingSeconds, limit.maxCount });
        var own = Enumerable.Range(0, Limits.AccountLimits).ToDictionary(i => $"l{i}", _ => limit);
        (await Ledger.PostAsync("batches", new { commands = shared })).Expect(200);
        (await Ledger.SendAsync("PATCH", "accounts/ada", new { limits = own })).Expect();

        (await Ledger.SendAsync("PUT", "limits/more", limit)).Invalid("100 limits");
        (await Ledger.SendAsync("PUT", "limits/l1", limit)).Expect(200);
        (await Ledger.SendAsync("PATCH", "accounts/ada", new { limits = new { more = limit } })).Invalid("at most 20");
        (await Ledger.PayAsync("ada", "shop", 1)).Expect(201);
        (await PayFromManyAsync(501)).Invalid("50,000 counts");
        (await PayFromManyAsync(500)).Expect();

        Assert.Equal(100, (await Ledger.ListAllAsync("limits?pageSize=30")).Count);
        Assert.Equal(
            Enumerable.Repeat("1", 120), (await Ledger.GetAsync("accounts/ada/limits")).Data.Column("usedCount"));

        Task<Answer> PayFromManyAsync(int count) => Ledger.PostAsync(
            "transactions?force=true",
                new { postings = Enumerable.Range(0, count).Select(i => Leg($"p:{i}", "shop", 1)) });
    }

    [Fact]
    public async Task The_route_the_view_and_the_console_show_the_same_figures()
    {
        (await Ledger.PostAsync("batches", """
            {"commands": [
              {"type": "open", "address": "users:bo:wallet", "metadata": {"tier": "basic"},
               "limits": {"cap": {"asset": "USD/2", "maxBalance": 2500}}},
              {"type": "open", "address": "users:bo", "metadata": {"tier": "basic"}},
              {"type": "open", "address": "users:cy:wallet"},
              {"type": "limit", "name": "rolling", "accounts": ["users::wallet"], "metadata": {"tier": "basic"},
               "asset": "USD/2", "rollingSeconds": 86400, "maxAmount": 1000, "maxCount": 5},
              {"type": "limit", "name": "total", "accounts": ["users:bo:..."], "asset": "USD/2", "direction": "in",
               "window": "lifetime", "maxAmount": 900}]}
            """)).Expect(200);
        (await Ledger.PayAsync("ada", "users:bo:wallet", 800)).Expect(201);
        (await Ledger.PayAsync("users:bo:wallet", "shop", 300)).Expect(201);
        (await Ledger.PayAsync("users:bo:wallet", "shop", 701, id: "dear")).Expect(422);
        using var staff = new Staff(Ledger);

        var statuses = (await Ledger.GetAsync("accounts/users:bo:wallet/limits")).Data;
        var rows = await Database.QueryAsync(Node.PostgresUri, $"""
            select concat_ws(' ', address, name, scope, used_amount, used_count, remaining_amount, remaining_count,
                             resets_at = '{statuses[1]!["resetsAt"]}')
            from _default.report_limits where ledger = '{Ledger.Name}' order by address, name
            """);

        Assert.Equal(["2000", "700", "100"], statuses.Column("remainingAmount"));
        Assert.Equal(
            [
                "users:bo total ledger 0 0 900", "users:bo:wallet cap account 500 2000",
                "users:bo:wallet rolling ledger 300 1 700 4 t", "users:bo:wallet total ledger 800 1 100",
            ],
            rows);
        Assert.Contains(
            "3.00 USD/2 and 1 transfer 7.00 USD/2 and 4 transfers",
                await staff.ReadAsync("/account?address=users:bo:wallet"));
        Assert.Contains(
            "may send 10.00 USD/2 in any 86400 seconds, and 7.00 USD/2 is left, which is less than 7.01 USD/2",
            await staff.ReadAsync("/transfer?id=dear"));
    }
}
