namespace SagaLedger.Hosting.Following;

/// <summary>Something that takes entries out of ledgers, with a stored cursor on each.</summary>
internal interface IFollower
{
    /// <returns>Null when this process has nothing to do for now.</returns>
    Task<ILogCursor?> TryLeaseAsync(OpenLedger ledger);

    /// <summary>Completes once the receiver has the whole batch.</summary>
    Task DeliverAsync(LogBatch batch, CancellationToken cancellation);
}

/// <summary>Entries on their way out.</summary>
internal sealed class LogBatch(OpenLedger ledger, IReadOnlyList<LogEntry> entries)
{
    public OpenLedger Ledger => ledger;

    public IReadOnlyList<LogEntry> Entries => entries;

    /// <summary>A follower that sends in parts notes its progress here, so a failure repeats only the rest.</summary>
    public long? DeliveredThrough { get; set; }

    /// <summary>Is asked once a second. If the receiver has been replaced, the delivery is broken off.</summary>
    public Func<Task<bool>> IsStillWanted { get; set; } = () => Task.FromResult(true);
}

/// <summary>A receiver's failure, in words that hold no secret and nothing of its answer.</summary>
internal sealed class DeliveryException(string message) : Exception(message)
{
    public int? Status { get; init; }

    /// <summary>How long the receiver has asked to be left alone; infinite for one that is gone.</summary>
    public TimeSpan? Pause { get; init; }
}
