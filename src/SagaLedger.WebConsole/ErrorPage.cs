using SagaLedger.Server.Http;
using SagaLedger.WebConsole.Pages;

namespace SagaLedger.WebConsole;

/// <summary>The one page for whatever goes wrong, within the console or on the way to it.</summary>
internal sealed class ErrorPage : IErrorPage
{
    public static Task<IResult> RenderAsync(Visit visit, int status, string message, string? back = null)
    {
        // A page that was opened during an outage comes back by itself.
        if (status == StatusCodes.Status503ServiceUnavailable && HttpMethods.IsGet(visit.Http.Request.Method))
            visit.Http.Response.Headers["Refresh"] = "3";
        else if (status == StatusCodes.Status503ServiceUnavailable)
            message += "\nYour request may or may not have been done. Reload to send the same form, which acts once.";

        var title = status switch
        {
            StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden => "Not allowed",
            StatusCodes.Status404NotFound or StatusCodes.Status405MethodNotAllowed => "Not found",
            StatusCodes.Status422UnprocessableEntity => "That cannot be done",
            StatusCodes.Status503ServiceUnavailable => "Something is down",
            _ => "That did not work",
        };
        back ??= status == StatusCodes.Status401Unauthorized ? visit.SignInPage : null;
        return visit.RenderAsync<Problem>(status, ("Title", title), ("Message", message), ("Back", back));
    }

    public async Task ShowAsync(HttpContext http, int status, string message) =>
        await (await RenderAsync(new(http), status, message)).ExecuteAsync(http);
}
