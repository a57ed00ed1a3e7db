namespace SagaLedger.EntityFrameworkCore;

/// <summary>
/// Handles one type of a ledger's events. Inject the application's <c>DbContext</c> into the handler. Changes to that
/// context are saved in one transaction with the handler's position in the log, so each event makes them exactly once.
/// Any other effect, such as sending an email, may happen more than once.
/// </summary>
public interface ILedgerHandler<in T>
    where T : TypedEvent
{
    /// <summary>If this throws, nothing is saved, and the same event comes again after a pause.</summary>
    Task HandleAsync(T message, CancellationToken cancellationToken);
}

/// <summary>A handler's name, and the event at which it starts.</summary>
public sealed class LedgerHandlerOptions
{
    /// <summary>
    /// The name under which the handler's position is stored. By default it is the names of its class and its event, as
    /// in <c>MarkOrderPaid:TransferCommitted</c>. Set it to the old name before you rename the class, or the handler
    /// starts again from the beginning.
    /// </summary>
    public string? Name { get; set; }

    /// <summary>Whether a new handler skips the events that exist already.</summary>
    public bool StartFromNow { get; set; }
}
