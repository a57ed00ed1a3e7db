using System.Text.Json.Serialization;

namespace SagaLedger.Core.History;

/// <summary>What a log entry says happened.</summary>
public abstract record LogEvent(LogType Type)
{
    [JsonIgnore]
    public LogType Type { get; } = Type;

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
        Origin is null && AccountMetadata is { Count: 0 } && !ReferenceEquals(Transaction.Metadata, Metadata.Null);
}

/// <summary>What only our own transfers add to a transaction's log entry.</summary>
/// <param name="Hold">The id of the hold that the transaction captured.</param>
/// <param name="Amounts">What was captured of each of the hold's movements.</param>
public sealed record TransferOrigin(
    string? Book = null,
    ImmutableSortedDictionary<Address, string>? Snapshots = null,
    string? Hold = null,
    ImmutableArray<Amount>? Amounts = null);

/// <param name="Original">As it stood afterwards. Null only in an old export, until it is imported.</param>
public sealed record TransactionReverted(long OriginalId, Transaction? Original, Transaction Transaction)
    : TransactionEvent(LogType.RevertedTransaction, Transaction);

public sealed record MetadataSet(MetadataTarget Target, Metadata Metadata) : LogEvent(LogType.SetMetadata);

public sealed record MetadataDeleted(MetadataTarget Target, string Key) : LogEvent(LogType.DeleteMetadata);

/// <summary>Kept from imported history so that its hash chain holds. It has no effect.</summary>
public sealed record SchemaInserted(string Json) : LogEvent(LogType.InsertedSchema);

public sealed record AccountChanged(Account Account) : LogEvent(LogType.AccountChanged);

public sealed record BookDefined(Book Book) : LogEvent(LogType.BookDefined);

/// <summary>The entry's key is the hold's id.</summary>
public sealed record HoldPlaced(TransferTerms Terms, HoldOptions Options, DateTime? ExpiresAt = null)
    : LogEvent(LogType.HoldPlaced);

/// <param name="State">Voided or expired.</param>
public sealed record HoldReleased(string Id, TransferState State) : LogEvent(LogType.HoldReleased);

/// <summary>The entry's key is the transfer's id, which keeps this outcome.</summary>
public sealed record TransferRejected(SubmitTransfer Request, Rejection Rejection) : LogEvent(LogType.TransferRejected);

/// <summary>A capture or void that must stay refused when the broker delivers it again.</summary>
public sealed record CommandRefused(CommandId Command, Rejection Rejection) : LogEvent(LogType.CommandRefused);
