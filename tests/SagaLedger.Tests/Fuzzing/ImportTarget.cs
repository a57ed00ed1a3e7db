using System.Buffers;
using SagaLedger.Hosting.Input;

namespace SagaLedger.Tests.Fuzzing;

/// <summary>Replays an export's lines in the core. What is accepted must be readable once it is written.</summary>
internal sealed class ImportTarget : FuzzTarget
{
    private static readonly DateTime Now = new(2100, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private static readonly string[] Exports =
    [
        "Postgres/Migrations/format-1.lean.jsonl",
        "Postgres/Migrations/format-2.lean.jsonl",
        "Hosting/Operations/chart-defaults.jsonl",
        "Hosting/Operations/revert-from-2.1.jsonl",
    ];

    public override bool IsJson => true;

    public override string[] Samples { get; } =
        Array.ConvertAll(Exports, path => Repository.Read($"tests/SagaLedger.Tests/{path}").TrimEnd());

    public override string Words => "TRANSACTION ACCOUNT Expired sagaledger";

    public override IEnumerable<string> Costly(int size) =>
    [
        Entry("INSERTED_SCHEMA", Nest("""{"schema":""", "{}", "}", size / 11)),
        Entry("INSERTED_SCHEMA", """{"schema":{"version":"v","chart":""" + Nest("""{"a":""", "{}", "}", 58) + "}}"),
        Entry("INSERTED_SCHEMA", """{"schema":{"version":"v","chart":{},"a":1e""" + Fill("9", size) + "}}"),
        Transaction(Posting(Fill("9", size))),
        Transaction(Posting("1e" + Fill("9", size))),
        Transaction(Fill(Posting("1e255") + ",", size) + Posting("1")),
        Entry("HOLD_ADJUSTED", $$"""{"id":"h","adjustmentId":"a","amounts":[{{Fill("9", size)}}]}"""),
        Entry("BOOK_DEFINED", $$"""{"{{Fill("x", size)}}":1}"""),
        Entry("HOLD_PLACED", """{"terms":{"accountMetadata":{""" + $"\"{Fill("x", size)}\":1}}}}}}"),
    ];

    public override string? Parse(byte[] input)
    {
        var ledger = new LedgerDraft(LedgerFeatures.Default, Head.Empty, new Facts(), Now);
        foreach (var line in input.AsSpan().Split((byte)'\n'))
        {
            var request = new ImportEntry(Read(input.AsMemory(line)));
            for (request.Want(ledger.Facts); ledger.Facts.IsWanting; request.Want(ledger.Facts))
                ledger.Facts.MarkRestAbsent();

            var (entry, rejection) = HistoryRules.Import(request.Entry, ledger);
            if (rejection is not null)
                return rejection.Message;

            ledger.Replay(entry);
            AssertReadsBack(entry);
        }

        return null;
    }

    private static LogEntry Read(ReadOnlyMemory<byte> line)
    {
        using var document = JsonInput.ParseDocument(TextInput.RequireUtf8(line, "the line"));
        return LogReader.ReadEntry(document.RootElement);
    }

    private static void AssertReadsBack(LogEntry entry)
    {
        var written = new ArrayBufferWriter<byte>();
        LogWriter.WriteEntry(written, entry);
        Assert.Null(Record.Exception(() => Read(written.WrittenMemory)));
    }

    public static string Entry(string type, string data) =>
        $$"""{"id":1,"date":"2026-03-02T00:00:00Z","type":"{{type}}","data":{{data}}}""";

    private static string Transaction(string postings) => Entry(
        "NEW_TRANSACTION",
        $$$"""{"transaction":{"id":1,"timestamp":"2026-03-02T00:00:00Z","postings":[{{{postings}}}]}}""");

    private static string Posting(string amount) =>
        $$"""{"source":"world","destination":"ada","asset":"USD/2","amount":{{amount}}}""";
}
