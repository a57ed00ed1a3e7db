using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Loads facts for a read, which takes no lock. On a snapshot, they are all of one moment.</summary>
internal sealed class UnlockedReader(LedgerScope scope) : IFactSource
{
    public async Task LoadAsync(Facts facts)
    {
        if (!facts.IsWanting)
            return;

        var batch = new StatementBatch();
        new FactLoader(scope).Load(batch, facts);
        await scope.ReadAsync(async connection =>
        {
            await batch.RunAsync(connection);
            return facts;
        });
        facts.MarkRestAbsent();
    }
}
