using SagaLedger.Server.Messaging;

namespace SagaLedger.Cli.Flags;

internal static class BrokerFlags
{
    private static readonly Flag<string?> Uri =
        Flag.Text("--rabbitmq-uri", "URI", "amqp://… or amqps://… [default: none; transfers arrive by REST only]");

    private static readonly Flag<int> Prefetch =
        Flag.Number("--rabbitmq-prefetch", "Commands of a queue that the node holds at once", 1_000, max: 2_000);

    public static Option[] All => [Uri, Prefetch];

    public static BrokerOptions? Read(ParseResult line)
    {
        try
        {
            return Uri.Of(line) is { } uri ? new(uri) { Prefetch = (ushort)Prefetch.Of(line) } : null;
        }
        catch (InvalidInputException bad)
        {
            throw new UsageException(bad.Message);
        }
    }
}
