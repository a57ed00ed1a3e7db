using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Scripts;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// A request on its way to the writer. It is serialized here, on the caller's thread, to keep turns short.
/// </summary>
public sealed class Write
{
    // As it came, before its date was cut to the microsecond.
    private readonly WriteRequest sent;
    private Schema? preparedFrom;

    /// <param name="key">
    /// The transfer id or idempotency key. A transfer without one gets a generated id. A hold's step carries its own.
    /// </param>
    public Write(WriteRequest request, string? key = null)
    {
        (sent, Request) = (request, request.WithDate(Timestamps.Truncate));
        Script = request is NewTransfer { Script: { Template: null } call } ? new(call) : null;
        IsNameless = IsKeyGenerated = key is null && request is SubmitTransfer;
        Key = IsKeyGenerated ? NewId() : request is SettleHold step ? step.StepKey() : key;
        Json = request is ImportEntry ? [] : Serialize(Request);
        Fingerprint = request is SettleHold settle ? FingerprintOf(Serialize(settle.Content()))
            : Key is null ? Guid.Empty
            : FingerprintOf(Json);
    }

    public WriteRequest Request { get; }

    public string? Key { get; }

    /// <summary>Whether its id was made up for it, so that sending it again makes another transfer.</summary>
    public bool IsNameless { get; init; }

    /// <summary>The trace that this write is part of.</summary>
    public ActivityContext Trace { get; init; } = Activity.Current?.Context ?? default;

    /// <summary>Who sent it. Like the schema's version, it is no part of the fingerprint.</summary>
    public string? Actor { get; init; }

    public string? SchemaVersion { get; init; }

    /// <summary>
    /// Whether its key keeps a refusal, as a transfer's id does, so that a redelivery meets the same one.
    /// </summary>
    public bool KeepsRefusal { get; init; }

    /// <summary>
    /// Whether a refusal that leaves its key free is kept all the same, for a repeat of this very message or batch.
    /// </summary>
    public bool KeepsAnyRefusal { get; init; }

    /// <summary>The broker has never delivered it before, so no refusal can have been kept for it.</summary>
    public bool IsFirstDelivery { get; init; }

    /// <summary>In a batch that has a key: that key, and the write's number.</summary>
    public string? Place { get; init; }

    /// <summary>Whether it has no id of its own, so that only its place names it.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>Whether it is answered as a replay, if it is one, also after a refusal has stopped its batch.</summary>
    public bool ReplaysIfSkipped { get; init; }

    /// <summary>Whether its outcome has the balances of its accounts.</summary>
    public bool ShowsBalances { get; init; }

    /// <summary>The mode of the writer that took it, which holds for whoever recovers it.</summary>
    internal bool IsStrict { get; set; }

    /// <summary>Set once a turn that held it has failed, and another writer may have recovered that turn.</summary>
    internal bool MayHaveTakenEffect { get; set; }

    /// <summary>Set once an operator aborts it. Its log entry then names that operator.</summary>
    internal Signature? Aborter { get; set; }

    internal string? AbortedSender => Aborter is null ? null : Actor ?? "";

    internal CommandId? RefusalId => KeepsAnyRefusal && (Place ?? Key) is { } name
        ? new((Request as SettleHold)?.TransferId ?? Key!, $"{name}#{Fingerprint:N}", Request is CaptureHold)
        : null;

    internal SchemaRules SchemaRules => new(SchemaVersion, IsStrict);

    /// <summary>For a template, it is known once its schema is loaded.</summary>
    internal PreparedScript? Script { get; private set; }

    internal bool IsKeyGenerated { get; }

    internal byte[] Json { get; }

    /// <summary>The start of the request's SHA-256, by which a repeated key is told from a reused one.</summary>
    internal Guid Fingerprint { get; }

    internal Provenance Provenance => new(
        Key,
        Key is null ? null : Fingerprint,
        SchemaVersion,
        Aborter is var (actor, reason)
            ? Signature.Of(actor, reason)
            : Signature.Of(Actor, (Request as ExplainedRequest)?.Reason));

    /// <summary>Whether running it again, after a commit of unknown fate, cannot apply it twice.</summary>
    internal bool IsRepeatable => Key is not null || Request is SettleHold;

