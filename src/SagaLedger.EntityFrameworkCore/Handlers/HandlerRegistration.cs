namespace SagaLedger.EntityFrameworkCore.Handlers;

/// <param name="HandleAsync">Finds the handler in a scope, and gives it an event.</param>
internal sealed record HandlerRegistration(
    Type ContextType,
    string Ledger,
    string Name,
    Type EventType,
    bool StartsFromNow,
    Func<IServiceProvider, TypedEvent, CancellationToken, Task> HandleAsync)
{
    /// <summary>Refusals have no place in the log, so their handlers read the outbox's table of them.</summary>
    public bool TakesRefusals => EventType == typeof(TransferRejected) || EventType == typeof(CommandRefused);

    public IQueryable<LedgerHandlerRow> RowIn(DbContext db) =>
        db.Set<LedgerHandlerRow>().AsNoTracking().Where(row => row.Ledger == Ledger && row.Name == Name);
}
