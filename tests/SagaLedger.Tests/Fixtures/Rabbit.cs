using System.Collections.Concurrent;
using System.Text;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace SagaLedger.Tests.Fixtures;

public sealed record Received(string RoutingKey, BasicProperties Properties, string Text)
{
    public JsonNode Json { get; } = JsonNode.Parse(Text)!;

    public string Type => Json["type"]!.ToString();

    public JsonNode Data => Json["data"]!;
}

/// <summary>A payment team's side of the broker: it publishes plain commands, and listens.</summary>
public sealed class Rabbit : IAsyncDisposable
{
    private readonly IConnection connection;

    private Rabbit(IConnection connection, IChannel channel) => (this.connection, Channel) = (connection, channel);

    public IChannel Channel { get; }

    public static async Task<Rabbit> ConnectAsync(string uri)
    {
        var factory = new ConnectionFactory { Uri = new(uri), AutomaticRecoveryEnabled = false };
        var connection = await factory.CreateConnectionAsync();
        return new(
            connection, await connection.CreateChannelAsync(new(true, publisherConfirmationTrackingEnabled: true)));
    }

    // A quorum queue refuses messages while it elects a leader, and afterwards on a channel that it refused then.
    public static async Task<bool> TrySendAsync(string uri, object command)
    {
        await using var rabbit = await ConnectAsync(uri);
        try
        {
            await rabbit.SendAsync(command);
            return true;
        }
        catch (RabbitMQ.Client.Exceptions.PublishException)
        {
            return false;
        }
    }

    /// <summary>Returns once the broker has confirmed the command.</summary>
    public async Task SendAsync(
        object body, BasicProperties? properties = null, string exchange = "sagaledger.commands")
    {
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        var bytes = body as byte[] ?? Encoding.UTF8.GetBytes(Api.Serialize(body));
        await Channel.BasicPublishAsync(exchange, "", mandatory: true, properties ?? new(), bytes, timeout.Token);
    }

    /// <param name="routingKey">The events to bind the queue to; null for a reply queue.</param>
    public async Task<Inbox> ListenAsync(string? routingKey)
    {
        var inbox = new Inbox((await Channel.QueueDeclareAsync()).QueueName);
        if (routingKey is not null)
            await Channel.QueueBindAsync(inbox.Queue, "sagaledger.events", routingKey);

        await ConsumeAsync(inbox);
        return inbox;
    }

    public async Task<bool> HasExchangeAsync(string name)
    {
        // The broker says no by closing the channel.
        await using var channel = await connection.CreateChannelAsync();
        await channel.ExchangeDeclarePassiveAsync(name).ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext);
        return channel.IsOpen;
    }

    public async Task ConsumeAsync(Inbox inbox)
    {
        var consumer = new AsyncEventingBasicConsumer(Channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            inbox.Messages.Enqueue(
                new(delivery.RoutingKey, new(delivery.BasicProperties), Encoding.UTF8.GetString(delivery.Body.Span)));
            return Task.CompletedTask;
        };

        await Channel.BasicConsumeAsync(inbox.Queue, autoAck: true, consumer);
    }

    public async ValueTask DisposeAsync()
    {
        await connection.AbortAsync(TimeSpan.FromSeconds(2));
        await connection.DisposeAsync();
    }
}

public sealed record Inbox(string Queue)
{
    public ConcurrentQueue<Received> Messages { get; } = [];

    public async Task<List<Received>> WaitForAsync(int count)
    {
        await Eventually(() => Task.FromResult(Messages.Count >= count), what: $"{count} messages arrive");
        return [.. Messages];
    }
}
