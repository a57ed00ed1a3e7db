using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Ledgers;

/// <summary>The rows that some log entries add to a ledger: history to append, and derived rows to replace.</summary>
public sealed class ChangeSet
{
    public List<LogEntry> Logs { get; } = [];

    /// <summary>The ids of the transactions that are part of a <see cref="DatedRun"/>.</summary>
    public HashSet<long> DatedTransactions { get; } = [];

    /// <summary>Each transaction as it stands after an edit of its metadata.</summary>
    public List<Logged<Transaction>> MetadataRevisions { get; } = [];

    public List<Logged<Account>> AccountVersions { get; } = [];

    public List<Logged<Schema>> Schemas { get; } = [];

    public List<Entry> Entries { get; } = [];

    public List<HoldEntry> HoldEntries { get; } = [];

    public Dictionary<Address, AccountState> Accounts { get; } = [];

    public Dictionary<int, Position> Positions { get; } = [];

    /// <summary>The active postings that each of those positions had before.</summary>
    public Dictionary<int, ImmutableArray<Posting>> FormerPostings { get; } = [];

    public Dictionary<string, Book> Books { get; } = [];

    public Dictionary<string, Hold> Holds { get; } = [];

    public Dictionary<long, Transaction> EditedTransactions { get; } = [];

    /// <summary>The sum of the refunds of each transfer.</summary>
    public Dictionary<string, Amount[]> Refunds { get; } = [];

    /// <summary>By how much each position's incoming balance changes.</summary>
    public Dictionary<PositionKey, Amount> Incoming { get; } = [];

    /// <summary>The ledger's limits by name; null for one that is deleted.</summary>
    public Dictionary<string, Limit?> Limits { get; } = [];

    public Dictionary<PositionKey, Usage> Usage { get; } = [];

    /// <summary>How often the counts of limits were changed, as a measure of work.</summary>
    public long CounterUpdates { get; internal set; }

    internal void AddIncoming(PositionKey key, Amount change) =>
        Incoming[key] = Incoming.GetValueOrDefault(key) + change;

    internal void MoveTo(ChangeSet target)
    {
        foreach (var (key, change) in Incoming)
            target.AddIncoming(key, change);

        Incoming.Clear();
        (target.CounterUpdates, CounterUpdates) = (target.CounterUpdates + CounterUpdates, 0);
        Move(Limits, target.Limits);
        Move(Usage, target.Usage);
        Move(Refunds, target.Refunds);
        Move(Logs, target.Logs);
        target.DatedTransactions.UnionWith(DatedTransactions);
        Move(MetadataRevisions, target.MetadataRevisions);
        Move(AccountVersions, target.AccountVersions);
        Move(Schemas, target.Schemas);
        Move(Entries, target.Entries);
        Move(HoldEntries, target.HoldEntries);
        Move(Accounts, target.Accounts);
        Move(Positions, target.Positions);
        Move(Books, target.Books);
        Move(Holds, target.Holds);
        Move(EditedTransactions, target.EditedTransactions);
        foreach (var (position, postings) in FormerPostings)
            target.FormerPostings.TryAdd(position, postings);
    }

    private static void Move<T>(List<T> source, List<T> target)
    {
        target.AddRange(source);
        source.Clear();
    }

    private static void Move<TKey, TValue>(Dictionary<TKey, TValue> source, Dictionary<TKey, TValue> target)
        where TKey : notnull
    {
        foreach (var (key, value) in source)
            target[key] = value;

        source.Clear();
    }
}

/// <summary>A row, with the log entry that wrote it.</summary>
public readonly record struct Logged<T>(long LogId, DateTime Date, T Row, Signature? Signature = null);
