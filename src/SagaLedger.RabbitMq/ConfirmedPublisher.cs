using RabbitMQ.Client;
using SagaLedger.Hosting.Events;

namespace SagaLedger.RabbitMq;

/// <param name="MustArrive">
/// Whether reaching no queue is a failure. For an event it is not: nobody has subscribed.
/// </param>
internal sealed record OutgoingMessage(
    string Exchange, string RoutingKey, BasicProperties Properties, ReadOnlyMemory<byte> Body, bool MustArrive = false)
{
    public static OutgoingMessage Of(EventMessage message) => new(
        Client.Exchanges.Events,
        $"{message.Ledger}.{message.Type}",
        new BasicProperties
        {
            ContentType = "application/json",
            Persistent = true,
            Type = message.Type,
            MessageId = message.Id,
        },
        message.Body);
}

/// <summary>Publishes batches in order on one channel, and waits until the broker has confirmed each message.</summary>
internal sealed class ConfirmedPublisher(Broker broker) : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly SemaphoreSlim publishing = new(1);
    private Confirmations? current;

    /// <exception cref="BrokerUnavailableException">Any of the messages may or may not have been taken.</exception>
    public async Task PublishAsync(IReadOnlyList<OutgoingMessage> messages)
    {
        if (await OfferAsync(messages) is [var refused, ..])
            throw new BrokerUnavailableException($"a queue behind '{refused.Exchange}' refused a message");
    }

    /// <returns>The messages that some queue refused, as a full one may. Every other queue has taken them.</returns>
    /// <exception cref="BrokerUnavailableException">Any of the messages may or may not have been taken.</exception>
    public async Task<IReadOnlyList<OutgoingMessage>> OfferAsync(IReadOnlyList<OutgoingMessage> messages)
    {
        if (messages.Count == 0)
            return [];

        await publishing.WaitAsync();
        try
        {
            using var timeout = new CancellationTokenSource(Patience);
            if (current is not { Channel.IsOpen: true })
                current = new(await broker.OpenChannelAsync(confirms: true));

            // Each is written before the next begins. The client's own tracking would not keep their order.
            var confirmed = current.Expect(messages.Count);
            foreach (var (exchange, routingKey, properties, body, mustArrive) in messages)
                await current.Channel.BasicPublishAsync(
                    exchange, routingKey, mustArrive, properties, body, timeout.Token);

            if (await confirmed.WaitAsync(timeout.Token) is { } problem)
                throw new BrokerUnavailableException(problem);

            List<OutgoingMessage> refused = [.. current.Refused.Order().Select(index => messages[index])];

            // A channel that first met a quorum queue while its leader was dead can go on being refused for good.
            if (refused.Count > 0)
                await DropChannelAsync();

            return refused;
        }
        catch (Exception fault)
        {
            // After a message that was counted but never sent, confirmations would be taken for the wrong ones.
            await DropChannelAsync();
            if (!Broker.IsOutage(fault))
                throw;

            throw fault as BrokerUnavailableException ?? new BrokerUnavailableException(fault.Message, fault);
        }
        finally
        {
            publishing.Release();
        }
    }

    public async ValueTask DisposeAsync()
    {
        await DropChannelAsync();
        publishing.Dispose();
    }

    private async Task DropChannelAsync()
    {
        if (Interlocked.Exchange(ref current, null) is not { Channel: var channel })
            return;

        try
        {
            await channel.DisposeAsync();
        }
        catch (Exception fault) when (Broker.IsOutage(fault))
        {
            // It goes with its connection.
        }
    }

    private sealed class Confirmations
    {
        private readonly SortedSet<ulong> outstanding = [];
        private TaskCompletionSource<string?> batch = new();
        private ulong firstTag;
        private ulong lastTag;

        public Confirmations(IChannel channel)
        {
            Channel = channel;
            channel.BasicAcksAsync += (_, ack) => Settle(ack.DeliveryTag, ack.Multiple, isRefused: false);
            channel.BasicNacksAsync += (_, nack) => Settle(nack.DeliveryTag, nack.Multiple, isRefused: true);
            channel.BasicReturnAsync += (_, returned) => Fail($"no queue is bound to {returned.Exchange}");
            channel.ChannelShutdownAsync += (_, reason) => Fail(reason.ReplyText);
        }

        public IChannel Channel { get; }

        /// <summary>The places in the last batch of the messages that were refused.</summary>
        public List<int> Refused { get; } = [];

        /// <returns>Null once the next messages are all confirmed or refused, or what went wrong.</returns>
        public Task<string?> Expect(int count)
        {
            lock (outstanding)
            {
                Refused.Clear();
                firstTag = lastTag + 1;
                for (var i = 0; i < count; i++)
                    outstanding.Add(++lastTag);

                return (batch = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }
        }

        private Task Settle(ulong tag, bool andEarlier, bool isRefused)
        {
            lock (outstanding)
            {
                Remove(tag, isRefused);
                while (andEarlier && outstanding.Count > 0 && outstanding.Min < tag)
                    Remove(outstanding.Min, isRefused);

                if (outstanding.Count == 0)
                    batch.TrySetResult(null);
            }

            return Task.CompletedTask;
        }

        private void Remove(ulong tag, bool isRefused)
        {
            if (outstanding.Remove(tag) && isRefused)
                Refused.Add((int)(tag - firstTag));
        }

        private Task<bool> Fail(string problem) => Task.FromResult(batch.TrySetResult(problem));
    }
}
