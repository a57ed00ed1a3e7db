using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using SagaLedger.Client;
using SagaLedger.Hosting.Embedding;
using SagaLedger.Hosting.Ledgers;

namespace SagaLedger.Testing;

/// <summary>
/// A real, empty ledger in a database of its own, with a clock that the test moves. Tests can run in parallel. One
/// private PostgreSQL server, made from the installed programs, serves them all, and ends with the test run.
/// </summary>
public sealed class TestLedger : IAsyncDisposable
{
    private readonly TestServer server;
    private readonly ServiceProvider services;
    private readonly TestClock clock;
    private readonly string name;
    private bool isDisposed;

    private TestLedger(TestServer server, string connectionString, string name, DateTimeOffset now)
    {
        (this.server, ConnectionString, this.name, clock) = (server, connectionString, name, new(now));
        var own = new ServiceCollection().AddSingleton<TimeProvider>(clock);
        own.AddSagaLedger(name, ledger => (ledger.ConnectionString, ledger.HasExporters) = (connectionString, true));
        services = own.BuildServiceProvider();
    }

    /// <summary>The ledger.</summary>
    public ILedger Ledger => services.GetRequiredService<ILedger>();

    /// <summary>Opens further ledgers, in the same database and on the same clock.</summary>
    public ILedgerFactory Factory => services.GetRequiredService<ILedgerFactory>();

    /// <summary>The ledger's clock. It ignores real time, and moves a millisecond each time it is read.</summary>
    public TimeProvider Clock => clock;

    /// <summary>The database's Npgsql connection string. Your application's own tables can go there too.</summary>
    public string ConnectionString { get; }

    /// <summary>Starts a ledger.</summary>
    /// <param name="name">The name that your application knows the ledger by.</param>
    /// <param name="now">What its clock says at first; by default, the real time.</param>
    public static async Task<TestLedger> StartAsync(
        string name = "main", DateTimeOffset? now = null, CancellationToken cancellationToken = default)
    {
        var server = await TestServer.SharedAsync().WaitAsync(cancellationToken).ConfigureAwait(false);
        var database = await server.CreateDatabaseAsync().ConfigureAwait(false);
        var test = new TestLedger(server, database, name, now ?? TimeProvider.System.GetUtcNow());
        try
        {
            await test.Ledger.EnsureLedgerAsync(cancellationToken).ConfigureAwait(false);
            return test;
        }
        catch
        {
            await test.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Moves the clock forward. When this returns, the holds that were due have expired.</summary>
    public Task AdvanceAsync(TimeSpan time, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(time, TimeSpan.Zero);
        clock.Advance(time);
        var host = services.GetRequiredService<EmbeddedLedgers>().Create(name).Host;
        return host.RunAsync(async () =>
        {
            foreach (var ledger in await host.Services.GetRequiredService<LedgerRegistry>().ListAsync())
            {
                while (await ledger.Sagas.ExpireSomeHoldsAsync())
                    cancellationToken.ThrowIfCancellationRequested();
            }

            return true;
        }).WaitAsync(cancellationToken);
    }

    /// <summary>
    /// Makes an application use this ledger, in place of the one that it added with <c>AddSagaLedger</c> or
    /// <c>AddLedgerClient</c>. Call it after the application's own set-up, as <c>ConfigureTestServices</c> does.
    /// </summary>
    public void AddTo(IServiceCollection application)
    {
        // The application's own embedded ledger would otherwise start, and sweep on the real clock.
        application.RemoveAll<EmbeddedName>();
        application.AddSingleton(Ledger).AddKeyedSingleton(name, Ledger).AddSingleton(Factory);
    }

    /// <summary>Stops the ledger, and deletes its database.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref isDisposed, true))
            return;

        await services.DisposeAsync().ConfigureAwait(false);
        await server.DropDatabaseAsync(ConnectionString).ConfigureAwait(false);
    }
}
