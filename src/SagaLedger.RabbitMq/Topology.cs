using RabbitMQ.Client;

namespace SagaLedger.RabbitMq;

/// <summary>The exchanges and queues. Their arguments cannot change once a broker has them.</summary>
internal static class Topology
{
    /// <summary>Where events wait that a subscriber's queue has refused.</summary>
    public const string RefusedEvents = Client.Exchanges.Events + "_refused";

    // RabbitMQ 4 gives up on a message after 20 deliveries by default, and 3.x has no "unlimited". Setting a limit
    // also makes a quorum queue put returned messages back at its front, which keeps their order.
    private const int NoEffectiveLimit = int.MaxValue;

    public static string ErrorQueueOf(string queue) => queue + "_error";

    /// <summary>Exists only while someone reads that error queue.</summary>
    public static string LockOf(string errorQueue) => errorQueue + ".lock";

    public static IEnumerable<string> ExchangesOf(IReadOnlyList<string> queues) =>
        [Client.Exchanges.Events, RefusedEvents, .. queues, .. queues.Select(ErrorQueueOf)];

    /// <returns>Each queue, with its counts.</returns>
    public static async Task<List<QueueDeclareOk>> DeclareAsync(IChannel channel, IEnumerable<string> queues)
    {
        List<QueueDeclareOk> declared = [];
        await channel.ExchangeDeclareAsync(Client.Exchanges.Events, ExchangeType.Topic, durable: true);
        foreach (var queue in queues)
        {
            declared.Add(await DeclareQueueAsync(channel, ErrorQueueOf(queue), []));
            declared.Add(await DeclareQueueAsync(channel, queue, new()
            {
                ["x-single-active-consumer"] = true,
                ["x-dead-letter-exchange"] = ErrorQueueOf(queue),
            }));
        }

        declared.Add(await DeclareQueueAsync(channel, RefusedEvents, new()
        {
            ["x-single-active-consumer"] = true,
            ["x-overflow"] = "reject-publish",
        }));
        return declared;
    }

    // A durable fanout exchange of the queue's name is also what MassTransit declares before it sends.
    private static async Task<QueueDeclareOk> DeclareQueueAsync(
        IChannel channel, string name, Dictionary<string, object?> arguments)
    {
        arguments["x-queue-type"] = "quorum";
        arguments["x-delivery-limit"] = NoEffectiveLimit;
        await channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true);
        var queue = await channel.QueueDeclareAsync(
            name, durable: true, exclusive: false, autoDelete: false, arguments);
        await channel.QueueBindAsync(name, name, routingKey: "");
        return queue;
    }
}
