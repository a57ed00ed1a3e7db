namespace SagaLedger.Tests.Server.Formance;

public class SchemaTests : LedgerTest
{
    private const string Shop = """
        {"chart": {"world": {}, "shop": {".self": {}, "fees": {".self": {}, ".rules": {}},
                   "$id": {".pattern": "^[[:digit:]]+$", ".metadata": {"tier": {"default": "basic"}}}}},
         "queries": {"RICH": {"resource": "accounts", "params": {"sort": "address:desc", "pageSize": 1},
                              "vars": {"min": {"type": "int", "default": 5}, "root": "string"},
                              "body": {"$and": [{"$gte": {"balance[USD/2]": "${min}"}}, {"$match": {"address": "$root:"}}]}}}}
        """;

    private const string Templated = """
        {"chart": {"world": {}, "shop": {"$id": {}}},
         "transactions": {"FUND": {"script": "vars { account $to }\nsend [USD/2 5] (source = @world destination = $to)"}}}
        """;

    [Fact]
    public async Task No_part_of_a_schema_is_dropped_for_its_spelling()
    {
        const string Miscased = """
            {"chart": {"a": {".metadata": {"tier": {"Default": "basic"}}}},
             "queries": {"Q": {"Resource": "accounts", "Body": {"$match": {"address": "a"}}}}}
            """;

        (await Ledger.PostAsync("schemas/v1", Miscased)).Expect(204);

        var stored = (await Ledger.GetAsync("schemas/v1")).Data;
        AssertJson("""{"a": {".metadata": {"tier": {"default": "basic"}}}}""", stored["chart"]);
        AssertJson("""{"$match": {"address": "a"}}""", stored["queries"]!["Q"]!["body"]);
        (await Ledger.PostAsync("schemas/v2", Miscased.Replace("Body", "filter"))).Invalid("belongs under body");
    }

    [Fact]
    public async Task A_schema_is_stored_once_in_its_normal_form()
    {
        (await Ledger.PostAsync("schemas/v1", Shop)).Expect(204);
        (await Ledger.PostAsync("schemas/v2", Templated)).Expect(204);

        (await Ledger.PostAsync("schemas/v1", Shop)).Refused(409, "SCHEMA_ALREADY_EXISTS");
        Assert.StartsWith(
            """{"data":{"chart":{"shop":{"$id":{".metadata":{"tier":{"default":"basic"}},"""
            + """ ".pattern":"^[[:digit:]]+$"},".self":{},"fees":{}},""".TrimStart(),
            (await Ledger.GetAsync("schemas/v1")).Text);
        Assert.Equal(["v2", "v1"], (await Ledger.ListAllAsync("schemas?pageSize=1")).Column("version"));
        Assert.Equal(["v1", "v2"], (await Ledger.ListAllAsync("schemas?sort=version&order=asc")).Column("version"));
        (await Ledger.GetAsync("schemas/v3")).Refused(404, "NOT_FOUND");
        (await PayAsync(Ledger, "shop", "v3")).Refused(404, "NOT_FOUND");
    }

    [Fact]
    public async Task An_account_gets_defaults_when_a_write_that_names_the_schema_creates_it()
    {
        await Ledger.PostAsync("schemas/v1", Shop);

        (await PayAsync(Ledger, "shop:1", "v1")).Expect();
        (await PayAsync(Ledger, "shop:2", version: null)).Expect();
        (await PayAsync(Ledger, "shop:2", "v1")).Expect();
        (await Ledger.PostAsync("accounts/shop:3/metadata?schemaVersion=v1", new { tier = "gold" })).Expect();
        (await Ledger.PostAsync("accounts?schemaVersion=v1", new { address = "shop:4" })).Expect();
        (await PayAsync(Ledger, "bank", "v1")).Expect();

        var copy = await Api.NewLedgerAsync();
        (await copy.PostAsync("logs/import", (await Ledger.PostAsync("logs/export")).Text)).Expect();
        var accounts = await copy.ListAllAsync("accounts", """{"$match": {"address": "shop:"}}""");
        Assert.Equal(
            ["basic", null, "gold", "basic"], accounts.Select(account => account!["metadata"]!["tier"]?.ToString()));
        await Node.AssertSoundAsync(copy);
    }

