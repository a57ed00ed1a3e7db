namespace SagaLedger.Tests.Server.Accounts;

public class AccountEndpointTests : LedgerTest
{
    [Fact]
    public async Task An_account_keeps_every_field_it_was_opened_with()
    {
        var opened = (await Ledger.PostAsync("accounts", """
            {"address": "users:ada", "policy": {"type": "CappedOverdraft", "floor": "-5000"}, "userFlags": ["USER_3"],
             "userData": {"u128": "340282366920938463463374607431768211455", "u64": 18446744073709551615, "u32": 7},
             "metadata": {"tier": "\"g\\old\" <½>", "key": {"base64": "AP8="}}}
            """)).Expect(201).Data;
        var read = (await Ledger.GetAsync("accounts/users:ada")).Data;

        AssertJson("""{"type":"CappedOverdraft","floor":-5000}""", read["policy"]);
        AssertJson("""["USER_3"]""", read["flags"]);
        AssertJson(
            """{"u128":"340282366920938463463374607431768211455","u64":"18446744073709551615","u32":7}""",
            read["userData"]);
        AssertJson("""{"tier":"\"g\\old\" <½>"}""", read["metadata"]);
        AssertJson("""{"key":"AP8="}""", read["binaryMetadata"]);
        Assert.Equal(opened["snapshotHash"]!.ToString(), read["snapshotHash"]!.ToString());
        (await Ledger.PostAsync("accounts", new { address = "users:ada" })).Refused(409, "ACCOUNT_EXISTS");
    }

    [Fact]
    public async Task Each_change_appends_a_version_and_the_history_keeps_them_all()
    {
        await Ledger.PostAsync(
            "accounts", """{"address": "ada", "metadata": {"a": "1", "b": "2"}, "userData": {"u32": 4}}""");
        (await Ledger.PostAsync("accounts/ada/freeze")).Expect(200);
        var patched = (await Ledger.SendAsync(
            "PATCH", "accounts/ada", """{"userFlags": ["USER_0"], "metadata": {"a": null, "c": "3"}}""")).Data;
        (await Ledger.PostAsync("accounts/ada/unfreeze")).Expect(200);
        (await Ledger.PostAsync("accounts/ada/unfreeze")).Refused(422, "ACCOUNT_NOT_FROZEN");
        (await Ledger.PostAsync("accounts/ada/close")).Expect(200);

        AssertJson("""{"b":"2","c":"3"}""", patched["metadata"]);
        Assert.Equal(4, (int)patched["userData"]!["u32"]!);
        Assert.Equal(
            ["", "FROZEN", "FROZEN USER_0", "USER_0", "CLOSED USER_0"],
            (await Ledger.ListAllAsync("accounts/ada/history?pageSize=2"))
                .Select(version => string.Join(' ', version!["flags"]!.AsArray())));
        (await Ledger.SendAsync("PATCH", "accounts/ada", "{}")).Refused(422, "ACCOUNT_CLOSED");
    }

    [Fact]
    public async Task Of_concurrent_changes_to_one_version_exactly_one_wins()
    {
        await Ledger.OpenAsync("ada");

        var answers = await AtOnce(20, i =>
            Ledger.SendAsync("PATCH", "accounts/ada", new { userData = new { u32 = i } }, ("If-Match", "\"1\"")));

        Assert.Single(answers, answer => answer.Status == 200);
        Assert.All(
            answers.Where(answer => answer.Status != 200), answer => answer.Refused(412, "ACCOUNT_VERSION_MISMATCH"));
    }

    [Fact]
    public async Task An_account_in_debt_cannot_become_NoOverdraft_and_world_stays_external()
    {
        await Ledger.OpenAsync("ada", floor: -10);
        await Ledger.PayAsync("ada", "world", 1);
        var strict = new { policy = new { type = "NoOverdraft" } };

        (await Ledger.SendAsync("PATCH", "accounts/ada", strict)).Refused(422, "POLICY_CONFLICT", "owes 1 USD/2");
        (await Ledger.SendAsync("PATCH", "accounts/world", strict)).Refused(422, "POLICY_CONFLICT");
    }

