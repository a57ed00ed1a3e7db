using SagaLedger.Engine.Planning;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// One turn's access to its ledger. It takes the lock when the turn first needs the store, and keeps it until the turn
/// is finalized. It notes each write before it is sent, and keeps the cache in step.
/// </summary>
internal sealed class LedgerSession(ILedgerStore store, CachedLedger cache) : IAsyncDisposable
{
    private HeldLock? held;

    public Ledger Ledger => store.Ledger;

    public TurnProgress Progress { get; private set; } = new();

    public bool HasLock => held is not null;

    /// <summary>The ledger to plan on: as the cache has it, or else as it is stored, under the lock.</summary>
    /// <param name="wanted">Is loaded in the same round trip, if the lock has to be taken.</param>
    public async ValueTask<LedgerView> ViewAsync(Facts wanted) => held is null && cache.TrustedHead is { } cached
        ? new(this, cache, cached, isFromCache: true)
        : new(this, cache, (await LockAsync(wanted)).Head, isFromCache: false);

    /// <summary>Takes the lock, unless the session has it, and with it loads what is wanted.</summary>
    public async ValueTask<HeldLock> LockAsync(Facts wanted) => held ?? Hold(await store.LockAsync(wanted));

    /// <param name="reservation">Null for a turn without sagas, which needs only the lock.</param>
    /// <returns>The lock, and any account versions newer than those relied on; or null if the view was stale.</returns>
    public async ValueTask<(HeldLock Lock, IReadOnlyList<Account> NewerVersions)?> ReserveAsync(
        LedgerView view, Reservation? reservation)
    {
        if (held is null)
        {
            var taken = await LockAndProposeAsync(view, reservation);
            return view.IsCurrentAt(taken.Ledger.Stored) ? (taken, taken.Ledger.Proposed ?? []) : null;
        }

        if (reservation is null)
            return (held, []);

        Progress = Progress.AfterSending(reservation, held.Ledger.Stored);
        var newer = await held.Ledger.ReserveAsync(reservation) ?? throw new TurnConflictException(Ledger);
        return (held = held with { Token = reservation.NewToken }, newer);
    }

    public async ValueTask<Written> FinalizeAsync(TurnPlan plan, HeldLock locked)
    {
        if (plan.Draft.Changes.Logs.Count == 0 && !Progress.MayHaveWritten)
        {
            cache.Keep(plan.Draft, plan.Loaded, locked.Token);
            return await ConfirmAsync(plan);
        }

        // The cache runs ahead of the commit. If the commit fails, the token that the cache expects never appears.
        var (stored, before) = (locked.Ledger.Stored, Progress);
        var finalization =
            new Finalization(locked.Token, Guid.NewGuid(), stored.Head, plan.Draft.Head, plan.Draft.Changes);
        cache.Keep(plan.Draft, plan.Loaded, finalization.NewToken);
        Progress = Progress.AfterSending(finalization, plan, stored);
        if (await locked.Ledger.FinalizeAsync(finalization))
            return new(plan);

        Progress = before;
        throw new TurnConflictException(Ledger);
    }

    /// <summary>
    /// For a plan whose commit was never acknowledged to this session. The log that it answers from may not have
    /// reached the standby yet, so this waits until it has.
    /// </summary>
    public async ValueTask<Written> ConfirmAsync(TurnPlan plan)
    {
        await UnlockAsync();
        await store.ConfirmAsync(plan.Draft.Head);
        return new(plan);
    }

    public void ForgetCache() => cache.Clear();

    public async ValueTask UnlockAsync()
    {
        if (Interlocked.Exchange(ref held, null) is { } locked)
            await locked.Ledger.DisposeAsync();
    }

    public ValueTask DisposeAsync() => UnlockAsync();

    // The reservation travels with the request for the lock, and is written only if the head's token is the view's.
    private async Task<HeldLock> LockAndProposeAsync(LedgerView view, Reservation? proposal)
    {
        var sent = proposal is null ? Progress : Progress.AfterSending(proposal, view.Head);
        try
        {
            var taken = Hold(await store.LockAsync(view.AssumedUnused, proposal));
            if (proposal is null || taken.Ledger.Proposed is null)
                return taken;

            Progress = sent;
            return held = taken with { Token = proposal.NewToken };
        }
        catch (StoreUnavailableException outage) when (outage.MayHaveTakenEffect)
        {
            Progress = sent;
            throw;
        }
    }

    private HeldLock Hold(ILockedLedger ledger)
    {
        cache.DropUnlessCurrent(ledger.Stored);
        return held = new(ledger, ledger.Stored.Token);
    }
}

/// <summary>A ledger under its lock.</summary>
/// <param name="Token">The head's token now. The turn's own reservations have replaced the one that was read.</param>
internal sealed record HeldLock(ILockedLedger Ledger, Guid Token)
{
    public StoredHead Head => Ledger.Stored with { Token = Token };
}

/// <summary>A conditional write fell short: someone else has moved the head, or changed the postings.</summary>
internal sealed class TurnConflictException(Ledger ledger)
    : StoreUnavailableException($"Ledger {ledger.Name} was changed by another writer during this write.");
