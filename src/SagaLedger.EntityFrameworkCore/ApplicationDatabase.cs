using System.Data;

namespace SagaLedger.EntityFrameworkCore;

/// <summary>The application's own database, reached through a new context for each piece of work.</summary>
internal sealed class ApplicationDatabase(IServiceProvider services, Type contextType)
{
    public Type ContextType => contextType;

    public async Task<T> UseAsync<T>(Func<DbContext, Task<T>> work)
    {
        await using var scope = services.CreateAsyncScope();
        return await work((DbContext)scope.ServiceProvider.GetRequiredService(contextType));
    }

    /// <summary>Runs work, saves the context's changes, and commits. The work may run twice.</summary>
    public async Task<T> InTransactionAsync<T>(
        Func<DbContext, IServiceProvider, Task<T>> work, CancellationToken cancellation)
    {
        await using var scope = services.CreateAsyncScope();
        var db = (DbContext)scope.ServiceProvider.GetRequiredService(contextType);

        // A context that retries on failure allows transactions only inside its execution strategy.
        return await db.Database.CreateExecutionStrategy().ExecuteAsync(
            async _ =>
            {
                db.ChangeTracker.Clear();
                await using var transaction =
                    await db.Database.BeginTransactionAsync(IsolationLevel.ReadCommitted, cancellation);
                var result = await work(db, scope.ServiceProvider);
                await db.SaveChangesAsync(cancellation);
                await transaction.CommitAsync(cancellation);
                return result;
            },
            cancellation);
    }

    /// <summary>The ledger that the application added under this name, or else the factory's.</summary>
    public async Task<ILedger> OpenLedgerAsync(string name, CancellationToken cancellation) =>
        services.GetKeyedService<ILedger>(name)
        ?? await (services.GetService<ILedgerFactory>()?.OpenAsync(name, cancellation)
            ?? throw new InvalidOperationException($"Add the ledger {name} with AddSagaLedger or AddLedgerClient."));
}