    [Fact]
    public async Task Postings_are_listed_by_status_and_page_in_both_directions()
    {
        await Ledger.OpenAsync("ada", holding: 100);
        for (var i = 0; i < 5; i++)
            await Ledger.PayAsync("ada", "world", 10);

        await Ledger.HoldAsync("h", "ada", "world", 7);
        var all = await Ledger.ListAllAsync("accounts/ada/postings?pageSize=2");
        var second = await Ledger.GetAsync(
            $"accounts/ada/postings?cursor={(await Ledger.GetAsync("accounts/ada/postings?pageSize=4")).Next}");
        var first = await Ledger.GetAsync($"accounts/ada/postings?cursor={second.Json["cursor"]!["previous"]}");

        Assert.Equal(["43", "7", "50", "100", "90", "80", "70", "60"], all.Column("value"));
        Assert.Equal(["43", "7", "50", "100"], first.Rows.Column("value"));
        Assert.Equal(["43"], (await Ledger.GetAsync("accounts/ada/postings?status=Active")).Rows.Column("value"));
        Assert.Empty((await Ledger.GetAsync("accounts/ada/postings?asset=EUR")).Rows);
    }

    [Fact]
    public async Task A_book_limits_the_assets_and_accounts_of_transfers_that_name_it()
    {
        (await Ledger.SendAsync(
            "PUT", "books/eu", new { assets = new[] { "EUR/2" }, accounts = new[] { "world", "users:" } })).Expect(200);
        (await Ledger.PostAsync("accounts", new { address = "member", book = "eu" })).Expect(201);
        (await Ledger.PostAsync("accounts", new { address = "stray", book = "none" })).Refused(422, "BOOK_VIOLATION");
        await Ledger.OpenAsync("users:ada");
        await Ledger.OpenAsync("outsider");
        Task<Answer> Pay(string to, string asset) =>
            Ledger.PostAsync("transfers", new { book = "eu", movements = new[] { Leg("world", to, 1, asset) } });

        (await Pay("member", "EUR/2")).Expect(201);
        (await Pay("users:ada", "EUR/2")).Expect(201);
        (await Pay("outsider", "EUR/2")).Refused(422, "BOOK_VIOLATION", "outsider");
        (await Pay("member", Usd)).Refused(422, "BOOK_VIOLATION", Usd);
        Assert.Equal(["default", "eu"], (await Ledger.GetAsync("books")).Rows.Column("name"));
    }

    [Theory]
    [InlineData("""{}""", "address: is required")]
    [InlineData("""{"address": "a b"}""", "address: \"a b\" is not an address")]
    [InlineData("""{"address": "a\n"}""", "is not an address")]
    [InlineData("""{"address": "a", "flags": ["FROZEN"]}""", "flags: is not a known field")]
    [InlineData("""{"address": "a", "userFlags": ["FROZEN"]}""", "userFlags")]
    [InlineData("""{"address": "a", "policy": {"type": "2"}}""", "policy.type")]
    [InlineData("""{"address": "a", "policy": {"type": "CappedOverdraft"}}""", "policy.floor")]
    [InlineData("""{"address": "a", "policy": {"type": "CappedOverdraft", "floor": 1}}""", "policy.floor")]
    [InlineData("""{"address": "a", "policy": {"type": "NoOverdraft", "floor": -1}}""", "policy.floor")]
    [InlineData("""{"address": "a", "userData": {"u32": 4294967296}}""", "userData.u32: must be a whole number")]
    [InlineData("""{"address": "a", "metadata": {"k": 1}}""", "metadata.k: must be a string")]
    [InlineData("""{"address": "a", "metadata": {"k": {"base64": "?"}}}""", "valid base64")]
    public async Task A_bad_account_is_refused_by_field(string body, string saying) =>
        (await Ledger.PostAsync("accounts", body)).Invalid(saying);

    [Fact]
    public async Task What_does_not_exist_is_a_404()
    {
        foreach (var path in new[] { "", "/history", "/balances", "/postings" })
            (await Ledger.GetAsync($"accounts/nobody{path}")).Refused(404, "NOT_FOUND");

        (await Ledger.PostAsync("accounts/nobody/freeze")).Refused(404, "NOT_FOUND");
        (await Api.PostAsync("/v2/nowhere/accounts", new { address = "a" })).Refused(404, "LEDGER_NOT_FOUND");
    }
}
