using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SagaLedger.Client;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;

namespace SagaLedger.Tests.Hosting.Embedding;

/// <summary>Each test has a database of its own, on which only the application does background work.</summary>
public sealed class EmbeddedLifetimeTests : IAsyncLifetime
{
    private Node node = null!;
    private TestLedger served = null!;

    public async ValueTask InitializeAsync()
    {
        node = await Node.StartAsync(options => options with { IsWorker = false });
        served = await node.Api.NewLedgerAsync();
        await served.OpenAsync("ada", holding: 100);
        await served.OpenAsync("shop");
    }

    public async ValueTask DisposeAsync()
    {
        await using (node)
            await node.AssertSoundAsync(served);
    }

    [Fact]
    public async Task Starting_finishes_a_saga_that_was_interrupted()
    {
        await (await node.StoreAsync(served)).InterruptAsync([new(Payment("ada", "shop", 30), "lost")]);

        await using var application = await StartAsync();

        Assert.Equal("Committed", await served.StateAsync("lost"));
    }

    [Fact]
    public async Task A_hold_expires_while_the_application_runs()
    {
        await using var application = await StartAsync();

        (await application.Ledger.TransferAsync(Hold("order", "ada", "shop", 30, seconds: 1))).OrThrow();

        await Eventually(async () => await served.StateAsync("order") == "Expired");
        Assert.Equal((100, 100), await application.Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task Floors_are_exact_beside_a_running_server()
    {
        await using var application = await StartAsync();
        ILedger[] doors = [application.Ledger, new LedgerClient(node.Api.Http, served.Name)];

        var results = await AtOnce(200, i => doors[i % 2].TransferAsync(Pay("ada", "shop", 1)));

        Assert.Equal(100, results.Count(result => result.Succeeded));
        Assert.Equal((0, 0), await application.Ledger.BalancesAsync("ada"));
        Assert.Equal(100, await served.BalanceAsync("shop"));
    }

    [Fact]
    public async Task Stopping_answers_the_writes_that_were_accepted_and_refuses_later_ones()
    {
        var application = await StartAsync();
        var ledger = application.Ledger;

        var writes = AtOnce(100, _ => ledger.TransferAsync(Pay("ada", "shop", 1)));
        await application.DisposeAsync();

        Assert.Equal(100, await served.BalanceAsync("shop"));
        Assert.All(await writes, result => Assert.True(result.Succeeded));
        await Assert.ThrowsAsync<LedgerUnavailableException>(() => ledger.TransferAsync(Pay("shop", "ada", 1)));
    }

    [Fact]
    public async Task The_applications_own_services_can_write_as_they_start_and_stop()
    {
        var application = await Application.StartAsync(services => services
            .AddHostedService<Doorman>()
            .AddSagaLedger(served.Name, ledger => ledger.PostgresUri = node.PostgresUri));

        await application.DisposeAsync();

        Assert.Equal(3, await served.BalanceAsync("shop"));
    }

    private Task<Application> StartAsync() => Application.EmbeddingAsync(served.Name, node.PostgresUri);

    private sealed class Doorman(ILedger ledger) : IHostedService
    {
        public Task StartAsync(CancellationToken cancellationToken) =>
            ledger.TransferAsync(Pay("ada", "shop", 1), cancellationToken);

        public Task StopAsync(CancellationToken cancellationToken) =>
            ledger.TransferAsync(Pay("ada", "shop", 2), cancellationToken);
    }
}
