using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// One ledger's store on PostgreSQL. A turn takes three round trips: lock and load, reserve, finalize.
/// </summary>
internal sealed class PostgresStore(LedgerScope scope, ConvoyGate gate) : ILedgerStore
{
    public Ledger Ledger => scope.Ledger;

    public Task<ILockedLedger> LockAsync(Facts facts) => gate.LockAsync(scope, facts);
}

/// <summary>One ledger's place in a convoy.</summary>
internal sealed class LockedLedger(LedgerScope scope, Convoy convoy, StoredHead stored) : ILockedLedger
{
    private bool hasLeft;

    public StoredHead Stored => stored;

    public async Task LoadAsync(Facts facts)
    {
        var batch = new Batch();
        var supply = new FactLoader(scope).Load(batch, facts);
        await convoy.CallAsync(new(scope) { Reads = batch });
        supply();
    }

    public ValueTask KeepAliveAsync()
    {
        if (!convoy.IsQuiet)
            return default;

        var ping = new Batch();
        ping.Add($"select");
        return new(convoy.CallAsync(new(scope) { Reads = ping }));
    }

    public async Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments)
    {
        List<Volumes> volumes = new(moments.Count);
        var batch = new Batch();
        batch.Add(new FactLoader(scope).EffectiveVolumes(moments), row => volumes.Add(row.Volumes()));
        await convoy.CallAsync(new(scope) { Reads = batch });
        return volumes;
    }

    public async Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation)
    {
        var call = new StoreCall(scope) { Reservation = reservation };
        return await convoy.CallAsync(call) ? call.NewerVersions : null;
    }

    public Task<bool> FinalizeAsync(Finalization finalization)
    {
        hasLeft = true;
        return convoy.CallAsync(new(scope) { Finalization = finalization });
    }

    public async ValueTask DisposeAsync()
    {
        if (!Interlocked.Exchange(ref hasLeft, true))
            await convoy.CallAsync(new(scope));
    }
}
