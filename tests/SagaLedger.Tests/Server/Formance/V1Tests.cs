namespace SagaLedger.Tests.Server.Formance;

public class V1Tests : LedgerTest
{
    [Fact]
    public async Task A_read_creates_nothing_and_a_write_creates_its_ledger_in_a_bucket_of_that_name()
    {
        var name = $"v1{Ledger.Name}";
        foreach (var list in new[] { "transactions", "accounts", "balances", "logs" })
            Assert.Empty((await Api.GetAsync($"/{name}/{list}")).Rows);

        AssertJson(
            """{"address":"a","metadata":{},"volumes":{},"balances":{}}""",
            (await Api.GetAsync($"/{name}/accounts/a")).Data);
        AssertJson("""{"accounts":0,"transactions":0}""", (await Api.GetAsync($"/{name}/stats")).Data);
        (await Api.PostAsync($"/{name}/transactions", "{}")).Invalid("posting");
        (await Api.GetAsync($"/v2/{name}")).Refused(404, "NOT_FOUND");

        var created = await Api.PostAsync(
            $"/api/ledger/{name}/transactions", new { postings = new[] { Leg("world", "bank", 100) } });

        Assert.Equal(["1"], created.Expect(200).Data.Column("txid"));
        Assert.Equal(name, (await Api.GetAsync($"/v2/{name}")).Data["bucket"]!.ToString());
    }

    [Fact]
    public async Task Parameters_filter_as_in_v1()
    {
        for (var day = 1; day <= 3; day++)
            await Ledger.CreateAsync("world", $"u:{day}", day, $"2026-01-0{day}T00:00:00Z");

        await Api.PostAsync($"/{Ledger.Name}/accounts/u:2/metadata", new { tier = "gold" });
        await Api.PostAsync(
            $"/{Ledger.Name}/transactions?preview=yes", new { postings = new[] { Leg("world", "u:9", 1) } });
        async Task<string> Listed(string query, string member) =>
            string.Join(' ', (await Api.GetAsync($"/{Ledger.Name}/{query}")).Rows.Column(member));

        Assert.Equal(
            "2", await Listed("transactions?startTime=2026-01-02T00:00:00Z&end_time=2026-01-03T00:00:00Z", "txid"));
        Assert.Equal("2 1", await Listed("transactions?after=3&destination=u:", "txid"));
        Assert.Equal("u:2", await Listed("accounts?metadata[tier]=gold", "address"));
        Assert.Equal("u:3", await Listed("accounts?balance=2&after=u:2", "address"));
        Assert.Equal("u:1 u:3", await Listed("accounts?address=u:&balance=2&balanceOperator=ne", "address"));
        AssertJson("""[{"u:1":{"USD/2":1}}]""", (await Api.GetAsync($"/{Ledger.Name}/balances?address=u:1")).Rows);
        Assert.Equal("3", (await Api.SendAsync("HEAD", $"/{Ledger.Name}/transactions")).Expect(204).Header("Count"));
    }
}
