using Microsoft.Extensions.Logging;
using Polly;
using Polly.Retry;
using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>What the writers of one process share.</summary>
public sealed partial class WriterServices
{
    /// <param name="jitter">Random numbers from 0 to 1 that spread retries out.</param>
    public WriterServices(TimeProvider clock, ILogger logger, Func<double>? jitter = null)
    {
        (Clock, Logger) = (clock, logger);
        Retries = new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddRetry(new RetryStrategyOptions
            {
                MaxRetryAttempts = 5,
                Delay = TimeSpan.FromMilliseconds(10),
                BackoffType = DelayBackoffType.Exponential,
                UseJitter = true,
                Randomizer = jitter ?? Random.Shared.NextDouble,
                ShouldHandle = attempt => new(IsWorthRetrying(attempt.Outcome.Exception, attempt.AttemptNumber)),
            })
            .Build();
    }

    /// <summary>Raised after a turn has appended to a ledger's log.</summary>
    public event Action<Ledger>? Appended;

    /// <summary>Completes when the state machine is warm, so that the first turn need not wait for it.</summary>
    public static Task Ready => SagaStepper.Ready;

    /// <summary>Starts a writer's loop. A simulation replaces the thread pool here.</summary>
    public Action<Func<Task>> Start { get; init; } = work => Task.Run(work);

    /// <summary>
    /// From this many waiting writes on, resolving them while the last turn is written gains more than waiting for
    /// more.
    /// </summary>
    public int Crowd { get; init; } = 24;

    /// <summary>Whether a write that breaks its ledger's schemas is refused, or only logged.</summary>
    public bool EnforcesSchemas { get; init; }

    public AccountCache Cache { get; init; } = new(budgetBytes: 64 << 20);

    public Telemetry? Telemetry { get; init; }

    internal TimeProvider Clock { get; }

    internal ILogger Logger { get; }

    internal ResiliencePipeline Retries { get; }

    internal void Report(Ledger ledger, Turn turn)
    {
        Telemetry?.Record(ledger, turn);
        if (turn.Plan!.Draft.Changes.Logs.Count > 0)
            Appended?.Invoke(ledger);

        if (turn.Plan.Planner.Breaches is [var first, ..] breaches)
            LogBreaches(Logger, breaches.Count, ledger.Name, first.Message);
    }

    [LoggerMessage(LogLevel.Warning, "Strict mode would have refused {Count} write(s) to ledger {Ledger}: {Reason}")]
    private static partial void LogBreaches(ILogger logger, int count, string ledger, string reason);

    // A fault that took a whole timeout to show is tried once more, not five times: callers want their 503 promptly.
    private static bool IsWorthRetrying(Exception? fault, int retriesSoFar) =>
        fault is StoreUnavailableException outage && (retriesSoFar == 0 || !outage.IsTimeout);
}
