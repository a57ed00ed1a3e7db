using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;
using SagaLedger.Client;
using SagaLedger.Postgres;

namespace SagaLedger.Tests.ClientPackage;

public class ApplicationTrapTests
{
    [Fact]
    public async Task The_ledger_works_while_the_application_holds_every_connection_of_their_data_source()
    {
        var settings = PostgresUri.Parse((await Node.BesideApplicationsAsync()).PostgresUri);
        await using var source = NpgsqlDataSource.Create($"{settings.ConnectionString};Maximum Pool Size=2");
        await using var application = await Application.StartAsync(
            services => services.AddSagaLedger($"l{Guid.NewGuid():N}", ledger => ledger.DataSource = source));
        await using NpgsqlConnection one = await source.OpenConnectionAsync(), two = await source.OpenConnectionAsync();

        await application.Ledger.OpenAsync("ada", holding: 5);

        Assert.Equal(5, (await application.Ledger.GetBalanceAsync("ada", Usd)).OrThrow().Available.MinorUnits);
    }

    [Fact]
    public async Task Options_come_from_configuration_and_never_print_the_key()
    {
        var keys = new List<string>();
        await using var server = await LoopbackSite.StartAsync(http =>
        {
            keys.Add(http.Request.Headers.Authorization.ToString());
            http.Response.StatusCode = 503;
            return Task.CompletedTask;
        });
        await using var application = await Application.StartAsync(services =>
        {
            services.Configure<LedgerClientOptions>(Section(("ApiKey", "s3cret"), ("MaxRetries", "0")));
            services.Configure<LedgerClientOptions>("eu", Section(("ApiKey", "european")));
            services.AddLedgerClient(new(server.Urls.Single()), "main");
            services.AddLedgerClient(new(server.Urls.Single()), "eu");
            services.AddHealthChecks().AddSagaLedger("main");
        });

        var health = await application.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync();
        await Assert.ThrowsAsync<LedgerUnavailableException>(
            () => application.Services.GetRequiredKeyedService<ILedger>("eu").GetPeriodAsync());

        Assert.Equal(["Bearer s3cret", "Bearer european"], keys);
        Assert.Equal((HealthStatus.Unhealthy, null), (health.Status, health.Entries.Single().Value.Exception));
        Assert.DoesNotContain("s3cret", $"{new LedgerClientOptions { ApiKey = "s3cret" }}");
        Assert.DoesNotContain("s3cret", $"{new DatabaseOptions(new("Host=db;Password=s3cret"))}");

        static IConfiguration Section(params (string Key, string? Value)[] values) =>
            new ConfigurationBuilder().AddInMemoryCollection(values.ToDictionary()).Build();
    }

    [Fact]
    public async Task A_server_that_hangs_costs_one_deadline_and_the_write_can_be_sent_again()
    {
        await using var server = await LoopbackSite.StartAsync(http => Task.Delay(-1, http.RequestAborted));
        using var http = new HttpClient { BaseAddress = new(server.Urls.Single()) };
        var ledger = new LedgerClient(http, "main", new() { Deadline = TimeSpan.FromMilliseconds(200) });

        var unanswered = await Assert.ThrowsAsync<LedgerUnavailableException>(
            () => ledger.TransferAsync(new() { Id = "order", Movements = [new("world", "ada", Usd, 1)] }));

        Assert.Equal("order", unanswered.TransferId);
        Assert.IsType<TimeoutException>(unanswered.InnerException);
    }

    [Fact]
    public async Task Stopping_does_not_wait_for_a_reader_who_waits_for_events()
    {
        var database = (await Node.BesideApplicationsAsync()).PostgresUri;
        await using var application = await Application.EmbeddingAsync($"l{Guid.NewGuid():N}", database);
        var reading = application.Ledger.ReadEventsAsync().FirstAsync().AsTask();
        await application.Ledger.GetPeriodAsync();

        // A reader waits ten seconds at a time.
        await application.StopAsync().WaitAsync(TimeSpan.FromSeconds(7));

        await Assert.ThrowsAsync<LedgerUnavailableException>(() => reading);
    }

    [Theory]
    [InlineData(LedgerHome.Server)]
    [InlineData(LedgerHome.Application)]
    public async Task The_factory_opens_each_tenants_ledger_and_is_healthy(LedgerHome home)
    {
        var (node, name) = (await Node.BesideApplicationsAsync(), $"l{Guid.NewGuid():N}");
        await using var application = await Application.StartAsync(services =>
        {
            if (home == LedgerHome.Server)
                services.AddLedgerClient(node.Api.Address, name);
            else
                services.AddSagaLedger(name, ledger => ledger.PostgresUri = node.PostgresUri);

            services.AddHealthChecks().AddSagaLedger(name);
        });
        var factory = application.Services.GetRequiredService<ILedgerFactory>();

        var tenants = await AtOnce(8, i => factory.OpenAsync($"{name}-{i % 2}"));
        await tenants[0].OpenAsync("ada", holding: 5);

        Assert.True((await tenants[2].GetAccountAsync("ada")).Succeeded);
        Assert.False((await tenants[1].GetAccountAsync("ada")).Succeeded);
        Assert.Same(application.Ledger, await factory.OpenAsync(name));
        await Assert.ThrowsAsync<RefusedException>(() => factory.OpenAsync("no good"));
        var health = await application.Services.GetRequiredService<HealthCheckService>().CheckHealthAsync();
        Assert.Equal(HealthStatus.Healthy, health.Status);
    }

    [Fact]
    public void A_stub_can_make_results()
    {
        var refused = Result.Refused<Client.Transfer>(new("INSUFFICIENT_FUND", "Too little."));

        Assert.Equal((false, 422), (refused.Succeeded, refused.Refusal!.ToStatusCode()));
        Assert.Equal("v1", Result.Success("v1").OrThrow());
    }
}
