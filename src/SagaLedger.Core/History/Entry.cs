namespace SagaLedger.Core.History;

/// <summary>What one transaction did to one account in one asset.</summary>
/// <param name="Total">The position's volumes afterwards, in insertion order.</param>
/// <param name="Dated">The position's dated run afterwards, if this entry is part of it.</param>
public sealed record Entry(Transaction Transaction, PositionChange Change, Volumes Total, DatedRun? Dated)
{
    /// <summary>The position's volumes afterwards, in timestamp order. The writer sets it if it is backdated.</summary>
    public Volumes Effective { get; set; } = Total;

    public Position Position => Change.Before;

    public DateTime Timestamp => Transaction.Timestamp;

    public bool IsBackdated => Timestamp < Position.LastTimestamp;

    /// <summary>Whether the run has an entry with a later timestamp.</summary>
    public bool IsLate => Dated?.ByTimestamp.LateEntries > Position.Dated?.ByTimestamp.LateEntries;

    /// <summary>Whether the run has an entry that was inserted later, as in an import it can be.</summary>
    public bool IsOvertaken => Dated?.ByInsertion.LateEntries > Position.Dated?.ByInsertion.LateEntries;
}

/// <summary>
/// The postings that placing, changing or releasing a hold consumed and created, outside any transaction.
/// </summary>
/// <param name="IsEmptied">Whether a hold that stays open reserves nothing more of this position.</param>
public sealed record HoldEntry(long LogId, PositionChange Change, bool IsEmptied = false);
