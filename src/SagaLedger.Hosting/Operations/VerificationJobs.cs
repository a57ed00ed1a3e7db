using SagaLedger.Engine.Verification;

namespace SagaLedger.Hosting.Operations;

/// <summary>An audit that runs in the background of this node.</summary>
internal sealed class VerificationJob : IProgress<double>
{
    public required DateTime StartedAt { get; init; }

    /// <summary>How much of the log has been replayed, from 0 to 1.</summary>
    public double Progress { get; private set; }

    public VerificationReport? Result { get; internal set; }

    /// <summary>Why it could not finish.</summary>
    public string? Failure { get; internal set; }

    public bool IsRunning => Result is null && Failure is null;

    public void Report(double value) => Progress = value;
}

/// <summary>
/// Each ledger's latest audit. They run one at a time, since each takes a connection and a processor.
/// </summary>
internal sealed class VerificationJobs(TimeProvider clock, IHostApplicationLifetime? lifetime = null)
{
    private readonly Dictionary<int, VerificationJob> jobs = [];
    private Task last = Task.CompletedTask;

    public VerificationJob? Find(OpenLedger ledger)
    {
        lock (jobs)
            return jobs.GetValueOrDefault(ledger.Ledger.Id);
    }

    public void Start(OpenLedger ledger)
    {
        lock (jobs)
        {
            if (Find(ledger) is { IsRunning: true })
                return;

            var job = jobs[ledger.Ledger.Id] = new() { StartedAt = clock.GetUtcNow().UtcDateTime };
            last = RunAsync(last, ledger, job);
        }
    }

    private async Task RunAsync(Task before, OpenLedger ledger, VerificationJob job)
    {
        await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            job.Result = await ledger.Log.VerifyAsync(repair: false, job, lifetime?.ApplicationStopping ?? default);
        }
        catch (Exception fault)
        {
            job.Failure = fault.Message;
        }
    }
}
