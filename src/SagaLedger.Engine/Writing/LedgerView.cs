using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// The ledger at one head, as a plan reads it. Facts come from the cache while it has them. When it lacks one, the
/// view takes the lock and loads from the store, and planning goes on from the write that asked.
/// </summary>
/// <param name="isFromCache">Whether the head came from the cache, so that only the lock can prove it current.</param>
internal sealed class LedgerView(LedgerSession session, CachedLedger cache, StoredHead head, bool isFromCache)
    : ITurnReader
{
    public StoredHead Head => head;

    public bool IsFromCache => isFromCache;

    /// <summary>
    /// The ids, references and messages that were taken to be new, as they nearly always are. They are looked up when
    /// the lock is taken.
    /// </summary>
    public Facts AssumedUnused { get; } = new();

    /// <param name="stored">The head as it was read with the lock.</param>
    public bool IsCurrentAt(StoredHead stored) =>
        (stored.Token, stored.Head.LastLogId) == (head.Token, head.Head.LastLogId) && !AssumedUnused.HasRepeats();

    /// <exception cref="StaleViewException">The lock was taken, and showed that the view is stale.</exception>
    public async Task LoadAsync(Facts facts)
    {
        cache.Supply(facts);
        if (!session.HasLock && !facts.IsWantingRows && !cache.ExpectsRepeats)
        {
            AssumeUnused(facts);
            return;
        }

        var ledger = await LockAsync(facts);
        if (facts.IsWanting)
            await ledger.LoadAsync(facts);
    }

    public async Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments) =>
        await (await LockAsync(new Facts())).ReadEffectiveVolumesAsync(moments);

    private void AssumeUnused(Facts facts)
    {
        AssumedUnused.Keys.Want(facts.Keys.Wanted);
        AssumedUnused.References.Want(facts.References.Wanted);
        AssumedUnused.RefusedCommands.Want(facts.RefusedCommands.Wanted);
        facts.MarkRestAbsent();
    }

    // The lock's round trip loads one set of facts. Assumptions come first, since the plan so far rests on them.
    private async ValueTask<ILockedLedger> LockAsync(Facts wanted)
    {
        var isProven = session.HasLock;
        var held = await session.LockAsync(AssumedUnused.IsWanting ? AssumedUnused : wanted);
        return isProven || IsCurrentAt(held.Head) ? held.Ledger : throw new StaleViewException();
    }
}

/// <summary>Stops the planning of a turn whose view of the ledger has proved stale.</summary>
internal sealed class StaleViewException : Exception;
