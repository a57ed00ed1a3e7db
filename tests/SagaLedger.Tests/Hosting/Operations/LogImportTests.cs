using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Operations;

public class LogImportTests : LedgerTest
{
    // As an old Formance wrote it: ids from 0, with gaps, and nulls for empty maps. The first hashes are its published
    // ones.
    private static readonly string[] FormanceExport =
    [
        """{"type":"NEW_TRANSACTION","data":{"transaction":{"postings":[{"source":"world","""
        + """ "destination":"payments:1234","amount":10000,"asset":"EUR/2"}],"""
        + """ "metadata":{},"timestamp":"2025-02-17T12:07:41.522336Z","id":0,"reverted":false},"accountMetadata":{}},"""
        + """ "date":"2025-02-17T12:07:41.534898Z","idempotencyKey":"","id":0,"""
        + """ "hash":"g489GFReBqquboEjkB95X3OU6mheMzgiu63PdSTfMuM="}""",
        """{"type":"NEW_TRANSACTION","data":{"transaction":{"postings":[{"source":"payments:1234","""
        + """ "destination":"platform","amount":1500,"asset":"EUR/2"},"""
        + """ {"source":"payments:1234","destination":"merchants:777","amount":8500,"asset":"EUR/2"}],"metadata":{},"""
        + """ "timestamp":"2025-02-17T12:07:55.145802Z","id":1,"reverted":false},"accountMetadata":{}},"""
        + """ "date":"2025-02-17T12:07:55.170731Z","idempotencyKey":"","id":1,"""
        + """ "hash":"T+2SGiCeC8tagt1tf5E/L7r98wB8tm6EbNd+OJ7ZvCI="}""",
        """{"type":"INSERTED_SCHEMA","data":{"schema":{"chart":{"bank":{}},"version":"v1"}},"""
        + """ "date":"2025-03-01T00:00:00Z","id":4}""",
        """{"type":"SET_METADATA","data":{"targetType":"TRANSACTION","targetId":0,"metadata":{"k":"v"}},"""
        + """ "date":"2025-03-02T00:00:00Z","id":5}""",
        """{"type":"SET_METADATA","data":{"targetType":"ACCOUNT","targetId":"not \"valid\"","metadata":null},"""
        + """ "date":"2025-03-02T00:00:00Z","id":6}""",
        """{"type":"REVERTED_TRANSACTION","data":{"revertedTransaction":{"postings":[],"""
        + """ "timestamp":"2025-02-17T12:07:41.522336Z","id":0},"""
        + """ "transaction":{"postings":[{"source":"payments:1234","destination":"world","amount":10000,"""
        + """ "asset":"EUR/2"}],"metadata":null,"""
        + """ "timestamp":"2025-03-03T00:00:00Z","id":7}},"date":"2025-03-03T00:00:00Z","idempotencyKey":"undo","""
        + """ "idempotencyHash":"theirs","id":9}""",
    ];

    [Fact]
    public async Task A_Formance_export_keeps_its_ids_and_dates_and_writes_go_on_above_them()
    {
        (await Ledger.PostAsync("logs/import", string.Join('\n', FormanceExport))).Expect(204);

        var original = (await Ledger.GetAsync("transactions/0")).Data;
        Assert.Equal(
            ("v", "2025-03-03T00:00:00Z"),
            (original["metadata"]!["k"]!.ToString(), original["revertedAt"]!.ToString()));
        Assert.Equal(-10_000, await Ledger.BalanceAsync("payments:1234", "EUR/2"));
        Assert.True((await Ledger.CreateAsync("world", "anything", 1, key: "undo")).Expect(200).IsReplay);
        Assert.Equal(8, (int)(await Ledger.CreateAsync("world", "a", 1)).Data["id"]!);
        Assert.Equal(["10", "9", "6", "5", "4", "1", "0"], (await Ledger.GetAsync("logs")).Rows.Column("id"));
        (await Ledger.PostAsync("logs/import", FormanceExport[2].Replace("\"id\":4", "\"id\":40")))
            .Refused(400, "IMPORT", "written to");
    }

