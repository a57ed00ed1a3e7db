namespace SagaLedger.Tests.Postgres.Migrations;

public class ReportViewTests : LedgerTest
{
    [Theory]
    [InlineData("{}")]
    [InlineData("""{"MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "DISABLED", "HASH_LOGS": "ASYNC"}""")]
    [InlineData("""
        {"MOVES_HISTORY": "OFF", "HASH_LOGS": "DISABLED", "ACCOUNT_METADATA_HISTORY": "DISABLED",
         "TRANSACTION_METADATA_HISTORY": "DISABLED", "INDEX_ADDRESS_SEGMENTS": "OFF", "INDEX_TRANSACTION_ACCOUNTS":
          "OFF"}
        """)]
    public async Task The_views_agree_with_the_API(string features)
    {
        var ledger = await Api.NewLedgerAsync($$"""{"features": {{features}}}""");
        await EveryFeature.WriteAsync(ledger);
        async Task<JsonNode?> View(string select, string view, string rest) =>
            JsonNode.Parse((await Database.QueryAsync(
            Node.PostgresUri,
            $"select json_agg(r) from (select {select} from _default.report_{view} where ledger = "
            + $"'{ledger.Name}' {rest}) r"))[0]);

        string[] account = ["address", "version", "flags", "metadata"];
        AssertSame(await ledger.ListAllAsync("accounts"), await View("*", "accounts", "order by address"), account);
        AssertSame(await ledger.ListAllAsync("accounts/ada/history"), await View(
            "*", "account_history", "and address = 'ada' order by version"), account);
        AssertSame(await ledger.ListAllAsync("transactions"), await View(
            "*", "transactions", "order by id desc"), "id", "reference", "metadata");
        AssertSame(
            await ledger.ListAllAsync("volumes"),
            await View(
                """
                address as account, asset, coalesce(sum(value) filter (where direction = 'credit'), 0) as input,
                coalesce(sum(value) filter (where direction = 'debit'), 0) as output
                """,
                "journal",
                "group by 1, 2 order by 1, 2"),
            "account", "asset", "input", "output");

        AssertSame(
            [.. (await ledger.ListAllAsync("accounts/ada/postings")).OrderBy(posting => (long)posting!["id"]!)
                .Select(p => p!.DeepClone())],
            await View("*", "postings", "and address = 'ada' order by id"),
            "id", "asset", "value", "status");

        AssertSame(
            [(await ledger.GetAsync("accounts/ada/balances")).Data[Usd]!.DeepClone()],
            await View("balance as ledger, available", "balances", "and address = 'ada'"),
            "ledger", "available");
        await Node.AssertSoundAsync(ledger);
    }

    private static void AssertSame(JsonArray api, JsonNode? view, params string[] members)
    {
        Assert.Equal(api.Count, view!.AsArray().Count);
        foreach (var (row, member) in
            Enumerable.Range(0, api.Count).SelectMany(row => members.Select(member => (row, member))))
            AssertJson(api[row]![member]?.ToJsonString() ?? "null", view[row]![member]);
    }
}
