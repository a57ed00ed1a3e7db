using System.Collections.Concurrent;
using SagaLedger.Hosting.Following;
using SagaLedger.Hosting.Monitoring;
using SagaLedger.Hosting.Workers;
using SagaLedger.Postgres.Catalog;
using SagaLedger.Postgres.Following;

namespace SagaLedger.Hosting.Pipelines;

/// <summary>
/// Gives each exporter, and the HTTP publisher, a loop, and wakes it for the ledgers that it is behind on. Any number
/// of nodes may do so.
/// </summary>
internal sealed class PipelineRunner(
    LedgerDatabase database,
    LedgerRegistry ledgers,
    SinkClient http,
    WriterServices writers,
    Gauges gauges,
    HostingOptions options,
    ILogger<PipelineRunner> logger) : BackgroundService
{
    private const int LedgersAtOnce = 8;

    private readonly ConcurrentDictionary<Guid, Lazy<FollowerLoop>> loops = [];
    private readonly ConcurrentDictionary<string, ILookup<string, StoredFollower>> byBucket = [];
    private readonly ConcurrentDictionary<string, OutageLog> outages = [];
    private volatile bool isRunning;

    private FollowerOptions Settings => options.Followers;

    private bool RunsPipelines => Settings.HasExporters && options.IsWorker;

    /// <summary>Spares a follower the wait for the next survey, if this process runs it.</summary>
    public void Wake(string ledger, Guid exporter)
    {
        if (isRunning && (exporter == StoredFollower.Publisher || RunsPipelines))
            loops.GetOrAdd(exporter, id => new(() => NewLoop(id))).Value.Wake(ledger);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (!RunsPipelines && Settings.Publisher is null)
            return;

        AddGauge("sagaledger.follower.lag", "Log entries that are not yet delivered", follower => follower.Lag);
        AddGauge("sagaledger.follower.failing", "1 while the last delivery failed", f => f.LastError is null ? 0 : 1);
        writers.Appended += WakeFollowersOf;
        isRunning = true;

        // Each server has a survey of its own, so that one that is down delays no other.
        await Task.WhenAll(database.Servers.Select(server => WatchAsync(server, stoppingToken)));
        isRunning = false;
        await Task.WhenAll(loops.Values.Select(loop => loop.Value.StopAsync()));
    }

    private void AddGauge(string name, string description, Func<StoredFollower, double> measure) =>
        gauges.Add(name, unit: null, description, "follower", () =>
            from bucket in byBucket.Values
            from follower in bucket.SelectMany(ofLedger => ofLedger)
            select ($"{follower.Ledger}/{(follower.IsPublisher ? "publisher" : follower.Id)}", measure(follower)));

    private void WakeFollowersOf(Ledger ledger)
    {
        if (!byBucket.TryGetValue(ledger.Bucket, out var followers))
            return;

        foreach (var follower in followers[ledger.Name].Where(follower => follower.IsEnabled))
            Wake(ledger.Name, follower.Exporter);
    }

    private async Task WatchAsync(PostgresServer server, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            await TryAsync($"Surveying the followers on {server.Name ?? "PostgreSQL"}", () => SurveyAsync(server));
            await Task.Delay(Settings.PullInterval, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task SurveyAsync(PostgresServer server)
    {
        var running = loops.Keys;
        HashSet<Guid> wanted = RunsPipelines ? [.. (await database.ListExportersAsync()).Select(e => e.Id)] : [];
        if (Settings.Publisher is not null)
            wanted.Add(StoredFollower.Publisher);

        foreach (var deleted in running.Except(wanted))
        {
            if (loops.TryRemove(deleted, out var loop))
                await loop.Value.StopAsync();
        }

        var buckets = wanted.Count == 0 ? [] : (await database.Catalog.ListBucketsAsync()).FindAll(b => !b.IsDeleted);
        foreach (var gone in byBucket.Keys.Except(buckets.Select(bucket => bucket.Name)))
            byBucket.TryRemove(gone, out _);

        foreach (var (bucket, _, _) in buckets.Where(bucket => bucket.Server == server.Name))
            await TryAsync($"Surveying the followers in {bucket}", () => SurveyAsync(bucket, server.Name, wanted));
    }

    private async Task SurveyAsync(string bucket, string? server, HashSet<Guid> wanted)
    {
        if (Settings.Publisher is not null)
            await database.AddPublishersAsync(bucket, server);

        var followers = (await database.ListFollowersAsync(bucket, server)).FindAll(f => wanted.Contains(f.Exporter));
        byBucket[bucket] = followers.ToLookup(follower => follower.Ledger);
        foreach (var follower in followers.Where(follower => follower is { IsEnabled: true, Lag: > 0 }))
            Wake(follower.Ledger, follower.Exporter);
    }

    private async Task TryAsync(string subject, Func<Task> work)
    {
        try
        {
            await work();
            if (outages.TryRemove(subject, out var ended))
                ended.Succeeded();
        }
        catch (Exception fault)
        {
            outages.GetOrAdd(subject, _ => new(logger, subject)).Failed(fault);
        }
    }

    private FollowerLoop NewLoop(Guid exporter)
    {
        var name = exporter == StoredFollower.Publisher ? "the HTTP publisher" : $"exporter {exporter}";
        return new(
            new Follower(exporter, database, http, Settings),
            ledgers,
            ledger => new(logger, $"Delivery from {ledger} to {name}"),
            LedgersAtOnce,
            Settings.RetryPeriod);
    }

    private sealed class Follower(Guid exporter, LedgerDatabase database, SinkClient http, FollowerOptions settings)
        : IFollower
    {
        // Well within a lease, which is not renewed meanwhile.
        private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

        public Task<ILogCursor?> TryLeaseAsync(OpenLedger ledger) =>
            ledger.Log.Followers.TryLeaseAsync(exporter, settings.PageSize);

        public async Task DeliverAsync(LogBatch batch, CancellationToken cancellation)
        {
            var driver = exporter == StoredFollower.Publisher ? settings.Publisher! : await ReadDriverAsync(batch);
            await driver.DeliverAsync(batch, http, cancellation);
        }

        // It is read for each batch, so nothing that is written after a change goes to the old target.
        private async Task<IDriver> ReadDriverAsync(LogBatch batch)
        {
            var stored = await database.FindExporterAsync(exporter)
                ?? throw new DeliveryException("The exporter has been deleted.");
            batch.IsStillWanted = async () => await database.FindExporterAsync(exporter).WaitAsync(Patience) == stored;
            return Drivers.Parse(stored.Driver, stored.Config);
        }
    }
}
