using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Store;

/// <summary>
/// One ledger's storage, as its writer sees it. The store decides nothing: it reads what is wanted, and writes what
/// it is given if its conditions hold. Any call may throw <see cref="StoreUnavailableException"/>.
/// </summary>
public interface ILedgerStore
{
    Ledger Ledger { get; }

    /// <summary>Waits for the ledger's lock, then reads its head and loads what is wanted.</summary>
    Task<ILockedLedger> LockAsync(Facts facts);
}

public interface IFactSource
{
    /// <summary>Supplies everything that is wanted, or marks it absent.</summary>
    Task LoadAsync(Facts facts);
}

/// <summary>What resolving a turn needs of a store.</summary>
public interface ITurnReader : IFactSource
{
    /// <summary>Keeps the lock through long work in memory. It is cheap enough to call for every write.</summary>
    ValueTask KeepAliveAsync();

    /// <summary>For each position and time, the volumes of the stored entries dated up to then.</summary>
    Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(IReadOnlyList<(int PositionId, DateTime At)> moments);
}

/// <summary>A ledger under its lock. Disposing it releases the lock.</summary>
public interface ILockedLedger : ITurnReader, IAsyncDisposable
{
    /// <summary>The head as it stood when the lock was taken.</summary>
    StoredHead Stored { get; }

    /// <summary>Writes a turn ahead and reserves its postings, all or nothing. It need not be flushed.</summary>
    /// <returns>
    /// Any versions newer than the ones relied on; or null, with nothing written, when the token differs or a
    /// posting is not active.
    /// </returns>
    Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation);

    /// <summary>
    /// Writes a turn's rows and ends its reservation, all or nothing, and flushes. The lock is then gone.
    /// </summary>
    /// <returns>False, with nothing written, when the token differs or someone else reserves a position.</returns>
    Task<bool> FinalizeAsync(Finalization finalization);
}

/// <param name="Token">Replaced by every write, so an equal token means an unchanged ledger.</param>
/// <param name="InFlight">The turn that was reserved and not finalized.</param>
public sealed record StoredHead(Head Head, Guid Token, WriteAheadRecord? InFlight);

/// <param name="Record">The write-ahead record, as JSON.</param>
/// <param name="Released">Positions whose earlier reservation ends first.</param>
/// <param name="Postings">The ids of the active postings to reserve in each position.</param>
/// <param name="ReliedOn">The account versions that the turn was resolved against.</param>
public sealed record Reservation(
    Guid ExpectedToken,
    Guid NewToken,
    ReadOnlyMemory<byte> Record,
    IReadOnlyCollection<PositionKey> Released,
    IReadOnlyDictionary<PositionKey, List<long>> Postings,
    IReadOnlyList<Account> ReliedOn);

/// <param name="Reserved">The positions in which this turn holds a reservation.</param>
public sealed record Finalization(
    Guid ExpectedToken, Guid NewToken, Head Before, Head After, ChangeSet Changes, IReadOnlySet<PositionKey> Reserved);
