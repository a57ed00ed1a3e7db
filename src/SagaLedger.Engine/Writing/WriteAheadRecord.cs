using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Keys;

namespace SagaLedger.Engine.Writing;

/// <summary>The requests of a turn that is reserved but not finalized: all that recovery needs to finish it.</summary>
public sealed record WriteAheadRecord(Guid TurnId, DateTime Date, IReadOnlyList<RecordedSubmission> Submissions)
{
    public IEnumerable<RecordedWrite> Writes => Submissions.SelectMany(submission => submission.Writes);

    /// <summary>How many times recovery has set out to finish it.</summary>
    public int Recoveries { get; init; }

    /// <summary>Each write with the id that operators know it by: its hold's, its key, or its place.</summary>
    public IEnumerable<(string Id, RecordedWrite Recorded)> Named() => Writes.Select((recorded, index) => (
        (recorded.Write.Request as SettleHold)?.TransferId ?? recorded.Write.Key
            ?? $"{TurnId.ToString("N")[..8]}-{index}",
        recorded));

    /// <summary>The reserved sagas, each as a transfer.</summary>
    public IEnumerable<(Transfer Transfer, RecordedWrite Recorded)> Sagas() =>
        from named in Named()
        let recorded = named.Recorded
        where recorded.IsReserved && recorded.Write.Request is NewTransfer or RevertTransaction
        let request = recorded.Write.Request
        let terms = (request as NewTransfer)?.Terms ?? new TransferTerms([], ((RevertTransaction)request).Metadata)
        select (new Transfer(named.Id, TransferState.Reserved, Date, terms)
        {
            Hold = (request as SubmitTransfer)?.Hold,
            Actor = recorded.Write.Actor,
            RevertOf = (request as RevertTransaction)?.TransactionId,
        }, recorded);

    public byte[] ToJson()
    {
        var buffer = new ArrayBufferWriter<byte>(256 + Writes.Sum(recorded => recorded.Write.Json.Length + 128));
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();

        // The database looks for this first member, and then keeps a node of format 2 from recovering the turn.
        if (Submissions.Any(submission => submission.NeedsFormat3))
            json.WriteNumber("format", 3);

        json.WriteString("turn", TurnId);
        json.WriteString("date", Date);
        json.WriteNumber("recoveries", Recoveries);
        json.WriteStartArray("submissions");
        foreach (var submission in Submissions)
        {
            json.WriteStartObject();
            json.WriteString("mode", submission.Mode.ToString());
            if (submission.Batch is { } batch)
            {
                json.WritePropertyName("batch");
                JsonSerializer.Serialize(json, batch, RecordJson.Default.BatchIdentity);
            }

            json.WriteStartArray("writes");
            foreach (var write in submission.Writes)
                WriteOne(json, write);

            json.WriteEndArray();
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    public static WriteAheadRecord FromJson(ReadOnlyMemory<byte> utf8)
    {
        using var document = JsonDocument.Parse(utf8);
        var root = document.RootElement;
        var submissions =
            from submission in root.GetProperty("submissions").EnumerateArray()
            let writes = submission.GetProperty("writes")
            where !IsNoteOfFormat2(writes[0])
            select new RecordedSubmission(
                Enum.Parse<SubmissionMode>(submission.GetProperty("mode").GetString()!),
                [.. writes.EnumerateArray().Select(ReadOne)],
                submission.TryGetProperty("batch", out var batch)
                    ? batch.Deserialize(RecordJson.Default.BatchIdentity)
                    : null);

        return new(root.GetProperty("turn").GetGuid(), root.GetProperty("date").GetDateTime(), [.. submissions])
        {
            Recoveries = root.TryGetProperty("recoveries", out var count) ? count.GetInt32() : 0,
        };
    }

    // Format 2 kept a batch's refusal by a write of its own. Nobody was told of that refusal before the write was done.
    private static bool IsNoteOfFormat2(JsonElement write) =>
        write.Member("request").Member("type").Text() == "keepRefusal";

    private static void WriteOne(Utf8JsonWriter json, RecordedWrite recorded)
    {
        json.WriteStartObject();
        json.WriteString("key"u8, recorded.Write.Key);
        if (recorded.Write.Actor is { } actor)
            json.WriteString("actor"u8, actor);
        if (recorded.Write.SchemaVersion is { } version)
            json.WriteString("schema"u8, version);
        if (recorded.Write.IsStrict)
            json.WriteBoolean("strict"u8, true);
        if (recorded.Write.KeepsRefusal)
            json.WriteBoolean("keepsRefusal"u8, true);
        if (recorded.Write.KeepsAnyRefusal)
            json.WriteBoolean("keepsAny"u8, true);
        if (recorded.Write.Place is { } place)
            json.WriteString("place"u8, place);
        if (recorded.Write.IsUnnamed)
            json.WriteBoolean("unnamed"u8, true);
        if (recorded.Write.IsNameless)
            json.WriteBoolean("nameless"u8, true);

        json.WritePropertyName("request"u8);
        json.WriteRawValue(recorded.Write.Json, skipInputValidation: true);
        if (recorded.IsReserved)
        {
            json.WritePropertyName("reserved"u8);
            JsonSerializer.Serialize(json, recorded.Reserved, StoredJson.Default.ImmutableArrayHeldPosting);
        }

        json.WriteEndObject();
    }

    private static RecordedWrite ReadOne(JsonElement json)
    {
        var request = json.GetProperty("request").Deserialize(StoredJson.Default.WriteRequest)!;
        var write = new Write(request, json.GetProperty("key").GetString())
        {
            Trace = default,
            Actor = json.Member("actor").Text(),
            SchemaVersion = json.Member("schema").Text(),
            IsStrict = json.Member("strict").IsGiven(),
            KeepsRefusal = json.Member("keepsRefusal").IsGiven(),
            KeepsAnyRefusal = json.Member("keepsAny").IsGiven(),
            Place = json.Member("place").Text(),
            IsUnnamed = json.Member("unnamed").IsGiven(),
            IsNameless = json.Member("nameless").IsGiven(),
        };
        return json.TryGetProperty("reserved", out var reserved)
            ? new(write, IsReserved: true, reserved.Deserialize(StoredJson.Default.ImmutableArrayHeldPosting))
            : new(write, IsReserved: false, []);
    }
}

public sealed record RecordedSubmission(
    SubmissionMode Mode, IReadOnlyList<RecordedWrite> Writes, BatchIdentity? Batch = null)
{
    internal bool NeedsFormat3 => Batch is not null || Writes.Any(recorded => recorded.Write.Request.NeedsFormat3());
}

/// <param name="IsReserved">
/// False for a refusal or an account change. They are recorded too, so that recovery keeps the turn's order.
/// </param>
/// <param name="Reserved">The stored postings it reserves. Those that its own turn creates need no reserving.</param>
public sealed record RecordedWrite(Write Write, bool IsReserved, ImmutableArray<HeldPosting> Reserved);

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault)]
[JsonSerializable(typeof(BatchIdentity))]
internal sealed partial class RecordJson : JsonSerializerContext;
