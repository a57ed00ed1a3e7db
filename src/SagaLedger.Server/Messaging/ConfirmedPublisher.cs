using RabbitMQ.Client;

namespace SagaLedger.Server.Messaging;

/// <param name="MustArrive">
/// Whether reaching no queue is a failure. For an event it is not: nobody has subscribed.
/// </param>
internal sealed record OutgoingMessage(
    string Exchange, string RoutingKey, BasicProperties Properties, ReadOnlyMemory<byte> Body, bool MustArrive = false);

/// <summary>Publishes batches in order on one channel, and waits until the broker has confirmed each message.</summary>
internal sealed class ConfirmedPublisher(Broker broker) : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly SemaphoreSlim publishing = new(1);
    private Confirmations? current;

    /// <exception cref="BrokerUnavailableException">Any of the messages may or may not have been taken.</exception>
    public async Task PublishAsync(IReadOnlyList<OutgoingMessage> messages)
    {
        if (messages.Count == 0)
            return;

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
        }
        catch (Exception fault) when (Broker.IsOutage(fault))
        {
            await DropChannelAsync();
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
        private ulong lastTag;

        public Confirmations(IChannel channel)
        {
            Channel = channel;
            channel.BasicAcksAsync += (_, ack) => Confirm(ack.DeliveryTag, ack.Multiple);
            channel.BasicNacksAsync += (_, _) => Fail("it refused a message");
            channel.BasicReturnAsync += (_, returned) => Fail($"no queue is bound to {returned.Exchange}");
            channel.ChannelShutdownAsync += (_, reason) => Fail(reason.ReplyText);
        }

        public IChannel Channel { get; }

        /// <returns>Null once the next messages are all confirmed, or what went wrong.</returns>
        public Task<string?> Expect(int count)
        {
            lock (outstanding)
            {
                for (var i = 0; i < count; i++)
                    outstanding.Add(++lastTag);

                return (batch = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }
        }

        private Task Confirm(ulong tag, bool andEarlier)
        {
            lock (outstanding)
            {
                outstanding.Remove(tag);
                while (andEarlier && outstanding.Count > 0 && outstanding.Min < tag)
                    outstanding.Remove(outstanding.Min);

                if (outstanding.Count == 0)
                    batch.TrySetResult(null);
            }

            return Task.CompletedTask;
        }

        private Task<bool> Fail(string problem) => Task.FromResult(batch.TrySetResult(problem));
    }
}
