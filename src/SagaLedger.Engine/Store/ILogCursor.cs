namespace SagaLedger.Engine.Store;

/// <summary>
/// One follower's place in a log, leased for one batch. One process at a time has it, which keeps deliveries in order.
/// </summary>
public interface ILogCursor : IAsyncDisposable
{
    /// <summary>Where the log ended when the lease was taken.</summary>
    long End { get; }

    /// <summary>The next entries, up to <see cref="End"/>. They are as durable as a commit.</summary>
    Task<IReadOnlyList<LogEntry>> ReadAsync();

    /// <summary>Keeps the lease while a slow receiver takes its time. Call it every second.</summary>
    /// <returns>False if the delivery must end.</returns>
    Task<bool> RenewAsync();

    /// <summary>Records how the batch went.</summary>
    /// <param name="deliveredThrough">Null if nothing was delivered.</param>
    /// <param name="pause">How long no node may try again. An infinite one stops the follower.</param>
    Task FinishAsync(long? deliveredThrough, string? error, TimeSpan? pause = null);
}
