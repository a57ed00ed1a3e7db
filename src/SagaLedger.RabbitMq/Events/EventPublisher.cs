using System.Collections.Concurrent;
using System.Threading.Channels;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.RabbitMq.Events;

/// <summary>Follows each ledger's log and publishes its events: at least once, and in order.</summary>
internal sealed class EventPublisher : BackgroundService
{
    private const int Pumps = 3;

    // A short rest after each batch lets the next one be larger, which costs much less for each event.
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(20);

    private readonly Broker broker;
    private readonly LedgerRegistry ledgers;
    private readonly OutageLog outage;
    private readonly Channel<string> due = Channel.CreateUnbounded<string>();

    // The ledgers that are queued or being published, each with whether it was woken since its publishing began.
    private readonly ConcurrentDictionary<string, bool> active = new();

    public EventPublisher(
        Broker broker, LedgerRegistry ledgers, WriterServices writers, Sweeper sweeper, ILogger<EventPublisher> logger)
    {
        (this.broker, this.ledgers, outage) = (broker, ledgers, new(logger, "Publishing events"));
        writers.Appended += ledger => Wake(ledger.Name);
        sweeper.Surveyed += backlog =>
        {
            if (backlog.UnpublishedLogs > 0)
                Wake(backlog.Ledger);
        };
    }

    public void Wake(string ledger)
    {
        while (!active.TryUpdate(ledger, true, false) && !active.GetValueOrDefault(ledger))
        {
            if (active.TryAdd(ledger, true))
                due.Writer.TryWrite(ledger);
        }
    }

    /// <summary>
    /// Publishes what is due before stopping. Whatever is left, the next node to run will find in the log.
    /// </summary>
    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        for (var waited = 0; !active.IsEmpty && broker.IsUp && waited < 100; waited++)
            await Task.Delay(Rest, CancellationToken.None);

        await base.StopAsync(cancellationToken);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(Enumerable.Range(0, Pumps).Select(_ => PumpAsync(stoppingToken))
            .Append(new RefusedEvents(broker).RunAsync(stoppingToken)));

    private async Task PumpAsync(CancellationToken stopping)
    {
        await using var sender = new EventSender(broker);
        await foreach (var ledger in due.Reader.ReadAllAsync(stopping))
        {
            active[ledger] = false;
            var hasMore = await TryPublishBatchAsync(ledger, sender, stopping);
            _ = RequeueAsync(ledger, hasMore);
        }
    }

    private async Task RequeueAsync(string ledger, bool? hasMore)
    {
        if (hasMore is not true)
            await Task.Delay(hasMore is null ? 25 * Rest : Rest);

        if (hasMore is true || !active.TryRemove(KeyValuePair.Create(ledger, false)))
            due.Writer.TryWrite(ledger);
    }

    /// <returns>Whether more is surely waiting; null after a fault, which the next sweep makes good.</returns>
    private async Task<bool?> TryPublishBatchAsync(string name, EventSender sender, CancellationToken stopping)
    {
        if (!broker.IsUp)
            return null;

        try
        {
            if (await ledgers.FindAsync(name) is not { } ledger)
                return false;

            await using var cursor = await ledger.Stored.Log.TryLeaseEventsAsync();
            if (cursor is null || await cursor.ReadAsync() is not { Count: > 0 } entries)
                return false;

            await cursor.KeepDuringAsync(PublishAsync(ledger, entries, sender, stopping));
            await cursor.AdvanceAsync(entries[^1].Id);
            outage.Succeeded();
            return cursor.IsBehind;
        }
        catch (Exception fault)
        {
            outage.Failed(fault);
            return null;
        }
    }

    private async Task PublishAsync(
        OpenLedger ledger, IReadOnlyList<LogEntry> entries, EventSender sender, CancellationToken stopping)
    {
        // Starting the batch over would repeat it for every subscriber, so what could not be kept waits here.
        var unkept = await sender.SendAsync((await LedgerEvents.OfAsync(ledger, entries)).ConvertAll(OutgoingMessage.Of));
        while (unkept.Count > 0)
        {
            outage.Failed($"{Topology.RefusedEvents} is full");
            await Task.Delay(TimeSpan.FromSeconds(1), stopping);
            unkept = await sender.KeepAsync(unkept);
        }
    }
}
