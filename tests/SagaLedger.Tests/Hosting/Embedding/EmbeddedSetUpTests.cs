using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Transactions;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Options;
using Npgsql;
using SagaLedger.Client;
using SagaLedger.Hosting;
using SagaLedger.Postgres;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;

namespace SagaLedger.Tests.Hosting.Embedding;

public class EmbeddedSetUpTests
{
    private readonly string name = $"embedded-{Guid.NewGuid():N}";

    [Fact]
    public async Task Starting_on_an_empty_database_migrates_it_and_creates_the_ledger()
    {
        var uri = await Servers.NewDatabaseAsync();

        await using var application = await Application.StartAsync(
            services => services.AddSagaLedger("main", ledger => ledger.ConnectionString = ConnectionStringOf(uri)));

        await using var node = await Node.StartAsync(postgresUri: uri);
        (await node.Api.GetAsync("/v2/main")).Expect(200);
        await application.Ledger.OpenAsync("ada", holding: 100);
        Assert.Equal(100, await new TestLedger(node.Api, "main").BalanceAsync("ada"));
    }

    [Fact]
    public async Task A_borrowed_data_source_gets_its_connections_back_as_they_were()
    {
        const string settings = """
            select name, setting from pg_settings where source = 'session'
            union all select 'lock', objid::text from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()
            """;
        const int size = 8;
        await using var source = NpgsqlDataSource.Create(
            $"{ConnectionStringOf(await SharedDatabaseAsync())};Maximum Pool Size={size};Max Auto Prepare=20");
        await using (var application = await Application.StartAsync(
            services => services.AddSagaLedger(name, ledger => ledger.DataSource = source)))
        {
            await application.Ledger.OpenAsync("ada", holding: 100);
            await AtOnce(50, _ => application.Ledger.TransferAsync(Pay("ada", "world", 1)));
            Assert.All(
                await AtOnce(20, _ => application.Ledger.BalancesAsync("ada")), left => Assert.Equal((50, 50), left));
        }

        var connections = await AtOnce(size, _ => source.OpenConnectionAsync().AsTask());
        foreach (var connection in connections)
        {
            await using (connection)
                Assert.Empty(await connection.QueryAsync(settings));
        }
    }

    [Fact]
    public async Task A_write_stands_whatever_becomes_of_the_applications_own_transaction()
    {
        await using var source = NpgsqlDataSource.Create(ConnectionStringOf(await SharedDatabaseAsync()));
        await using var application = await Application.StartAsync(
            services => services.AddSagaLedger(name, ledger => ledger.DataSource = source));

        using (new TransactionScope(TransactionScopeAsyncFlowOption.Enabled))
        {
            await application.Ledger.OpenAsync("ada", holding: 100);
            Assert.Equal((100, 100), await application.Ledger.BalancesAsync("ada"));
        }

        var node = await Node.BesideApplicationsAsync();
        Assert.Equal(100, await new TestLedger(node.Api, name).BalanceAsync("ada"));
    }

    [Fact]
    public async Task Several_ledgers_are_keyed_by_name_and_the_first_needs_no_key()
    {
        var uri = await SharedDatabaseAsync();
        await using var application = await Application.StartAsync(services =>
        {
            services.AddSagaLedger(name, ledger => ledger.PostgresUri = uri);
            services.AddSagaLedger($"{name}-eu")
                .Bind(new ConfigurationBuilder().AddInMemoryCollection([new("PostgresUri", uri)]).Build());
        });
        var first = application.Services.GetRequiredKeyedService<ILedger>(name);
        var second = application.Services.GetRequiredKeyedService<ILedger>($"{name}-eu");

        await application.Ledger.OpenAsync("ada", holding: 100);
        await second.OpenAsync("ada", holding: 7);

        Assert.Equal((100, 100), await first.BalancesAsync("ada"));
        Assert.Equal((7, 7), await second.BalancesAsync("ada"));
    }

    [Theory]
    [InlineData("main", null, null, "give one of")]
    [InlineData("main", "postgresql://localhost/a", "Host=localhost", "give one of")]
    [InlineData("main", null, "Host=localhost;Multiplexing=true", "Multiplexing")]
    [InlineData("main", null, "Colour=blue", "colour")]
    [InlineData("not a name", "postgresql://localhost/a", null, "not a name")]
    public async Task Bad_options_stop_the_start_with_the_reason(
        string ledger, string? uri, string? connectionString, string reason)
    {
        var refused = await Assert.ThrowsAsync<OptionsValidationException>(() => Application.StartAsync(
            services => services.AddSagaLedger(
                ledger, options => (options.PostgresUri, options.ConnectionString) = (uri, connectionString))));

        Assert.Contains(reason, refused.Message, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public async Task Health_and_answers_follow_the_database_down_and_up()
    {
        using var postgres = new OwnPostgres();
        await using var application = await Application.StartAsync(services =>
        {
            services.AddSagaLedger("main", ledger => ledger.PostgresUri = postgres.Uri);
            services.AddHealthChecks().AddSagaLedger("main");
        });
        Assert.Equal(HealthStatus.Healthy, await HealthAsync());

        postgres.Cluster.Stop(immediately: true);
        Assert.Equal(HealthStatus.Unhealthy, await HealthAsync());
        await Assert.ThrowsAsync<LedgerUnavailableException>(() => application.Ledger.GetAccountAsync("ada"));

        postgres.Cluster.Start();
        await Eventually(async () => await HealthAsync() == HealthStatus.Healthy);
        Assert.True((await application.Ledger.OpenAccountAsync(new("ada"))).Succeeded);

        async Task<HealthStatus> HealthAsync() =>
            (await application.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync())
            .Entries["sagaledger:main"].Status;
    }

    [Fact]
    public async Task A_write_is_counted_on_the_applications_meters_and_traced_under_its_activity()
    {
        await using var application = await Application.EmbeddingAsync(name, await SharedDatabaseAsync());
        var meters = application.Services.GetRequiredService<IMeterFactory>();
        using var outcomes = new MeterListener();
        long counted = 0;
        outcomes.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument is { Name: "sagaledger.outcomes", Meter.Name: SagaLedgerOptions.TelemetryName }
                && instrument.Meter.Scope == meters)
                listener.EnableMeasurementEvents(instrument);
        };
        outcomes.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref counted, count));
        outcomes.Start();

        using var request = new Activity("checkout").Start();
        ConcurrentQueue<Activity> spans = [];
        using var traces = new ActivityListener
        {
            ShouldListenTo = source => source.Name == SagaLedgerOptions.TelemetryName,
            Sample = (ref span) =>
                span.Parent.TraceId == request.TraceId ? ActivitySamplingResult.AllData : ActivitySamplingResult.None,
            ActivityStopped = spans.Enqueue,
        };
        ActivitySource.AddActivityListener(traces);

        await application.Ledger.OpenAsync("ada", holding: 100);

        await Eventually(() => Task.FromResult(Interlocked.Read(ref counted) == 2));
        await Eventually(() => Task.FromResult(spans.Count(span => span.ParentSpanId == request.SpanId) == 2));
    }

    private static async Task<string> SharedDatabaseAsync() => (await Node.BesideApplicationsAsync()).PostgresUri;

    private static string ConnectionStringOf(string uri) => PostgresUri.Parse(uri).ConnectionString;
}
