namespace SagaLedger.Core.Ledgers;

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

    /// <summary>Supplies what a lookup finds, and leaves the rest wanted.</summary>
    public void SupplyFrom(Func<TKey, TValue?> find)
    {
        foreach (var key in Wanted)
        {
            if (find(key) is { } value)
                Supply(key, value);
        }
    }

    public void MarkRestAbsent()
    {
        foreach (var key in Wanted)
            Supply(key, default);
    }

    internal void MergeDown()
    {
        foreach (var (key, value) in known)
            below![key] = value;
    }
}
