namespace SagaLedger.Postgres.Store;

/// <summary>
/// What some late entries add to one period of a position. The view late_levels lists the same levels.
/// </summary>
internal sealed record LateSum(LateSum.Period Key, Volumes Moved, long Entries)
{
    private const int BlockBits = 10;

    // Most accounts have few late entries. Reading that many costs less than keeping seven sums for each.
    private const int MostUnsummed = 64;

    private static readonly short[] Levels = [0, 10, 18, 26, 34, 42, 50];

    /// <summary>Whether an entry is among its position's first late ones, which are read one by one.</summary>
    public static bool LeavesOut(Entry entry) =>
        entry is { IsLate: true, Dated.ByTimestamp.LateEntries: <= MostUnsummed };

    public static IEnumerable<LateSum> Of(IEnumerable<Entry> entries) => entries
        .Where(entry => entry.Dated is not null)
        .SelectMany(PeriodsOf, (entry, period) => (Period: period, entry.Change.Moved))
        .AggregateBy(
            part => part.Period,
            (Moved: default(Volumes), Entries: 0L),
            (sum, part) => (sum.Moved + part.Moved, sum.Entries + 1))
        .Select(sum => new LateSum(sum.Key, sum.Value.Moved, sum.Value.Entries));

    private static IEnumerable<Period> PeriodsOf(Entry entry)
    {
        var late = entry.IsLate && !LeavesOut(entry) ? PeriodsOf(entry, byInsertion: false, entry.Timestamp) : [];
        return entry.IsOvertaken
            ? late.Concat(PeriodsOf(entry, byInsertion: true, entry.Transaction.InsertedAt))
            : late;
    }

    private static IEnumerable<Period> PeriodsOf(Entry entry, bool byInsertion, DateTime time) =>
        Levels.Select(level => new Period(
            entry.Position.Id,
            byInsertion,
            level,
            CompactJson.Micros(time) >> level,
            Block: level == 0 ? entry.Transaction.Id >> BlockBits : 0));

    internal readonly record struct Period(int PositionId, bool ByInsertion, short Level, long Number, long Block);
}
