namespace SagaLedger.Hosting.Workers;

internal sealed record ScheduleOptions
{
    public Schedule BlockHasher { get; init; } = Schedule.Parse("0 * * * * *");

    public int MaxBlockSize { get; init; } = 1_000;

    /// <summary>Null for never.</summary>
    public Schedule? BucketCleanUp { get; init; } = Schedule.Parse("0 0 * * * *");

    /// <summary>How long a deleted bucket can be restored.</summary>
    public TimeSpan BucketRetention { get; init; } = TimeSpan.FromHours(720);
}

/// <summary>
/// Hashes the logs of ASYNC ledgers in blocks, and purges deleted buckets. Any number of nodes may do so.
/// </summary>
internal sealed partial class ScheduledJobs(
    LedgerDatabase database, LedgerRegistry ledgers, HostingOptions options, ILogger<ScheduledJobs> logger)
        : BackgroundService
{
    private ScheduleOptions Schedules => options.Schedules;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        RepeatAsync(Schedules.BlockHasher, HashBlocksAsync, stoppingToken),
        RepeatAsync(Schedules.BucketCleanUp, PurgeBucketsAsync, stoppingToken));

    private async Task RepeatAsync(
        Schedule? schedule, Func<CancellationToken, Task> job, CancellationToken stopping)
    {
        var clock = options.Clock;
        while (schedule?.NextAfter(clock.GetUtcNow().UtcDateTime) is { } next)
        {
            // A timer cannot wait for months.
            while (next - clock.GetUtcNow() is { Ticks: > 0 } wait)
                await Task.Delay(
                    TimeSpan.FromMilliseconds(Math.Clamp(wait.TotalMilliseconds, 1, 86_400_000)), clock, stopping);

            await TryAsync("the catalog", () => job(stopping), stopping);
        }
    }

    private async Task HashBlocksAsync(CancellationToken stopping)
    {
        foreach (var ledger in (await database.Catalog.ListAsync()).Where(l => l.Features.HashLogs == HashMode.Async))
            await TryAsync(ledger.Name, async () =>
                await (await ledgers.GetAsync(ledger.Name)).Log.SealAsync(Schedules.MaxBlockSize, stopping), stopping);
    }

    private async Task PurgeBucketsAsync(CancellationToken stopping)
    {
        foreach (var (bucket, _, _) in (await database.Catalog.ListBucketsAsync()).Where(bucket => bucket.IsDeleted))
        {
            await TryAsync(
                bucket,
                async () =>
                {
                    if (await database.Catalog.PurgeAsync(bucket, Schedules.BucketRetention))
                        LogPurged(bucket);
                },
                stopping);
        }
    }

    private async Task TryAsync(string subject, Func<Task> work, CancellationToken stopping)
    {
        try
        {
            await work();
        }
        catch (Exception fault) when (!stopping.IsCancellationRequested)
        {
            LogFailed(subject, fault.Message);
        }
    }

    [LoggerMessage(LogLevel.Information, "Purged the deleted bucket {Bucket}")]
    private partial void LogPurged(string bucket);

    [LoggerMessage(LogLevel.Warning, "Scheduled work on {Subject} failed, and waits for its next time: {Reason}")]
    private partial void LogFailed(string subject, string reason);
}
