using System.Buffers;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace SagaLedger.Tests.Core.History;

public class LogHashTests
{
    private static readonly DateTime Noon = PaperLedger.Noon;

    [Fact]
    public void Formances_published_hashes_are_reproduced()
    {
        var first = Created(0, "2025-02-17T12:07:41.522336Z", "2025-02-17T12:07:41.534898Z", Move(
            "world", "payments:1234", 10000, "EUR/2"));
        var second = Created(
            1, "2025-02-17T12:07:55.145802Z", "2025-02-17T12:07:55.170731Z",
            Move("payments:1234", "platform", 1500, "EUR/2"), Move("payments:1234", "merchants:777", 8500, "EUR/2"));
        var third = new LogEntry(
            1, Date("2025-01-01T00:00:00.5Z"), new MetadataSet(new(new Address("a")), Metadata.Of("k", "é<\"")), "x&y");

        Assert.Equal("g489GFReBqquboEjkB95X3OU6mheMzgiu63PdSTfMuM=", Convert.ToBase64String(LogHash.Of(first, null)));
        Assert.Equal("T+2SGiCeC8tagt1tf5E/L7r98wB8tm6EbNd+OJ7ZvCI=", Convert.ToBase64String(
            LogHash.Of(second, LogHash.Of(first, null))));
        Assert.Equal("RpKEl5ksxKUlBj2+daeiaBLIz85/R9GFBMU6r0Jj/Qs=", Convert.ToBase64String(LogHash.Of(third, null)));
    }

    [Theory]
    [InlineData("""{"k":"é\""}""", "\"a&b\"", "", true)]
    [InlineData("""{"k":"é\""}""", "\"a\\u0026b\"", ",\"schemaVersion\":\"v1\"", true)]
    [InlineData("""{"k":"\303\251\\""}""", "\"a&b\"", "", true)]
    [InlineData("""{"k":"e\""}""", "\"a&b\"", "", false)]
    public void Each_spelling_that_Formance_has_hashed_is_accepted(
        string metadata, string key, string tail, bool isValid)
    {
        var text = "\"AQID\"\n"
            + $$"""{"type":"SET_METADATA","data":{"targetType":"ACCOUNT","targetId":"a","metadata":{{metadata}}},"""
            + $"\"date\":\"2026-01-01T12:00:00Z\",\"idempotencyKey\":{key},\"id\":0,\"hash\":null{tail}}}\n";
        var entry = new LogEntry(
            2,
            Noon,
            new MetadataSet(new(new Address("a")), Metadata.Of("k", "é\"")),
            "a&b",
            null,
            SHA256.HashData(Encoding.UTF8.GetBytes(text)),
            "v1");

        Assert.Equal(isValid, LogHash.IsValid(entry, previous: [1, 2, 3]));
    }

    [Fact]
    public void Keys_sort_by_their_utf8_bytes() =>
        Assert.Equal(["a", "\uFFFD", "😀"], Metadata.From(
            new Dictionary<string, string> { ["😀"] = "", ["\uFFFD"] = "", ["a"] = "" }).Keys);

