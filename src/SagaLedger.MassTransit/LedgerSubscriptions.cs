using System.Text.RegularExpressions;
using SagaLedger.Client;
using SagaLedger.MassTransit;

namespace MassTransit;

/// <summary>Brings a ledger's events to a receive endpoint.</summary>
public static partial class LedgerSubscriptions
{
    /// <summary>
    /// Binds the endpoint to a ledger's events. Each event can be consumed as its own type, such as
    /// <see cref="TransferCommitted"/>, or as a <see cref="LedgerEvent"/>. An event that is delivered again has the
    /// same message id. An event that nothing on the endpoint consumes is dropped.
    /// </summary>
    /// <param name="endpoint">The endpoint. It may also have other subscriptions, and messages of your own.</param>
    /// <param name="ledger">A ledger's name, or <c>*</c> for every ledger.</param>
    /// <param name="types">Types such as <c>transfer.committed</c> or <c>transfer.*</c>. By default, all.</param>
    public static void SubscribeToLedger(
        this IRabbitMqReceiveEndpointConfigurator endpoint, string ledger, params IEnumerable<string> types)
    {
        ArgumentNullException.ThrowIfNull(ledger);
        if (!LedgerName().IsMatch(ledger))
            throw new ArgumentException("Give * or a name of 1 to 63 letters, digits, _ and -.", nameof(ledger));

        foreach (var type in types.DefaultIfEmpty("#"))
        {
            if (type is null || !TypePattern().IsMatch(type))
                throw new ArgumentException($"'{type}' is not a type such as transfer.committed.", nameof(types));

            endpoint.Bind(Exchanges.Events, binding =>
            {
                binding.ExchangeType = "topic";
                binding.Durable = true;
                binding.AutoDelete = false;
                binding.RoutingKey = $"{ledger}.{type}";
            });
        }

        // Nobody publishes these through MassTransit, so exchanges named after them would stay unused.
        foreach (var contract in EventContracts.All)
            endpoint.ConfigureMessageTopology(contract, enabled: false);

        endpoint.AddDeserializer(new EventDeserializer());

        // Without a consumer, every unwanted event would pile up in the endpoint's _skipped queue.
        endpoint.Handler<LedgerEvent>(_ => Task.CompletedTask);
    }

    [GeneratedRegex(@"^(\*|[0-9A-Za-z_-]{1,63})\z")]
    private static partial Regex LedgerName();

    [GeneratedRegex(@"^(#|(\*|[a-z_]+)\.(\*|#|[a-z_]+))\z")]
    private static partial Regex TypePattern();
}
