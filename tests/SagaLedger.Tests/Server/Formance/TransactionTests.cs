namespace SagaLedger.Tests.Server.Formance;

public class TransactionTests : LedgerTest
{
    [Fact]
    public async Task Backdating_shifts_effective_volumes_and_leaves_insertion_volumes()
    {
        await Ledger.CreateAsync("world", "bank", 100, "2026-01-01T00:00:00Z");
        await Ledger.CreateAsync("world", "bank", 50, "2026-01-03T00:00:00Z");
        var backdated = (await Ledger.CreateAsync("world", "bank", 25, "2026-01-02T00:00:00Z")).Data;

        var byDate =
            (await Ledger.GetAsync("transactions?order=effective&reverse=true&expand=volumes,effectiveVolumes")).Rows;
        var byId = (await Ledger.GetAsync("transactions?reverse=true&expand=volumes&expand=effectiveVolumes")).Rows;

        Assert.Equal([100, 125, 175], byDate.Select(t => t.BalanceIn("postCommitEffectiveVolumes", "bank")));
        Assert.Equal([100, 150, 175], byId.Select(t => t.BalanceIn("postCommitVolumes", "bank")));
        Assert.Equal(
            (100, 150),
            (backdated.BalanceIn("preCommitEffectiveVolumes", "bank"), backdated.BalanceIn(
                "preCommitVolumes", "bank")));
        AssertJson(backdated.ToJsonString(), byId[2]);
    }

    [Fact]
    public async Task Postings_are_checked_in_order_and_force_yields_only_to_a_declared_policy()
    {
        await Ledger.OpenAsync("strict");
        var late = new { postings = new[] { Leg("a", "b", 10), Leg("world", "a", 10) } };

        (await Ledger.PostAsync("transactions", late)).Refused(400, "INSUFFICIENT_FUND");
        (await Ledger.CreateAsync("a", "a", 1)).Refused(400, "INSUFFICIENT_FUND");
        (await Ledger.CreateAsync("a", "b", 10, query: "?force=true")).Expect(200);
        (await Ledger.CreateAsync("a", "b", 0)).Expect(200);
        (await Ledger.CreateAsync("strict", "b", 1, query: "?force=true")).Refused(400, "INSUFFICIENT_FUND");

        await Ledger.PostAsync("accounts/b/freeze");
        Assert.Equal("ACCOUNT_FROZEN", (await Ledger.CreateAsync("world", "b", 1))
            .Invalid("frozen").Json["details"]!.ToString());
    }

    [Fact]
    public async Task One_key_makes_one_transaction_in_each_ledger_and_a_refusal_does_not_claim_it()
    {
        (await Ledger.CreateAsync("a", "b", 5, key: "k")).Refused(400, "INSUFFICIENT_FUND");
        await Ledger.CreateAsync("world", "a", 100);

        var answers = await AtOnce(10, _ => Ledger.CreateAsync("a", "b", 5, key: "k"));

        Assert.Single(answers.Select(answer => answer.Expect(200).Text).Distinct());
        Assert.Equal(9, answers.Count(answer => answer.IsReplay));
        (await Ledger.CreateAsync("a", "b", 6, key: "k")).Invalid("other content");
        (await Ledger.PostAsync("transactions/1/revert", null, ("Idempotency-Key", "k"))).Invalid("other content");
        (await Ledger.PayAsync("a", "b", 5, id: "k")).Refused(409, "ID_REUSED");
        Assert.False((await (await Api.NewLedgerAsync()).CreateAsync("world", "b", 9, key: "k")).Expect(200).IsReplay);
    }

    [Fact]
    public async Task A_revert_happens_once_checks_net_balances_and_may_be_reverted()
    {
        await Ledger.PostAsync(
            "transactions", new { postings = new[] { Leg("world", "a", 10), Leg("world", "b", 9, "EUR") } });
        var swap = new
        {
            postings = new[]
        {
            Leg("a", "b", 10),
            Leg("b", "a", 9, "EUR"),
        },
            reference = "r",
            timestamp = "2020-01-01T00:00:00Z"
        };
        await Ledger.PostAsync("transactions", swap);
        (await Ledger.PostAsync("transactions/1/revert")).Refused(400, "INSUFFICIENT_FUND");

        var answers = await AtOnce(5, _ =>
            Ledger.PostAsync("transactions/2/revert?atEffectiveDate=true", new { metadata = new { why = "oops" } }));

        var reversal = Assert.Single(answers, answer => answer.Status == 201).Data;
        Assert.All(answers.Where(answer => answer.Status != 201), answer => answer.Refused(400, "ALREADY_REVERT"));
        AssertJson(Api.Serialize(new[] { Leg("a", "b", 9, "EUR"), Leg("b", "a", 10) }), reversal["postings"]);
        AssertJson("""{"why":"oops","com.formance.spec/state/reverts":"2"}""", reversal["metadata"]);
        Assert.Equal("2020-01-01T00:00:00Z", reversal["timestamp"]!.ToString());
        Assert.True((bool)(await Ledger.GetAsync("transactions/2")).Data["reverted"]!);
        (await Ledger.PostAsync("transactions", swap)).Refused(409, "CONFLICT");
        (await Ledger.PostAsync("transactions/3/revert")).Expect(201);
        (await Ledger.PostAsync("transactions/9/revert")).Refused(404, "NOT_FOUND");
    }

