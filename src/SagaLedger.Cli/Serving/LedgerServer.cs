using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using SagaLedger.RabbitMq;
using SagaLedger.Server;
using SagaLedger.Server.Listening;
using SagaLedger.WebConsole;

namespace SagaLedger.Cli.Serving;

/// <summary>One running node. This is where the features are put together.</summary>
internal sealed partial class LedgerServer : IAsyncDisposable
{
    private readonly WebApplication app;

    private LedgerServer(WebApplication app) => this.app = app;

    /// <summary>Where it listens, with the port that was chosen if 0 was asked for.</summary>
    public Uri Address => new(app.Urls.First());

    public IServiceProvider Services => app.Services;

    /// <summary>Returns once the schema is current, interrupted sagas are recovered, and the port is open.</summary>
    public static async Task<LedgerServer> StartAsync(NodeOptions options)
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new() { ApplicationName = typeof(ServerOptions).Assembly.GetName().Name });
        builder.Configuration.AddInMemoryCollection(options.Telemetry.SdkSettings);
        AddLogging(builder.Logging, options);
        AddServices(builder.Services, options);
        builder.WebHost.UseKestrel(options);

        var app = builder.Build();
        try
        {
            app.MapHttpApi(options);
            if (options.ServesClients)
                app.MapConsole();

            app.Services.GetRequiredService<StandIn>().Begin();
            await app.Services.PrepareLedgersAsync();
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
        var (address, servesClients) = (app.Urls.First(), Services.GetRequiredService<NodeOptions>().ServesClients);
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

    private static void AddLogging(ILoggingBuilder logging, NodeOptions options)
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

    private static void AddServices(IServiceCollection services, NodeOptions options)
    {
        services.Configure<HostOptions>(host => host.ShutdownTimeout = options.GracePeriod);
        services.Configure<ConsoleLifetimeOptions>(lifetime => lifetime.SuppressStatusMessages = true);
        services.AddSingleton(options).AddHttpApi(options);
        if (options.Broker is not null)
            services.AddBroker(options.Broker, publishesEvents: options.IsWorker);

        services.AddHosting(options);
        if (options.ServesClients)
            services.AddConsole(new(options.DemoCommand));
        if (options.ServesClients && options.Broker is not null)
            services.AddCommandConsumer();

        services.AddWorker<StandIn>();
    }

    [LoggerMessage(LogLevel.Information, "SagaLedger {Role} listening on {Address}, with its data in {Database}")]
    private static partial void LogListening(ILogger logger, string role, string address, string database);

    [LoggerMessage(LogLevel.Information, "The console is at {Address}{Path}")]
    private static partial void LogConsole(ILogger logger, string address, string path);
}
