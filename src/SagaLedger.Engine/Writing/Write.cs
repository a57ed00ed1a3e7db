using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using SagaLedger.Engine.Scripts;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// A request on its way to the writer. It is serialized here, on the caller's thread, to keep turns short.
/// </summary>
public sealed class Write
{
    /// <param name="key">The transfer id or idempotency key. A transfer without one gets a generated id.</param>
    public Write(WriteRequest request, string? key = null)
    {
        Request = request;
        Script = request is NewTransfer { Script: { } call } ? new(call) : null;
        IsKeyGenerated = key is null && request is SubmitTransfer;
        Key = IsKeyGenerated ? NewId() : key;
        Json = request is ImportEntry
            ? []
            : JsonSerializer.SerializeToUtf8Bytes(request, StoredJson.Default.WriteRequest);
        if (Key is not null)
        {
            Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
            SHA256.HashData(Json, hash);
            Fingerprint = new Guid(hash[..16], bigEndian: true);
        }
    }

    public WriteRequest Request { get; }

    public string? Key { get; }

    /// <summary>The trace that this write is part of.</summary>
    public ActivityContext Trace { get; init; } = Activity.Current?.Context ?? default;

    internal PreparedScript? Script { get; }

    internal bool IsKeyGenerated { get; }

    internal byte[] Json { get; }

    /// <summary>The start of the request's SHA-256, by which a repeated key is told from a reused one.</summary>
    internal Guid Fingerprint { get; }

    internal Guid? KeyFingerprint => Key is null ? null : Fingerprint;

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
            if (claimed.Event is HoldPlaced)
                facts.Holds.Want(Key);

            return;
        }

        Request.Want(facts);
        Script?.Want(facts);
    }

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
