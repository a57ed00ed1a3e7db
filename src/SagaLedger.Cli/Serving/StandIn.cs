using System.Diagnostics.CodeAnalysis;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SagaLedger.Server.Listening;
using SagaLedger.Server.Monitoring;

namespace SagaLedger.Cli.Serving;

/// <summary>
/// Answers on the node's port while a long start, such as an upgrade, keeps the node itself from it: live, and not
/// ready. Otherwise a liveness probe would kill the upgrade, again and again. It gives way as the last service to
/// start.
/// </summary>
internal sealed class StandIn(NodeOptions options) : IHostedService, IAsyncDisposable
{
    // After an ordinary start, an open port means a node that is ready.
    private static readonly TimeSpan OrdinaryStart = TimeSpan.FromSeconds(3);

    private readonly TaskCompletionSource relieved = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task serving = Task.CompletedTask;

    public void Begin() => serving = options.Bind.Port == 0 ? Task.CompletedTask : Task.Run(ServeAsync);

    public async Task StartAsync(CancellationToken cancellationToken) => await DisposeAsync();

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        // If it could not have the port, the node meets the same fault and reports it.
        relieved.TrySetResult();
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private async Task ServeAsync()
    {
        if (await Task.WhenAny(relieved.Task, Task.Delay(OrdinaryStart)) == relieved.Task)
            return;

        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Services.AddSingleton<IHostLifetime, NoSignals>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(1));
        builder.WebHost.UseKestrel(options);
        await using var app = builder.Build();
        app.Run(HealthEndpoints.AnswerWhileStartingAsync);
        await app.StartAsync();
        await relieved.Task;
        await app.StopAsync();
    }

    // The usual lifetime would take SIGTERM for itself, and the upgrade would go on.
    [SuppressMessage("Performance", "CA1812", Justification = "The service provider makes it.")]
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
