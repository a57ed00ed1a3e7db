using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>One ledger's share of the cache. It is good while the head's token is the one it was kept at.</summary>
internal sealed class CachedLedger(AccountCache cache)
{
    private const int MostSchemas = 4;

    private readonly Dictionary<string, Schema> schemas = [];
    private long epoch = cache.NewEpoch();

    // The head as this node last left it, or is about to.
    private StoredHead? head;
    private bool wasCurrent;
    private LimitList? limits;

    /// <summary>
    /// The head to plan on without the lock. It is null while other nodes write between this node's turns, since such a
    /// plan would only be thrown away.
    /// </summary>
    public StoredHead? TrustedHead => wasCurrent ? head : null;

    /// <summary>Whether the last turn met an id that was in use. Retries come in bursts, so more are likely.</summary>
    public bool ExpectsRepeats { get; private set; }

    public void DropUnlessCurrent(StoredHead stored)
    {
        wasCurrent = stored.Token == head?.Token;
        if (!wasCurrent)
            Clear();
    }

    public void Supply(Facts facts)
    {
        cache.Supply(epoch, facts);
        facts.Schemas.SupplyFrom(schemas.GetValueOrDefault);
        facts.LedgerLimits.SupplyFrom(_ => limits);
    }

    public void Clear()
    {
        (epoch, head, limits) = (cache.NewEpoch(), null, null);
        schemas.Clear();
    }

    /// <summary>Keeps what a turn loaded and what it changed, as the ledger that has this token.</summary>
    public void Keep(LedgerDraft draft, Facts loaded, Guid token)
    {
        (head, ExpectsRepeats) = (new(draft.Head, token, InFlight: null), loaded.HasRepeats());
        cache.Keep(epoch, loaded);
        cache.Keep(epoch, draft.Facts);
        if (draft.Facts.LedgerLimits.TryGet(default, out _))
            limits = draft.Facts.LimitsOfLedger;
        foreach (var schema in loaded.Schemas.Known.Values.OfType<Schema>())
        {
            if (schemas.Count >= MostSchemas && !schemas.ContainsKey(schema.Version))
                schemas.Clear();

            schemas[schema.Version] = schema;
        }
    }
}
