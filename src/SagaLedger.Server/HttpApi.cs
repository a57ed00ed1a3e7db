using SagaLedger.Server.Access;
using SagaLedger.Server.Accounts;
using SagaLedger.Server.Banks;
using SagaLedger.Server.Documentation;
using SagaLedger.Server.Events;
using SagaLedger.Server.Formance;
using SagaLedger.Server.Ledgers;
using SagaLedger.Server.Listening;
using SagaLedger.Server.Monitoring;
using SagaLedger.Server.Operations;
using SagaLedger.Server.Transfers;

namespace SagaLedger.Server;

/// <summary>The HTTP edge: its services, what stands before every route, and the routes.</summary>
internal static class HttpApi
{
    public static void AddHttpApi(this IServiceCollection services, ServerOptions options)
    {
        services.AddSingleton(options).AddSingleton<BodyBudget>().AddRouting().AddApiDocument();
        services.AddTelemetry(options.Telemetry);
        services.AddSingleton(options.Access).AddSingleton<Authenticator>();
        ConsoleSession.Register(services);
        DocumentPrefix.Register(services);
    }

    public static void MapHttpApi(this WebApplication app, ServerOptions options)
    {
        app.UsePathBase("/api/ledger");
        app.UseForwardedAddress();
        app.UseMiddleware<ErrorMiddleware>();
        app.UseRouting();
        app.UseMiddleware<AccessMiddleware>();
        app.UseMiddleware<SilentBodyMiddleware>();
        app.MapHealth();
        app.MapMetrics();
        if (!options.ServesClients)
            return;

        DocumentPrefix.Group(app).MapApiDocument();
        app.MapLedgers();
        app.MapFormance();

        var ledger = app.MapGroup("/v2/{ledger}");
        ledger.MapAccounts();
        ledger.MapStatements();
        ledger.MapTrialBalance();
        ledger.MapBanks();
        ledger.MapBooks();
        ledger.MapLimits();
        ledger.MapPeriod();
        ledger.MapTransfers();
        ledger.MapSagas();
        ledger.MapFeed();
        ledger.MapFollowers();
        if (!options.Followers.HasExporters)
        {
            app.MapSwitchedOffExporters();
            return;
        }

        app.MapExporters();
        ledger.MapPipelines();
    }
}
