using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Lets a busy writer start its next turn while the current one is finalized, so that the node and the database work
/// at the same time. The early turn is planned on the cache, and queues for the lock like any other writer.
/// A turn knows nothing of this: it uses a head start as its store, which holds it at the lock until the earlier turn
/// has ended. If the earlier turn fails, the later one gives up the lock and starts over.
/// </summary>
/// <param name="earlierTurn">The turn that was still being finalized when this one started, if there was one.</param>
internal sealed class HeadStart(ILedgerStore store, Task<Exception?>? earlierTurn = null) : ILedgerStore
{
    private readonly Lock gate = new();

    // Set by this turn, for the writer: its finalization is on its way.
    private readonly TaskCompletionSource finalizationSent = new();

    // Set by this turn, for the earlier one: the token that it found with the lock, or null if it did not get the lock.
    private readonly TaskCompletionSource<Guid?> firstToken = new();

    // Set by the earlier turn, for this one: its finalization failed, and it needs the lock again.
    private readonly TaskCompletionSource mustGiveWay = new();

    private bool isFinalizing;
    private HeadStart? laterTurn;

    public Ledger Ledger => store.Ledger;

    /// <summary>Waits until the next turn may start: when this one has ended, or sooner if a crowd waits.</summary>
    /// <param name="turn">The turn that uses this store. Its result is the outage that it failed with, if any.</param>
    /// <returns>The store for the next turn.</returns>
    public async Task<HeadStart> WaitForNextAsync(Task<Exception?> turn, WriteQueue queue)
    {
        await Task.WhenAny(turn, finalizationSent.Task);
        if (!turn.IsCompleted)
            await queue.WaitForCrowdAsync(orUntil: turn);

        lock (gate)
        {
            if (isFinalizing)
                return laterTurn = new(store, turn);
        }

        await turn;
        return new(store);
    }

    /// <summary>For a turn that will not ask this store for the lock after all.</summary>
    public Task WithdrawAsync()
    {
        firstToken.TrySetResult(null);
        return earlierTurn ?? Task.CompletedTask;
    }

    public async Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null)
    {
        var locking = store.LockAsync(facts, proposal);
        if (earlierTurn is not null && !firstToken.Task.IsCompleted)
            await WaitBehindAsync(earlierTurn, locking);

        return new WatchedLedger(this, await locking);
    }

    public Task ConfirmAsync(Head seen) => store.ConfirmAsync(seen);

    /// <exception cref="StoreUnavailableException">This turn had to give way, and must start over.</exception>
    private async Task WaitBehindAsync(Task<Exception?> earlier, Task<ILockedLedger> locking)
    {
        await ((Task)locking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var locked = locking.IsCompletedSuccessfully ? locking.Result : null;
        firstToken.SetResult(locked?.Stored.Token);

        await Task.WhenAny(earlier, mustGiveWay.Task);
        if (!mustGiveWay.Task.IsCompleted)
            return;

        if (locked is not null)
            await locked.DisposeAsync();

        // Callers who waited through the earlier turn's outage hear of it now, not after retries of their own.
        var outage = await earlier as StoreUnavailableException;
        throw new StoreUnavailableException(outage?.Message ?? "An earlier group of writes had to be retried.", outage)
        {
            WasRetried = outage is not null,
            MayHaveTakenEffect = locked?.Proposed is not null
                || locking.Exception?.InnerException is StoreUnavailableException { MayHaveTakenEffect: true },
        };
    }

    private async Task<bool> FinalizeAsync(ILockedLedger ledger, Finalization finalization)
    {
        var finalizing = ledger.FinalizeAsync(finalization);
        lock (gate)
            isFinalizing = !finalizationSent.Task.IsCompleted;

        finalizationSent.TrySetResult();
        await ((Task)finalizing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        HeadStart? later;
        lock (gate)
            (later, laterTurn, isFinalizing) = (laterTurn, null, false);

        if (later is null || finalizing is { IsCompletedSuccessfully: true, Result: true })
            return await finalizing;

        return await FindCommitAsync(later, finalization) || await finalizing;
    }

    // The later turn's reservation may have replaced the token by now, so only that turn saw whether the commit landed.
    private async Task<bool> FindCommitAsync(HeadStart later, Finalization finalization)
    {
        var isCommitted = false;
        try
        {
            if (await later.firstToken.Task == finalization.NewToken)
            {
                await store.ConfirmAsync(finalization.After);
                isCommitted = true;
            }

            return isCommitted;
        }
        finally
        {
            if (!isCommitted)
                later.mustGiveWay.SetResult();
        }
    }

    private sealed class WatchedLedger(HeadStart owner, ILockedLedger ledger) : ILockedLedger
    {
        public StoredHead Stored => ledger.Stored;

        public IReadOnlyList<Account>? Proposed => ledger.Proposed;

        public Task LoadAsync(Facts facts) => ledger.LoadAsync(facts);

        public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
            IReadOnlyList<(int PositionId, DateTime At)> moments) => ledger.ReadEffectiveVolumesAsync(moments);

        public Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation) => ledger.ReserveAsync(reservation);

        public Task<bool> FinalizeAsync(Finalization finalization) => owner.FinalizeAsync(ledger, finalization);

        public ValueTask DisposeAsync() => ledger.DisposeAsync();
    }
}
