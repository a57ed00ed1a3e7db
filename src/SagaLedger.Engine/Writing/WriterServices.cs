using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>What the writers of one process share.</summary>
/// <param name="jitter">Random numbers from 0 to 1 that spread retries out.</param>
public sealed partial class WriterServices(TimeProvider clock, ILogger logger, Func<double>? jitter = null)
{
    private const int MostRetries = 5;

    /// <summary>Raised after a turn has appended to a ledger's log.</summary>
    public event Action<Ledger>? Appended;

    /// <summary>Completes when the state machine is warm, so that the first turn need not wait for it.</summary>
    public static Task Ready => SagaStepper.Ready;

    /// <summary>Starts a writer's loop. A simulation replaces the thread pool here.</summary>
    public Action<Func<Task>> Start { get; init; } = work => Task.Run(work);

    /// <summary>
    /// From this many waiting writes on, planning them while the last turn is finalized gains more than waiting for
    /// a larger turn.
    /// </summary>
    public int Crowd { get; init; } = 24;

    /// <summary>Whether a write that breaks its ledger's schemas is refused, or only logged.</summary>
    public bool EnforcesSchemas { get; init; }

    public AccountCache Cache { get; init; } = new(budgetBytes: 64 << 20);

    public Telemetry? Telemetry { get; init; }

    internal TimeProvider Clock => clock;

    internal ILogger Logger => logger;

    /// <summary>A fault that took a whole timeout to show is tried only once more: callers want a prompt 503.</summary>
    internal static bool IsWorthRetrying(StoreUnavailableException outage, int retriesSoFar) =>
        !outage.WasRetried && retriesSoFar < (outage.IsTimeout ? 1 : MostRetries);

    /// <summary>About 10 ms at first, and twice as long each time.</summary>
    internal Task WaitBeforeRetryAsync(int retriesSoFar)
    {
        var spread = 0.5 + (jitter?.Invoke() ?? Random.Shared.NextDouble());
        return Task.Delay(TimeSpan.FromMilliseconds((10 << retriesSoFar) * spread), clock);
    }

    /// <summary>Turns serve many callers, so they must not inherit one caller's trace or logging scope.</summary>
    internal void StartApart(Func<Task> work)
    {
        using (ExecutionContext.SuppressFlow())
            Start(work);
    }

    internal void Report(Ledger ledger, Answered turn)
    {
        try
        {
            if (turn.Plan.Draft.Changes.Logs.Count > 0)
                Appended?.Invoke(ledger);

            Telemetry?.Record(ledger, turn);
        }
        catch (Exception fault)
        {
            // The turn is committed. An application's own listener to metrics or traces must not make it look failed.
            LogFailedListener(logger, fault, ledger.Name);
        }

        if (turn.Plan.Breaches is [var first, ..] breaches)
            LogBreaches(logger, breaches.Count, ledger.Name, first.Message);
    }

    [LoggerMessage(LogLevel.Error, "A listener for the commits of ledger {Ledger} failed")]
    private static partial void LogFailedListener(ILogger logger, Exception fault, string ledger);

    [LoggerMessage(LogLevel.Warning, "Strict mode would have refused {Count} write(s) to ledger {Ledger}: {Reason}")]
    private static partial void LogBreaches(ILogger logger, int count, string ledger, string reason);
}
