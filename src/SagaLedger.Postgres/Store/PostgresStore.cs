using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>One ledger's store on PostgreSQL. A turn takes three round trips: lock and load, reserve, finalize.</summary>
internal sealed class PostgresStore(LedgerScope scope) : ILedgerStore
{
    public Ledger Ledger => scope.Ledger;

    public LedgerScope Scope => scope;

    public FactLoader Loader { get; } = new(scope);

    public RowWriter Writer { get; } = new(scope);

    public async Task<ILockedLedger> LockAsync(Facts facts)
    {
        var ledger = new LockedLedger(this);
        try
        {
            await ledger.LockAsync(facts);
            return ledger;
        }
        catch
        {
            await ledger.DisposeAsync();
            throw;
        }
    }
}
