using System.Net.Security;
using RabbitMQ.Client;

namespace SagaLedger.Server.Messaging;

public sealed class BrokerOptions
{
    private readonly Uri uri;

    /// <param name="uri">
    /// An <c>amqp://</c> or <c>amqps://</c> URI. No error repeats it, since it holds a password.
    /// </param>
    public BrokerOptions(string uri)
    {
        const string form = "write amqp://user:password@host:5672/vhost, or amqps://…";
        this.uri = Uri.TryCreate(uri, UriKind.Absolute, out var parsed) && parsed.Scheme is "amqp" or "amqps"
            && parsed.Segments.Length <= 2 && parsed.UserInfo.Count(':') <= 1
                ? parsed
                : throw new InvalidInputException("RabbitMQ URI", form);
    }

    /// <summary>The command queues that this node consumes. Each has an exchange of the same name.</summary>
    public IReadOnlyList<string> Queues { get; init; } = [Client.Exchanges.Commands];

    /// <summary>How many commands of a queue may be in the node at once. The rest wait in the broker.</summary>
    public ushort Prefetch { get; init; } = 1_000;

    internal ConnectionFactory ToFactory()
    {
        var factory = new ConnectionFactory
        {
            Uri = uri,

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

        // "amqp://host/" names the empty virtual host, which nobody means.
        if (factory.VirtualHost == "")
            factory.VirtualHost = "/";

        // The client's own reading of an amqps URI accepts a certificate for any name.
        factory.Ssl.AcceptablePolicyErrors = SslPolicyErrors.None;
        factory.Ssl.ServerName = uri.IdnHost;
        return factory;
    }
}