    /// <summary>The movements that it is known to have, before any script has run.</summary>
    internal int Movements => Request switch
    {
        NewTransfer transfer => transfer.Terms.Movements.Length,
        ImportEntry { Entry.Event: TransactionEvent imported } => imported.Transaction.Movements.Length,
        _ => 0,
    };

    /// <summary>Whether this is the request that has a fingerprint, as this format or an earlier one read it.</summary>
    internal bool HasFingerprint(Guid stored, bool orAsFormat1Read)
    {
        if (stored == Fingerprint || Request is SettleHold)
            return stored == Fingerprint;

        // Formats 1 and 2 rounded a date. Format 1 also ignored a reason, and the flag that picks the default runtime.
        var rounded = sent.WithDate(Timestamps.Round);
        var asFormat1Read = rounded switch
        {
            ExplainedRequest explained => explained with { Reason = null },
            CreateTransaction { Script: { } call } created =>
                created with { Script = call with { Runtime = ScriptRuntime.Machine } },
            _ => rounded,
        };

        return stored == FingerprintOf(Serialize(rounded))
            || (orAsFormat1Read && stored == FingerprintOf(Serialize(asFormat1Read)));
    }

    /// <summary>Makes ready to decide it on these very facts.</summary>
    /// <returns>False if more must be loaded first.</returns>
    internal bool TryPrepare(Facts facts)
    {
        Want(facts, isFirstAttempt: true);
        var isRepeat = Key is not null && facts.Keys.TryGet(Key, out var claimed) && claimed is not null;
        if (!facts.IsWanting && !isRepeat)
            Script?.Run(facts);

        return !facts.IsWanting;
    }

    /// <param name="isFirstAttempt">Until it has been tried, a generated id cannot be in the log.</param>
    internal void Want(Facts facts, bool isFirstAttempt)
    {
        var isSurelyNew = IsKeyGenerated && isFirstAttempt && !MayHaveTakenEffect;
        if (Key is not null && !isSurelyNew && facts.Keys.Want(Key) is { } claimed)
        {
            WantAftermath(claimed.HoldId, claimed, facts);
            return;
        }

        Request.Want(facts);
        if (Request is SettleHold step)
            WantAftermath(step.TransferId, entry: null, facts);
        if (SchemaVersion is not null && facts.Schemas.Want(SchemaVersion) is { } schema && schema != preparedFrom)
            (Script, preparedFrom) = (TemplateIn(schema) ?? Script, schema);
        if (ShowsBalances && Request is NewTransfer transfer)
            facts.WantBalancesOf(transfer.Terms.Movements);

        Script?.Want(facts);
    }

    private void WantAftermath(string? holdId, LogEntry? entry, Facts facts)
    {
        if (holdId is not null)
        {
            var captures = facts.Holds.Want(holdId)?.TransactionIds ?? [];
            Aftermath.Want(holdId, captures, facts);
            if (Request is not CaptureHold || entry is not null)
                facts.FirstMetadata.Want(captures.TakeLast(1));
        }
        else if (Request is SubmitTransfer or RevertTransaction && entry is { Event: TransactionEvent paid })
        {
            Aftermath.Want(entry.Key, [paid.Transaction.Id], facts);
        }
    }

    private static Guid FingerprintOf(byte[] json)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(json, hash);
        return new(hash[..16], bigEndian: true);
    }

    private static byte[] Serialize(WriteRequest request) =>
        JsonSerializer.SerializeToUtf8Bytes(request, StoredJson.Default.WriteRequest);

    private PreparedScript? TemplateIn(Schema schema) =>
        Request is NewTransfer { Script: { Template: { } name } call }
            && schema.Templates.TryGetValue(name, out var found)
            ? new(
                call with
                {
                    Text = found.Script,
                    Runtime = (call.IsRuntimeOpen ? found.Runtime : null) ?? call.Runtime,
                })
            : null;

    // Ids that rise with time land together in the index, and 24 characters keep it small.
    private static string NewId()
    {
        var milliseconds = TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds();
        return string.Create(24, milliseconds, static (id, time) =>
        {
            const string alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
            for (var i = 8; i >= 0; i--, time >>= 5)
                id[i] = alphabet[(int)(time & 31)];

            Random.Shared.GetItems(alphabet, id[9..]);
        });
    }
}
