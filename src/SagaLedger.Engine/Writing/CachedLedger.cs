using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>One ledger's share of the cache. It is good while the head's token is the one it was kept at.</summary>
internal sealed class CachedLedger(AccountCache cache)
{
    private long epoch = cache.NewEpoch();

    /// <summary>The head as this node last left it, or is about to.</summary>
    public StoredHead? Head { get; private set; }

    /// <summary>False while other nodes write between our turns. Using the cache unseen would only waste work.</summary>
    public bool IsPromising { get; private set; }

    /// <summary>Drops the cache unless it is current.</summary>
    /// <returns>Whether it was.</returns>
    public bool CheckAgainst(StoredHead stored)
    {
        IsPromising = stored.Token == Head?.Token;
        if (!IsPromising)
            Clear();

        return IsPromising;
    }

    public void Supply(Facts facts) => cache.Supply(epoch, facts);

    public void Clear() => (epoch, Head) = (cache.NewEpoch(), null);

    public void KeepLoaded(Facts loaded) => cache.Keep(epoch, loaded);

    public void KeepChanged(LedgerDraft draft, Guid token)
    {
        Head = new(draft.Head, token, InFlight: null);
        cache.Keep(epoch, draft.Facts);
    }
}
