using Microsoft.Extensions.Diagnostics.HealthChecks;
using SagaLedger.EntityFrameworkCore.Handlers;

namespace SagaLedger.EntityFrameworkCore.Outbox;

/// <summary>Keeps a delivery running for each ledger that has commands waiting.</summary>
/// <param name="only">The ledger to deliver to; null for all.</param>
internal sealed class OutboxService(IServiceProvider services, Type contextType, string? only)
    : BackgroundService, IHealthCheck
{
    // Commands that another process saved, or that a dead one left, wait at most this long.
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan OthersTurn = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Overdue = TimeSpan.FromMinutes(1);

    private readonly ApplicationDatabase database = new(services, contextType);
    private readonly Worker lookout = new(services, "outbox", only ?? "*");
    private readonly Dictionary<string, (Task Delivering, Worker Worker)> deliveries = [];

    // Each delivery holds one of the application's connections while the ledger answers.
    private readonly SemaphoreSlim connections = new(4);

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        string? problem;
        lock (deliveries)
            problem = deliveries.Values.Select(each => each.Worker.Problem).Prepend(lookout.Problem).Max();

        if (problem is not null)
            return HealthCheckResult.Degraded(problem);

        // This also finds commands for a ledger that no outbox delivers to.
        var oldest = await database.UseAsync(db => db.Set<LedgerOutboxRow>().OrderBy(row => row.Id)
            .Select(row => new { row.Ledger, row.EnqueuedAt }).FirstOrDefaultAsync(cancellationToken));
        return TimeProvider.System.GetUtcNow() - oldest?.EnqueuedAt > Overdue
            ? HealthCheckResult.Degraded($"A command for the ledger {oldest?.Ledger} has waited for over a minute.")
            : HealthCheckResult.Healthy();
    }

    public override void Dispose()
    {
        base.Dispose();
        connections.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await lookout.RetryAsync(
            () => HandlerPositions.AddRefusalHandlersAsync(services, database, stoppingToken), stoppingToken);
        while (!stoppingToken.IsCancellationRequested)
        {
            var committed = CommitSignal.Next;
            await lookout.RetryAsync(() => StartDeliveriesAsync(stoppingToken), stoppingToken);

            // A delivery finds new commands by itself, but may end just as one commits. So its end is a reason to look.
            Task[] running = [.. deliveries.Values.Select(each => each.Delivering)];
            var next = only is not null && running is [var busy] ? busy : Task.WhenAny([committed, .. running]);
            await next.WaitAsync(Poll, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await Task.WhenAll(deliveries.Values.Select(each => each.Delivering));
    }

    private async Task StartDeliveriesAsync(CancellationToken stopping)
    {
        lock (deliveries)
        {
            foreach (var (ledger, _) in deliveries.Where(each => each.Value.Delivering.IsCompleted).ToList())
                deliveries.Remove(ledger);
        }

        var waiting = await database.UseAsync(db =>
        {
            var ledgers = db.Set<LedgerOutboxRow>().Select(row => row.Ledger);
            return only is null
                ? ledgers.Distinct().ToListAsync(stopping)
                : ledgers.Where(name => name == only).OrderBy(name => name).Take(1).ToListAsync(stopping);
        });
        foreach (var ledger in waiting.Where(ledger => !deliveries.ContainsKey(ledger)))
        {
            var worker = new Worker(services, "outbox", ledger);
            var delivering = Task.Run(() => DeliverAllAsync(ledger, worker, stopping), CancellationToken.None);
            lock (deliveries)
                deliveries[ledger] = (delivering, worker);
        }
    }

    private async Task DeliverAllAsync(string ledger, Worker worker, CancellationToken stopping)
    {
        var (delivery, state) = (new OutboxDelivery(database, ledger, worker), DeliveryState.HasMore);
        while (state != DeliveryState.Empty && !stopping.IsCancellationRequested)
            await worker.RetryAsync(DeliverBatchAsync, stopping);

        async Task DeliverBatchAsync()
        {
            await connections.WaitAsync(stopping);
            try
            {
                state = await delivery.DeliverBatchAsync(stopping);
            }
            finally
            {
                connections.Release();
            }

            if (state == DeliveryState.Taken)
                await Task.Delay(OthersTurn, stopping);
        }
    }
}
