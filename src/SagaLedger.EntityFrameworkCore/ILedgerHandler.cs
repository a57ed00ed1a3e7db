namespace SagaLedger.EntityFrameworkCore;

/// <summary>
/// Handles one type of a ledger's events. It gets the application's context by injection. What it changes there is
/// saved in one transaction with its position, so each event has that effect once. Any other effect, such as an email,
/// may happen again.
/// </summary>
public interface ILedgerHandler<in T>
    where T : TypedEvent
{
    /// <summary>If this throws, nothing is saved, and the same event comes again after a pause.</summary>
    Task HandleAsync(T message, CancellationToken cancellationToken);
}

/// <summary>How a handler is known, and where it starts.</summary>
public sealed class LedgerHandlerOptions
{
    /// <summary>
    /// The name that its position is kept under. By default it is the names of its class and its event, as in
    /// <c>MarkOrderPaid:TransferCommitted</c>. Set it before you rename the class, or the handler starts over.
    /// </summary>
    public string? Name { get; set; }

    /// <summary>Whether a handler that has no position yet passes over the events that exist already.</summary>
    public bool StartFromNow { get; set; }
}