    [Fact]
    public void Our_own_log_types_keep_their_stored_form()
    {
        var terms = new TransferTerms(
            [Move("a", "b", 5)], Metadata.Of("k", "<"), "ref", Noon, "eu",
            ImmutableSortedDictionary<Address, string>.Empty.Add(new("a"), "ff"),
            ImmutableSortedDictionary<Address, Metadata>.Empty.Add(new("b"), Metadata.Of("x", "y")),
            [new(new("a"), new(Usd), 3)]);
        var account = new Account(
            1,
            new("a"),
            2,
            Policy.Capped(-5),
            AccountFlags.Frozen | AccountFlags.User1,
            "eu",
            new(1, 2, 3),
            Metadata.Of("k", "v"),
            Metadata.Of("b", "AA=="));
        var refusal = new Rejection("CODE", "Why.");
        LogEvent[] events =
        [
            new AccountChanged(account),
            new BookDefined(new("eu", [new("EUR/2")], ["users:"])),
            new HoldPlaced(terms, new(60), Noon),
            new HoldReleased("h", TransferState.Expired),
            new TransferRejected(new(new([], Metadata.Empty), new(), new("send", Metadata.Of("v", "1"))), refusal),
            new CommandRefused(new("h", "m", IsCapture: true), refusal),
            new NewTransaction(
                new(1, [], Metadata.Null, Noon, null, Noon, Noon), null, new("eu", terms.Snapshots, "h", [0, 4])),
        ];

        var lines = events.Select(logEvent => Export(new(1, Noon, logEvent))).ToList();
        Golden.Assert("Core/History/log-types.jsonl", string.Join('\n', lines) + "\n");
        Assert.All(lines, line => Assert.Equal(line, Export(LogReader.ReadEntry(JsonElement.Parse(line)))));
    }

    [Fact]
    public void Requests_keep_their_stored_form_since_it_tells_a_repeat_from_a_reuse()
    {
        var terms = new TransferTerms([Move("a", "b", 5)], Metadata.Of("k", "é"), "ref", Noon);
        WriteRequest[] requests =
        [
            new SubmitTransfer(terms, new(60)),
            new CreateTransaction(terms, Force: true, new("send", Metadata.Of("v", "1"), ScriptRuntime.Machine)),
            new RevertTransaction(1, Metadata.Empty, Force: true, AtEffectiveDate: true),
            new CaptureHold("h", [1], "m"), new VoidHold("h"), new ExpireHold("h"),
            new OpenAccount(new("a"), new(
                Policy.Capped(-1), AccountFlags.None, 1, 2, 3, Metadata.Empty, Metadata.Empty, ["k"]), "eu"),
            new ChangeAccount(new("a"), AccountAction.Freeze, IfVersion: 2),
            new DefineBook(Book.Default),
            new SetMetadata(new(TransactionId: 0), Metadata.Empty),
            new DeleteMetadata(new(new Address("a")), "k"),
        ];

        var lines = requests.Select(request => JsonSerializer.Serialize(request, StoredJson.Default.WriteRequest))
            .ToList();
        Golden.Assert("Core/History/requests.jsonl", string.Join('\n', lines) + "\n");
        Assert.All(lines, line => Assert.Equal(
            line, JsonSerializer.Serialize(
                JsonSerializer.Deserialize(line, StoredJson.Default.WriteRequest), StoredJson.Default.WriteRequest!)));
    }

    [Theory]
    [InlineData("2026-01-01T12:00:00+04:00", "2026-01-01T08:00:00Z")]
    [InlineData("2026-01-01T12:00:00.1234565Z", "2026-01-01T12:00:00.123456Z")]
    [InlineData("9999-12-31T23:59:59.999999999Z", "9999-12-31T23:59:59.999999Z")]
    [InlineData("2026-01-01T12:00:00", null)]
    [InlineData("2026-02-30T12:00:00Z", null)]
    [InlineData("0001-01-01T00:00:00+01:00", null)]
    public void Dates_need_a_zone_and_are_kept_in_microseconds(string text, string? stored) =>
        Assert.Equal(stored, Timestamps.TryParse(text) is { } date ? Timestamps.Write(date) : null);

    private static DateTime Date(string text) => Timestamps.Parse(text, "date");

    private static string Export(LogEntry entry)
    {
        var line = new ArrayBufferWriter<byte>();
        LogWriter.WriteEntry(line, entry);
        return Encoding.UTF8.GetString(line.WrittenSpan);
    }

    private static LogEntry Created(long id, string timestamp, string date, params Movement[] movements) => new(
        id,
        Date(date),
        new NewTransaction(
            new(id, [.. movements], Metadata.Empty, Date(timestamp), null, Date(date), Date(date)),
            ImmutableSortedDictionary<Address, Metadata>.Empty));
}
