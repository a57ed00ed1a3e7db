using System.Collections.Concurrent;
using SagaLedger.Hosting.Following;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.RabbitMq.Events;

/// <summary>Follows each ledger's log and publishes its events: at least once, and in order.</summary>
internal sealed class EventPublisher : BackgroundService, IFollower
{
    private readonly Broker broker;
    private readonly OutageLog outage;
    private readonly FollowerLoop loop;
    private readonly ConcurrentStack<EventSender> idleSenders = new();

    public EventPublisher(
        Broker broker,
        Installation installation,
        LedgerRegistry ledgers,
        Sweeper sweeper,
        ILogger<EventPublisher> logger)
    {
        // Each holds one of the writers' connections while it publishes, and a broker that hangs must not get them all.
        var ledgersAtOnce = Math.Clamp(installation.WriterConnections / 2, 1, 3);
        (this.broker, outage) = (broker, new(logger, "Publishing events"));
        loop = new(this, ledgers, _ => outage, ledgersAtOnce, longestPause: TimeSpan.FromMilliseconds(500));
        ledgers.Appended += ledger => loop.Wake(ledger.Name);
        sweeper.Surveyed += backlog =>
        {
            if (backlog.UnpublishedLogs > 0)
                loop.Wake(backlog.Ledger);
        };
    }

    // While the broker is away, each sweep asks again.
    public async Task<ILogCursor?> TryLeaseAsync(OpenLedger ledger) =>
        broker.IsUp ? await ledger.Events.TryLeaseAsync() : null;

    public async Task DeliverAsync(LogBatch batch, CancellationToken cancellation)
    {
        var sender = idleSenders.TryPop(out var idle) ? idle : new(broker);
        try
        {
            foreach (var part in await batch.Ledger.Events.SplitAsync(batch.Entries))
            {
                cancellation.ThrowIfCancellationRequested();
                await PublishAsync(batch.Ledger, part, sender, cancellation);
                batch.DeliveredThrough = part[^1].Id;
            }
        }
        finally
        {
            idleSenders.Push(sender);
        }
    }

    /// <summary>
    /// Publishes what is due before stopping. Whatever is left, the next node to run will find in the log.
    /// </summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        for (var waited = 0; !loop.IsIdle && broker.IsUp && waited < 100; waited++)
            await Task.Delay(FollowerLoop.Rest, CancellationToken.None);

        await base.StopAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await new RefusedEvents(broker).RunAsync(stoppingToken);
        }
        finally
        {
            await loop.StopAsync();
            while (idleSenders.TryPop(out var sender))
                await sender.DisposeAsync();
        }
    }

    private async Task PublishAsync(
        OpenLedger ledger, IReadOnlyList<LogEntry> entries, EventSender sender, CancellationToken stopping)
    {
        // Starting the batch over would repeat it for every subscriber, so what could not be kept waits here.
        var unkept =
            await sender.SendAsync((await ledger.Events.OfAsync(entries)).ConvertAll(OutgoingMessage.Of));
        while (unkept.Count > 0)
        {
            outage.Failed($"{Topology.RefusedEvents} is full");
            await Task.Delay(TimeSpan.FromSeconds(1), stopping);
            unkept = await sender.KeepAsync(unkept);
        }
    }
}
