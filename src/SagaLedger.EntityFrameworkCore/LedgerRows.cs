namespace SagaLedger.EntityFrameworkCore;

// These are public and unsealed because a context that uses lazy-loading proxies requires it of every entity.

/// <summary>A row of <c>ledger_outbox</c>: a command that is saved and not yet delivered.</summary>
public class LedgerOutboxRow
{
    /// <summary>Commands are delivered in this order.</summary>
    public virtual long Id { get; set; }

    /// <summary>The ledger's name.</summary>
    public virtual string Ledger { get; set; } = "";

    /// <summary>The kind of command, such as <c>transfer</c>.</summary>
    public virtual string Type { get; set; } = "";

    /// <summary>The command, as JSON.</summary>
    public virtual string Command { get; set; } = "";

    /// <summary>The size of that JSON.</summary>
    public virtual int Bytes { get; set; }

    /// <summary>The idempotency key of the batch that it is being sent in; null while it waits.</summary>
    public virtual string? BatchKey { get; set; }

    /// <summary>When it was enqueued.</summary>
    public virtual DateTimeOffset EnqueuedAt { get; set; }
}

/// <summary>A row of <c>ledger_refusals</c>: a refusal, kept until its handlers have committed.</summary>
public class LedgerRefusalRow
{
    /// <summary>Refusals are handled in this order.</summary>
    public virtual long Id { get; set; }

    /// <summary>The ledger's name.</summary>
    public virtual string Ledger { get; set; } = "";

    /// <summary><c>TransferRejected</c> or <c>CommandRefused</c>.</summary>
    public virtual string EventType { get; set; } = "";

    /// <summary>The event, as JSON.</summary>
    public virtual string Event { get; set; } = "";
}

/// <summary>A row of <c>ledger_handlers</c>: one handler's position in a ledger's events.</summary>
public class LedgerHandlerRow
{
    /// <summary>The ledger's name.</summary>
    public virtual string Ledger { get; set; } = "";

    /// <summary>The handler's name.</summary>
    public virtual string Name { get; set; } = "";

    /// <summary>The name of the type of event that it handles.</summary>
    public virtual string EventType { get; set; } = "";

    /// <summary>The id of the last event that the handler has handled or skipped. Null before the first.</summary>
    public virtual string? Position { get; set; }

    /// <summary>The id of the event that it is failing on, if it is.</summary>
    public virtual string? FailedEvent { get; set; }

    /// <summary>Why it is failing on that event.</summary>
    public virtual string? Error { get; set; }
}
