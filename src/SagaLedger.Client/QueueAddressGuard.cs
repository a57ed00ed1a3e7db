using MassTransit;
using MassTransit.Configuration;

namespace SagaLedger.Client;

/// <summary>
/// Fails a send to <c>queue:sagaledger.commands</c>. MassTransit would declare the queue without its arguments, and
/// retry the broker's refusal for ever. Each command installs its own guard, so a bus needs no set-up to have it.
/// </summary>
internal sealed class QueueAddressGuard<T> : IMessageSendTopology<T>, IFilter<SendContext<T>>
    where T : class
{
    // Found by name, so that those who use only HTTP need not take all of MassTransit.
    public void Install()
    {
        var topology = Type.GetType("MassTransit.GlobalTopology, MassTransit")?.GetProperty("Send")?.GetValue(null);
        (topology as ISendTopologyConfigurator)?.GetMessageTopology<T>().Add(this);
    }

    public void Apply(ITopologyPipeBuilder<SendContext<T>> builder) => builder.AddFilter(this);

    public Task Send(SendContext<T> context, IPipe<SendContext<T>> next) => DeclaresOurQueue(context.DestinationAddress)
        ? throw new ConfigurationException(
            $"Send to exchange:{Exchanges.Commands}, or publish the command. With queue:{Exchanges.Commands}, "
            + "MassTransit declares the ledger's quorum queue as a classic one, which RabbitMQ refuses.")
        : next.Send(context);

    public void Probe(ProbeContext context) => context.CreateFilterScope("sagaLedgerQueueAddress");

    // On RabbitMQ, a short "queue:" address becomes the exchange's address with this option.
    private static bool DeclaresOurQueue(Uri? address) =>
        address is { Scheme: "rabbitmq" or "rabbitmqs" or "amqp" or "amqps", Segments: [.., Exchanges.Commands] }
        && address.Query.Contains("bind=true", StringComparison.OrdinalIgnoreCase);
}
