using System.Diagnostics.Metrics;
using SagaLedger.Hosting;

namespace SagaLedger.EntityFrameworkCore;

/// <summary>The retries, the log and the metrics of one outbox or one handler.</summary>
/// <param name="name">The handler's name, or "outbox".</param>
internal sealed partial class Worker(IServiceProvider services, string name, string ledger)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(10);

    private readonly Counter<long> outcomes = services.GetRequiredService<IMeterFactory>()
        .Create(SagaLedgerOptions.TelemetryName)
        .CreateCounter<long>(
            name == "outbox" ? "sagaledger.outbox.commands" : "sagaledger.handler.events",
            description: "By outcome. Each attempt that throws counts as failed.");

    private volatile string? problem;
    private int failures;

    public ILogger Logger { get; } = services.GetRequiredService<ILogger<Worker>>();

    /// <summary>Why the last attempt failed; null if it did not.</summary>
    public string? Problem => problem;

    public void Count(string outcome, int count) =>
        outcomes.Add(count, new("ledger", ledger), new("worker", name), new("outcome", outcome));

    public void NoteProgress() => (problem, failures) = (null, 0);

    /// <summary>Runs work until it returns or the application stops, with ever longer pauses.</summary>
    public async Task RetryAsync(Func<Task> work, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await work();
                NoteProgress();
                return;
            }
            catch (Exception) when (stopping.IsCancellationRequested)
            {
                // What was cut off has not committed, and is done again after the next start.
            }
            catch (Exception fault)
            {
                problem = $"{name} of the ledger {ledger} is failing: {fault.GetBaseException().Message}";
                Count("failed", 1);
                LogFailure(Logger, fault, name, ledger);
                var pause = FirstPause * Math.Pow(2, Math.Min(failures++, 10));
                await Task.Delay(pause < LongestPause ? pause : LongestPause, stopping)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Worker} of the ledger {Ledger} failed, and is tried again")]
    private static partial void LogFailure(ILogger logger, Exception fault, string worker, string ledger);
}
