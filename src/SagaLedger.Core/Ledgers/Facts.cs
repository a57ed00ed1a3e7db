namespace SagaLedger.Core.Ledgers;

/// <summary>
/// The part of a ledger that some requests need, in memory. Requests say what they want, the store loads it, and
/// the rules read it without I/O. A layer over other facts holds changes that can still be thrown away.
/// </summary>
public sealed class Facts(Facts? below = null)
{
    public FactTable<Address, AccountState> Accounts { get; } = new(below?.Accounts);

    public FactTable<string, Book> Books { get; } = new(below?.Books);

    public FactTable<string, Hold> Holds { get; } = new(below?.Holds);

    public FactTable<long, Transaction> Transactions { get; } = new(below?.Transactions);

    /// <summary>The log entry that claimed each transfer id or idempotency key.</summary>
    public FactTable<string, LogEntry> Keys { get; } = new(below?.Keys);

    /// <summary>Whether each reference is in use.</summary>
    public FactTable<string, bool> References { get; } = new(below?.References);

    public FactTable<CommandId, Rejection> RefusedCommands { get; } = new(below?.RefusedCommands);

    public bool IsWanting => Accounts.Wanted.Count + Books.Wanted.Count + Holds.Wanted.Count + Keys.Wanted.Count
        + Transactions.Wanted.Count + References.Wanted.Count + RefusedCommands.Wanted.Count > 0;

    public void WantAccountsOf(ImmutableArray<Movement> movements)
    {
        foreach (var movement in movements)
        {
            Accounts.Want(movement.Source);
            Accounts.Want(movement.Destination);
        }
    }

    /// <summary>Ends a load: whatever the store did not supply does not exist.</summary>
    public void MarkRestAbsent()
    {
        Accounts.MarkRestAbsent();
        Books.MarkRestAbsent();
        Holds.MarkRestAbsent();
        Transactions.MarkRestAbsent();
        Keys.MarkRestAbsent();
        References.MarkRestAbsent();
        RefusedCommands.MarkRestAbsent();
    }

    internal void MergeDown()
    {
        Accounts.MergeDown();
        Books.MergeDown();
        Holds.MergeDown();
        Transactions.MergeDown();
        Keys.MergeDown();
        References.MergeDown();
        RefusedCommands.MergeDown();
    }
}

/// <summary>Facts of one kind. A known key with the default value stands for something that does not exist.</summary>
public sealed class FactTable<TKey, TValue>(FactTable<TKey, TValue>? below)
    where TKey : notnull
{
    private readonly Dictionary<TKey, TValue?> known = [];
    private readonly FactTable<TKey, TValue>? below = below;

    /// <summary>Shared by all layers, since what is loaded is true beneath each of them.</summary>
    public HashSet<TKey> Wanted { get; } = below?.Wanted ?? [];

    /// <summary>What this layer itself holds.</summary>
    public IReadOnlyDictionary<TKey, TValue?> Known => known;

    /// <summary>Reading what was never loaded is a bug: absence must not be mistaken for an empty account.</summary>
    public TValue? this[TKey key]
    {
        get => TryGet(key, out var value) ? value : throw new InvalidOperationException($"{key} was not loaded.");
        set => known[key] = value;
    }

    /// <returns>The fact, if it is loaded already and exists.</returns>
    public TValue? Want(TKey key)
    {
        if (!TryGet(key, out var value))
            Wanted.Add(key);

        return value;
    }

    public void Want(IEnumerable<TKey> keys)
    {
        foreach (var key in keys)
            Want(key);
    }

    public bool TryGet(TKey key, out TValue? value) =>
        known.TryGetValue(key, out value) || (below is not null && below.TryGet(key, out value));

    /// <summary>Records what the store, or a cache of it, holds.</summary>
    public void Supply(TKey key, TValue? value)
    {
        if (below is not null)
        {
            below.Supply(key, value);
            return;
        }

        Wanted.Remove(key);
        known.TryAdd(key, value);
    }

    /// <summary>Takes back something supplied, so that it is loaded again.</summary>
    public void Doubt(TKey key)
    {
        known.Remove(key);
        Wanted.Add(key);
    }

    internal void MarkRestAbsent()
    {
        foreach (var key in Wanted.ToArray())
            Supply(key, default);
    }

    internal void MergeDown()
    {
        foreach (var (key, value) in known)
            below![key] = value;
    }
}
