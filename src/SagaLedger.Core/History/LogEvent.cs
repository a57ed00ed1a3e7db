using System.Text.Json.Serialization;

namespace SagaLedger.Core.History;

/// <summary>What a log entry says happened.</summary>
public abstract record LogEvent(LogType Type)
{
    [JsonIgnore]
    public LogType Type { get; } = Type;

    /// <summary>Whether it has a limit, or takes a key in a way, that a node of format 2 would overlook.</summary>
    public bool NeedsFormat3() => this is KeyClaimed or NewTransaction { Origin.Key: not null }
        or HoldReleased { Key: not null } or CommandRefused { Key: not null }
        or LimitSet or LimitDeleted or AccountChanged { Account.Limits: not null };

    /// <summary>The reference that this event takes for good. A capture's was taken by its hold.</summary>
    public string? ClaimedReference() => this switch
    {
        NewTransaction { Origin.Hold: not null } => null,
        TransactionEvent committed => committed.Transaction.Reference,
        HoldPlaced placed => placed.Terms.Reference,
        _ => null,
    };
}

public abstract record TransactionEvent(LogType Type, Transaction Transaction) : LogEvent(Type);

/// <param name="AccountMetadata">Null only in imported history that spelled it so.</param>
public sealed record NewTransaction(
    Transaction Transaction,
    ImmutableSortedDictionary<Address, Metadata>? AccountMetadata,
    TransferOrigin? Origin = null) : TransactionEvent(LogType.NewTransaction, Transaction)
{
    /// <summary>Whether the transaction alone says all that the event does.</summary>
    public bool IsPlain =>
        Origin is null && AccountMetadata is { Count: 0 } && Transaction.Template is null
        && !ReferenceEquals(Transaction.Metadata, Metadata.Null);
}

/// <summary>What only our own transfers add to a transaction's log entry.</summary>
/// <param name="Hold">The id of the hold that the transaction captured.</param>
/// <param name="Amounts">What was captured, or refunded, of each movement of the hold or the original.</param>
/// <param name="KeepsRest">Whether the hold stays open.</param>
/// <param name="Key">The idempotency key of a capture that has no id of its own.</param>
/// <param name="Windows">The windows of limits that it opens in time zones. Any route may have them.</param>
public sealed record TransferOrigin(
    string? Book = null,
    ImmutableSortedDictionary<Address, string>? Snapshots = null,
    string? Hold = null,
    ImmutableArray<Amount>? Amounts = null,
    string? CaptureId = null,
    bool KeepsRest = false,
    string? RefundOf = null,
    ImmutableArray<BalanceCondition>? Conditions = null,
    string? Key = null,
    ImmutableArray<WindowEnd>? Windows = null);

/// <param name="Original">As it stood afterwards. Null only in an old export, until it is imported.</param>
public sealed record TransactionReverted(long OriginalId, Transaction? Original, Transaction Transaction)
    : TransactionEvent(LogType.RevertedTransaction, Transaction);

public sealed record MetadataSet(MetadataTarget Target, Metadata Metadata) : LogEvent(LogType.SetMetadata);

public sealed record MetadataDeleted(MetadataTarget Target, string Key) : LogEvent(LogType.DeleteMetadata);

/// <param name="Json">The entry's data, whose one member is the schema.</param>
public sealed record SchemaInserted(string Json) : LogEvent(LogType.InsertedSchema);

public sealed record PeriodClosed(DateTime? ClosedBefore = null) : LogEvent(LogType.PeriodClosed);

public sealed record AccountChanged(Account Account) : LogEvent(LogType.AccountChanged);

public sealed record BookDefined(Book Book) : LogEvent(LogType.BookDefined);

public sealed record LimitSet(Limit Limit) : LogEvent(LogType.LimitSet);

public sealed record LimitDeleted(Limit Limit) : LogEvent(LogType.LimitDeleted);

/// <summary>The entry's key is the hold's id.</summary>
public sealed record HoldPlaced(
    TransferTerms Terms, HoldOptions Options, DateTime? ExpiresAt = null, ImmutableArray<WindowEnd>? Windows = null)
    : LogEvent(LogType.HoldPlaced);

/// <param name="Amounts">The total of each movement from now on.</param>
/// <param name="IsLast">Whether all of that is captured already, which commits the hold.</param>
public sealed record HoldAdjusted(
    string Id,
    string AdjustmentId,
    ImmutableArray<Amount> Amounts,
    DateTime? ExpiresAt = null,
    bool IsLast = false,
    ImmutableArray<WindowEnd>? Windows = null) : LogEvent(LogType.HoldAdjusted);

/// <param name="State">Voided or expired.</param>
/// <param name="Key">The idempotency key of a void.</param>
public sealed record HoldReleased(string Id, TransferState State, string? Key = null) : LogEvent(LogType.HoldReleased);

/// <summary>The entry's key is the transfer's id, which keeps this outcome.</summary>
/// <param name="Sender">
/// Set when the entry's actor is the operator who aborted the transfer: who sent it, or empty if that is not known.
/// </param>
public sealed record TransferRejected(SubmitTransfer Request, Rejection Rejection, string? Sender = null)
    : LogEvent(LogType.TransferRejected);

/// <summary>A command that is no transfer, and must stay refused when it comes again.</summary>
/// <param name="Key">The idempotency key of a hold's step that has no id of its own.</param>
public sealed record CommandRefused(CommandId Command, Rejection Rejection, string? Key = null)
    : LogEvent(LogType.CommandRefused);

/// <summary>Takes a key that no other entry can carry: a batch's, or the second key of a hold's step.</summary>
/// <param name="Name">The key as it was sent.</param>
/// <param name="StepLogId">The entry of the step. Null for a batch.</param>
public sealed record KeyClaimed(string Name, long? StepLogId = null) : LogEvent(LogType.KeyClaimed);
