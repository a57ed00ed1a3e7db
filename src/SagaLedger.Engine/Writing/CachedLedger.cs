using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>One ledger's share of the cache. It is good while the head's token is the one it was kept at.</summary>
internal sealed class CachedLedger(AccountCache cache)
{
    private const int MostSchemas = 4;

    private readonly Dictionary<string, Schema> schemas = [];
    private long epoch = cache.NewEpoch();

    /// <summary>The head as this node last left it, or is about to.</summary>
    public StoredHead? Head { get; private set; }

    /// <summary>
    /// False while other nodes write between our turns. Using the cache unseen would only waste work.
    /// </summary>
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

    public void Supply(Facts facts)
    {
        cache.Supply(epoch, facts);
        facts.Schemas.SupplyFrom(schemas.GetValueOrDefault);
    }

    public void Clear()
    {
        (epoch, Head) = (cache.NewEpoch(), null);
        schemas.Clear();
    }

    public void KeepLoaded(Facts loaded)
    {
        cache.Keep(epoch, loaded);
        foreach (var schema in loaded.Schemas.Known.Values.OfType<Schema>())
        {
            if (schemas.Count >= MostSchemas && !schemas.ContainsKey(schema.Version))
                schemas.Clear();

            schemas[schema.Version] = schema;
        }
    }

    public void KeepChanged(LedgerDraft draft, Guid token)
    {
        Head = new(draft.Head, token, InFlight: null);
        cache.Keep(epoch, draft.Facts);
    }
}
