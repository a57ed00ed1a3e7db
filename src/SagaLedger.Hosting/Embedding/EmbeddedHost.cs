using System.Diagnostics.Metrics;

namespace SagaLedger.Hosting.Embedding;

/// <summary>The connections and the background work that an application's ledgers on one database share.</summary>
internal sealed class EmbeddedHost : IAsyncDisposable
{
    private readonly ServiceProvider services;
    private readonly Lock gate = new();
    private Task? starting;
    private Task? stopping;

    public EmbeddedHost(HostingOptions options, IServiceProvider application)
    {
        var own = new ServiceCollection();
        own.AddSingleton(application.GetRequiredService<ILoggerFactory>()).AddLogging();
        own.AddSingleton(application.GetRequiredService<IMeterFactory>());
        own.AddHosting(options);
        services = own.BuildServiceProvider();
    }

    public IServiceProvider Services => services;

    /// <summary>Starts once. After a start that failed, the next caller tries again.</summary>
    public Task StartAsync()
    {
        lock (gate)
        {
            if (stopping is not null)
                throw new StoreUnavailableException("The application has stopped its ledgers.");

            return starting is { IsFaulted: false } ? starting : starting = Task.Run(StartWorkersAsync);
        }
    }

    /// <summary>Completes once every write that was accepted has been answered.</summary>
    public Task StopAsync()
    {
        lock (gate)
            return stopping ??= Task.Run(DrainAsync);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync().ConfigureAwait(false);
        await services.DisposeAsync().ConfigureAwait(false);
    }

    private async Task StartWorkersAsync()
    {
        await services.PrepareLedgersAsync();
        foreach (var worker in services.GetServices<IHostedService>())
            await worker.StartAsync(CancellationToken.None);
    }

    private async Task DrainAsync()
    {
        if (starting is null)
            return;

        await starting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        foreach (var worker in services.GetServices<IHostedService>().Reverse())
            await worker.StopAsync(CancellationToken.None);

        await services.GetRequiredService<LedgerRegistry>().DrainAsync();
    }
}