    [Fact]
    public async Task An_import_that_is_cut_off_or_forged_keeps_what_came_before_and_can_go_on()
    {
        (await Ledger.PostAsync("logs/import", $"{FormanceExport[0]}\n{FormanceExport[1][..99]}"))
            .Invalid("line 2 of the import");
        (await Ledger.PostAsync("logs/import", FormanceExport[1].Replace("8500", "8501") + "\n" + FormanceExport[2]))
            .Refused(400, "IMPORT", "hash");
        (await Ledger.PostAsync("logs/import", FormanceExport[0])).Refused(400, "IMPORT", "does not follow");
        await Node.AssertSoundAsync(Ledger);

        (await Ledger.PostAsync("logs/import", string.Join('\n', FormanceExport[1..]))).Expect(204);
    }

    [Fact]
    public async Task Our_export_reproduces_everything_through_the_command_line()
    {
        using var scratch = new Scratch();
        var (copy, file) = (Ledger with { Name = $"copy{Ledger.Name}" }, Path.Combine(scratch.Folder, "log.jsonl"));
        await EveryFeature.WriteAsync(Ledger);

        (await Child.CliAsync("export", Ledger.Name, file, "--postgres-uri", Node.PostgresUri)).Succeeded();
        (await Child.CliAsync("import", copy.Name, scratch.Write(
            "head", File.ReadLines(file).First()), "--postgres-uri", Node.PostgresUri)).Succeeded();
        Assert.Contains(
            "--resume", (await Child.CliAsync("import", copy.Name, file, "--postgres-uri", Node.PostgresUri)).Errors);
        (await Child.CliAsync("import", copy.Name, file, "--resume", "--postgres-uri", Node.PostgresUri)).Succeeded();

        Assert.Equal(File.ReadAllText(file), (await copy.PostAsync("logs/export")).Text);
        Assert.Equal(await EveryFeature.ReadAsync(Ledger), await EveryFeature.ReadAsync(copy));
        await EveryFeature.ExtendAsync(copy);
        await Node.AssertSoundAsync(copy);
    }

    [Fact]
    public async Task An_import_that_races_a_write_leaves_a_sound_ledger()
    {
        await Ledger.PostAsync(
            "_bulk", Enumerable.Range(0, 4_500).Select(i => BulkTests.Create("world", $"a{i % 50}", 1)));
        var (export, target) = ((await Ledger.PostAsync("logs/export")).Text, await Api.NewLedgerAsync());

        var import = target.PostAsync("logs/import", export);
        await Eventually(async () => (await target.GetAsync("logs?pageSize=1")).Rows.Count > 0);
        var written = (int)(await target.CreateAsync("world", "late", 1)).Data["id"]!;

        Assert.Equal(written == 4_501 ? 204 : 400, (await import).Status);
        Assert.Equal(written, (await Node.VerifyAsync(target)) is { Findings: [] } report ? report.Transactions : 0);
    }

    [Fact]
    public async Task An_entry_that_names_an_account_twice_is_refused()
    {
        var twice = FormanceExport[0].Replace("\"accountMetadata\":{}", """ "accountMetadata":{"a":{},"a":{}}""");

        (await Ledger.PostAsync("logs/import", twice)).Invalid("twice");
    }

    [Theory]
    [InlineData("ACCOUNT_CHANGED", """{"account":{"id":1,"version":1}}""")]
    [InlineData("ACCOUNT_CHANGED", """{}""")]
    [InlineData("HOLD_PLACED", """{"terms":{"movements":[null]},"options":{}}""")]
    [InlineData("HOLD_RELEASED", """{"id":"none","state":"Voided"}""")]
    [InlineData("BOOK_DEFINED", """{"book":{"name":"b"}}""")]
    [InlineData("SET_METADATA", """{"targetType":"TRANSACTION","targetId":3}""")]
    [InlineData("NEW_TRANSACTION", """{"transaction":{"id":1,"postings":[7]}}""")]
    [InlineData("SOMETHING_ELSE", "{}")]
    public async Task An_entry_that_makes_no_sense_is_a_400(string type, string data) =>
        (await Ledger.PostAsync(
            "logs/import",
            $$"""{"type":"{{type}}","data":{{data}},"date":"2025-01-01T00:00:00Z","id":1,"idempotencyKey":"k"}"""))
                .Expect(400);
}
