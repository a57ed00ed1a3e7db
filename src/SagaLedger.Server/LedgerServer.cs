using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging.Console;
using SagaLedger.Postgres;
using SagaLedger.Server.Access;
using SagaLedger.Server.Accounts;
using SagaLedger.Server.Documentation;
using SagaLedger.Server.Formance;
using SagaLedger.Server.Health;
using SagaLedger.Server.Listening;
using SagaLedger.Server.Messaging;
using SagaLedger.Server.Monitoring;
using SagaLedger.Server.Operations;
using SagaLedger.Server.Transfers;
using SagaLedger.Server.WebConsole;
using SagaLedger.Server.Workers;

namespace SagaLedger.Server;

/// <summary>One running node. This is where the features are put together.</summary>
public sealed partial class LedgerServer : IAsyncDisposable
{
    private readonly WebApplication app;

    private LedgerServer(WebApplication app) => this.app = app;

    /// <summary>Where it listens, with the port that was chosen if 0 was asked for.</summary>
    public Uri Address => new(app.Urls.First());

    public IServiceProvider Services => app.Services;

    /// <summary>Returns once the schema is current, interrupted sagas are recovered, and the port is open.</summary>
    public static async Task<LedgerServer> StartAsync(ServerOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = typeof(LedgerServer).Assembly.GetName().Name });
        builder.Configuration.AddInMemoryCollection(options.Telemetry.SdkSettings);
        AddLogging(builder.Logging, options);
        AddServices(builder.Services, options);
        builder.WebHost.UseKestrel(options);

        var app = builder.Build();
        try
        {
            MapRoutes(app, options);
            await Task.WhenAll(app.Services.GetRequiredService<LedgerDatabase>().PrepareAsync(), WriterServices.Ready);
            await app.StartAsync();
            return new(app);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }
    }

    /// <summary>Logs where the node can be reached.</summary>
    public void Announce(string database)
    {
        var logger = Services.GetRequiredService<ILogger<LedgerServer>>();
        var (address, servesClients) = (app.Urls.First(), Services.GetRequiredService<ServerOptions>().ServesClients);
        LogListening(logger, servesClients ? "server" : "worker", address, database);
        if (servesClients)
            LogConsole(logger, address, Links.RootPath);
    }

    /// <summary>Completes when a signal has asked the node to stop, and it has stopped taking work.</summary>
    public Task WaitForShutdownAsync() => app.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        await app.StopAsync();
        await app.Services.GetRequiredService<LedgerRegistry>().DrainAsync();
        await app.DisposeAsync();
    }

    private static void AddLogging(ILoggingBuilder logging, ServerOptions options)
    {
        var frameworks = options.LogLevel <= LogLevel.Debug ? LogLevel.Information : LogLevel.Error;
        logging.SetMinimumLevel(options.LogLevel)
            .AddFilter("Microsoft", frameworks > options.LogLevel ? frameworks : options.LogLevel)
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", options.LogLevel <= LogLevel.Debug
                ? frameworks
                : LogLevel.None)
            .AddFilter("Microsoft.Extensions.Hosting.Internal.Host", LogLevel.Critical);

        if (options.LogProvider is { } provider)
            logging.AddProvider(provider);
        else if (options.LogsJson)
            logging.AddJsonConsole(console => UseUtc(console, suffix: ""));
        else
            logging.AddSimpleConsole(console => UseUtc(console, suffix: " ").SingleLine = true);

        static T UseUtc<T>(T console, string suffix)
            where T : ConsoleFormatterOptions
        {
            (console.UseUtcTimestamp, console.TimestampFormat) = (true, "yyyy-MM-dd'T'HH:mm:ss.fff'Z'" + suffix);
            return console;
        }
    }

    private static void AddServices(IServiceCollection services, ServerOptions options)
    {
        services.AddRouting().AddApiDocument();
        services.Configure<HostOptions>(host => host.ShutdownTimeout = options.GracePeriod);
        services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        services.AddSingleton(options).AddSingleton(options.Clock).AddSingleton(options.Database);
        services.AddSingleton<LedgerDatabase>().AddSingleton<LedgerRegistry>().AddSingleton<HealthReporter>();
        services.AddSingleton(
            provider => new WriterServices(options.Clock, provider.GetRequiredService<ILogger<LedgerWriter>>())
            {
                Telemetry = new(provider.GetRequiredService<Meter>()),
            });

        services.AddSingleton<VerificationJobs>().AddTelemetry(options.Telemetry);
        Authenticator.Register(services, options.Access);
        ConsoleSession.Register(services);
        DocumentPrefix.Register(services);

        if (options.Broker is not null)
        {
            services.AddSingleton(options.Broker).AddSingleton<Broker>().AddSingleton<ErrorQueue>();
            services.AddHostedService(provider => provider.GetRequiredService<Broker>());
        }

        if (options.IsWorker && options.Broker is not null)
            services.AddSingleton<EventPublisher>()
                .AddHostedService(provider => provider.GetRequiredService<EventPublisher>());

        services.AddSingleton<Sweeper>().AddHostedService(provider => provider.GetRequiredService<Sweeper>());
        if (options.IsWorker)
            services.AddHostedService<ScheduledJobs>();

        if (options.ServesClients && options.Broker is not null)
            services.AddHostedService<CommandConsumer>();
    }

    private static void MapRoutes(WebApplication app, ServerOptions options)
    {
        app.UsePathBase("/api/ledger");
        app.UseForwardedAddress();
        app.UseMiddleware<ErrorMiddleware>();
        app.UseRouting();
        app.UseMiddleware<AccessMiddleware>();
        app.UseMiddleware<BodyBudgetMiddleware>();
        app.UseMiddleware<SilentBodyMiddleware>();
        app.MapHealth();
        app.MapMetrics();
        if (!options.ServesClients)
            return;

        DocumentPrefix.Group(app).MapApiDocument();
        app.MapConsole();
        app.MapLedgers();
        app.MapFormance();

        var ledger = app.MapGroup("/v2/{ledger}");
        ledger.MapAccounts();
        ledger.MapBooks();
        ledger.MapTransfers();
        ledger.MapSagas();
    }

    [LoggerMessage(LogLevel.Information, "SagaLedger {Role} listening on {Address}, with its data in {Database}")]
    private static partial void LogListening(ILogger logger, string role, string address, string database);

    [LoggerMessage(LogLevel.Information, "The console is at {Address}{Path}")]
    private static partial void LogConsole(ILogger logger, string address, string path);
}
