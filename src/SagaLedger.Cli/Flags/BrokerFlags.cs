using SagaLedger.RabbitMq;

namespace SagaLedger.Cli.Flags;

internal static class BrokerFlags
{
    private static readonly Flag<string?> Uri =
        Flag.Text(
            "--rabbitmq-uri",
            "URI",
            "RabbitMQ, as amqp://… or amqps://…, with commas between hosts. Without it, a server offers only REST");

    private static readonly Flag<int> Prefetch =
        Flag.Number("--rabbitmq-prefetch", "How many commands to take from a queue at once", 1_000, max: 2_000);

    private static readonly Flag<string[]> Queues =
        Flag.List(
            "--rabbitmq-queues", "NAME,…", $"The command queues to consume [default: {Client.Exchanges.Commands}]");

    public static Option[] All => [Uri, Queues, Prefetch];

    public static BrokerOptions? Read(ParseResult line)
    {
        try
        {
            string[] queues = [.. Queues.Of(line).DefaultIfEmpty(Client.Exchanges.Commands).Distinct()];
            if (queues.Any(name => !Ledger.IsValidName(name.Replace('.', '_'))))
                throw new InvalidInputException(
                    "--rabbitmq-queues", "a name is up to 63 letters, digits, dots, _ or -");

            if (queues.FirstOrDefault(BrokerOptions.IsReserved) is { } reserved)
                throw new InvalidInputException("--rabbitmq-queues", $"{reserved} is in use for events");

            return Uri.Of(line) is { } uri ? new(uri) { Queues = queues, Prefetch = (ushort)Prefetch.Of(line) } : null;
        }
        catch (InvalidInputException bad)
        {
            throw new UsageException(bad.Message);
        }
    }
}
