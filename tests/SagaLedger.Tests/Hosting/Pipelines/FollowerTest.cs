using SagaLedger.Hosting.Pipelines;

namespace SagaLedger.Tests.Hosting.Pipelines;

/// <summary>Gives each test a worker of its own, a ledger and a receiver.</summary>
public abstract class FollowerTest : IAsyncLifetime
{
    protected Sink Sink { get; private set; } = null!;

    protected Node Node { get; private set; } = null!;

    protected TestLedger Ledger { get; private set; } = null!;

    private protected virtual FollowerOptions Options => new()
    {
        HasExporters = true,
        PullInterval = TimeSpan.FromMilliseconds(200),
        RetryPeriod = TimeSpan.FromMilliseconds(100),
    };

    public async ValueTask InitializeAsync()
    {
        Sink = await Sink.StartAsync();
        Node = await StartNodeAsync(postgresUri: null);
        Ledger = await Node.Api.NewLedgerAsync();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        await Node.DisposeAsync();
        await Sink.DisposeAsync();
    }

    protected Task<Node> StartNodeAsync(string? postgresUri) => Node.StartAsync(
        options => options with { Followers = Options, LogLevel = Microsoft.Extensions.Logging.LogLevel.Warning },
        postgresUri);

    protected async Task RestartAsync()
    {
        await Node.DisposeAsync();
        Node = await StartNodeAsync(Node.PostgresUri);
        Ledger = Ledger with { Api = Node.Api };
    }

    /// <returns>The pipeline's path under the ledger.</returns>
    protected async Task<string> ExportAsync(string driver, object config, TestLedger? ledger = null)
    {
        var exporterID = (await Node.Api.PostAsync("/v2/_/exporters", new { driver, config })).Expect(201).Data["id"];
        var created = await (ledger ?? Ledger).PostAsync("pipelines", new { exporterID });
        return $"pipelines/{created.Expect(201).Data["id"]}";
    }

    protected Task UntilAsync(string pipeline, string member, string? value) =>
        Eventually(
            async () => (await Ledger.GetAsync(pipeline)).Data[member]?.ToString() == value, what: $"{member} {value}");
}
