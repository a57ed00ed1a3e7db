namespace SagaLedger.Server.Access;

/// <summary>
/// Where a key that is limited to some ledgers may go. The verdict rests on the route and the key, never on what is
/// stored, so a ledger that exists is refused just as one that does not.
/// </summary>
internal static class LimitedRoutes
{
    // Each of these shows no ledger, or only the caller's.
    private static readonly HashSet<string> SharedPages = new(
        ["", "/v2", "/_/openapi.json", ConsoleSession.RootPath, ConsoleSession.RootPath + "/console.js"],
        StringComparer.OrdinalIgnoreCase);

    /// <returns>Why the request is refused; null if it is not.</returns>
    public static string? FindRefusal(HttpContext http, Caller caller)
    {
        // Routing answers 404 or 405 by itself.
        if (http.GetEndpoint() is not RouteEndpoint route)
            return null;

        var request = http.Request;
        if (request.RouteValues["ledger"] is not string ledger)
            return IsSharedPage(request) ? null : "This key is limited to some ledgers, and may not use this route.";

        if (!caller.MayUse(ledger))
            return "This key may not use this ledger.";

        return CreatesPipeline(request, route)
            ? "This key is limited to some ledgers, and may not create a pipeline, which names an exporter."
            : null;
    }

    private static bool IsSharedPage(HttpRequest request) => HttpMethods.IsGet(request.Method)
        && (SharedPages.Contains(request.Path.Value?.TrimEnd('/') ?? "") || request.Path.StartsWithSegments("/_/docs"));

    private static bool CreatesPipeline(HttpRequest request, RouteEndpoint route) => HttpMethods.IsPost(request.Method)
        && route.RoutePattern.RawText.AsSpan().TrimEnd('/').EndsWith("/pipelines", StringComparison.Ordinal);
}
