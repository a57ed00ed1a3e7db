namespace SagaLedger.Core.Transfers;

/// <summary>The names of the saga's states. <c>TransferStateMachine</c> defines the way between them.</summary>
public enum TransferState
{
    Reserving,
    Reserved,
    Held,
    Finalizing,
    Committed,
    Rejected,
    Voided,
    Expired,
}

/// <summary>A transfer as it now stands, whatever way it arrived.</summary>
/// <param name="Id">Null for a Formance transaction that was sent without an idempotency key.</param>
/// <param name="Since">When it was accepted.</param>
public sealed record Transfer(string? Id, TransferState State, DateTime Since, TransferTerms Terms)
{
    public HoldOptions? Hold { get; init; }

    public DateTime? ExpiresAt { get; init; }

    public long? TransactionId { get; init; }

    /// <summary>Null until a hold has a capture.</summary>
    public ImmutableArray<Amount>? CapturedAmounts { get; init; }

    public ImmutableArray<Amount>? RemainingAmounts { get; init; }

    public ImmutableArray<HoldStep>? Captures { get; init; }

    /// <summary>The metadata of the latest capture's transaction; null if nobody looked.</summary>
    public Metadata? CaptureMetadata { get; init; }

    /// <summary>For a revert, the transaction that it reverts.</summary>
    public long? RevertOf { get; init; }

    /// <summary>Null while nothing is refunded or reverted, or if nobody looked.</summary>
    public ImmutableArray<Amount>? RefundedAmounts { get; init; }

    public string? Actor { get; init; }

    public Rejection? Rejection { get; init; }

    public static Transfer Of(Hold hold) => new(hold.Id, hold.State, hold.PlacedAt, hold.Terms)
    {
        Hold = hold.Placement.Options,
        ExpiresAt = hold.ExpiresAt,
        TransactionId = hold.Settlement?.TransactionId,
        CapturedAmounts = hold.Captures.Any() ? hold.CapturedAmounts() : null,
        RemainingAmounts = hold.RemainingAmounts(),
        Captures = [.. hold.Captures],
        Actor = hold.Actor,
    };

    /// <summary>The transfer that a log entry began and ended at once; null when it records something else.</summary>
    public static Transfer? Of(LogEntry entry) => entry.Event switch
    {
        TransferRejected { Request: var request } rejected =>
            new(entry.Key, TransferState.Rejected, entry.Date, request.Terms)
            {
                Hold = request.Hold,
                Rejection = rejected.Rejection,
                Actor = rejected.Sender is "" ? null : rejected.Sender ?? entry.Signature?.Actor,
            },
        TransactionEvent { Transaction: var transaction } committed =>
            new(entry.Key, TransferState.Committed, entry.Date, TermsOf(transaction, committed as NewTransaction))
            {
                TransactionId = transaction.Id,
                RevertOf = (committed as TransactionReverted)?.OriginalId,
                Actor = entry.Signature?.Actor,
            },
        _ => null,
    };

    /// <summary>Its transactions, each with what it moved of each of the transfer's movements.</summary>
    public IEnumerable<(long TransactionId, ImmutableArray<Amount> Amounts)> Payments() =>
        Captures?.Select(capture => (capture.TransactionId!.Value, capture.Amounts))
        ?? (TransactionId is { } id ? [(id, Amounts.Of(Terms.Movements))] : []);

    private static TransferTerms TermsOf(Transaction transaction, NewTransaction? created) => new(
        transaction.Movements,
        transaction.Metadata,
        transaction.Reference,
        transaction.Timestamp,
        created?.Origin?.Book,
        created?.Origin?.Snapshots,
        Conditions: created?.Origin?.Conditions,
        RefundOf: created?.Origin?.RefundOf);
}
