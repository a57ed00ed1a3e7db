using System.Net.Security;
using RabbitMQ.Client;

namespace SagaLedger.RabbitMq;

public sealed class BrokerOptions
{
    /// <param name="uri">
    /// An <c>amqp://</c> or <c>amqps://</c> URI. For a cluster, put commas between its hosts, or between whole URIs.
    /// </param>
    public BrokerOptions(string uri) => Hosts = BrokerUris.Parse(uri);

    /// <summary>The command queues that this node consumes. Each has an exchange of the same name.</summary>
    public IReadOnlyList<string> Queues { get; init; } = [Client.Exchanges.Commands];

    /// <summary>How many commands of a queue may be in the node at once. The rest wait in the broker.</summary>
    public ushort Prefetch { get; init; } = 1_000;

    /// <summary>A URI for each host. They hold the password.</summary>
    internal IReadOnlyList<Uri> Hosts { get; }

    /// <summary>Whether a command queue of this name would collide with what events use.</summary>
    public static bool IsReserved(string queue) => queue is Client.Exchanges.Events or Topology.RefusedEvents;

    internal static ConnectionFactory ToFactory(Uri uri)
    {
        var factory = new ConnectionFactory
        {
            Uri = uri,
            VirtualHost = BrokerUris.VirtualHostOf(uri),

            // Our own loops reconnect, because a delivery's tag and its place in the order die with its channel.
            AutomaticRecoveryEnabled = false,
            RequestedConnectionTimeout = TimeSpan.FromSeconds(5),
            ContinuationTimeout = TimeSpan.FromSeconds(10),

            // A consumer that hangs keeps its queue until the broker has missed its heartbeats. This is the least
            // that RabbitMQ advises.
            RequestedHeartbeat = TimeSpan.FromSeconds(5),

            // The most that a broker can allow. Past this size the client drops the connection, and the message would
            // block its queue for good instead of moving to the error queue.
            MaxInboundMessageBodySize = 512 << 20,
        };

        // The client's own reading of an amqps URI accepts a certificate for any name.
        factory.Ssl.AcceptablePolicyErrors = SslPolicyErrors.None;
        factory.Ssl.ServerName = uri.IdnHost;
        return factory;
    }
}
