using SagaLedger.Server.Access;

namespace SagaLedger.Tests.Server.Input;

public class SmallMistakeTests : ShopTest
{
    private const string Schema = """
        {"chart": {"ada": {}}, "queries": {"rich": {"resource": "volumes",
         "vars": {"who": {"type": "string", "default": "ada"}},
         "body": {"$match": {"account": "${who}"}}}}}
        """;

    [Theory]
    [InlineData(".")]
    [InlineData("..")]
    public async Task A_new_id_that_no_url_can_name_is_refused(string id)
    {
        (await Ledger.PayAsync("ada", "shop", 1, id)).Invalid("no URL could name it");
        var postings = new[] { Leg("ada", "shop", 1) };
        (await Ledger.PostAsync("transactions", new { postings }, ("Idempotency-Key", id))).Invalid(
            "no URL could name it");

        Assert.Equal(0, await Ledger.BalanceAsync("shop"));
    }

    [Fact]
    public async Task A_statements_file_is_named_for_its_whole_asset()
    {
        var address = new string('a', 200);
        await Ledger.OpenAsync(address);

        using var csv = await Api.Http.GetAsync(
            $"/v2/{Ledger.Name}/accounts/{address}/statement?asset=USD/6&format=csv");

        Assert.EndsWith("a-USD-6.csv", csv.Content.Headers.ContentDisposition!.FileName);
    }

    [Fact]
    public async Task A_read_key_may_run_a_stored_query_and_an_export()
    {
        var keys = ApiKey.ParseAll("writer:write\rreader:read\r");
        await using var node = await Node.StartAsync(options => options with { Access = new() { Keys = keys } });
        node.Api.Http.DefaultRequestHeaders.Authorization = new("Bearer", "writer");
        var ledger = await node.Api.NewLedgerAsync();
        (await ledger.PostAsync("schemas/v1", Schema)).Expect();

        node.Api.Http.DefaultRequestHeaders.Authorization = new("Bearer", "reader");

        (await ledger.PostAsync("queries/rich/run?schemaVersion=v1", "{}")).Expect(200);
        (await ledger.PostAsync("logs/import", (await ledger.PostAsync("logs/export")).Expect(200).Text)).Expect(401);
    }

