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
    /// <param name="proposal">
    /// Is written in the same round trip, if the token matches. A fault then says whether it may have been.
    /// </param>
    Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null);

    /// <summary>
    /// Waits until the log that was seen is as durable as a commit, and fails if it is lost. A commit that was cut off
    /// while it waited for a standby can be read, and a failover can still lose it.
    /// </summary>
    Task ConfirmAsync(Head seen);
}

public interface IFactSource
{
    /// <summary>Supplies everything that is wanted, or marks it absent.</summary>
    Task LoadAsync(Facts facts);
}

/// <summary>What resolving a turn needs of a store.</summary>
public interface ITurnReader : IFactSource
{
    /// <summary>For each position and time, the volumes of the stored entries dated up to then.</summary>
    Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(IReadOnlyList<(int PositionId, DateTime At)> moments);
}

/// <summary>A ledger under its lock. Disposing it releases the lock.</summary>
public interface ILockedLedger : ITurnReader, IAsyncDisposable
{
    /// <summary>The head as it stood when the lock was taken.</summary>
    StoredHead Stored { get; }

    /// <summary>What <see cref="ReserveAsync"/> gave for the proposal that came with the lock, if one did.</summary>
    IReadOnlyList<Account>? Proposed { get; }

    /// <summary>
    /// Writes a turn ahead. Its record lists the postings that it takes, and so reserves them. It need not be flushed.
    /// </summary>
    /// <returns>Any versions newer than those relied on; or null, with nothing written, if the token differs.</returns>
    Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation);

    /// <summary>
    /// Writes a turn's rows and ends its reservation, all or nothing, and flushes. The lock is then gone.
    /// </summary>
    /// <returns>False, with nothing written, when the token differs or a position's postings do.</returns>
    Task<bool> FinalizeAsync(Finalization finalization);
}

/// <param name="Token">Replaced by every write, so an equal token means an unchanged ledger.</param>
/// <param name="InFlight">The turn that was reserved and not finalized.</param>
public sealed record StoredHead(Head Head, Guid Token, WriteAheadRecord? InFlight);

/// <param name="Record">The write-ahead record, as JSON.</param>
/// <param name="ReliedOn">The account versions that the turn was resolved against.</param>
public sealed record Reservation(
    Guid ExpectedToken, Guid NewToken, DateTime Date, byte[] Record, IReadOnlyList<Account> ReliedOn);

public sealed record Finalization(Guid ExpectedToken, Guid NewToken, Head Before, Head After, ChangeSet Changes);
