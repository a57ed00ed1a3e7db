using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// One ledger's store on PostgreSQL. A turn that was planned on the cache takes two round trips: lock and reserve,
/// then finalize. Any other first takes one more, to lock and load.
/// </summary>
internal sealed class PostgresStore(LedgerScope scope, ConvoyGate gate) : ILedgerStore
{
    public Ledger Ledger => scope.Ledger;

    public Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null) =>
        gate.LockAsync(scope, facts, proposal);

    public Task ConfirmAsync(Head seen) => scope.Server.Durability.ConfirmAsync(scope, seen);
}