    [Theory]
    [InlineData("batches", true)]
    [InlineData("batches?continueOnFailure=false", false)]
    public async Task A_payment_that_is_done_is_never_called_not_done(string path, bool atomic)
    {
        var ledger = await Node.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        var done = new { id = "done", movements = new[] { Leg("world", "ada", 5) } };
        (await ledger.PostAsync("transfers", done)).Expect(201);
        var (refused, fresh) =
            (done with { id = "no", movements = [Leg("ada", "world", 6)] }, done with { id = "new" });

        var answer = await ledger.PostAsync(path, new { atomic, commands = new[] { refused, done, fresh } });

        Assert.Equal(["INSUFFICIENT_FUND", null, "BATCH_ABORTED"], answer.Json["data"].Column("errorCode"));
        Assert.Equal(5, await ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task A_key_in_the_query_is_refused_and_a_failing_bulk_is_rehearsed_as_undone()
    {
        var ledger = await Node.NewLedgerAsync();
        var payment = new { postings = new[] { Leg("world", "ada", 5) } };
        (await ledger.PostAsync("transactions?idempotency_key=k", payment)).Invalid("only as the header");

        var elements = new[] { payment, payment with { postings = [Leg("ada", "shop", 6)] } }
            .Select(data => new { action = "CREATE_TRANSACTION", data });
        var rehearsed = await ledger.PostAsync("_bulk?atomic=true&dryRun=true", elements);
        Assert.Equal(["UNDONE", "REFUSED"], rehearsed.Json["data"].Column("outcome"));
    }

    [Theory]
    [InlineData("# Keys\rone:read\rtwo:write name=ops\r")]
    [InlineData("one:read;two:write name=ops;;\r\n;;\r\n")]
    [InlineData("one:read\ttwo:write\tname=ops\r\n\x1a")]
    [InlineData("\"one:read\",\"two:write name=ops\",,\r\n")]
    [InlineData("\"one:read, two:write name=ops\"\u2028")]
    public void A_key_file_keeps_every_key_however_it_was_saved(string text)
    {
        var keys = ApiKey.ParseAll(text);

        Assert.Equal(
            [new(Scope.Read), new Caller(Scope.Write, "ops")],
            [ApiKey.Identify("one", keys), ApiKey.Identify("two", keys)]);
    }

    [Fact]
    public async Task An_export_whose_lines_end_in_cr_is_imported_whole()
    {
        var (export, copy) = ((await Ledger.PostAsync("logs/export")).Text, await Api.NewLedgerAsync());

        (await copy.PostAsync("logs/import", export.Replace('\n', '\r'))).Expect(204);

        Assert.Equal(export, (await copy.PostAsync("logs/export")).Text);
    }

    [Fact]
    public async Task A_null_metadata_value_on_formances_routes_is_an_empty_text()
    {
        const string blank = """{"k": null}""";
        const string legs = """[{"source": "ada", "destination": "shop", "asset": "USD/2", "amount": 1}]""";
        (await Ledger.PostAsync("transactions", $$"""{"postings": {{legs}}, "metadata": {{blank}} }""")).Expect();
        (await Ledger.PostAsync("transactions/2/revert", $$"""{"metadata": {{blank}} }""")).Expect();
        (await Ledger.PostAsync("transactions/1/metadata", blank)).Expect();
        (await Ledger.PostAsync("accounts/ada/metadata", blank)).Expect();
        (await Ledger.PostAsync("_bulk", $$$"""
            [{"action": "ADD_METADATA",
              "data": {"targetType": "ACCOUNT", "targetId": "shop", "metadata": {{{blank}}} }}]
            """)).Expect();

        foreach (var path
            in new[] { "transactions/1", "transactions/2", "transactions/3", "accounts/ada", "accounts/shop" })
            Assert.Equal("", (await Ledger.GetAsync(path)).Data["metadata"]!["k"]?.ToString());
    }

    [Fact]
    public async Task A_name_in_another_case_is_honoured_or_refused()
    {
        (await Ledger.PostAsync("schemas/v1", Schema)).Expect();

        Assert.Single((await RunAsync("{}")).Rows);
        Assert.Empty((await RunAsync("""{"params": {"EndTime": "2020-01-01T00:00:00Z"}}""")).Rows);
        (await RunAsync("""{"params": {"pageSize": 1, "PageSize": 2}}""")).Invalid("twice");
        (await RunAsync("""{"vars": {"Who": "shop"}}""")).Invalid("must be written \"who\"");
        (await Ledger.PostAsync("schemas/v2", """{"chart": {"users": {"$id": {".Pattern": "^[0-9]+$"}}}}""")).Invalid(
            ".pattern");
        const string doubled = """{"chart": {"a": {".metadata": {"k": {"default": "1", "Default": "2"}}}}}""";
        (await Ledger.PostAsync("schemas/v2", doubled)).Invalid("twice");

        Task<Answer> RunAsync(string body) => Ledger.PostAsync("queries/rich/run?schemaVersion=v1", body);
    }

    [Fact]
    public async Task The_console_shows_an_account_that_paid_itself()
    {
        (await Ledger.PostAsync("transactions", new { postings = new[] { Leg("ada", "ada", 1) } })).Expect();

        Assert.Contains(
            "itself", (await Api.GetAsync($"/_/console/ledgers/{Ledger.Name}/account?address=ada")).Expect(200).Text);
    }

    [Fact]
    public async Task Verify_names_a_key_that_has_lost_its_fingerprint()
    {
        IsDamagedOnPurpose = true;
        var id = (await Node.OpenAsync(Ledger)).Ledger.Id;
        await Database.TamperAsync(
            Node.PostgresUri, $"update _default.log set fingerprint = null where ledger_id = {id}");

        Assert.Contains("fingerprint", Assert.Single((await Node.VerifyAsync(Ledger)).Findings).Problem);
    }
}
