using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>Consumes each command queue, and starts over on a new connection whenever one is lost.</summary>
internal sealed class CommandConsumer(
    Broker broker,
    BrokerOptions options,
    Installation installation,
    LedgerRegistry ledgers,
    TimeProvider clock,
    ILogger<CommandConsumer> logger)
    : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(options.Queues.Select(async queue =>
    {
        var outage = new OutageLog(logger, $"Consuming {queue}");
        var window = new PrefetchWindow(options.Prefetch, mayWiden: installation.HasFurtherServers);
        var backoff = Backoff.While(_ => !stoppingToken.IsCancellationRequested, outage.Failed);
        while (!stoppingToken.IsCancellationRequested)
        {
            var connection = await backoff.ExecuteAsync(
                async _ => await broker.ConnectAsync($"consumer of {queue}"), stoppingToken);
            try
            {
                await ConsumeAsync(connection, queue, window, outage, stoppingToken);
            }
            catch (Exception fault) when (!stoppingToken.IsCancellationRequested)
            {
                outage.Failed(fault);
                await Task.Delay(TimeSpan.FromMilliseconds(Random.Shared.Next(100, 500)), stoppingToken);
            }
            finally
            {
                await Broker.CloseAsync(connection);
            }
        }
    }));

    private async Task ConsumeAsync(
        IConnection connection, string queue, PrefetchWindow window, OutageLog outage, CancellationToken stopping)
    {
        var channel = await connection.CreateChannelAsync(cancellationToken: stopping);
        await using var handler = new CommandHandler(queue, broker, ledgers, clock, logger);
        await using var lanes = new CommandLanes(channel, handler, stopping);

        var lastArrival = DateTime.MinValue;
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, delivery) =>
        {
            try
            {
                if (lanes.Failure.IsCompleted)
                    return;

                if (window.Narrow(delivery.Body.Length, lanes.HeldBytes))
                {
                    lanes.End();
                    return;
                }

                var now = Timestamps.Truncate(clock.GetUtcNow());
                var command = new Command(
                    delivery.DeliveryTag, new BasicProperties(delivery.BasicProperties), delivery.Body.ToArray())
                {
                    IsRedelivered = delivery.Redelivered,
                    ArrivedAt = lastArrival = now > lastArrival ? now : lastArrival.AddMicroseconds(1),
                };
                await command.ParseAsync();
                lanes.Add(command);
            }
            catch (Exception bug)
            {
                // The client would swallow it, and the commands behind this one would overtake it.
                lanes.Fail(bug);
            }
        };

        channel.ChannelShutdownAsync += (_, reason) =>
            Task.FromResult(lanes.Fail(new BrokerUnavailableException(reason.ReplyText)));
        consumer.UnregisteredAsync += (_, _) =>
            Task.FromResult(lanes.Fail(new BrokerUnavailableException($"it cancelled the consumer of {queue}")));

        await channel.BasicQosAsync(prefetchSize: 0, window.Size, global: false, stopping);
        await channel.BasicConsumeAsync(queue, autoAck: false, consumer, stopping);
        outage.Succeeded();

        // Stopping never cancels the consumer. The next one would be sent later commands while earlier ones were
        // still ours; closing the connection instead puts those back at the front of the queue.
        while (await Task.WhenAny(lanes.Failure, Task.Delay(TimeSpan.FromSeconds(1), stopping)) != lanes.Failure)
        {
            stopping.ThrowIfCancellationRequested();
            var (commands, bytes) = lanes.MeasureStalled();
            if (window.Adjust(commands, bytes))
                return;
        }

        await lanes.Failure;
    }
}
