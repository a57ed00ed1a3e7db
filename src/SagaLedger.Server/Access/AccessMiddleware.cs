using Microsoft.AspNetCore.Authorization;

namespace SagaLedger.Server.Access;

/// <summary>
/// Stands before every route, so a new one is closed unless it says otherwise. With authentication on, it asks for
/// credentials. With it off, it keeps out what other sites' pages can make a browser send.
/// </summary>
internal sealed class AccessMiddleware(RequestDelegate next, AccessOptions options, Authenticator authenticator)
{
    private readonly ForeignCallers foreignCallers = new(options.AllowedHosts);

    public static Caller CallerOf(HttpContext http) => http.Features.Get<Caller>() ?? Caller.Trusted;

    /// <summary>What the caller may do. With authentication off, that is everything.</summary>
    public static Scope ScopeOf(HttpContext http) => CallerOf(http).Scope;

    /// <summary>The key's name or the token's subject: printable text of at most 255 characters.</summary>
    public static string? ActorOf(HttpContext http) => CallerOf(http).Actor;

    public Task InvokeAsync(HttpContext http) => options.IsOn ? AuthenticateAsync(http)
        : foreignCallers.FindRefusal(http.Request, IsRead(http.Request)) is { } reason
            ? ForbidAsync(http, reason)
            : next(http);

    public static Reply Forbidden(string reason) =>
        Reply.Error(StatusCodes.Status403Forbidden, ErrorCodes.Validation, reason);

    private static Task ForbidAsync(HttpContext http, string reason) =>
        IErrorPage.ShowOrReplyAsync(http, Forbidden(reason), reason);

    private static bool IsRead(HttpRequest request) =>
        HttpMethods.IsGet(request.Method) || HttpMethods.IsHead(request.Method);

    // The reference page's library marks its own files as open.
    private static bool IsOpen(HttpContext http) =>
        http.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null
        && !http.Request.Path.StartsWithSegments("/_/docs");

    private async Task AuthenticateAsync(HttpContext http)
    {
        var (request, response) = (http.Request, http.Response);

        // A browser adds a cookie by itself, so it counts only on pages, whose forms carry tokens against forgery.
        var isPage = ConsoleSession.Covers(request.Path);
        if (!isPage && request.Headers.Origin.Count > 0 && AllowOtherOrigins(request, response))
            return;

        var header = request.Headers.Authorization.ToString();
        var credential = header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
            ? header["Bearer ".Length..].Trim()
            : isPage && !request.Path.StartsWithSegments(ConsoleSession.SignInPath)
                ? await ConsoleSession.CredentialOfAsync(http)
            : null;

        var caller = await authenticator.IdentifyAsync(credential);
        http.Features.Set(caller);
        var onlyReads = IsRead(request) || http.GetEndpoint()?.Metadata.GetMetadata<ReadOnlyRoute>() is not null;
        if (caller.Scope >= (onlyReads ? Scope.Read : Scope.Write) || IsOpen(http))
        {
            var refusal = caller.IsLimited && !IsOpen(http) ? LimitedRoutes.FindRefusal(http, caller) : null;
            await (refusal is null ? next(http) : ForbidAsync(http, refusal));
        }
        else if (isPage && IsRead(request) && header == "")
        {
            response.Redirect(ConsoleSession.SignInUrl(request));
        }
        else
        {
            // As Formance has it: no body, and a 401 even for a scope that falls short.
            response.StatusCode = StatusCodes.Status401Unauthorized;
            response.Headers.WWWAuthenticate = "Bearer";
            if (IErrorPage.For(http) is { } page)
            {
                var cause = caller.Scope == Scope.None ? "You are not signed in, or your session has ended."
                    : "Your key may only read.";
                await page.ShowAsync(http, response.StatusCode, $"{cause} Nothing was done.");
            }
        }
    }

    /// <returns>Whether the request was a preflight, which is now answered.</returns>
    private static bool AllowOtherOrigins(HttpRequest request, HttpResponse response)
    {
        response.Headers.AccessControlAllowOrigin = "*";
        response.Headers.AccessControlExposeHeaders = "Count, Idempotency-Hit, ETag, Retry-After";
        if (!HttpMethods.IsOptions(request.Method))
            return false;

        response.Headers.AccessControlAllowMethods = "GET, HEAD, POST, PUT, PATCH, DELETE";
        response.Headers.AccessControlAllowHeaders = "Authorization, *";
        response.StatusCode = StatusCodes.Status204NoContent;
        return true;
    }
}
