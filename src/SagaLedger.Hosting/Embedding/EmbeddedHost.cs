using System.Diagnostics;
using System.Diagnostics.Metrics;

namespace SagaLedger.Hosting.Embedding;

/// <summary>The connections and the background work that an application's ledgers on one database share.</summary>
internal sealed class EmbeddedHost : IAsyncDisposable
{
    private readonly ServiceProvider services;
    private readonly Lock gate = new();
    private readonly TaskCompletionSource unused = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly CancellationTokenSource stopRequested = new();

    // The calls in progress, and one more for the application until it stops.
    private int users = 1;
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

    /// <summary>Ends the calls that only wait for an event, which stopping would otherwise wait for.</summary>
    public CancellationToken Stopping => stopRequested.Token;

    /// <summary>Runs work once the host has started. After a start that failed, the next caller tries again.</summary>
    public Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        // Nothing of the caller's may follow the work but its trace. Npgsql would join its TransactionScope, and a
        // write that we had called committed would roll back with it.
        var trace = Activity.Current;
        using var detached = ExecutionContext.SuppressFlow();
        var started = Enter();
        return Task.Run(async () =>
        {
            try
            {
                await started;
                Activity.Current = trace is { IsStopped: false } ? trace : null;
                return await work();
            }
            finally
            {
                Leave();
            }
        });
    }

    /// <summary>Completes once every call that was accepted has been answered.</summary>
    public Task StopAsync()
    {
        lock (gate)
            return stopping ??= Task.Run(DrainAsync);
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync().ConfigureAwait(false);
        await services.DisposeAsync().ConfigureAwait(false);
        stopRequested.Dispose();
    }

    private Task Enter()
    {
        lock (gate)
        {
            if (stopping is not null)
                throw new StoreUnavailableException("The application has stopped its ledgers.");

            users++;
            return starting is { IsFaulted: false } ? starting : starting = Task.Run(StartWorkersAsync);
        }
    }

    private void Leave()
    {
        lock (gate)
        {
            if (--users == 0)
                unused.SetResult();
        }
    }

    private async Task StartWorkersAsync()
    {
        await services.PrepareLedgersAsync();
        foreach (var worker in services.GetServices<IHostedService>())
            await worker.StartAsync(CancellationToken.None);
    }

    private async Task DrainAsync()
    {
        await stopRequested.CancelAsync();
        Leave();
        await unused.Task;
        if (starting is null)
            return;

        foreach (var worker in services.GetServices<IHostedService>().Reverse())
            await worker.StopAsync(CancellationToken.None);

        await services.GetRequiredService<LedgerRegistry>().DrainAsync();
    }
}
