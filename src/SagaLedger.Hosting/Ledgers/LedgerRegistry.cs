using System.Collections.Concurrent;

namespace SagaLedger.Hosting.Ledgers;

/// <summary>The ledgers that this process has opened. It asks the catalog about each at most once a second.</summary>
internal sealed class LedgerRegistry(LedgerDatabase database, WriterServices services, TimeProvider clock)
{
    private const int FreshMilliseconds = 1_000;

    // While the main server is away, ledgers on the others go on with what was last known of them.
    private const int OutageMilliseconds = 5_000;

    private readonly ConcurrentDictionary<string, Known> byName = new();
    private readonly ConcurrentDictionary<(int Id, DateTime AddedAt), OpenLedger> byId = new();

    /// <summary>Raised after this process has appended to a ledger's log.</summary>
    public event Action<Ledger> Appended
    {
        add => services.Appended += value;
        remove => services.Appended -= value;
    }

    public IEnumerable<OpenLedger> Opened => byId.Values;

    public async ValueTask<OpenLedger> GetAsync(string name) =>
        await FindAsync(name) ?? throw new LedgerNotFoundException(name);

    /// <returns>Null if there is none, or its bucket is deleted.</returns>
    public async ValueTask<OpenLedger?> FindAsync(string name)
    {
        var now = Environment.TickCount64;
        if (byName.TryGetValue(name, out var known))
        {
            // One caller renews a busy ledger's lease, and the others go on meanwhile.
            var renewed = known with { CheckAfter = now + OutageMilliseconds };
            if (now < known.CheckAfter || !byName.TryUpdate(name, renewed, known))
                return known.Ledger;
        }

        try
        {
            return await LookUpAsync(name);
        }
        catch (StoreUnavailableException) when (known?.Ledger.Ledger.Server is not null)
        {
            return known.Ledger;
        }
    }

    /// <summary>Opens a ledger, after creating it if there is none of its name.</summary>
    public async Task<OpenLedger> EnsureAsync(NewLedger wanted)
    {
        if (await FindAsync(wanted.Name) is { } existing)
            return existing;

        await database.Catalog.CreateAsync(wanted);
        return await GetAsync(wanted.Name);
    }

    /// <summary>Answers a write to a ledger that does not exist as if it were new, and creates nothing.</summary>
    public Task<Receipt> RehearseAsync(LedgerCommand command, WriteContext context) =>
        Dispatcher.RehearseAsync(command, context, services);

    public async Task<List<OpenLedger>> ListAsync()
    {
        List<OpenLedger> ledgers = [];
        foreach (var ledger in await database.Catalog.ListAsync())
            ledgers.Add(await OpenAsync(ledger));

        return ledgers;
    }

    /// <summary>Makes this process see a change to the catalog at once.</summary>
    public void Forget() => byName.Clear();

    /// <summary>Completes once every write that was accepted has been answered.</summary>
    public Task DrainAsync() => Task.WhenAll(byId.Values.Select(ledger => ledger.Commands.Drained));

    private async Task<OpenLedger?> LookUpAsync(string name)
    {
        if (await database.Catalog.FindAsync(name) is not { DeletedAt: null } ledger)
        {
            byName.TryRemove(name, out _);
            return null;
        }

        var opened = await OpenAsync(ledger);
        byName[name] = new(opened, Environment.TickCount64 + FreshMilliseconds);
        return opened;
    }

    private async ValueTask<OpenLedger> OpenAsync(Ledger ledger)
    {
        if (byId.TryGetValue((ledger.Id, ledger.AddedAt), out var opened))
            return opened;

        var stored = await database.OpenAsync(ledger);
        return byId.GetOrAdd((ledger.Id, ledger.AddedAt), new OpenLedger(stored, services, clock));
    }

    private sealed record Known(OpenLedger Ledger, long CheckAfter);
}
