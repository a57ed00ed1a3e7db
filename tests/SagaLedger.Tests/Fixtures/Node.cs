using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Verification;
using SagaLedger.Postgres;

namespace SagaLedger.Tests.Fixtures;

/// <summary>A real server inside the test process, on a database of its own.</summary>
public sealed class Node : IAsyncDisposable
{
    // These do no background work.
    private static readonly Lazy<Task<Node>> Shared = new(StartIdleAsync);
    private static readonly Lazy<Task<Node>> BesideApplications = new(StartIdleAsync);
    private static readonly Lazy<Task<Node>> Undisturbed = new(StartIdleAsync);

    private readonly LedgerServer server;

    private Node(LedgerServer server, string postgresUri, NodeLog log) =>
        (this.server, PostgresUri, Api, Log) = (server, postgresUri, new(server.Address), log);

    public string PostgresUri { get; }

    public Api Api { get; }

    public NodeLog Log { get; }

    public IServiceProvider Services => server.Services;

    public static Task<Node> SharedAsync() => Shared.Value;

    /// <summary>A server whose database the embedded ledgers of tests share.</summary>
    public static Task<Node> BesideApplicationsAsync() => BesideApplications.Value;

    /// <summary>
    /// A server for tests that leave a saga interrupted, and look at it. Every node recovers such sagas as it starts,
    /// so start none on this one's database.
    /// </summary>
    public static Task<Node> UndisturbedAsync() => Undisturbed.Value;

    public static async Task<TestLedger> NewLedgerAsync(object? body = null) =>
        await (await SharedAsync()).Api.NewLedgerAsync(body);

    internal static async Task<Node> StartAsync(
        Func<NodeOptions, NodeOptions>? configure = null, string? postgresUri = null)
    {
        postgresUri ??= await Servers.NewDatabaseAsync();
        var settings = SagaLedger.Postgres.PostgresUri.Parse(postgresUri);

        // Test classes run side by side, on as few as two cores.
        settings.Timeout = 30;
        var log = new NodeLog();
        var options = new NodeOptions
        {
            Database = new(settings),
            Bind = new(IPAddress.Loopback, 0),
            LogLevel = LogLevel.Error,
            LogProvider = log,
        };
        return new(await LedgerServer.StartAsync(configure?.Invoke(options) ?? options), postgresUri, log);
    }

    internal async Task<OpenLedger> OpenAsync(TestLedger ledger) =>
        await Services.GetRequiredService<LedgerRegistry>().GetAsync(ledger.Name);

    /// <summary>The ledger's rows, past the operations that hide them.</summary>
    public async Task<StoredLedger> StoredAsync(TestLedger ledger) =>
        await Services.GetRequiredService<LedgerDatabase>().OpenAsync((await OpenAsync(ledger)).Ledger);

    public async Task<ILedgerStore> StoreAsync(TestLedger ledger) => (await StoredAsync(ledger)).Store;

    public async Task<LedgerWriter> WriterAsync(TestLedger ledger) =>
        new(await StoreAsync(ledger), Services.GetRequiredService<WriterServices>());

    public async Task<VerificationReport> VerifyAsync(
        TestLedger ledger, bool repair = false, int residentAccounts = 40_000) =>
        await (await StoredAsync(ledger)).AuditAsync(
            locked: repair, audit => new Verifier(audit) { ResidentAccounts = residentAccounts }.RunAsync(repair));

    public async Task AssertSoundAsync(TestLedger ledger) => Assert.Empty((await VerifyAsync(ledger)).Findings);

    public async ValueTask DisposeAsync()
    {
        Api.Dispose();
        await server.DisposeAsync();
    }

    private static async Task<Node> StartIdleAsync()
    {
        var node =
            await StartAsync(options => options with { IsWorker = false, Followers = new() { HasExporters = true } });
        Servers.AtEnd(async () => await node.DisposeAsync());
        return node;
    }
}

/// <summary>Gives each test a new ledger on the shared server, and verifies it afterwards.</summary>
public abstract class LedgerTest : IAsyncLifetime
{
    protected Node Node { get; private set; } = null!;

    protected TestLedger Ledger { get; private set; } = null!;

    protected Api Api => Node.Api;

    protected bool IsDamagedOnPurpose { get; set; }

    protected virtual bool InterruptsSagas => false;

    public virtual async ValueTask InitializeAsync()
    {
        Node = await (InterruptsSagas ? Node.UndisturbedAsync() : Node.SharedAsync());
        Ledger = await Api.NewLedgerAsync();
    }

    public async ValueTask DisposeAsync()
    {
        GC.SuppressFinalize(this);
        if (!IsDamagedOnPurpose)
            await Node.AssertSoundAsync(Ledger);
    }
}

/// <summary>A ledger in which ada has 1,000 and the shop has nothing.</summary>
public abstract class ShopTest : LedgerTest
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await Ledger.OpenAsync("ada", holding: 1_000);
        await Ledger.OpenAsync("shop");
    }
}
