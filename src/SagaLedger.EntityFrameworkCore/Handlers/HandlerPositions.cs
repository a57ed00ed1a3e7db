namespace SagaLedger.EntityFrameworkCore.Handlers;

/// <summary>Reads and moves handlers' positions.</summary>
internal static class HandlerPositions
{
    /// <summary>A refusal is kept only for the handlers that have a row, so they get one before any delivery.</summary>
    public static async Task AddRefusalHandlersAsync(
        IServiceProvider services, ApplicationDatabase database, CancellationToken cancellation)
    {
        foreach (var handler in services.GetServices<HandlerRegistration>())
        {
            if (handler.TakesRefusals && handler.ContextType == database.ContextType)
                await ReadAsync(database, handler, cancellation);
        }
    }

    /// <summary>Gives a new handler its row first.</summary>
    public static async Task<LedgerHandlerRow> ReadAsync(
        ApplicationDatabase database, HandlerRegistration handler, CancellationToken cancellation)
    {
        if (await database.UseAsync(db => handler.RowIn(db).SingleOrDefaultAsync(cancellation)) is { } known)
            return known;

        var row = new LedgerHandlerRow
        {
            Ledger = handler.Ledger,
            Name = handler.Name,
            EventType = handler.EventType.Name,
            Position = handler.StartsFromNow ? await SourceOf(database, handler).FindEndAsync(cancellation) : null,
        };
        return await database.InTransactionAsync(
            async (db, _) =>
            {
                await db.LockAsync("sagaledger.handlers", cancellation);
                return await handler.RowIn(db).SingleOrDefaultAsync(cancellation) ?? db.Add(row).Entity;
            },
            cancellation);
    }

    public static IEventSource SourceOf(ApplicationDatabase database, HandlerRegistration handler) =>
        handler.TakesRefusals ? new RefusalSource(database, handler) : new FeedSource(database, handler);

    /// <summary>The row stays locked until the transaction ends, so of two instances only one can move it.</summary>
    /// <returns>False if the row no longer meets the conditions of the query.</returns>
    public static async Task<bool> MoveAsync(
        IQueryable<LedgerHandlerRow> row, string? to, CancellationToken cancellation) =>
        await row.ExecuteUpdateAsync(
            change => change.SetProperty(handler => handler.Position, to)
                .SetProperty(handler => handler.FailedEvent, (string?)null)
                .SetProperty(handler => handler.Error, (string?)null),
            cancellation) == 1;
}
