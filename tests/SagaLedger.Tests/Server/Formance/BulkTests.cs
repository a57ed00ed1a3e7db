namespace SagaLedger.Tests.Server.Formance;

public class BulkTests : LedgerTest
{
    private const string Media = "application/vnd.formance.ledger.api.v2.bulk+";

    private static readonly object[] FailsInTheMiddle =
        [Create("world", "a", 5), Create("a", "b", 9), Create("a", "b", 5)];

    [Theory]
    [InlineData("", "CREATE_TRANSACTION INSUFFICIENT_FUND INTERNAL", 1)]
    [InlineData("?parallel=true&continueOnFailure=true", "CREATE_TRANSACTION INSUFFICIENT_FUND CREATE_TRANSACTION", 2)]
    [InlineData("?atomic=true", "CREATE_TRANSACTION INSUFFICIENT_FUND INTERNAL", 0)]
    public async Task A_refusal_skips_continues_or_undoes(string query, string results, int committed)
    {
        Assert.Equal(results, Results((await Ledger.PostAsync($"_bulk{query}", FailsInTheMiddle)).Expect(400)));
        Assert.Equal(committed, (await Ledger.GetAsync("logs")).Rows.Count);
    }

    [Theory]
    [InlineData("", "CREATE_TRANSACTION VALIDATION INTERNAL", 1)]
    [InlineData("?continueOnFailure=1", "CREATE_TRANSACTION VALIDATION CREATE_TRANSACTION", 2)]
    [InlineData("?atomic=true", "CREATE_TRANSACTION VALIDATION INTERNAL", 0)]
    public async Task A_malformed_element_counts_as_a_refusal_in_its_place(string query, string results, int committed)
    {
        object[] elements = [Create("world", "a", 5), Create("world", "a", 1.5), Create("world", "a", 5)];

        Assert.Equal(results, Results((await Ledger.PostAsync($"_bulk{query}", elements)).Expect(400)));
        Assert.Equal(committed, (await Ledger.GetAsync("logs")).Rows.Count);
    }

    [Fact]
    public async Task Every_action_works_on_what_the_same_bulk_made_and_fails_as_a_single_call_would()
    {
        object[] elements =
        [
            Create("world", "a", 5, ik: "once"),
            Create("world", "a", 5, ik: "once"),
            new { action = "ADD_METADATA", data = new
            {
                targetType = "TRANSACTION",
                targetId = 1,
                metadata = new { k = "v" },
            } },
            new { action = "DELETE_METADATA", data = new { targetType = "ACCOUNT", targetId = "a", key = "k" } },
            new { action = "REVERT_TRANSACTION", data = new { id = 1 } },
            new { action = "REVERT_TRANSACTION", data = new { id = 1 } },
        ];

        var answer = (await Ledger.PostAsync("_bulk", elements)).Expect(400);

        Assert.Equal(
            "CREATE_TRANSACTION CREATE_TRANSACTION ADD_METADATA DELETE_METADATA REVERT_TRANSACTION ALREADY_REVERT",
            Results(answer));
        Assert.Equal(["1", "1", "2", "3", "4", "0"], answer.Json["data"].Column("logID"));
        AssertJson(answer.Json["data"]![0]!.ToJsonString(), answer.Json["data"]![1]);
    }

    [Fact]
    public async Task A_bulk_longer_than_a_turn_keeps_its_order_and_stops_for_good()
    {
        var elements = Enumerable.Range(0, 2_500)
            .Select(i => Create(i is 0 ? "world" : $"a{i - 1}", $"a{i}", i == 1_200 ? 2 : 1));

        var results = Results((await Ledger.PostAsync("_bulk", elements)).Expect(400)).Split(' ')
            .CountBy(result => result);

        Assert.Equal([new("CREATE_TRANSACTION", 1_200), new("INSUFFICIENT_FUND", 1), new("INTERNAL", 1_299)], results);
    }

    [Fact]
    public async Task Streams_run_up_to_a_parse_error_unless_they_are_atomic()
    {
        var json = $"{Api.Serialize(Create("world", "a", 1))}\n{Api.Serialize(Create("world", "a", 2))}";
        const string scripts =
            "//script ik=s\r\nsend [USD/2 4] (source = @world destination = @a)\r\n//end\r\n\r\n//script\nsend\n//script";

        Assert.Null((await Ledger.PostAsync("_bulk", json, ("Content-Type", Media + "json-stream")))
            .Expect(200).Json["errorCode"]);
        (await Ledger.PostAsync("_bulk?atomic=true", json + "{", ("Content-Type", Media + "json-stream")))
            .Invalid("element 3");
        var cut = (await Ledger.PostAsync("_bulk", scripts, ("Content-Type", Media + "script-stream")))
            .Refused(200, "VALIDATION", "//end");

        Assert.Equal("CREATE_TRANSACTION", Results(cut));
        Assert.Equal(7, await Ledger.BalanceAsync("a"));
    }

