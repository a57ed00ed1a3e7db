using System.Text.RegularExpressions;

namespace SagaLedger.Tests.Server.Http;

/// <summary>These walk the OpenAPI document, so a new route is held to them as soon as it is described.</summary>
public class RequestGuardTests : LedgerTest
{
    private const string Payment = """[{"source": "world", "destination": "ada", "asset": "USD/2", "amount": 5}]""";

    private static readonly JsonNode Document = JsonNode.Parse(Repository.Read("docs/openapi.json"))!;

    // What would change the ledger, if it were not a dry run. A route that takes a body must be listed.
    private static readonly Dictionary<string, string> Bodies = new()
    {
        ["createLedger"] = "{}",
        ["setLedgerMetadata"] = """{"k": "new"}""",
        ["createTransaction"] = $$"""{"postings": {{Payment}}}""",
        ["revertTransaction"] = "{}",
        ["setAccountMetadata"] = """{"k": "new"}""",
        ["setTransactionMetadata"] = """{"k": "new"}""",
        ["createExporter"] = """{"driver": "noop", "config": {}}""",
        ["updateExporter"] = """{"driver": "noop", "config": {}}""",
        ["createPipeline"] = "{}",
        ["importLogs"] = "",
        ["runBulk"] = $$$"""[{"action": "CREATE_TRANSACTION", "data": {"postings": {{{Payment}}}}}]""",
        ["openAccount"] = """{"address": "new"}""",
        ["updateAccount"] = """{"userFlags": ["USER_1"]}""",
        ["defineBook"] = "{}",
        ["setLimit"] = """{"asset": "USD/2", "maxBalance": 5}""",
        ["submitTransfer"] = $$"""{"movements": {{Payment}}}""",
        ["captureHold"] = "{}",
        ["adjustHold"] = """{"amounts": [20]}""",
        ["refundTransfer"] = "{}",
        ["runBatch"] = $$"""{"commands": [{"movements": {{Payment}}}]}""",
        ["closePeriod"] = """{"closedBefore": "2020-01-01T00:00:00Z"}""",
        ["insertSchema"] = """{"chart": {}}""",
        ["runQuery"] = "{}",
        ["uploadBankStatements"] = "Date,Amount\n2026-03-05,1.00",
        ["createBankMatch"] = """{"transactionIds": [2], "opening": true}""",
    };