    [Fact]
    public async Task Strict_mode_has_no_back_door_but_lets_open_holds_settle()
    {
        await using var strict = await Node.StartAsync(options => options with { EnforcesSchemas = true });
        var ledger = await strict.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 100);
        await ledger.OpenAsync("shop");
        await ledger.HoldAsync("early", "ada", "shop", 10);
        await ledger.PostAsync("schemas/v1", Shop);
        var outside = new { id = "p", movements = new[] { Leg("ada", "shop", 1) } };

        (await PayAsync(ledger, "shop", version: null)).Refused(400, "SCHEMA_NOT_SPECIFIED");
        (await PayAsync(ledger, "shop:x", "v1")).Invalid("shop:x is not in the chart");
        (await ledger.PostAsync("transfers", outside)).Refused(400, "SCHEMA_NOT_SPECIFIED");
        (await ledger.PostAsync("transfers?schemaVersion=v1", outside)).Invalid("ada is not in the chart");
        (await ledger.PostAsync("batches", new { commands = new[] { outside } })).Refused(422, "SCHEMA_NOT_SPECIFIED");
        (await ledger.PostAsync("accounts?schemaVersion=v1", new { address = "bo" })).Invalid("not in the chart");
        (await ledger.AdjustAsync("early", "more", 11)).Refused(400, "SCHEMA_NOT_SPECIFIED");
        (await ledger.PostAsync("transfers/early/adjust?schemaVersion=v1", new { amounts = new[] { 11 } }))
            .Invalid("chart");

