using System.Collections.Concurrent;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using SagaLedger.Hosting.Monitoring;

namespace SagaLedger.RabbitMq;

/// <summary>The broker cannot be reached, or did not take a message.</summary>
public sealed class BrokerUnavailableException(string message, Exception? cause = null)
    : StoreUnavailableException($"RabbitMQ is unavailable: {message}", cause);

/// <summary>
/// The way to RabbitMQ: the connection that publishes, which it keeps up, and new ones for consumers.
/// </summary>
internal sealed class Broker : BackgroundService, IDependency
{
    private const int UsualFrameBytes = 128 << 10;

    // A probe must be answered in time even when the broker has gone silent.
    private static readonly TimeSpan HealthPatience = TimeSpan.FromMilliseconds(750);

    private readonly BrokerOptions options;
    private readonly TopologyWatch watch;
    private readonly SemaphoreSlim connecting = new(1);
    private IConnection? publishing;
    private volatile bool isBlocked;
    private volatile bool isStopped;
    private volatile int lastGoodHost;

    public Broker(BrokerOptions options, ILogger<Broker> logger) =>
        (this.options, watch) = (options, new(this, options, logger));

    /// <summary>False also while the broker refuses messages for lack of memory or disk.</summary>
    public bool IsUp => publishing is { IsOpen: true } && !isBlocked;

    /// <summary>Whether the broker has stopped reading what we publish, for lack of memory or disk.</summary>
    public bool HasAlarm => publishing is { IsOpen: true } && isBlocked;

    /// <summary>Whether events wait that a subscriber's queue has refused, as last seen.</summary>
    public bool HasRefusedEvents => watch.HasRefusedEvents;

    /// <summary>The messages waiting in each of our queues, as last seen.</summary>
    public ConcurrentDictionary<string, uint> QueueDepths => watch.QueueDepths;

    /// <summary>The largest frame that the broker takes. A message's properties must fit in one.</summary>
    internal int FrameBytes =>
        publishing?.FrameMax is > 0 and < UsualFrameBytes and var agreed ? (int)agreed : UsualFrameBytes;

    public static bool IsOutage(Exception fault) => fault
        is BrokerUnavailableException or RabbitMQClientException or BrokerUnreachableException or IOException
        or TimeoutException or ObjectDisposedException or OperationCanceledException;

    /// <summary>Whether the broker takes messages, and has our exchanges, queues and bindings right now.</summary>
    public async Task<IReadOnlyList<(string Name, bool IsUp)>> CheckAsync()
    {
        if (IsUp)
            await watch.LookAsync().WaitAsync(HealthPatience).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        var own = ("rabbitmq", IsUp && watch.IsInPlace);
        return HasRefusedEvents ? [own, ("rabbitmq:subscribers", false)] : [own];
    }

    /// <summary>Opens a connection of its own, and makes sure that the exchanges and queues exist.</summary>
    public async Task<IConnection> ConnectAsync(string purpose)
    {
        // Beginning with the host that last worked spares each new connection the wait for a silent one.
        var first = lastGoodHost;
        List<string> reasons = [];
        for (var tried = 0; tried < options.Hosts.Count; tried++)
        {
            var index = (first + tried) % options.Hosts.Count;
            var host = options.Hosts[index];
            try
            {
                var connection = await ConnectAsync(host, purpose);
                lastGoodHost = index;
                return connection;
            }
            catch (Exception fault) when (IsOutage(fault))
            {
                reasons.Add($"{host.Authority}: {fault.GetBaseException().Message}");
            }
        }

        throw new BrokerUnavailableException(string.Join("; ", reasons));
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
        await watch.LookAsync();
        await base.StartAsync(cancellationToken);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        isStopped = true;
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
        while (true)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), stoppingToken);

            // The broker reads nothing from a connection that it has blocked.
            if (!isBlocked || publishing is not { IsOpen: true })
                await watch.LookAsync().WaitAsync(stoppingToken);
        }
    }

    private async Task<IConnection> ConnectAsync(Uri host, string purpose)
    {
        var connection = await BrokerOptions.ToFactory(host).CreateConnectionAsync($"sagaledger {purpose}");
        try
        {
            await using var channel = await connection.CreateChannelAsync();
            await Topology.DeclareAsync(channel, options.Queues);
            return connection;
        }
        catch
        {
            await CloseAsync(connection);
            throw;
        }
    }

    private async Task<IConnection> PublishingAsync()
    {
        await connecting.WaitAsync();
        try
        {
            if (publishing is { IsOpen: true })
                return publishing;

            if (isStopped)
                throw new BrokerUnavailableException("this node is stopping");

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
