using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization;
using TextMap = System.Collections.Generic.IReadOnlyDictionary<string, string>;
using VolumesByAccount = System.Collections.Generic.Dictionary<
    string, System.Collections.Generic.Dictionary<string, SagaLedger.Server.Formance.VolumeBody>>;

namespace SagaLedger.Server.Formance;

/// <summary>A body that may have members of its sender's own.</summary>
public abstract record OpenBody
{
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? Others { get; set; }
}

/// <summary>A movement. Formance calls it a posting.</summary>
public sealed record PostingBody(string Source, string Destination, Amount? Amount, string Asset) : OpenBody;

public sealed record ScriptBody(
    string? Plain = null, string? Template = null, IReadOnlyDictionary<string, JsonElement>? Vars = null) : OpenBody;

public record NewTransactionBody : OpenBody
{
    public IReadOnlyList<PostingBody>? Postings { get; set; }

    public ScriptBody? Script { get; set; }

    public string? Runtime { get; set; }

    public DateTimeOffset? Timestamp { get; set; }

    public string? Reference { get; set; }

    public TextMap? Metadata { get; set; }

    public IReadOnlyDictionary<string, TextMap>? AccountMetadata { get; set; }

    public bool? Force { get; set; }
}

public sealed record RevertBody(TextMap? Metadata = null) : OpenBody;

public sealed record VolumeBody(Amount Input, Amount Output, Amount Balance)
{
    public static VolumeBody Of(Volumes volumes) => new(volumes.Input, volumes.Output, volumes.Balance);
}

public sealed record VolumesRowBody(string Account, string Asset, Amount Input, Amount Output, Amount Balance);

/// <param name="Txid">The id again, in v1 only.</param>
public sealed record TransactionBody(
    long Id,
    long? Txid,
    IReadOnlyList<PostingBody> Postings,
    TextMap Metadata,
    DateTimeOffset Timestamp,
    string? Reference,
    DateTimeOffset InsertedAt,
    DateTimeOffset UpdatedAt,
    bool Reverted,
    DateTimeOffset? RevertedAt,
    VolumesByAccount? PreCommitVolumes,
    VolumesByAccount? PostCommitVolumes,
    VolumesByAccount? PreCommitEffectiveVolumes,
    VolumesByAccount? PostCommitEffectiveVolumes);

/// <summary>An account with Formance's fields and ours.</summary>
public sealed record AccountBody : Client.Account
{
    [SetsRequiredMembers]
    public AccountBody(Client.Account account)
        : base(account)
    {
    }

    public DateTimeOffset FirstUsage { get; init; }

    public DateTimeOffset InsertionDate { get; init; }

    public Dictionary<string, VolumeBody>? Volumes { get; init; }

    public Dictionary<string, VolumeBody>? EffectiveVolumes { get; init; }
}

public sealed record V1AccountBody(
    string Address,
    TextMap Metadata,
    Dictionary<string, VolumeBody>? Volumes = null,
    Dictionary<string, Amount>? Balances = null);

/// <param name="Hash">In base64; empty while the ledger does not hash each entry.</param>
public sealed record LogBody(
    long Id,
    string Type,
    JsonElement Data,
    DateTimeOffset Date,
    string IdempotencyKey,
    string Hash,
    string? SchemaVersion);

public sealed record StatsBody(long Accounts, long Transactions);

public sealed record LedgerInfoBody(string Name, LedgerStorageBody Storage);

public sealed record LedgerStorageBody(IReadOnlyList<MigrationBody> Migrations);

public sealed record MigrationBody(string Version, string Name, string State, DateTimeOffset? Date);

/// <param name="Ik">The element's idempotency key.</param>
public sealed record BulkElementBody(string Action, string? Ik = null, BulkDataBody? Data = null) : OpenBody;

/// <summary>The members of every action's data. Each action reads its own.</summary>
public sealed record BulkDataBody : NewTransactionBody
{
    public long? Id { get; set; }

    public bool? AtEffectiveDate { get; set; }

    public string? TargetType { get; set; }

    public JsonElement TargetId { get; set; }

    public string? Key { get; set; }
}

/// <param name="Outcome">
/// Absent for an element that is done. Otherwise REFUSED, NOT_TRIED, UNKNOWN, or UNDONE with its atomic bulk.
/// </param>
public sealed record BulkResultBody(
    string ResponseType,
    [property: JsonPropertyName("logID")] long LogId,
    TransactionBody? Data = null,
    string? ErrorCode = null,
    string? ErrorDescription = null,
    string? ErrorDetails = null,
    string? Outcome = null);
