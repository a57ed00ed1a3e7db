namespace SagaLedger.Core.History;

/// <summary>
/// Where a position's dated entries stand. Most transactions take effect as they are written, so their ids give their
/// order in time. The others are dated: their entries form a run of their own, which is ordered by each of two clocks.
/// </summary>
/// <param name="Volumes">The sum of the whole run.</param>
public sealed record DatedRun(Volumes Volumes, Timeline ByTimestamp, Timeline ByInsertion)
{
    public static DatedRun Empty { get; } = new(default, Timeline.Empty, Timeline.Empty);

    public DatedRun With(Transaction transaction, Volumes moved) => new(
        Volumes + moved,
        ByTimestamp.With(transaction.Timestamp, transaction.Id, moved),
        ByInsertion.With(transaction.InsertedAt, transaction.Id, moved));
}

/// <summary>
/// A run by one clock. Entries that arrive in order keep running totals. The late ones are summed by period instead,
/// so nothing is ever rewritten.
/// </summary>
/// <param name="InOrder">The sum of the entries that were not late.</param>
public readonly record struct Timeline(DateTime LastTime, long LastTransactionId, Volumes InOrder, long LateEntries)
{
    public static Timeline Empty { get; } = new(DateTime.MinValue, -1, default, 0);

    public Timeline With(DateTime time, long transactionId, Volumes moved) =>
        time < LastTime || (time == LastTime && transactionId < LastTransactionId)
            ? this with { LateEntries = LateEntries + 1 }
            : new(time, transactionId, InOrder + moved, LateEntries);
}
