using System.Diagnostics.Metrics;
using SagaLedger.Engine;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Following;
using SagaLedger.Hosting.Monitoring;
using SagaLedger.Hosting.Operations;
using SagaLedger.Hosting.Pipelines;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.Hosting;

/// <summary>What every host has, be it a server or an application of its own.</summary>
internal static class HostingServices
{
    public static void AddHosting(this IServiceCollection services, HostingOptions options)
    {
        services.AddSingleton(options).AddSingleton(options.Clock).AddSingleton(options.Database);
        services.AddSingleton<LedgerDatabase>().AddSingleton<LedgerRegistry>().AddSingleton<Installation>();
        services.AddSingleton(provider => provider.GetRequiredService<IMeterFactory>().Create(Telemetry.Name));
        services.AddSingleton(
            provider => new WriterServices(options.Clock, provider.GetRequiredService<ILogger<LedgerWriter>>())
            {
                EnforcesSchemas = options.EnforcesSchemas,
                Telemetry = new(provider.GetRequiredService<Meter>()),
            });

        services.AddSingleton<HealthReporter>().AddSingleton<Gauges>().AddSingleton<VerificationJobs>();
        services.AddSingleton<LogWatch>().AddSingleton<EventFeed>().AddSingleton<SinkClient>();
        services.AddSingleton<ExporterOperations>().AddSingleton<PipelineOperations>();
        services.AddWorker<Sweeper>();
        services.AddWorker<PipelineRunner>();
        if (options.IsWorker)
            services.AddWorker<ScheduledJobs>();
    }

    /// <summary>Adds background work that other services can ask for too. Workers start in the order added.</summary>
    public static void AddWorker<T>(this IServiceCollection services)
        where T : class, IHostedService =>
        services.AddSingleton<T>().AddHostedService(provider => provider.GetRequiredService<T>());

    /// <summary>Brings the schemas up to date. It comes before any worker starts.</summary>
    public static Task PrepareLedgersAsync(this IServiceProvider services)
    {
        services.GetRequiredService<Gauges>();
        return Task.WhenAll(services.GetRequiredService<LedgerDatabase>().PrepareAsync(), WriterServices.Ready);
    }
}