    private static IEnumerable<Route> Routes =>
        from path in Document["paths"]!.AsObject()
        from operation in path.Value!.AsObject()
        select new Route(operation.Key.ToUpperInvariant(), path.Key, operation.Value!);

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 1_000);
        await Ledger.OpenAsync("shop");
        (await Ledger.HoldAsync("hold", "ada", "shop", 10)).Expect();
        (await Ledger.PayAsync("ada", "shop", 100)).Expect();
        (await Ledger.PostAsync("accounts/ada/metadata", new { k = "v" })).Expect();
        (await Ledger.PostAsync("transactions/2/metadata", new { k = "v" })).Expect();
        (await Api.SendAsync("PUT", $"/v2/{Ledger.Name}/metadata", new { k = "v" })).Expect();
    }

    [Fact]
    public async Task No_route_commits_what_is_asked_for_as_a_dry_run()
    {
        string[] queries = ["dryRun=true", "dryRun=yes", "dry_run=1", "DRY-RUN=on", "preview=y", "dryRun", "dryRun=All",
            "dryRun=false&dryRun=true", "validate_only=true", "options[dryRun]=true", "a=1&amp;dryRun=true",
            "traceId=1?dryRun=true", "mode=dry-run"];
        (string, string)[] headers = [("Dry-Run", "true"), ("X-Dry-Run", "1"), ("Prefer", "dry-run")];
        var before = await StateAsync();
        foreach (var route in Routes.Where(route => route.IsWrite))
        {
            var body = route.TakesBody ? Bodies[route.Name] : null;
            var expected = route.Declares("dryRun") ? "is made" : "is refused by name";
            var plain = await SendAsync(route, "dryRun=true", body);
            Assert.True(
                route.Declares("dryRun") != plain.Text.Contains("dryRun:"), $"A dry run of {route} {expected}.");

            foreach (var query in queries)
                await SendAsync(route, query, body);
            foreach (var header in headers)
                await SendAsync(route, "", body, header);
            foreach (var asked in BodiesThatAsk(route, body))
                await SendAsync(route, "", asked);

            Assert.True(before == await StateAsync(), $"A dry run of {route} changed the ledger.");
        }
    }

    [Fact]
    public async Task Every_route_refuses_by_name_the_known_parameters_that_it_does_not_read()
    {
        string[] narrowing =
        [
            "pit", "account", "reference", "state", "asset", "startTime", "query", "amount", "address",
        ];
        string[] ofReads = [.. narrowing, "actor", "reason", "transferId", "asOf"];
        foreach (var route in Routes)
        {
            var names = route.IsWrite ? [.. narrowing, "force", "atomic", "schemaVersion", "hold"] : ofReads;
            foreach (var name in names.Where(name => !route.Declares(name)))
            {
                var value = name is "pit" or "startTime" ? "2026-02-01T00:00:00Z" : "1";
                var answer = await SendAsync(route, $"{name}={value}", body: null);
                Assert.True(answer.Status == 400, $"{route} ignores {name}.");
                if (route.Method != "HEAD")
                    answer.Invalid($"{name}: does not apply");
            }
        }
    }

    [Fact]
    public async Task Names_that_nobody_knows_and_values_that_ask_for_nothing_change_no_read()
    {
        foreach (var route in Routes.Where(route => route.Method == "GET" && route.Path.Contains("{ledger}")))
        {
            var answer = await SendAsync(route, "traceId=7&pit=0001-01-01T00:00:00Z&cursor=&force=false", body: null);

            Assert.Equal((await SendAsync(route, "", body: null)).Text, answer.Text);
        }
    }

    [Theory]
    [InlineData("transactions/2/revert", """{"amount": 30}""", "amount")]
    [InlineData("transactions/2/revert", """{"Force": true}""", "Force")]
    [InlineData("transfers/hold/void", """{"amounts": [3]}""", "amounts")]
    [InlineData("transfers/hold/void", """/* Seen */ {"ifUnchanged": {"remainingAmounts": [3]}}""", "ifUnchanged")]
    [InlineData("accounts/ada/freeze", "dry_run=true", "dryRun")]
    [InlineData("accounts/ada/freeze", """[{"dryRun": true}]""", "body")]
    [InlineData("transactions/2/revert", """{"refundOf": "x"}""", "refundOf")]
    [InlineData("transactions", $$"""{"postings": {{Payment}}, "options": {"dryRun": true} }""", "options")]
    [InlineData("transactions", $$"""{"postings": {{Payment}}, "hold": { } }""", "hold")]
    [InlineData("transactions", $$"""{"postings": {{Payment}}, "id": "once"}""", "id")]
    [InlineData("transactions", $$"""{"postings": {{Payment}}, "account_metadata": { } }""", "account_metadata")]
    public async Task A_known_member_that_a_route_does_not_read_is_refused(string path, string body, string name)
    {
        var before = await StateAsync();

        (await Ledger.PostAsync(path, body)).Invalid($"{name}: ");

        Assert.Equal(before, await StateAsync());
    }

    [Fact]
    public async Task Members_that_nobody_knows_stay_ignored_on_Formances_routes() =>
        (await Ledger.PostAsync("transactions", $$"""{"postings": {{Payment}}, "traceId": 7, "id": null}"""))
            .Expect(200);

    [Fact]
    public async Task A_laundry_run_is_no_dry_run() =>
        (await Ledger.PostAsync(
            "transactions?traceId=laundry-run-42", $$"""{"postings": {{Payment}}, "tags": {"laundryRun": 7} }"""))
        .Expect(200);

    [Fact]
    public async Task A_version_that_a_proxy_marked_as_weak_is_checked() =>
        (await Ledger.SendAsync("POST", "accounts/ada/freeze", null, ("If-Match", "W/\"9\"")))
        .Refused(412, "ACCOUNT_VERSION_MISMATCH");

    [Fact]
    public async Task A_version_condition_is_refused_where_it_would_not_be_checked() =>
        (await Ledger.PostAsync("accounts/ada/metadata", new { k = "w" }, ("If-Match", "\"9\""))).Invalid("If-Match");

    [Fact]
    public async Task A_cursor_cannot_be_sent_with_another_filter()
    {
        var first = await Ledger.GetAsync("transfers?state=committed&pageSize=1");

        Assert.Single((await Ledger.GetAsync($"transfers?state=committed&cursor={first.Next}")).Rows);
        (await Ledger.GetAsync($"transfers?state=Held&cursor={first.Next}")).Invalid("state: differs");
    }

    [Fact]
    public async Task A_filter_too_long_for_a_request_line_still_pages()
    {
        var addresses = Enumerable.Range(0, 30_000).Select(_ => $"{Guid.NewGuid()}").Append("ada").Append("shop");
        var filter = new Dictionary<string, object> { ["$in"] = new { address = addresses } };

        Assert.Equal(["ada", "shop"], (await Ledger.ListAllAsync("accounts?pageSize=1", filter)).Column("address"));
    }

    [Fact]
    public async Task A_v1_preview_creates_no_ledger()
    {
        var preview = await Api.PostAsync(
            $"/{Ledger.Name}x/transactions?preview=true", $$"""{"postings": {{Payment}}}""");

        Assert.Equal(1, (int)preview.Data[0]!["txid"]!);
        (await Api.GetAsync($"/v2/{Ledger.Name}x")).Expect(404);
    }

    private static IEnumerable<string> BodiesThatAsk(Route route, string? body) =>
        JsonNode.Parse(body is ['{' or '[', ..] ? body : "{}") switch
        {
            JsonObject members when route.Name != "importLogs" => [WithDryRun(members)],
            JsonArray elements => [$"[{WithDryRun(elements[0]!.AsObject())}]"],
            _ => [],
        };

    private static string WithDryRun(JsonObject members)
    {
        members["dry_run"] = true;
        return members.ToJsonString();
    }

    private Task<Answer> SendAsync(Route route, string query, string? body, params (string, string)[] headers)
    {
        var path = route.Path
            .Replace("{ledger}", route.Name == "createLedger" ? Ledger.Name + "x" : Ledger.Name)
            .Replace("{bucket}", "none")
            .Replace("{address}", "ada")
            .Replace("{id}", route.Path.Contains("/transactions/") ? "2" : "hold")
            .Replace("{key}", "k");
        return Api.SendAsync(route.Method, $"{Regex.Replace(path, "{.*?}", "default1")}?{query}", body, headers);
    }

    private async Task<string> StateAsync() => (await Ledger.PostAsync("logs/export")).Text
        + (await Api.GetAsync($"/v2/{Ledger.Name}")).Text
        + (await Api.GetAsync($"/v2/{Ledger.Name}x")).Status;

    private sealed record Route(string Method, string Path, JsonNode Operation)
    {
        /// <summary>The same for v1 and v2.</summary>
        public string Name => Operation["operationId"]!.ToString() is ['v', '1', var first, .. var rest]
            ? char.ToLowerInvariant(first) + rest
            : Operation["operationId"]!.ToString();

        public bool IsWrite => Method is not ("GET" or "HEAD");

        public bool TakesBody => Operation["requestBody"] is not null;

        public bool Declares(string name) => Operation["parameters"]?.AsArray()
            .Any(parameter => $"{parameter!["name"]} {parameter["in"]}" == $"{name} query") ?? false;

        public override string ToString() => $"{Method} {Path}";
    }
}
