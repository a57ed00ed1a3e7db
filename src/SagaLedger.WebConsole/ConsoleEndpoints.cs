using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Components;
using SagaLedger.Server.Access;
using SagaLedger.Server.Http;
using SagaLedger.Server.Listening;
using SagaLedger.WebConsole.Actions;
using SagaLedger.WebConsole.Pages;

namespace SagaLedger.WebConsole;

/// <param name="DemoCommand">The shell command that fills this server's database with the demo.</param>
internal sealed record ConsoleOptions(string DemoCommand);

internal static class ConsoleEndpoints
{
    private const string PerLedger = "/ledgers/{ledger}";

    public static void AddConsole(this IServiceCollection services, ConsoleOptions options) =>
        services.AddSingleton(options).AddSingleton<IErrorPage, ErrorPage>().AddSingleton<RecentActions>();

    public static void MapConsole(this IEndpointRouteBuilder app)
    {
        app.MapGet("/", (HttpRequest request) => Results.Redirect(request.Prefix() + Links.RootPath))
            .ExcludeFromDescription();
        var console = app.MapGroup(Links.RootPath).ExcludeFromDescription();
        Page<Home>("");
        Page<Overview>(PerLedger);
        Page<AccountList>($"{PerLedger}/accounts");
        Page<AccountPage>($"{PerLedger}/account");
        Page<TransferList>($"{PerLedger}/transfers");
        Page<TransferPage>($"{PerLedger}/transfer");
        Page<TrialBalancePage>($"{PerLedger}/trial-balance");
        Page<RecoveryPage>($"{PerLedger}/recovery");
        Page<ReconciliationPage>($"{PerLedger}/reconciliation");
        Map("POST", $"{PerLedger}/reconciliation", BankForms.TakeAsync).WithMetadata(new FormWithFile());
        Map("GET", $"{PerLedger}/search", SearchPage.OpenAsync);
        Map("GET", $"{PerLedger}/statement.csv", StatementCsv.DownloadAsync);
        Map("GET", $"{PerLedger}/trial-balance.csv", TrialBalanceForm.DownloadAsync);
        Map("GET", $"{PerLedger}/actions", ActionFlow.AskAsync);
        Map("POST", $"{PerLedger}/actions", ActionFlow.TakeAsync);

        // The sign-in page needs the style sheet before anyone has signed in.
        Page<SignIn>("/sign-in").AllowAnonymous();
        Map("POST", "/sign-in", SignInAsync).AllowAnonymous();
        Map("POST", "/sign-in/leave", SignOutAsync).AllowAnonymous();
        Asset("/sign-in/console.css", "text/css").AllowAnonymous();
        Asset("/sign-in/icon.svg", "image/svg+xml").AllowAnonymous();
        Asset("/console.js", "text/javascript");

        IEndpointConventionBuilder Page<TPage>(string path)
            where TPage : IComponent => Map("GET", path, visit => visit.RenderAsync<TPage>());

        IEndpointConventionBuilder Map(string method, string path, Func<Visit, Task<IResult>> answer) =>
            console.MapMethods(
                path, [method], async http => await (await AnswerAsync(http, answer)).ExecuteAsync(http));

        IEndpointConventionBuilder Asset(string path, string type) => console.MapGet(path, () =>
            Results.Stream(
                typeof(ConsoleEndpoints).Assembly.GetManifestResourceStream(Path.GetFileName(path))!,
                $"{type}; charset=utf-8"));
    }

    private static async Task<IResult> AnswerAsync(HttpContext http, Func<Visit, Task<IResult>> answer)
    {
        var visit = new Visit(http);
        try
        {
            if (HttpMethods.IsPost(http.Request.Method) && !await IsOurFormAsync(visit))
                throw new InvalidInputException(
                    "This form has expired, or came from another site. Go back, reload it, and try again.");

            if (http.Request.RouteValues["ledger"] is string name)
                visit = new(http) { Ledger = await visit.Get<LedgerRegistry>().GetAsync(name) };

            return await answer(visit);
        }
        catch (Exception fault) when (Explain(fault) is { } status)
        {
            return await ErrorPage.RenderAsync(visit, status, fault.Message);
        }
    }

    private static async Task<bool> IsOurFormAsync(Visit visit)
    {
        var limit = visit.Http.GetEndpoint()?.Metadata.GetMetadata<FormWithFile>() is null
            ? Limits.RequestBytes
            : FormWithFile.Admit(visit.Http);
        return visit.Http.Request is { HasFormContentType: true, ContentLength: var length } && length <= limit
            && await visit.Get<IAntiforgery>().IsRequestValidAsync(visit.Http);
    }

    // A bug goes on to the server's own handler, which logs it.
    private static int? Explain(Exception thrown) => (thrown, Fault.Of(thrown)) switch
    {
        (MissingPageException, _) or (_, { Code: ErrorCodes.LedgerNotFound }) => StatusCodes.Status404NotFound,
        (AntiforgeryValidationException, _) => StatusCodes.Status400BadRequest,
        (_, { Kind: FaultKind.Bug }) => null,
        var (_, fault) => (int)fault.Status,
    };

    private static async Task<IResult> SignInAsync(Visit visit)
    {
        var credential = visit["credential"]?.Trim();
        if (await visit.Get<Authenticator>().IdentifyAsync(credential) is { Scope: Scope.None })
            return await visit.RenderAsync<SignIn>(StatusCodes.Status401Unauthorized, (nameof(SignIn.HasFailed), true));

        await ConsoleSession.SignInAsync(visit.Http, credential!);
        var isOurPage = visit["then"] is { } then && then.StartsWith("/_/", StringComparison.Ordinal)
            && then.All(c => c is > ' ' and <= '~');
        return Results.Redirect(isOurPage ? visit.Prefix + visit["then"] : visit.Root);
    }

    private static async Task<IResult> SignOutAsync(Visit visit)
    {
        await ConsoleSession.SignOutAsync(visit.Http);
        return Results.Redirect(visit.SignInPage);
    }
}
