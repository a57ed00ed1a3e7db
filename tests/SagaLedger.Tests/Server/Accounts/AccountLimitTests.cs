using Microsoft.Extensions.Time.Testing;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Server.Accounts;

/// <summary>Ada has 10,000, and the clock stands still until a test moves it.</summary>
public sealed class AccountLimitTests : IAsyncLifetime
{
    private const string Exceeded = "LIMIT_EXCEEDED";

    // No node with a real clock works on this database.
    private static readonly Lazy<Task<string>> Uri = new(() => Servers.NewDatabaseAsync());

    // The eve of the day on which Paris moves its clocks forward.
    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2026, 3, 28, 12, 0, 0, TimeSpan.Zero));
    private Node node = null!;
    private TestLedger ledger = null!;

    public async ValueTask InitializeAsync()
    {
        node = await Node.StartAsync(options => options with { IsWorker = false, Clock = clock }, await Uri.Value);
        ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 10_000);
        await ledger.OpenAsync("shop");
    }

    // Whatever a test has counted must follow from the log, here and in a copy.
    public async ValueTask DisposeAsync()
    {
        await using var stopped = node;
        var copy = await node.Api.NewLedgerAsync();
        (await copy.PostAsync("logs/import", (await ledger.PostAsync("logs/export")).Text)).Expect();

        await node.AssertSoundAsync(ledger);
        await node.AssertSoundAsync(copy);
        Assert.Equal(
            (await ledger.GetAsync("accounts/ada/limits")).Text, (await copy.GetAsync("accounts/ada/limits")).Text);
    }

    [Fact]
    public async Task Of_60_racing_payments_of_7_on_two_servers_exactly_14_fit_in_100()
    {
        await using var other =
            await Node.StartAsync(options => options with { IsWorker = false, Clock = clock }, node.PostgresUri);
        TestLedger[] ways = [ledger, ledger with { Api = other.Api }];
        await SetAsync(""" "window": "day", "maxAmount": 100""");

        var answers = await AtOnce(60, i => ways[i % 2].PayAsync("ada", "shop", 7));

        Assert.Equal(46, answers.Count(answer => answer.Status == 422));
        Assert.Equal((98, 14), await UsedAsync());
        Assert.Equal(98, await ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task No_route_script_force_timestamp_or_batch_gets_past_a_limit()
    {
        await SetAsync(""" "window": "day", "maxAmount": 100""");
        (await ledger.PayAsync("ada", "shop", 60)).Expect(201);
        object[] legs = [Leg("ada", "shop", 41)];
        object[] halves = [Leg("ada", "shop", 21), Leg("shop", "ada", 21), Leg("ada", "shop", 20)];

        (await ledger.PayAsync("ada", "shop", 41)).Refused(
            422,
            Exceeded,
            "limit daily: it may send 100 USD/2 a day, and 40 USD/2 is left, which is less than 41 USD/2. "
            + "It resets at 2026-03-29T00:00:00Z.");
        (await ledger.HoldAsync("h", "ada", "shop", 41)).Refused(422, Exceeded);
        (await ledger.PostAsync("transfers", new { movements = halves })).Refused(422, Exceeded);
        (await ledger.PostAsync("transfers", new { movements = legs, timestamp = "2020-01-01T00:00:00Z" }))
            .Refused(422, Exceeded);
        Answer[] formances =
        [
            await ledger.PostAsync("transactions?force=true", new { postings = legs }),
            await ledger.RunAsync("send [USD/2 41] (source = @ada allowing unbounded overdraft destination = @shop)"),
        ];
        var half = new { movements = new[] { Leg("ada", "shop", 21) } };
        (await ledger.PostAsync("batches", new { atomic = true, commands = new[] { half, half } }))
            .Refused(422, Exceeded);
        (await ledger.PostAsync("transfers?dryRun=true", half)).Expect();

        Assert.All(formances, answer => Assert.Equal(Exceeded, $"{answer.Expect(400).Json["details"]}"));
        Assert.Equal((60, 1), await UsedAsync());
    }

    [Theory]
    [InlineData("2026-03-29T00:30:00+01:00", "day", "Europe/Paris", "2026-03-29T22:00:00Z")] // 23 hours
    [InlineData("2026-10-25T00:30:00+02:00", "day", "Europe/Paris", "2026-10-25T23:00:00Z")] // 25 hours
    [InlineData("2026-10-25T02:30:00+02:00", "hour", "Europe/Paris", "2026-10-25T01:00:00Z")] // 02:00 comes twice
    [InlineData("2026-09-05T12:00:00-04:00", "day", "America/Santiago", "2026-09-06T04:00:00Z")] // no midnight
    [InlineData("2026-04-01T10:10:00+05:30", "hour", "Asia/Kolkata", "2026-04-01T05:30:00Z")]
    [InlineData("2026-04-05T23:00:00Z", "week", "UTC", "2026-04-06T00:00:00Z")]
    [InlineData("2028-02-10T00:00:00Z", "month", "America/New_York", "2028-03-01T05:00:00Z")]
    [InlineData("2026-12-31T16:00:00Z", "year", "Asia/Tokyo", "2027-12-31T15:00:00Z")]
    public async Task A_calendar_window_ends_when_it_does_in_its_zone(
        string now, string window, string zone, string end)
    {
        clock.SetUtcNow(Time(now));
        await SetAsync($""" "window": "{window}", "timeZone": "{zone}", "maxCount": 1""");
        Assert.Equal(end, $"{(await StatusAsync())["resetsAt"]}");
        (await ledger.PayAsync("ada", "shop", 5)).Expect(201);

        clock.SetUtcNow(Time(end).AddMilliseconds(-1));
        (await ledger.PayAsync("ada", "shop", 5)).Refused(422, Exceeded, end);
        clock.SetUtcNow(Time(end));
        (await ledger.PayAsync("ada", "shop", 6)).Expect(201);

        Assert.Equal((6, 1), await UsedAsync());
        Assert.Equal(end, $"{(await StatusAsync())["since"]}");
    }

    [Fact]
    public async Task A_replay_takes_a_windows_end_from_the_log_and_needs_no_zone_data()
    {
        ledger = await node.Api.NewLedgerAsync(new { features = new { HASH_LOGS = "DISABLED" } });
        await ledger.OpenAsync("ada", holding: 100);
        await SetAsync(""" "window": "day", "timeZone": "Europe/Paris", "maxCount": 5""");
        (await ledger.PayAsync("ada", "world", 5)).Expect(201);
        var export = (await ledger.PostAsync("logs/export")).Text;
        var (otherRules, otherZone) =
            (await node.Api.NewLedgerAsync(Unhashed), await node.Api.NewLedgerAsync(Unhashed));

        (await otherRules.PostAsync("logs/import", export.Replace("28T23:00:00Z", "28T21:15:00Z"))).Expect();
        (await otherZone.PostAsync("logs/import", export.Replace("Europe/Paris", "Mars/Olympus"))).Expect();

        Assert.Equal(
            "2026-03-28T21:15:00Z", $"{(await otherRules.GetAsync("accounts/ada/limits")).Data[0]!["resetsAt"]}");
        await node.AssertSoundAsync(otherRules);
        await node.AssertSoundAsync(otherZone);
    }

    [Fact]
    public async Task A_write_leaves_a_rolling_window_never_early_and_at_most_a_sixtieth_late()
    {
        await SetAsync(""" "rollingSeconds": 3600, "maxAmount": 100""");
        (await ledger.PayAsync("ada", "shop", 70)).Expect(201);
        clock.Advance(TimeSpan.FromMinutes(30));
        (await ledger.PayAsync("ada", "shop", 30)).Expect(201);

        clock.Advance(TimeSpan.FromMinutes(30));
        (await ledger.PayAsync("ada", "shop", 1)).Refused(422, Exceeded, "More comes at 2026-03-28T13:01:00Z");
        clock.Advance(TimeSpan.FromMinutes(1));

        Assert.Equal((30, 1), await UsedAsync());
        (await ledger.PayAsync("ada", "shop", 71)).Refused(422, Exceeded);
        (await ledger.PayAsync("ada", "shop", 70)).Expect(201);
    }

    [Fact]
    public async Task What_a_hold_releases_goes_back_to_the_window_that_counted_it()
    {
        await SetAsync(""" "window": "day", "timeZone": "Europe/Paris", "maxAmount": 100, "maxCount": 2""");
        (await ledger.HoldAsync("voided", "ada", "shop", 90)).Expect(201);
        (await ledger.PostAsync("transfers/voided/void")).Expect();
        Assert.Equal((0, 0), await UsedAsync());

        (await ledger.HoldAsync("h", "ada", "shop", 80)).Expect(201);
        (await ledger.AdjustAsync("h", "too much", 101)).Refused(422, Exceeded);
        clock.Advance(TimeSpan.FromDays(1));
        (await ledger.AdjustAsync("h", "rise", 130)).Expect();
        (await ledger.PayAsync("ada", "shop", 50)).Expect(201);
        (await ledger.AdjustAsync("h", "fall", 110)).Expect();
        Assert.Equal((80, 1), await UsedAsync());

        await SetAsync(""" "window": "day", "timeZone": "Europe/Paris", "maxAmount": 0""");
        (await ledger.CaptureAsync("h", "all", 10, final: true)).Expect();
        Assert.Equal((50, 1), await UsedAsync());
    }

    [Fact]
    public async Task Raising_a_hold_in_steps_does_not_pass_a_limit_for_each_transfer()
    {
        await SetAsync(""" "window": "transfer", "maxAmount": 100""");
        (await ledger.HoldAsync("h", "ada", "shop", 100)).Expect(201);

        (await ledger.AdjustAsync("h", "rise", 101)).Refused(422, Exceeded);
        (await ledger.PayAsync("ada", "shop", 100)).Expect(201);
    }

    [Fact]
    public async Task A_refusal_names_the_limit_that_lasts_longest_and_says_if_waiting_cannot_help()
    {
        await SetOwnAsync("ada", """ "window": "hour", "maxAmount": 100""");
        await SetAsync(""" "window": "month", "maxAmount": 200, "maxCount": 1""");
        (await ledger.PayAsync("ada", "shop", 100)).Expect(201);

        (await ledger.PayAsync("ada", "shop", 1)).Refused(422, Exceeded, "It resets at 2026-04-01");
        (await ledger.PayAsync("ada", "shop", 101)).Refused(422, Exceeded, "so large an amount will not fit");
    }

    [Fact]
    public async Task Refunds_and_reverts_pass_a_blocked_account_and_change_no_count()
    {
        await SetAsync(""" "window": "lifetime", "maxAmount": 100""");
        (await ledger.PayAsync("ada", "shop", 60, id: "first")).Expect(201);
        (await ledger.PayAsync("ada", "shop", 40)).Expect(201);
        await SetOwnAsync("ada", """ "direction": "in", "window": "transfer", "maxCount": 0""");
        await SetOwnAsync("shop", """ "window": "lifetime", "maxAmount": 0""");

        (await ledger.PayAsync("world", "ada", 1)).Refused(422, Exceeded, "may not receive");
        (await ledger.RefundAsync("first", "back")).Expect(201);
        (await ledger.PostAsync("transactions/3/revert")).Expect();

        Assert.Equal((100, 2), await UsedAsync());
    }

    [Fact]
    public async Task A_ceiling_counts_what_is_incoming_and_refuses_only_a_rise()
    {
        await SetOwnAsync("shop", """ "maxBalance": 100""");
        (await ledger.HoldAsync("h", "ada", "shop", 70)).Expect(201);
        (await ledger.PayAsync("ada", "shop", 31)).Refused(422, Exceeded, "There is room for 30 USD/2");
        (await ledger.AdjustAsync("h", "rise", 101)).Refused(422, Exceeded);
        (await ledger.PayAsync("ada", "shop", 30)).Expect(201);

        await SetOwnAsync("shop", """ "maxBalance": 10""");
        (await ledger.PostAsync("transfers/h/capture")).Expect();
        (await ledger.PostAsync(
            "transfers", new { movements = new[] { Leg("ada", "shop", 5), Leg("shop", "ada", 5) } }))
            .Expect(201);

        AssertJson(
            """
            [{"name": "own", "scope": "account", "asset": "USD/2", "maxBalance": 10,
              "usedAmount": 100, "remainingAmount": 0}]
            """,
            (await ledger.GetAsync("accounts/shop/limits")).Data);
    }

    [Fact]
    public async Task A_count_survives_a_new_maximum_and_leaving_the_tier_but_not_a_new_window()
    {
        const string tier = """ "metadata": {"tier": "basic"}, "window": "day",""";
        await SetAsync($"""{tier} "maxAmount": 100""");
        (await ledger.PayAsync("ada", "shop", 500)).Expect(201);
        clock.Advance(TimeSpan.FromHours(1));
        await SetTierAsync("basic");
        (await ledger.PayAsync("ada", "shop", 60)).Expect(201);
        await SetTierAsync("gold");
        (await ledger.PayAsync("ada", "shop", 500)).Expect(201);
        await SetTierAsync("basic");
        await SetAsync($"""{tier} "maxAmount": 70""");

        Assert.Equal((60, 1), await UsedAsync());
        Assert.Equal("2026-03-28T13:00:00Z", $"{(await StatusAsync())["since"]}");
        await SetAsync(""" "window": "week", "maxAmount": 70""");
        await SetAsync($"""{tier} "maxAmount": 70""");
        Assert.Equal((0, 0), await UsedAsync());

        async Task SetTierAsync(string name) =>
            (await ledger.PostAsync("accounts/ada/metadata", new { tier = name })).Expect();
    }

    [Fact]
    public async Task A_write_is_judged_by_the_account_before_it_and_a_new_account_by_what_it_is_given()
    {
        (await ledger.PostAsync("schemas/v1", """
            {"chart": {"world": {}, "crew": {"$id": {".metadata": {"tier": {"default": "basic"}}}}}}
            """)).Expect();
        (await ledger.SendAsync("PUT", "limits/intake", """
            {"metadata": {"tier": "basic"}, "asset": "USD/2", "direction": "in", "window": "day", "maxAmount": 10}
            """)).Expect();

        (await PayAsync("new", 11, "basic")).Expect(400);
        (await ledger.CreateAsync("world", "crew:a", 11, query: "?schemaVersion=v1")).Expect(400);
        (await ledger.CreateAsync("world", "crew:a", 10, query: "?schemaVersion=v1")).Expect();
        (await PayAsync("crew:a", 1, "gold")).Expect(400);
        (await PayAsync("shop", 11, "basic")).Expect();

        Task<Answer> PayAsync(string to, int amount, string tier) => ledger.RunAsync(
            $"""send [USD/2 {amount}] (source = @world destination = @{to}) set_account_meta(@{to}, "tier", "{tier}")""");
    }

    [Fact]
    public async Task Own_limits_are_merged_by_name_and_an_account_without_any_has_its_usual_hash()
    {
        var plain = (await ledger.SendAsync("PATCH", "accounts/ada?dryRun=true", "{}")).Data["snapshotHash"];
        var none = await ledger.SendAsync("PATCH", "accounts/ada?dryRun=true", """{"limits": {"own": null}}""");
        var limited = await SetOwnAsync("ada", """ "window": "hour", "maxCount": 1""");
        (await ledger.PayAsync("ada", "shop", 1)).Expect(201);
        (await ledger.PayAsync("ada", "shop", 1)).Refused(422, Exceeded, "1 transfer an hour");

        var freed = await ledger.SendAsync("PATCH", "accounts/ada", """{"limits": {"own": null}}""");

        Assert.Equal($"{plain}", $"{none.Data["snapshotHash"]}");
        Assert.NotEqual($"{plain}", $"{limited["snapshotHash"]}");
        AssertJson(
            """{"own": {"asset": "USD/2", "direction": "out", "window": "hour", "timeZone": "UTC", "maxCount": 1}}""",
            limited["limits"]);
        Assert.Null(freed.Data["limits"]);
        (await ledger.PayAsync("ada", "shop", 1)).Expect(201);
    }

    [Fact]
    public async Task Recovery_counts_an_interrupted_payment_once_and_judges_it_by_a_newer_limit()
    {
        await using var alone = await Node.StartAsync(options => options with { IsWorker = false });
        var own = await alone.Api.NewLedgerAsync();
        await own.OpenAsync("ada", holding: 100);
        var store = await alone.StoreAsync(own);
        await store.InterruptAsync(
            [new(Payment("ada", "world", 6), "first"), new(Payment("ada", "world", 6), "second")]);
        var limit = new Limit("own", new(Usd), Window: Window.Lifetime, MaxAmount: 10, Since: DateTime.UnixEpoch);
        await store.AppendVersionAsync("ada", account => account with { Limits = new([limit]) });

        (await own.PostAsync("sagas/recover")).Expect();

        Assert.Equal(("Committed", "Rejected"), (await own.StateAsync("first"), await own.StateAsync("second")));
        Assert.Equal(6, (int)(await own.GetAsync("accounts/ada/limits")).Data[0]!["usedAmount"]!);
        await alone.AssertSoundAsync(own);
    }

    [Fact]
    public async Task Repair_rebuilds_lost_limits_and_counts()
    {
        await SetAsync(""" "window": "lifetime", "maxAmount": 100""");
        (await ledger.PayAsync("ada", "shop", 100)).Expect(201);
        var id = (await node.StoredAsync(ledger)).Ledger.Id;
        await Database.ExecuteAsync(node.PostgresUri, $"""
            delete from _default.limit_usage where ledger_id = {id}; delete from _default.limits where ledger_id = {id}
            """);

        Assert.Equal(2, (await node.VerifyAsync(ledger)).Findings.Count);
        Assert.Equal(2, (await node.VerifyAsync(ledger, repair: true)).RepairedRows);
        (await ledger.PayAsync("ada", "shop", 1)).Refused(422, Exceeded);
    }

    private static object Unhashed => new { features = new { HASH_LOGS = "DISABLED" } };

    private static DateTimeOffset Time(string text) => Timestamps.Parse(text, "time");

    private async Task SetAsync(string members) => (await ledger.SendAsync(
        "PUT", "limits/daily", $$"""{"accounts": ["ada"], "asset": "USD/2", {{members}} }""")).Expect(200);

    private async Task<JsonNode> SetOwnAsync(string address, string members) => (await ledger.SendAsync(
        "PATCH", $"accounts/{address}", $$"""{"limits": {"own": {"asset": "USD/2", {{members}} } } }""")).Data;

    private async Task<JsonNode> StatusAsync() => (await ledger.GetAsync("accounts/ada/limits")).Data.AsArray()
        .Single(status => $"{status!["name"]}" == "daily")!;

    private async Task<(int Amount, int Count)> UsedAsync() =>
        await StatusAsync() is var status ? ((int)status["usedAmount"]!, (int)status["usedCount"]!) : default;
}
