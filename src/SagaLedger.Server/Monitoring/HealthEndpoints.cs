using SagaLedger.Hosting.Monitoring;

namespace SagaLedger.Server.Monitoring;

internal static class HealthEndpoints
{
    public static void MapHealth(this IEndpointRouteBuilder app)
    {
        var routes = app.MapGroup("").WithTags("Operations").AllowAnonymous();
        routes.MapGet("/_/healthcheck", CheckAsync)
            .Named("checkHealth", "Readiness: 200 while the main database answers, with the state of each dependency")
            .Produces<HealthReport>().Produces<HealthReport>(StatusCodes.Status503ServiceUnavailable);
        routes.MapGet("/_healthcheck", CheckAsync).ExcludeFromDescription();
        routes.MapGet("/_/ready", CheckAsync).ExcludeFromDescription();
        routes.MapGet("/_/live", () => new Reply(StatusCodes.Status200OK))
            .Named("checkLiveness", "Liveness: 200 while the process answers, whatever its dependencies do");
    }

    private static async Task<Reply> CheckAsync(HealthReporter health)
    {
        var report = await health.CheckAsync();
        return Reply.Json(report, report.Status == HealthStatus.Unhealthy
            ? StatusCodes.Status503ServiceUnavailable
            : StatusCodes.Status200OK);
    }
}