        (await ledger.PostAsync(
            "transfers",
            new { id = "p", schemaVersion = "v1", movements = new[] { Leg("world", "shop", 1) } })).Expect(201);
        (await ledger.AdjustAsync("early", "less", 9)).Expect();
        (await ledger.PostAsync("transfers/early/capture")).Expect();
        (await ledger.PostAsync("accounts/ada/freeze")).Expect();
        await ledger.PostAsync("schemas/v2", Templated);
        (await PayAsync(ledger, "shop:1", "v2")).Invalid("has templates");
        await strict.AssertSoundAsync(ledger);
    }

    [Fact]
    public async Task A_template_runs_on_any_route_and_its_name_survives_an_export()
    {
        await Ledger.PostAsync("schemas/v1", Templated);
        var body = new { script = new { template = "FUND", vars = new { to = "shop:7" } } };

        var created = await Ledger.PostAsync("transactions?schemaVersion=v1", body);
        (await Ledger.PostAsync("transfers?schemaVersion=v1", body)).Expect(201);
        (await Ledger.PostAsync("_bulk?schemaVersion=v1", new[] { new { action = "CREATE_TRANSACTION", data = body } }))
            .Expect();
        (await Ledger.PostAsync("transactions/1/revert")).Expect();

        Assert.Equal("FUND", created.Data["template"]!.ToString());
        (await Ledger.PostAsync("transactions", body)).Invalid("needs a schemaVersion");
        (await Ledger.PostAsync("transactions?schemaVersion=v1", new { script = new { template = "X" } }))
            .Invalid("no template");
        var copy = await Api.NewLedgerAsync();
        (await copy.PostAsync("logs/import", (await Ledger.PostAsync("logs/export")).Text)).Expect();
        Assert.Equal([null, "FUND", "FUND", "FUND"], (await copy.ListAllAsync("transactions")).Column("template"));
    }

    [Fact]
    public async Task A_query_template_fills_in_values_and_pages_as_its_list_does()
    {
        await Ledger.PostAsync("schemas/v1", Shop);
        foreach (var (address, amount) in new[] { ("shop:1", 4), ("shop:2", 5), ("shop:3", 6) })
            await PayAsync(Ledger, address, "v1", amount);

        var first = await RunAsync(new { vars = new { root = "shop" } });
        var second = await RunAsync(new { cursor = first.Next });

        Assert.Equal("accounts", first.Json["resource"]!.ToString());
        Assert.Equal(["shop:3", "shop:2"], first.Rows.Column("address").Concat(second.Rows.Column("address")));
        Assert.Null(second.Next);
        var wider = await RunAsync(
            new { vars = new { root = "shop", min = 0 }, @params = new { pageSize = 9, sort = "address" } });
        Assert.Equal(["shop:3", "shop:2", "shop:1"], wider.Rows.Column("address"));
        Assert.Empty((await RunAsync(new { vars = new { root = "\"}}, {\"$match\": {\"address\": \"shop" } })).Rows);
        (await RunAsync(new { })).Invalid("root\"]: is required");
        (await RunAsync(new { vars = new { root = "shop", min = "5" } })).Invalid("type int");
        (await Ledger.PostAsync("queries/NONE/run?schemaVersion=v1", "{}")).Invalid("no query");

        Task<Answer> RunAsync(object body) => Ledger.PostAsync("queries/RICH/run?schemaVersion=v1", body);
    }

    [Theory]
    [InlineData("{}", "chart: is required")]
    [InlineData("""{"chart": {"$x": {}}}""", "root takes fixed")]
    [InlineData("""{"chart": {"a b": {}}}""", "a segment is made of")]
    [InlineData("""{"chart": {"a": {"$x": {}, "$y": {}}}}""", "more than one variable")]
    [InlineData("""{"chart": {"a": {".pattern": "x"}}}""", "belongs on a variable")]
    [InlineData("""{"chart": {"a": {"$x": {".pattern": "("}}}}""", "not a regular expression")]
    [InlineData("""{"chart": {"a": {"$x": {".pattern": "(a)\\1"}}}}""", "linear time")]
    [InlineData("""{"chart": {"a": {"b": {}, ".metadata": {}}}}""", "belongs on an account")]
    [InlineData("""{"chart": {}, "transactions": {"T": {"script": "send"}}}""", "script")]
    [InlineData("""{"chart": {}, "queries": {"Q": {"resource": "books"}}}""", "resource")]
    [InlineData("""{"chart": {}, "queries": {"Q": {"resource": "logs", "params": {"pit": "x"}}}}""", "pit")]
    [
        InlineData(
            """{"chart": {}, "queries": {"Q": {"resource": "logs", "body": {"$gt": {"id": "${n}"}}}}}""",
            "not declared"),
    ]
    public async Task A_bad_schema_is_refused_with_its_cause(string body, string saying) =>
        (await Ledger.PostAsync("schemas/v1", body)).Invalid(saying);

    [Fact(Explicit = true)]
    public async Task The_costliest_patterns_are_matched_and_a_deeper_or_larger_chart_is_refused()
    {
        var chart = Enumerable.Range(0, 200).ToDictionary(
            i =>
                $"n{i}",
                i =>
                    JsonNode.Parse(
                        $$$"""{"$id": {".pattern": "^(a+)+(b|a){{{{i}}}}$", ".metadata": {"k": {"default": "v"}} }}"""));

        (await Ledger.PostAsync("schemas/v1", new { chart })).Expect();

        var postings = chart.Keys.Select(name => Leg("world", $"{name}:{new string('a', 1_000)}c", 1));
        (await Ledger.PostAsync("transactions?schemaVersion=v1", new { postings })).Expect();
        var deep = string.Concat(Enumerable.Repeat("""{"a":""", 33)) + "{}" + new string('}', 33);
        (await Ledger.PostAsync("schemas/v2", $$"""{"chart": {{deep}}}""")).Invalid("32 segments");
        (await Ledger.PostAsync("schemas/v2", new string(' ', 1 << 20) + "{}")).Expect(413);
    }

    [Theory]
    [InlineData("""{"pageSize":2,"sort":"address"}""")]
    [InlineData("""{"sort":"address","pageSize":2}""")]
    public async Task An_export_whose_params_were_reordered_after_hashing_imports(string exported)
    {
        const string sent = """{"pageSize":2,"sort":"address"}""";
        await Ledger.PostAsync(
            "schemas/v1", $$$"""{"chart": {}, "queries": {"Q": {"resource": "accounts", "params": {{{sent}}} }} }""");
        var copy = await Api.NewLedgerAsync();

        (await copy.PostAsync("logs/import", (await Ledger.PostAsync("logs/export")).Text.Replace(sent, exported)))
            .Expect();

        await Node.AssertSoundAsync(copy);
    }

    [Fact]
    public async Task An_import_gives_accounts_what_the_chart_gave_them()
    {
        (await Ledger.PostAsync(
            "logs/import",
            Repository.Read("tests/SagaLedger.Tests/Hosting/Operations/chart-defaults.jsonl"))).Expect();

        AssertJson("""{"rank": "low"}""", (await Ledger.GetAsync("accounts/crew:a")).Data["metadata"]);
    }

    private static Task<Answer> PayAsync(TestLedger ledger, string to, string? version, int amount = 1) =>
        ledger.PostAsync(
            $"transactions?schemaVersion={version}", new { postings = new[] { Leg("world", to, amount) } });
}
