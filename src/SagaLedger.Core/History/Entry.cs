namespace SagaLedger.Core.History;

/// <summary>What one transaction did to one account in one asset.</summary>
/// <param name="Total">The position's volumes afterwards, in insertion order.</param>
public sealed record Entry(long TransactionId, DateTime Timestamp, PositionChange Change, Volumes Total)
{
    /// <summary>
    /// The position's volumes afterwards, in timestamp order. For a backdated entry the writer sets it.
    /// </summary>
    public Volumes Effective { get; set; } = Total;

    public Position Position => Change.Before;

    public bool IsBackdated => Timestamp < Position.LastEntry?.Timestamp;
}

/// <summary>The postings that placing or releasing a hold consumed and created, outside any transaction.</summary>
public sealed record HoldEntry(long LogId, PositionChange Change);
