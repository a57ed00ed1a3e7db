using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using System.Text.Json.Serialization;
using TextMap = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace SagaLedger.Hosting.Formance;

/// <summary>A body that may have members of its sender's own.</summary>
internal abstract record OpenBody
{
    [JsonExtensionData]
    public Dictionary<string, JsonElement>? Others { get; set; }
}

/// <summary>A movement. Formance calls it a posting.</summary>
internal sealed record PostingBody(string Source, string Destination, Amount? Amount, string Asset) : OpenBody;

internal sealed record ScriptBody(
    string? Plain = null, string? Template = null, IReadOnlyDictionary<string, JsonElement>? Vars = null) : OpenBody;

internal record NewTransactionBody : OpenBody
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

internal sealed record RevertBody(TextMap? Metadata = null, string? Reason = null) : OpenBody;

internal sealed record VolumeBody(Amount Input, Amount Output, Amount Balance)
{
    public static VolumeBody Of(Volumes volumes) => new(volumes.Input, volumes.Output, volumes.Balance);
}

internal sealed record VolumesRowBody(string Account, string Asset, Amount Input, Amount Output, Amount Balance);

/// <param name="Txid">The id again, in v1 only.</param>
internal sealed record TransactionBody(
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
    VolumesByAccount? PostCommitEffectiveVolumes,
    string? Template = null);

/// <summary>An account with Formance's fields and ours.</summary>
internal sealed record AccountBody : Client.Account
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

internal sealed record V1AccountBody(
    string Address,
    TextMap Metadata,
    Dictionary<string, VolumeBody>? Volumes = null,
    Dictionary<string, Amount>? Balances = null)
{
    public DateTimeOffset? FirstUsage { get; init; }

    public DateTimeOffset? InsertionDate { get; init; }

    public DateTimeOffset? UpdatedAt { get; init; }
}

/// <param name="Hash">In base64; empty while the ledger does not hash each entry.</param>
internal sealed record LogBody(
    long Id,
    string Type,
    JsonElement Data,
    DateTimeOffset Date,
    string IdempotencyKey,
    string Hash,
    string? SchemaVersion);

internal sealed record StatsBody(long Accounts, long Transactions);

internal sealed record LedgerInfoBody(string Name, LedgerStorageBody Storage);

internal sealed record LedgerStorageBody(IReadOnlyList<MigrationBody> Migrations);

internal sealed record MigrationBody(string Version, string Name, string State, DateTimeOffset? Date);

/// <param name="Ik">The element's idempotency key.</param>
internal sealed record BulkElementBody(string Action, string? Ik = null, BulkDataBody? Data = null) : OpenBody;

/// <summary>The members of every action's data. Each action reads its own.</summary>
internal sealed record BulkDataBody : NewTransactionBody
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
internal sealed record BulkResultBody(
    string ResponseType,
    [property: JsonPropertyName("logID")] long LogId,
    TransactionBody? Data = null,
    string? ErrorCode = null,
    string? ErrorDescription = null,
    string? ErrorDetails = null,
    string? Outcome = null);
