using System.Collections.Concurrent;
using System.Diagnostics;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Workers;

/// <summary>
/// Looks in the database for work that nobody is doing: interrupted turns, holds past their deadline, and events not
/// yet published. All of it goes through locks and the writer, so any number of nodes may sweep at once.
/// </summary>
internal sealed class Sweeper(
    LedgerDatabase database, LedgerRegistry ledgers, HostingOptions options, ILogger<Sweeper> logger)
    : BackgroundService
{
    private static readonly TimeSpan ShortestPause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(2);

    // A younger turn most likely has a live writer.
    private static readonly TimeSpan Interrupted = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<int, Task> working = new();
    private readonly ConcurrentDictionary<string, OutageLog> outages = new();
    private readonly ConcurrentDictionary<string, IReadOnlyList<Backlog>> latest = new();
    private readonly ConcurrentDictionary<string, (long Age, long ReadAt)> snapshots = new();

    /// <summary>Raised for each ledger in each sweep.</summary>
    public event Action<Backlog>? Surveyed;

    /// <summary>What the last sweep found.</summary>
    public IEnumerable<Backlog> Backlogs => latest.Values.SelectMany(backlogs => backlogs);

    /// <summary>For each server, the age of its oldest snapshot in transactions.</summary>
    public IEnumerable<(string Server, double Age)> SnapshotAges =>
        snapshots.Select(server => (server.Key, (double)server.Value.Age));

    /// <summary>Every node recovers interrupted sagas before it reports ready, worker or not.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await Task.WhenAll(database.Servers.Select(server => SweepAsync(server, isStartUp: true)));
        await Task.WhenAll(working.Values);
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await Task.WhenAll(working.Values);
    }

    // Each server has a loop of its own, so that one that is down delays no other.
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => !options.IsWorker
        ? Task.CompletedTask
        : Task.WhenAll(database.Servers.Select(async server =>
        {
            while (!stoppingToken.IsCancellationRequested)
            {
                var start = Stopwatch.GetTimestamp();
                var pause = await SweepAsync(server, isStartUp: false)
                    ? 20 * Stopwatch.GetElapsedTime(start)
                    : LongestPause;
                await Task.Delay(TimeSpan.FromTicks(
                    Math.Clamp(pause.Ticks, ShortestPause.Ticks, LongestPause.Ticks)), stoppingToken);
            }
        }));

    private Task<bool> SweepAsync(PostgresServer server, bool isStartUp) =>
        TryAsync($"Sweeping {server.Name ?? "PostgreSQL"}", async () =>
    {
        var buckets = (await database.Catalog.ListBucketsAsync()).FindAll(bucket => !bucket.IsDeleted);
        foreach (var gone in latest.Keys.Except(buckets.Select(bucket => bucket.Name)))
            latest.TryRemove(gone, out _);

        var (name, now) = (server.Name ?? "main", Environment.TickCount64);
        if (!isStartUp && now - snapshots.GetValueOrDefault(name).ReadAt > LongestPause.TotalMilliseconds)
            snapshots[name] = (await server.ReadOldestSnapshotAgeAsync(), now);

        foreach (var (bucket, _, _) in buckets.Where(bucket => bucket.Server == server.Name))
        {
            await TryAsync($"Sweeping bucket {bucket}", rethrowOutage: true, work: async () =>
            {
                foreach (var backlog in latest[bucket] = await database.ReadBacklogsAsync(bucket, server.Name))
                    Dispatch(backlog, isStartUp);
            });
        }
    });

    private void Dispatch(Backlog backlog, bool isStartUp)
    {
        Surveyed?.Invoke(backlog);

        var now = options.Clock.GetUtcNow().UtcDateTime;
        var isInterrupted = backlog.ReservedSince is { } since && (isStartUp || (now - since).Duration() > Interrupted);
        var hasOverdueHolds = options.IsWorker && !isStartUp && backlog.NextDeadline <= now;
        if ((isInterrupted || hasOverdueHolds)
            && working.GetValueOrDefault(backlog.LedgerId, Task.CompletedTask).IsCompleted)
            working[backlog.LedgerId] = TryAsync(
                $"Background work on {backlog.Ledger}", () => WorkAsync(backlog.Ledger, isInterrupted));
    }

    private async Task WorkAsync(string name, bool isInterrupted)
    {
        if (await ledgers.FindAsync(name) is not { } ledger)
            return;

        if (isInterrupted)
            await ledger.Sagas.RecoverAsync(new());

        for (var isBehind = options.IsWorker; isBehind && ExecuteTask is { IsCompleted: false };)
            isBehind = await ledger.Sagas.ExpireSomeHoldsAsync();
    }

    private async Task<bool> TryAsync(string subject, Func<Task> work, bool rethrowOutage = false)
    {
        try
        {
            await work();
            if (outages.TryRemove(subject, out var ended))
                ended.Succeeded();

            return true;
        }
        catch (Exception fault) when (!(rethrowOutage && fault is StoreUnavailableException))
        {
            outages.GetOrAdd(subject, _ => new(logger, subject)).Failed(fault);
            return false;
        }
    }
}
