using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>A turn that has the ledger's lock, with what it knew by then.</summary>
/// <param name="HasCachedFacts">Whether some of the facts came from the cache, and hold only if that is current.</param>
internal sealed record LockedTurn(ILockedLedger Ledger, Forecast? Forecast, Facts Facts, bool HasCachedFacts);

/// <summary>
/// A turn that asks for the lock while the one before it is still finalized. The database then goes from that commit
/// to this turn without waiting for the node. To the store, it is like any other writer in the queue.
/// </summary>
internal sealed class HeadStart(Task<LockedTurn> locking)
{
    /// <returns>Null if it failed. The turn then starts anew, and knows what it may have written.</returns>
    public async Task<LockedTurn?> ArriveAsync()
    {
        await ((Task)locking).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return locking.IsCompletedSuccessfully ? locking.Result : null;
    }

    /// <summary>Gives up the lock, which the turn before needs again.</summary>
    public async Task WithdrawAsync()
    {
        if (await ArriveAsync() is { } locked)
            await locked.Ledger.DisposeAsync();
    }
}