    [Fact]
    public async Task A_bulk_that_makes_no_sense_runs_nothing()
    {
        (await Ledger.PostAsync("_bulk?atomic=true&parallel=true", FailsInTheMiddle)).Refused(412, "VALIDATION");
        (await Ledger.PostAsync("_bulk", new[] { Create("world", "a", 1), new { action = "FLY" } }))
            .Invalid("[1].action");
        (await Ledger.PostAsync("_bulk", "{}")).Invalid("array");
        (await Ledger.PostAsync("_bulk", "[]", ("Content-Type", Media + "yaml"))).Invalid("Content-Type");

        Assert.Empty((await Ledger.GetAsync("logs")).Rows);
    }

    internal static object Create(string from, string to, object amount, string? ik = null) =>
        new { action = "CREATE_TRANSACTION", ik, data = new { postings = new[] { Leg(from, to, amount) } } };

    private static string Results(Answer answer) =>
        string.Join(
            ' ', answer.Json["data"]!.AsArray().Select(result => result!["errorCode"] ?? result["responseType"]));

    [Fact]
    public async Task The_end_of_a_stream_ends_its_last_script()
    {
        const string script = "//script\nsend [USD/2 5] (source = @world destination = @a)\n";

        (await Ledger.PostAsync("_bulk", $"{script}//end\n{script}", ("Content-Type", Media + "script-stream")))
            .Expect(200);

        Assert.Equal(10, await Ledger.BalanceAsync("a"));
    }

    [Theory]
    [InlineData("//script ik=k;dryRun=true\nSEND\n//end")]
    [InlineData("//script\nSEND\n//script dryRun=true\nSEND\n//end")]
    public async Task A_header_that_asks_for_more_than_a_key_stops_the_stream(string stream)
    {
        var body = stream.Replace("SEND", "send [USD/2 5] (source = @world destination = @a)");

        (await Ledger.PostAsync("_bulk", body, ("Content-Type", Media + "script-stream"))).Invalid("expected a line");

        Assert.Empty((await Ledger.GetAsync("transactions")).Rows);
    }

    [Fact]
    public async Task A_bulks_own_key_makes_it_safe_to_send_again()
    {
        object[] elements = [Create("world", "a", 5), Create("world", "a", 5)];

        await AtOnce(
            2, async _ => (await Ledger.PostAsync("_bulk", elements, ("Idempotency-Key", "payroll"))).Expect(200));

        Assert.Equal(10, await Ledger.BalanceAsync("a"));
    }

    [Theory]
    [InlineData("", ",REFUSED,NOT_TRIED")]
    [InlineData("?atomic=yes", "UNDONE,REFUSED,NOT_TRIED")]
    [InlineData("?dryRun=true&continueOnFailure=true", ",REFUSED,")]
    public async Task Each_element_says_what_became_of_it(string query, string outcomes) => Assert.Equal(
        outcomes, string.Join(
            ',', (await Ledger.PostAsync($"_bulk{query}", FailsInTheMiddle)).Json["data"].Column("outcome")));

    [Theory]
    [InlineData("")]
    [InlineData("?continueOnFailure=true")]
    public async Task An_outage_part_way_is_told_truly_for_each_element(string query)
    {
        await using var node = await Node.StartAsync(options => options with { IsWorker = false });
        var ledger = await node.Api.NewLedgerAsync();
        await Database.ExecuteAsync(node.PostgresUri, """
            create function fail() returns trigger language plpgsql as $$ begin raise disk_full; end $$;
            create trigger fail before insert on _default.log for each row when (new.id > 1000) execute function fail();
            """);

        var answer = await ledger.PostAsync($"_bulk{query}", Enumerable.Repeat(Create("world", "a", 1), 2_500));
        await Database.ExecuteAsync(node.PostgresUri, "drop function fail cascade");
        (await ledger.PostAsync("sagas/recover")).Expect();

        Assert.Equal(
            [("DONE", 1_000), ("UNKNOWN", 1_000), ("NOT_TRIED", 500)],
            answer.Expect(400).Json["data"].Column("outcome").CountBy(fate => fate ?? "DONE")
                .Select(p => (p.Key, p.Value)));
        Assert.Equal(2_000, await ledger.BalanceAsync("a"));
    }
}
