namespace SagaLedger.Tests.Server.Formance;

public class CompatibilityTests : LedgerTest
{
    [Fact]
    public async Task Logs_show_a_transactions_volumes_as_when_it_was_made()
    {
        string?[] dates = ["2020-01-02T00:00:00Z", null, "2999-01-01T00:00:00Z", "2020-01-01T00:00:00Z", null];
        List<JsonNode> made = [];
        foreach (var date in dates)
            made.Add((await Ledger.CreateAsync("world", "ada", 1L << made.Count, date)).Data);

        var logs = (await Ledger.GetAsync("logs?sort=id:asc")).Rows;

        Assert.Equal(made.Count, logs.Count);
        string[] maps =
            ["preCommitVolumes", "postCommitVolumes", "preCommitEffectiveVolumes", "postCommitEffectiveVolumes"];
        foreach (var (answer, log) in made.Zip(logs))
            Assert.All(maps, map => AssertJson(answer[map]!.ToJsonString(), log!["data"]!["transaction"]![map]));
    }

    [Fact]
    public async Task Volumes_in_logs_cover_every_asset_and_can_be_strings()
    {
        object[] postings = [Leg("world", "ada", 1), Leg("world", "bo", 2), Leg("world", "ada", 3, "EUR")];
        var made = await Ledger.PostAsync("transactions", new { postings }, ("Formance-Bigint-As-String", "true"));

        var logged = (await Ledger.GetAsync("logs", ("Formance-Bigint-As-String", "true"))).Rows[0]!["data"]!;

        AssertJson(made.Data["postCommitVolumes"]!.ToJsonString(), logged["transaction"]!["postCommitVolumes"]);
    }

    [Fact]
    public async Task A_null_metadata_value_on_a_new_transaction_is_stored_empty()
    {
        var body = $$"""{"postings": [{{Api.Serialize(Leg("world", "ada", 1))}}], "metadata": {"k": null} }""";

        AssertJson("""{"k": ""}""", (await Ledger.PostAsync("transactions", body)).Data["metadata"]);
    }

    [Fact]
    public async Task V1_accounts_have_the_dates_of_v2()
    {
        (await Ledger.CreateAsync("world", "ada", 1, "2020-01-01T00:00:00Z")).Expect();
        var v2 = (await Ledger.GetAsync("accounts/ada")).Data;

        var one = (await Api.GetAsync($"/{Ledger.Name}/accounts/ada")).Data;
        var listed = (await Api.GetAsync($"/{Ledger.Name}/accounts?address=ada")).Rows[0]!;

        foreach (var date in new[] { "firstUsage", "insertionDate", "updatedAt" })
            Assert.Equal((v2[date]!.ToString(), v2[date]!.ToString()), ($"{one[date]}", $"{listed[date]}"));
    }

    [Fact]
    public async Task The_interpreter_can_be_the_default_runtime_and_info_says_so()
    {
        await using var node = await Node.StartAsync(
            options => options with { DefaultRuntime = ScriptRuntime.Interpreter, EnforcesSchemas = true });
        var ledger = await node.Api.NewLedgerAsync();

        (await Ledger.RunAsync("send", runtime: "default")).Refused(400, "COMPILATION_FAILED");
        (await ledger.RunAsync("send", runtime: "machine")).Refused(400, "COMPILATION_FAILED");
        (await ledger.RunAsync("send", runtime: "default")).Refused(400, "INTERPRETER_PARSE");
        (await ledger.RunAsync("send")).Refused(400, "INTERPRETER_PARSE");
        var bulk = await ledger.PostAsync(
            "_bulk", """[{"action":"CREATE_TRANSACTION","data":{"script":{"plain":"send"}}}]""");
        Assert.Contains("INTERPRETER_PARSE", bulk.Text);

        var (v1, v2) = (await node.Api.GetAsync("/_info"), await node.Api.GetAsync("/v2/_info"));
        AssertJson("""["experimental-numscript-interpreter"]""", v1.Data["experimentalFeatures"]);
        Assert.Equal("strict", v1.Data["config"]!["schemaEnforcementMode"]!.ToString());
        AssertJson(v1.Data.ToJsonString(), v2.Data);
        Assert.Equal("ledger", v2.Json["server"]!.ToString());
    }
}
