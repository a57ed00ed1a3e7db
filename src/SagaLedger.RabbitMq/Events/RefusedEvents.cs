using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace SagaLedger.RabbitMq.Events;

/// <summary>
/// Publishes again the events that a subscriber's queue refused. Each try is a repeat for every other subscriber, so it
/// tries only the oldest, and ever more rarely.
/// </summary>
internal sealed class RefusedEvents(Broker broker)
{
    private const ushort Prefetch = 32;

    private static readonly TimeSpan ShortestPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(15);

    private TimeSpan pause = ShortestPause;

    public async Task RunAsync(CancellationToken stopping)
    {
        await using var publisher = new ConfirmedPublisher(broker);
        while (true)
        {
            await Task.Delay(pause, stopping);
            if (!broker.HasRefusedEvents)
                pause = ShortestPause;

            if (!broker.IsUp || broker.QueueDepths.GetValueOrDefault(Topology.RefusedEvents) == 0)
                continue;

            pause = 2 * pause < LongestPause ? 2 * pause : LongestPause;
            try
            {
                await SendUntilRefusedAsync(publisher, stopping);
            }
            catch (Exception fault) when (Broker.IsOutage(fault))
            {
                // The queue has gone quiet, or the broker has, which logs that itself. What is left stays queued.
            }
        }
    }

    // Closing the channel puts what was not acknowledged back at the front, where an operator can see and purge it.
    private async Task SendUntilRefusedAsync(ConfirmedPublisher publisher, CancellationToken stopping)
    {
        await using var channel = await broker.OpenChannelAsync();
        var deliveries = Channel.CreateUnbounded<(ulong Tag, OutgoingMessage Event)>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
            Task.FromResult(deliveries.Writer.TryWrite((delivery.DeliveryTag, ToEvent(delivery))));

        await channel.BasicQosAsync(prefetchSize: 0, Prefetch, global: false, stopping);
        await channel.BasicConsumeAsync(Topology.RefusedEvents, autoAck: false, consumer, stopping);
        while (true)
        {
            using var quiet = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            quiet.CancelAfter(ShortestPause);
            var (tag, next) = await deliveries.Reader.ReadAsync(quiet.Token);
            if (await publisher.OfferAsync([next]) is not [])
                return;

            await channel.BasicAckAsync(tag, multiple: false, stopping);
            pause = ShortestPause;
        }
    }

    // An event has no headers but its trace. The others are the queue's.
    private static OutgoingMessage ToEvent(BasicDeliverEventArgs delivery) => new(
        Client.Exchanges.Events,
        delivery.RoutingKey,
        new BasicProperties(delivery.BasicProperties)
        {
            Headers = delivery.BasicProperties.Headers?.Where(header => header.Key is "traceparent" or "tracestate")
                .ToDictionary() is { Count: > 0 } trace ? trace : null,
        },
        delivery.Body.ToArray());
}
