using SagaLedger.Hosting.Input;
using SagaLedger.Hosting.Pipelines;

namespace SagaLedger.Cli.Flags;

internal static class FollowerFlags
{
    private static readonly Flag<bool> Exporters =
        Flag.Switch("--experimental-exporters", "Let callers create webhooks, and other exporters and pipelines");

    private static readonly Flag<bool> PublishesHttp =
        Flag.Switch("--publisher-http-enabled", "Post Formance's events to the URLs of --publisher-topic-mapping");

    private static readonly Flag<string[]> Mapping =
        Flag.List("--publisher-topic-mapping", "TYPE:URL,…", "The URL for each type of event. * means any other type");

    private static readonly Flag<TimeSpan> PullInterval =
        Period("--worker-pipelines-pull-interval", "How often to look for entries written on other nodes", "1s");

    private static readonly Flag<TimeSpan> SyncPeriod =
        Period("--worker-pipelines-sync-period", "The longest wait to see a pipeline made on another node", "1m");

    private static readonly Flag<TimeSpan> RetryPeriod =
        Period("--worker-pipelines-push-retry-period", "The longest pause before a failed delivery is retried", "10s");

    private static readonly Flag<int> PageSize = Flag.Number(
        "--worker-pipelines-logs-page-size", "How many log entries a pipeline reads at once",
        new FollowerOptions().PageSize, max: 10_000);

    public static Option[] All => [Exporters, PublishesHttp, Mapping, PullInterval, SyncPeriod, RetryPeriod, PageSize];

    public static FollowerOptions Read(ParseResult line, bool servesClients) => new()
    {
        // The flag guards the routes. A worker has none, and runs whatever pipelines the servers have accepted.
        HasExporters = Exporters.Of(line) || !servesClients,
        Publisher = PublishesHttp.Of(line) ? ReadPublisher(line) : null,

        // One survey finds both new entries and new pipelines.
        PullInterval = new[] { PullInterval.Of(line), SyncPeriod.Of(line) }.Min(),
        RetryPeriod = RetryPeriod.Of(line),
        PageSize = PageSize.Of(line),
    };

    private static HttpPublisher ReadPublisher(ParseResult line)
    {
        try
        {
            return new(Mapping.Of(line).SelectMany(text => text.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        }
        catch (InvalidInputException bad)
        {
            throw new UsageException($"{Mapping.Option.Name}: {bad.Message}");
        }
    }

    private static Flag<TimeSpan> Period(string name, string description, string fallback) => Flag.Of(
        name,
        "DURATION",
        $"{description} [default: {fallback}]",
        text => GoDuration.Parse(text) is { TotalMilliseconds: >= 1, TotalHours: <= 24 } period
            ? period
            : throw new InvalidInputException("must be from 1ms to 24h"),
        GoDuration.Parse(fallback));
}
