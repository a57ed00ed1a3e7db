using System.Collections.Concurrent;
using System.Diagnostics;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.RabbitMq;

/// <summary>
/// Keeps our exchanges, queues and bindings in place, and counts what waits in the queues. The broker tells nobody of a
/// deleted exchange, and AMQP cannot ask whether a binding exists, so each look declares them all again.
/// </summary>
internal sealed partial class TopologyWatch(Broker broker, BrokerOptions options, ILogger logger)
{
    private static readonly TimeSpan Overdue = TimeSpan.FromSeconds(5);

    private readonly OutageLog outage = new(logger, "The connection to RabbitMQ");
    private readonly OutageLog refusals = new(logger, "Delivering events to every subscriber");
    private readonly Lock gate = new();
    private Task running = Task.CompletedTask;
    private Task? next;
    private long startedAt;
    private volatile bool isInPlace;
    private volatile bool hasRefusedEvents;

    public ConcurrentDictionary<string, uint> QueueDepths { get; } = new();

    /// <summary>Whether the last look left everything in place, and none has hung since.</summary>
    public bool IsInPlace =>
        isInPlace && (running.IsCompleted || Stopwatch.GetElapsedTime(Volatile.Read(ref startedAt)) < Overdue);

    public bool HasRefusedEvents => hasRefusedEvents;

    /// <summary>Completes after a look that began no sooner than this call. Callers at one time share it.</summary>
    public Task LookAsync()
    {
        lock (gate)
            return next ??= LookAfterAsync(running);
    }

    private async Task LookAfterAsync(Task earlier)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        lock (gate)
            (startedAt, running, next) = (Stopwatch.GetTimestamp(), next!, null);

        try
        {
            await FindDeletedExchangeAsync();
            await DeclareAsync();
            isInPlace = true;
            outage.Succeeded();
        }
        catch (Exception fault)
        {
            isInPlace = false;
            outage.Failed(fault);
        }
    }

    private async Task FindDeletedExchangeAsync()
    {
        await using var channel = await broker.OpenChannelAsync();
        foreach (var exchange in Topology.ExchangesOf(options.Queues))
        {
            try
            {
                await channel.ExchangeDeclarePassiveAsync(exchange);
            }
            catch (OperationInterruptedException fault) when (fault.ShutdownReason?.ReplyCode == Constants.NotFound)
            {
                isInPlace = false;
                LogDeleted(exchange);
                return;
            }
        }
    }

    private async Task DeclareAsync()
    {
        await using var channel = await broker.OpenChannelAsync();
        var queues = await Topology.DeclareAsync(channel, options.Queues);
        foreach (var queue in queues)
            QueueDepths[queue.QueueName] = queue.MessageCount;

        // The count leaves out what a node holds while it tries again. It consumes the queue only then.
        var refused = queues.Single(queue => queue.QueueName == Topology.RefusedEvents);
        hasRefusedEvents = refused.MessageCount > 0 || refused.ConsumerCount > 0;
        if (hasRefusedEvents)
            refusals.Failed($"a subscriber's queue is full or down. Its events wait in {refused.QueueName}");
        else
            refusals.Succeeded();
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The exchange {Exchange} was deleted, and is declared again. Queues that are not ours must be bound again")]
    private partial void LogDeleted(string exchange);
}
