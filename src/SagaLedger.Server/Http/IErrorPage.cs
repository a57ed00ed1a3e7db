using SagaLedger.Server.Access;

namespace SagaLedger.Server.Http;

/// <summary>Shows an error to a person, where a program would get JSON or a bare status.</summary>
internal interface IErrorPage
{
    /// <returns>Null unless a browser asks for a page. The API's routes always answer as they do to programs.</returns>
    static IErrorPage? For(HttpContext http)
    {
        // Some HTTP libraries accept HTML by default, but only browsers name XHTML.
        var type = ConsoleSession.Covers(http.Request.Path) ? "text/html" : "application/xhtml+xml";
        return http.Request.Headers.Accept.ToString().Contains(type, StringComparison.OrdinalIgnoreCase)
            && !http.Request.Path.StartsWithSegments("/v2")
            ? http.RequestServices.GetService<IErrorPage>()
            : null;
    }

    static Task ShowOrReplyAsync(HttpContext http, Reply reply, string message) =>
        For(http)?.ShowAsync(http, reply.Status, message) ?? reply.ExecuteAsync(http);

    Task ShowAsync(HttpContext http, int status, string message);
}
