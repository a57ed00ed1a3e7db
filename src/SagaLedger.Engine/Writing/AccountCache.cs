using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Recently used accounts of all ledgers, within a memory budget. It keeps two generations and drops the older when
/// the younger is full, which costs nothing per use.
/// </summary>
public sealed class AccountCache(long budgetBytes)
{
    private readonly Lock gate = new();
    private Dictionary<(long Epoch, Address Address), (AccountState State, int Bytes)> young = [];
    private Dictionary<(long Epoch, Address Address), (AccountState State, int Bytes)> old = [];
    private long youngBytes;
    private long lastEpoch;

    internal long NewEpoch() => Interlocked.Increment(ref lastEpoch);

    internal List<Address> Supply(long epoch, FactTable<Address, AccountState> accounts)
    {
        List<Address> supplied = new(accounts.Wanted.Count);
        lock (gate)
        {
            foreach (var address in accounts.Wanted.ToArray())
            {
                if (young.TryGetValue((epoch, address), out var cached)
                    || old.TryGetValue((epoch, address), out cached))
                {
                    accounts.Supply(address, cached.State);
                    supplied.Add(address);
                }
            }
        }

        return supplied;
    }

    internal void Keep(long epoch, IEnumerable<AccountState> states)
    {
        lock (gate)
        {
            foreach (var state in states)
            {
                var (key, bytes) = ((epoch, state.Account.Address), EstimateBytes(state));
                youngBytes += bytes - young.GetValueOrDefault(key).Bytes;
                young[key] = (state, bytes);
                if (youngBytes > budgetBytes / 2)
                    (old, young, youngBytes) = (young, [], 0);
            }
        }
    }

    private static int EstimateBytes(AccountState state)
    {
        var account = state.Account;
        var text = account.MetadataKeyCount == 0
            ? 0
            : account.Metadata.Concat(account.BinaryMetadata).Sum(pair => 32 + pair.Key.Length + pair.Value.Length);

        return 500 + (2 * (account.Address.Text.Length + text)) + (500 * state.Positions.Count);
    }
}

/// <summary>
/// One ledger's share of the cache. It is good for as long as the head's token is the one it was kept at.
/// </summary>
internal sealed class CachedLedger(AccountCache cache)
{
    private long epoch = cache.NewEpoch();
    private Guid? token;

    public bool IsCurrent(StoredHead head) => head.Token == token && head.InFlight is null;

    public List<Address> Supply(Facts facts) => cache.Supply(epoch, facts.Accounts);

    public void Clear() => (epoch, token) = (cache.NewEpoch(), null);

    public void Keep(Guid at, Facts loaded, Facts changed)
    {
        token = at;
        var unchanged = loaded.Accounts.Known.Where(known => !changed.Accounts.Known.ContainsKey(known.Key));
        cache.Keep(epoch, unchanged.Concat(changed.Accounts.Known).Select(known => known.Value).OfType<AccountState>());
    }
}
