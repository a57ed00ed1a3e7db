using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>
/// The members that every typed event has. MassTransit consumers and EF Core handlers receive these events.
/// </summary>
public abstract record TypedEvent
{
    /// <summary>The ledger's name.</summary>
    public string Ledger { get; init; } = "";

    /// <summary>The id of the event's log entry, which increases within a ledger. Null for a refusal.</summary>
    public long? LogId { get; init; }

    /// <summary>When it happened.</summary>
    public DateTimeOffset Date { get; init; }

    /// <summary>Whether the event was too large for the broker. If so, its metadata and movements are empty.</summary>
    public bool Truncated { get; init; }

    /// <summary>
    /// The key of the write that caused this: its id, or for a step of a hold its captureId or adjustmentId.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>Who sent that write, if that is known.</summary>
    public string? Actor { get; init; }

    /// <summary>The reason that the write gave, if any.</summary>
    public string? Reason { get; init; }
}

/// <summary>Money has moved: by a transfer, by a hold's last capture, or by a refund.</summary>
/// <param name="Transfer">A refund has <see cref="Transfer.RefundOf"/>.</param>
public sealed record TransferCommitted(Transfer Transfer) : TypedEvent;

/// <summary>A hold was placed.</summary>
public sealed record TransferHeld(Transfer Transfer) : TypedEvent;

/// <summary>Part of a hold was captured, and the rest is still held.</summary>
public sealed record TransferCaptured(Transfer Transfer) : TypedEvent;

/// <summary>A hold's amounts or its deadline changed.</summary>
public sealed record TransferAdjusted(Transfer Transfer) : TypedEvent;

/// <summary>A hold was voided.</summary>
public sealed record TransferVoided(Transfer Transfer) : TypedEvent;

/// <summary>A hold passed its deadline.</summary>
public sealed record TransferExpired(Transfer Transfer) : TypedEvent;

/// <summary>A transfer that came as a command was rejected for good.</summary>
/// <param name="Id">The transfer's id.</param>
public sealed record TransferRejected(string? Id, string ErrorCode, string ErrorMessage) : TypedEvent
{
    /// <summary>Why the ledger refused, with a <see cref="RefusalKind"/> to switch on.</summary>
    [JsonIgnore]
    public Refusal Refusal => new(ErrorCode, ErrorMessage);
}

/// <summary>A command was refused without becoming a transfer, as a capture of a voided hold is.</summary>
/// <param name="Id">The id that the command named.</param>
public sealed record CommandRefused(string? Id, string ErrorCode, string ErrorMessage) : TypedEvent
{
    /// <summary>Why the ledger refused, with a <see cref="RefusalKind"/> to switch on.</summary>
    [JsonIgnore]
    public Refusal Refusal => new(ErrorCode, ErrorMessage);
}

/// <summary>An account was opened, or has a new version.</summary>
public sealed record AccountChanged(Account Account) : TypedEvent;

/// <summary>A transaction's metadata changed.</summary>
/// <param name="Id">The transaction's number.</param>
/// <param name="Metadata">All of the transaction's metadata, after the change.</param>
public sealed record TransactionMetadataChanged(long Id, IReadOnlyDictionary<string, string> Metadata) : TypedEvent;

/// <summary>The end of the closed period moved.</summary>
/// <param name="ClosedBefore">Nothing can be dated earlier. Null when no period is closed.</param>
public sealed record PeriodClosed(DateTimeOffset? ClosedBefore = null) : TypedEvent;

/// <summary>One of the ledger's limits was set or replaced.</summary>
public sealed record LimitSet(Limit Limit) : TypedEvent;

/// <summary>One of the ledger's limits was deleted.</summary>
public sealed record LimitDeleted(Limit Limit) : TypedEvent;
