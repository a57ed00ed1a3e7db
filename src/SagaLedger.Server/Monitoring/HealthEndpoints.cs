using SagaLedger.Hosting.Monitoring;

namespace SagaLedger.Server.Monitoring;

internal static class HealthEndpoints
{
    private static readonly string?[] Readiness = ["/_/healthcheck", "/_healthcheck", "/_/ready"];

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

        // Many load balancers probe with HEAD.
        routes.MapMethods("/_/live", [HttpMethods.Head], () => new Reply(StatusCodes.Status200OK))
            .ExcludeFromDescription();
        foreach (var path in Readiness)
            routes.MapMethods(path!, [HttpMethods.Head], CheckAsync).ExcludeFromDescription();
    }

    /// <summary>Answers any request for a node that is live and not ready yet.</summary>
    public static Task AnswerWhileStartingAsync(HttpContext http)
    {
        var path = http.Request.Path.StartsWithSegments("/api/ledger", out var rest) ? rest : http.Request.Path;
        var starting = new HealthReport(HealthStatus.Unhealthy, new Dictionary<string, string> { ["start"] = "down" });
        var reply = path == "/_/live" ? new Reply(StatusCodes.Status200OK)
            : Readiness.Contains(path.Value) ? Reply.Json(starting, StatusCodes.Status503ServiceUnavailable)
            : Reply.Error(
                    StatusCodes.Status503ServiceUnavailable,
                    ErrorCodes.Internal,
                    "The server is starting, and may be upgrading its data.")
                with
            { Header = ("Retry-After", "1") };
        return reply.ExecuteAsync(http);
    }

    private static async Task<Reply> CheckAsync(HealthReporter health)
    {
        var report = await health.CheckAsync();
        return Reply.Json(report, report.Status == HealthStatus.Unhealthy
            ? StatusCodes.Status503ServiceUnavailable
            : StatusCodes.Status200OK);
    }
}
