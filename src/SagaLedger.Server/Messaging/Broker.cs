using System.Collections.Concurrent;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using SagaLedger.Server.Workers;

namespace SagaLedger.Server.Messaging;

/// <summary>The broker cannot be reached, or did not take a message.</summary>
public sealed class BrokerUnavailableException(string message, Exception? cause = null)
    : StoreUnavailableException($"RabbitMQ is unavailable: {message}", cause);

/// <summary>
/// The way to RabbitMQ: the connection that publishes, which it keeps up, and new ones for consumers.
/// </summary>
public sealed class Broker(BrokerOptions options, ILogger<Broker> logger) : BackgroundService
{
    private readonly SemaphoreSlim connecting = new(1);
    private readonly OutageLog outage = new(logger, "The connection to RabbitMQ");
    private IConnection? publishing;
    private volatile bool isBlocked;

    /// <summary>False also while the broker refuses messages for lack of memory or disk.</summary>
    public bool IsUp => publishing is { IsOpen: true } && !isBlocked;

    /// <summary>The messages waiting in each command queue and error queue, as last seen.</summary>
    public ConcurrentDictionary<string, uint> QueueDepths { get; } = new();

    public static bool IsOutage(Exception fault) => fault
        is BrokerUnavailableException or RabbitMQClientException or BrokerUnreachableException or IOException
        or TimeoutException or ObjectDisposedException or OperationCanceledException;

    /// <summary>Opens a connection of its own, and makes sure that the exchanges and queues exist.</summary>
    public async Task<IConnection> ConnectAsync(string purpose)
    {
        IConnection? connection = null;
        try
        {
            connection = await options.ToFactory().CreateConnectionAsync($"sagaledger {purpose}");
            await using var channel = await connection.CreateChannelAsync();
            await Topology.DeclareAsync(channel, options.Queues);
            return connection;
        }
        catch (Exception fault) when (IsOutage(fault))
        {
            await CloseAsync(connection);
            throw new BrokerUnavailableException(fault.GetBaseException().Message, fault);
        }
    }

    /// <summary>
    /// A channel of the publishing connection. Consumers have their own, which flow control does not stop.
    /// </summary>
    public async Task<IChannel> OpenChannelAsync(bool confirms = false) =>
        await (await PublishingAsync()).CreateChannelAsync(new(confirms, publisherConfirmationTrackingEnabled: false));

    /// <summary>
    /// Tries once before the node reports ready, so that a sender who waits for that finds the queue.
    /// </summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            await PublishingAsync();
        }
        catch (BrokerUnavailableException fault)
        {
            outage.Failed(fault);
        }

        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        await CloseAsync(publishing);
    }

    public override void Dispose()
    {
        connecting.Dispose();
        base.Dispose();
    }

    internal static async Task CloseAsync(IConnection? connection)
    {
        if (connection is null)
            return;

        await connection.AbortAsync(TimeSpan.FromSeconds(2));
        await connection.DisposeAsync();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        var backoff = Backoff.While(_ => !stoppingToken.IsCancellationRequested, outage.Failed);
        while (true)
        {
            await backoff.ExecuteAsync(CountQueuesAsync, stoppingToken);
            outage.Succeeded();
            await Task.Delay(TimeSpan.FromSeconds(1), stoppingToken);
        }
    }

    private async ValueTask CountQueuesAsync(CancellationToken stopping)
    {
        await using var channel = await OpenChannelAsync();
        foreach (var queue in options.Queues.Concat(options.Queues.Select(Topology.ErrorQueueOf)))
            QueueDepths[queue] = await channel.MessageCountAsync(queue, stopping);
    }

    private async Task<IConnection> PublishingAsync()
    {
        await connecting.WaitAsync();
        try
        {
            if (publishing is { IsOpen: true })
                return publishing;

            await CloseAsync(Interlocked.Exchange(ref publishing, null));
            var connection = await ConnectAsync("publisher");
            isBlocked = false;
            connection.ConnectionBlockedAsync += (_, _) => Task.FromResult(isBlocked = true);
            connection.ConnectionUnblockedAsync += (_, _) => Task.FromResult(isBlocked = false);
            return publishing = connection;
        }
        finally
        {
            connecting.Release();
        }
    }
}
