namespace SagaLedger.Core.Transfers;

/// <summary>A transfer that stays reserved until it is captured, voided or expires.</summary>
/// <param name="Postings">What it reserves, or once reserved.</param>
public sealed record Hold(
    string Id,
    long LogId,
    DateTime PlacedAt,
    HoldPlaced Placement,
    ImmutableArray<HeldPosting> Postings,
    HoldSettlement? Settlement = null)
{
    public TransferTerms Terms => Placement.Terms;

    public TransferState State => Settlement?.State ?? TransferState.Held;

    public bool IsOverdue(DateTime now) => Placement.ExpiresAt <= now;

    public ImmutableArray<Amount> FullAmounts() => [.. Terms.Movements.Select(movement => movement.Amount)];

    /// <summary>The movements that a capture of these amounts applies. One captured at zero is left out.</summary>
    public ImmutableArray<Movement> Captured(ImmutableArray<Amount> amounts) =>
    [
        .. Terms.Movements
            .Zip(amounts, (movement, amount) => movement with { Amount = amount })
            .Where(movement => !movement.Amount.IsZero),
    ];
}

public sealed record HeldPosting(Address Address, Asset Asset, long Id, Amount Value);

/// <summary>How a hold ended. A capture also has its transaction and its amounts, one per movement.</summary>
public sealed record HoldSettlement(
    TransferState State, long LogId, long? TransactionId = null, ImmutableArray<Amount>? Amounts = null);
