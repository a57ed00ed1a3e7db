using SagaLedger.EntityFrameworkCore.Handlers;

namespace SagaLedger.EntityFrameworkCore;

/// <summary>Lets an operator inspect and repair handlers. A change affects every instance of the application.</summary>
public static class LedgerHandlers
{
    /// <summary>Lists each handler with its position, and the event that it is failing on.</summary>
    public static async Task<IReadOnlyList<LedgerHandlerRow>> ListLedgerHandlersAsync(
        this DbContext db, CancellationToken cancellationToken = default) =>
        await db.Set<LedgerHandlerRow>().AsNoTracking().OrderBy(row => row.Ledger).ThenBy(row => row.Name)
            .ToListAsync(cancellationToken);

    /// <summary>Skips the event that a handler is failing on.</summary>
    /// <param name="handler">The handler as you listed it. That names the event, so a retry skips no other.</param>
    /// <returns>False if the handler is not failing on that event.</returns>
    public static async Task<bool> SkipFailedEventAsync(
        this DbContext db, LedgerHandlerRow handler, CancellationToken cancellationToken = default) =>
        handler.FailedEvent is { } failed
        && await HandlerPositions.MoveAsync(
            RowOf(db, handler).Where(row => row.FailedEvent == failed), to: failed, cancellationToken);

    /// <summary>
    /// Gives a handler a new position. A handler that has stopped with <c>HISTORY_CHANGED</c> needs one.
    /// </summary>
    /// <param name="after">An event's id, or <see cref="ILedger.GetEndOfEventsAsync"/>. Null for the start.</param>
    /// <returns>False if the handler has moved since it was listed.</returns>
    public static Task<bool> MoveLedgerHandlerAsync(
        this DbContext db, LedgerHandlerRow handler, string? after, CancellationToken cancellationToken = default) =>
        HandlerPositions.MoveAsync(
            RowOf(db, handler).Where(row => row.Position == handler.Position), after, cancellationToken);

    private static IQueryable<LedgerHandlerRow> RowOf(DbContext db, LedgerHandlerRow handler) =>
        db.Set<LedgerHandlerRow>().Where(row => row.Ledger == handler.Ledger && row.Name == handler.Name);
}
