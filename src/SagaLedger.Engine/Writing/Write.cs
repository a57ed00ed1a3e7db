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
    private Schema? preparedFrom;

    /// <param name="key">The transfer id or idempotency key. A transfer without one gets a generated id.</param>
    public Write(WriteRequest request, string? key = null)
    {
        Request = request;
        Script = request is NewTransfer { Script: { Template: null } call } ? new(call) : null;
        IsKeyGenerated = key is null && request is SubmitTransfer;
        Key = IsKeyGenerated ? NewId() : request is SettleHold step ? step.StepKey() : key;
        Json = request is ImportEntry ? [] : Serialize(request);
        if (Key is not null)
        {
            Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
            // The same step may come again in another message, or by another way.
            SHA256.HashData(request is SettleHold sent ? Serialize(sent with { MessageId = null }) : Json, hash);
            Fingerprint = new Guid(hash[..16], bigEndian: true);
        }
    }

    /// <summary>Format 1 ignored a reason, and the flag that makes the interpreter the default runtime.</summary>
    internal Write AsFormat1Read() => Request switch
    {
        ExplainedRequest explained => new(explained with { Reason = null }, Key),
        CreateTransaction { Script: { } call } created =>
            new(created with { Script = call with { Runtime = ScriptRuntime.Machine } }, Key),
        _ => this,
    };

    public WriteRequest Request { get; }

    public string? Key { get; }

    /// <summary>The trace that this write is part of.</summary>
    public ActivityContext Trace { get; init; } = Activity.Current?.Context ?? default;

    /// <summary>Who sent it. Like the schema's version, it is no part of the fingerprint.</summary>
    public string? Actor { get; init; }

    public string? SchemaVersion { get; init; }

    /// <summary>
    /// Whether its key keeps a refusal, as a transfer's id does, so that a redelivery meets the same one.
    /// </summary>
    public bool KeepsRefusal { get; init; }

    /// <summary>Whether its outcome has the balances of its accounts.</summary>
    public bool ShowsBalances { get; init; }

    /// <summary>The mode of the writer that took it, which holds for whoever recovers it.</summary>
    internal bool IsStrict { get; set; }

    internal SchemaRules SchemaRules => new(SchemaVersion, IsStrict);

    /// <summary>For a template, it is known once its schema is loaded.</summary>
    internal PreparedScript? Script { get; private set; }

    internal bool IsKeyGenerated { get; }

    internal byte[] Json { get; }

    /// <summary>The start of the request's SHA-256, by which a repeated key is told from a reused one.</summary>
    internal Guid Fingerprint { get; }

    internal Provenance Provenance => new(
        Key, Key is null
            ? null
            : Fingerprint, SchemaVersion, Signature.Of(Actor, (Request as ExplainedRequest)?.Reason));

    /// <summary>Whether running it again, after a commit of unknown fate, cannot apply it twice.</summary>
    internal bool IsRepeatable => Key is not null || Request is SettleHold;

    /// <summary>The movements that it is known to have, before any script has run.</summary>
    internal int Movements => Request switch
    {
        NewTransfer transfer => transfer.Terms.Movements.Length,
        ImportEntry { Entry.Event: TransactionEvent imported } => imported.Transaction.Movements.Length,
        _ => 0,
    };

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
        if (Key is not null && !(IsKeyGenerated && isFirstAttempt) && facts.Keys.Want(Key) is { } claimed)
        {
            if (claimed.HoldId is { } hold)
                facts.Holds.Want(hold);

            return;
        }

        Request.Want(facts);
        if (SchemaVersion is not null && facts.Schemas.Want(SchemaVersion) is { } schema && schema != preparedFrom)
            (Script, preparedFrom) = (TemplateIn(schema) ?? Script, schema);
        if (ShowsBalances && Request is NewTransfer transfer)
            facts.WantBalancesOf(transfer.Terms.Movements);

        Script?.Want(facts);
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
        var milliseconds = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        return string.Create(24, milliseconds, static (id, time) =>
        {
            const string alphabet = "0123456789abcdefghjkmnpqrstvwxyz";
            for (var i = 8; i >= 0; i--, time >>= 5)
                id[i] = alphabet[(int)(time & 31)];

            Random.Shared.GetItems(alphabet, id[9..]);
        });
    }
}
