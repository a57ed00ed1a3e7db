using Microsoft.AspNetCore.Connections;

namespace SagaLedger.Server.Http;

/// <summary>Turns every fault into the error envelope, so that no endpoint has to.</summary>
internal sealed partial class ErrorMiddleware(RequestDelegate next, ILogger<ErrorMiddleware> logger)
{
    private const string Failed = "The server failed. Its log says why.";

    public async Task InvokeAsync(HttpContext http)
    {
        try
        {
            await next(http);
            var isUnanswered = http.Response is { HasStarted: false, ContentType: null };
            if (isUnanswered
                && http.Response.StatusCode is StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed)
                await IErrorPage.ShowOrReplyAsync(http, NoRoute(http), "There is no page at this address.");
        }
        catch (Exception fault) when (http.RequestAborted.IsCancellationRequested || fault is ConnectionResetException)
        {
            http.Abort();
        }
        catch (Exception fault)
        {
            var (reply, message) = Explain(fault);
            if (reply.Status == StatusCodes.Status500InternalServerError)
                LogFault(fault, http.Request.Method, http.GetEndpoint()?.DisplayName);

            // A stream that is cut short must not look complete.
            if (http.Response.HasStarted)
                http.Abort();
            else
                await IErrorPage.ShowOrReplyAsync(http, reply, message);
        }
    }

    private static (Reply Reply, string Message) Explain(Exception thrown) => (thrown, Fault.Of(thrown)) switch
    {
        (BadHttpRequestException bad, _) =>
            (Reply.Error(bad.StatusCode, ErrorCodes.Validation, bad.Message), bad.Message),
        (_, { Kind: FaultKind.Bug } bug) => (Reply.Error((int)bug.Status, bug.Code, Failed), Failed),
        var (_, fault) => (
            Reply.Error((int)fault.Status, fault.Code, fault.Message) with
            {
                Header = fault.IsPassing ? ("Retry-After", "1") : null,
            },
            fault.Message),
    };

    private static Reply NoRoute(HttpContext http) => Reply.Error(
        http.Response.StatusCode,
        http.Response.StatusCode == StatusCodes.Status404NotFound ? ErrorCodes.NotFound : ErrorCodes.Validation,
        $"There is no route {http.Request.Method} {UserText.Quote(http.Request.Path)}.");

    [LoggerMessage(LogLevel.Error, "{Method} request to {Endpoint} failed")]
    private partial void LogFault(Exception exception, string method, string? endpoint);
}
