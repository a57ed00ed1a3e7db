using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// A turn that was resolved on the cache, before it has the lock, and perhaps while the turn before it is still being
/// written. It holds only if the head's token is the one expected, and its ids and references prove to be unused.
/// </summary>
internal sealed class Forecast(CachedLedger cache) : ITurnReader
{
    /// <summary>The head that it was resolved on.</summary>
    public StoredHead Expected { get; } = cache.Head!;

    /// <summary>The ids, references and messages that it takes to be unused. They are loaded with the lock.</summary>
    public Facts Assumptions { get; } = new();

    /// <summary>Null for a turn with no saga.</summary>
    public Reservation? Reservation { get; set; }

    public bool HoldsAt(StoredHead stored) =>
        (stored.Token, stored.Head.LastLogId) == (Expected.Token, Expected.Head.LastLogId) && !Assumptions.HasRepeats();

    /// <returns>False if something is wanted that only the store can supply.</returns>
    public bool TrySupply(Facts facts)
    {
        cache.Supply(facts);
        if (facts.IsWantingRows)
            return false;

        Assumptions.Keys.Want(facts.Keys.Wanted);
        Assumptions.References.Want(facts.References.Wanted);
        Assumptions.RefusedCommands.Want(facts.RefusedCommands.Wanted);
        facts.MarkRestAbsent();
        return true;
    }

    Task IFactSource.LoadAsync(Facts facts) => TrySupply(facts) ? Task.CompletedTask : throw new NeedsStoreException();

    Task<IReadOnlyList<Volumes>> ITurnReader.ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments) => throw new NeedsStoreException();

    /// <summary>Part-way through, the turn turned out to need what the cache lacks.</summary>
    public sealed class NeedsStoreException : Exception;
}
