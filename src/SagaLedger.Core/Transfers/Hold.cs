namespace SagaLedger.Core.Transfers;

/// <summary>A transfer that stays reserved until it is captured, voided or expires.</summary>
/// <param name="Postings">What it reserves, or last reserved.</param>
public sealed record Hold(
    string Id,
    long LogId,
    DateTime PlacedAt,
    HoldPlaced Placement,
    ImmutableArray<HeldPosting> Postings,
    HoldSettlement? Settlement = null,
    string? Actor = null)
{
    /// <summary>Its captures and adjustments, oldest first.</summary>
    public ImmutableArray<HoldStep> Steps { get; init; } = [];

    /// <summary>What limits have counted of it, while it is open.</summary>
    public ImmutableArray<Charge> Charges { get; init; } = [];

    /// <summary>With the totals of its last adjustment.</summary>
    public TransferTerms Terms => LastAdjustment is { Amounts: var totals }
        ? Placement.Terms with { Movements = Placement.Terms.Movements.With(totals) }
        : Placement.Terms;

    public TransferState State => Settlement?.State ?? TransferState.Held;

    public DateTime? ExpiresAt => LastAdjustment is { } adjusted ? adjusted.ExpiresAt : Placement.ExpiresAt;

    public IEnumerable<HoldStep> Captures => Steps.Where(step => step.TransactionId is not null);

    public IEnumerable<long> TransactionIds => Captures.Select(capture => capture.TransactionId!.Value);

    /// <summary>The last entry that reserved postings for it, unless that is its placement.</summary>
    public long? HeldLogId => Steps.LastOrDefault(step => step.LogId != Settlement?.LogId)?.LogId;

    private HoldStep? LastAdjustment => Steps.LastOrDefault(step => step.TransactionId is null);

    public bool IsOverdue(DateTime now) => ExpiresAt <= now;

    public ImmutableArray<Amount> Totals() => LastAdjustment?.Amounts ?? Amounts.Of(Placement.Terms.Movements);

    public ImmutableArray<Amount> CapturedAmounts() =>
        Captures.Aggregate(
            Amounts.Zeros(Placement.Terms.Movements.Length), (sum, capture) => sum.Plus(capture.Amounts));

    public ImmutableArray<Amount> RemainingAmounts() =>
        Settlement is null ? Totals().Minus(CapturedAmounts()) : Amounts.Zeros(Placement.Terms.Movements.Length);

    /// <summary>Its movements at these amounts. One at zero is left out.</summary>
    public ImmutableArray<Movement> MovementsAt(ImmutableArray<Amount> amounts) =>
        Placement.Terms.Movements.At(amounts);

    /// <summary>As it stood just after a log entry, but for its postings.</summary>
    public Hold AsOf(long logId) => this with
    {
        Steps = Steps.RemoveAll(step => step.LogId > logId),
        Settlement = Settlement?.LogId <= logId ? Settlement : null,
    };

    /// <param name="isLast">Whether the step ends the hold, which is then committed.</param>
    public Hold After(HoldStep step, bool isLast)
    {
        var stepped = this with { Steps = Steps.Add(step) };
        return isLast
            ? stepped with
            {
                Settlement = new(TransferState.Committed, step.LogId, stepped.Captures.Last().TransactionId),
            }
            : stepped;
    }
}

public sealed record HeldPosting(Address Address, Asset Asset, long Id, Amount Value);

/// <summary>A capture, which has a transaction; or an adjustment, which has the deadline from then on.</summary>
/// <param name="Amounts">For each movement: what was captured, or its new total.</param>
public sealed record HoldStep(
    long LogId,
    ImmutableArray<Amount> Amounts,
    long? TransactionId = null,
    string? CaptureId = null,
    DateTime? ExpiresAt = null);

/// <summary>How a hold ended. One that is committed has the transaction of its last capture.</summary>
public sealed record HoldSettlement(TransferState State, long LogId, long? TransactionId = null);