    [Fact]
    public async Task A_backdated_dry_run_leaves_no_account_and_no_earlier_first_usage()
    {
        await Ledger.CreateAsync("world", "old", 1, "2026-03-01T00:00:00Z");

        var tried =
            (await Ledger.CreateAsync("world", "new", 5, "2026-01-01T00:00:00Z", "?dryRun=true", key: "k")).Data;

        Assert.Equal(-5, tried.BalanceIn("postCommitEffectiveVolumes", "world"));
        (await Ledger.GetAsync("accounts/new")).Expect(404);
        Assert.Equal("2026-03-01T00:00:00Z", (await Ledger.GetAsync("accounts/world")).Data["firstUsage"]!.ToString());
        Assert.False((await Ledger.CreateAsync("world", "other", 1, key: "k")).Expect(200).IsReplay);
    }

    [Fact]
    public async Task Metadata_merges_and_a_point_in_time_sees_what_was_since_deleted()
    {
        await Ledger.PostAsync("transactions", new
        {
            postings = new[] { Leg("world", "a", 1) },
            accountMetadata = new { b = new { x = "y" } },
        });
        var before = await Ledger.NowAsync();
        foreach (var target in new[] { "accounts/a", "transactions/1" })
        {
            AssertJson("{}", (await Ledger.GetAsync(target)).Data["metadata"]);
            foreach (var body in new[] { """{"a/b":"gold"}""", """{"a/b":"\"\\<½>"}""", "null" })
                (await Ledger.PostAsync($"{target}/metadata", body)).Expect(204);

            var set = await Ledger.NowAsync();
            (await Ledger.SendAsync("DELETE", $"{target}/metadata/a%2Fb")).Expect(204);

            var (list, filter) = (target.Split('/')[0], FormanceCalls.Match("metadata[a/b]", "\"\\<½>"));
            AssertJson("""{"a/b":"\"\\<½>"}""", (await Ledger.GetAsync($"{target}?pit={set}")).Data["metadata"]);
            Assert.Single((await Ledger.FilterAsync($"{list}?pit={set}", filter)).Rows);
            Assert.Empty((await Ledger.FilterAsync(list, filter)).Rows);
            (await Ledger.PostAsync($"{target}/metadata", """{"k":"\u0000"}""")).Invalid("NUL");
        }

        (await Ledger.SendAsync("DELETE", "transactions/1/metadata/none")).Refused(404, "NOT_FOUND");
        (await Ledger.SendAsync("DELETE", "accounts/nobody/metadata/none")).Expect(204);
        var lacking = $$"""{"$not": {{FormanceCalls.Match("metadata[x]", "y")}}}""";
        Assert.Equal(
            ["a", "world"], (await Ledger.FilterAsync($"accounts?pit={before}", lacking)).Rows.Column("address"));
        Assert.Equal(
            ["a", "world"], (await Ledger.FilterAsync($"volumes?pit={before}", lacking)).Rows.Column("account"));
        AssertJson("""{"USD/2":0}""", (await Ledger.FilterAsync($"aggregate/balances?pit={before}", lacking)).Data);
    }

    [Fact]
    public async Task Dates_compare_as_instants_and_the_last_one_of_year_9999_reads_back()
    {
        await Ledger.CreateAsync("world", "a", 1, "2026-01-01T08:00:00Z");
        await Ledger.CreateAsync("world", "a", 1, "9999-12-31T23:59:59.9999999Z");

        Assert.Equal(
            ["1"],
            (await Ledger.FilterAsync(
                "transactions", FormanceCalls.Match("timestamp", "2026-01-01T12:00:00+04:00"))).Rows.Column("id"));
        Assert.Equal(
            "9999-12-31T23:59:59.999999Z", (await Ledger.GetAsync("transactions/2")).Data["timestamp"]!.ToString());
        (await Ledger.GetAsync("transactions/2?pit=2030-01-01T00:00:00Z")).Expect(404);
    }

    [Fact]
    public async Task Large_amounts_are_exact_in_filters_and_can_be_had_as_strings()
    {
        const string huge = "1000000000000000000000000000001";
        await Ledger.PostAsync(
            "transactions",
            $$"""{"postings":[{"source":"world","destination":"a","asset":"USD/2","amount":{{huge}}}]}""");
        var asStrings = ("Formance-Bigint-As-String", "true");

        Assert.Single((await Ledger.FilterAsync("accounts", $$$"""{"$match":{"balance[USD/2]":{{{huge}}}}}""")).Rows);
        Assert.Empty((await Ledger.FilterAsync("accounts", $$$"""{"$gt":{"balance[USD/2]":{{{huge}}}}}""")).Rows);
        Assert.Contains($"\"input\":{huge}", (await Ledger.GetAsync("volumes")).Text);
        foreach (var path in new[] { "volumes", "transactions/1", "accounts/a?expand=volumes", "logs" })
            Assert.Contains($"\"{huge}\"", (await Ledger.GetAsync(path, asStrings)).Text);
    }

    [Theory]
    [InlineData("""{"postings":[]}""", "NO_POSTINGS")]
    [InlineData("""{"postings":[{"source":"world","destination":"a","asset":"USD","amount":"1"}]}""", "VALIDATION")]
    [InlineData("""{"postings":[{"source":"world","destination":"a","asset":"USD","amount":1e-21}]}""", "VALIDATION")]
    [InlineData("""{"postings":[{"source":"world","destination":"a","asset":"USD"}]}""", "VALIDATION")]
    [InlineData(
        """{"postings":[{"source":"world","destination":"a","asset":"USD","amount":1}],"script":{"plain":"fail"}}""",
        "VALIDATION")]
    [InlineData("""{"script":{"template":"t"}}""", "VALIDATION")]
    public async Task A_bad_transaction_is_a_400(string body, string code) =>
        (await Ledger.PostAsync("transactions", body)).Refused(400, code);

    [Fact]
    public async Task What_is_not_supported_says_so()
    {
        foreach (var path in new[] { "transactions/batch", "script", "mapping" })
            (await Api.PostAsync($"/{Ledger.Name}/{path}", "{}")).Invalid("not supported");
    }
}
