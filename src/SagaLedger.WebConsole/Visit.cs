using System.Globalization;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using SagaLedger.Hosting.Operations;
using SagaLedger.Server.Access;
using SagaLedger.Server.Http;
using SagaLedger.Server.Listening;

namespace SagaLedger.WebConsole;

/// <summary>A page or a record that the console does not have.</summary>
internal sealed class MissingPageException(string message) : Exception(message);

/// <summary>One request for a page: who asks, about which ledger, and with what parameters.</summary>
public sealed class Visit(HttpContext http)
{
    private const string Policy =
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public HttpContext Http => http;

    public bool HasLedger => Ledger is not null;

    /// <summary>Set on the pages of one ledger.</summary>
    internal OpenLedger Ledger { get; init; } = null!;

    /// <summary>Every address that a page gives begins with this.</summary>
    public string Prefix => http.Request.Prefix();

    public string Root => Prefix + Links.RootPath;

    public string SignInPage => Prefix + ConsoleSession.SignInPath;

    /// <summary>This page's address, without its query.</summary>
    public string Path => Prefix + http.Request.Path.ToUriComponent();

    /// <summary>The server's address, as the browser knows it.</summary>
    public string ServerUrl => $"{http.Request.Scheme}://{http.Request.PublicHost()}{Prefix}";

    public Links Links => new(Root, Ledger.Name);

    public Caller Caller => AccessMiddleware.CallerOf(http);

    public bool MayWrite => AccessMiddleware.ScopeOf(http) == Scope.Write;

    public bool IsSignedIn => Get<AccessOptions>().IsOn && AccessMiddleware.ScopeOf(http) != Scope.None;

    public DateTime Now => Timestamps.Truncate(Get<TimeProvider>().GetUtcNow());

    public string FormToken => Get<IAntiforgery>().GetAndStoreTokens(http).RequestToken!;

    /// <summary>The end of the day, or the instant, that the page is asked for; null for now.</summary>
    public DateTime? AsOf => this["asOf"] switch
    {
        null => null,
        { Length: 10 } day => Timestamps.Parse($"{day}T23:59:59.999999Z", "asOf"),
        var instant => ListRequest.ParseDate(instant, "asOf"),
    };

    /// <summary>A parameter of the query or, once a form has been read, of that.</summary>
    public string? this[string name] =>
        (HttpMethods.IsPost(http.Request.Method) && http.Request.HasFormContentType
            ? http.Request.Form[name]
            : http.Request.Query[name])
        is [{ Length: > 0 } value, ..] ? UserText.Check(value, name, 16 << 10) : null;

    public T Get<T>()
        where T : notnull => http.RequestServices.GetRequiredService<T>();

    /// <summary>The page of a list that the parameters <c>after</c> or <c>before</c> ask for.</summary>
    public PageRequest PageOf(int size) =>
        new(size, (this["after"] ?? this["before"]) is { } key ? new(key.Split('|'), this["after"] is null) : null);

    /// <summary>This page's address, with some parameters replaced and its place in any list forgotten.</summary>
    public string Here(params (string Name, string? Value)[] replaced) => Links.With(
        Path,
        [
            .. http.Request.Query.ExceptBy([.. replaced.Select(p => p.Name), "after", "before", "done"], p => p.Key)
                .Select(p => (p.Key, (string?)p.Value)),
            .. replaced,
        ]);

    public string At(PageEdge edge) => Here((edge.IsBackward ? "before" : "after", string.Join('|', edge.Key)));

    public async Task<IResult> RenderAsync<TPage>(
        int status = StatusCodes.Status200OK, params (string Name, object? Value)[] parameters)
        where TPage : IComponent
    {
        await using var renderer = new HtmlRenderer(http.RequestServices, Get<ILoggerFactory>());
        var view = ParameterView.FromDictionary(parameters.Append((nameof(Visit), this)).ToDictionary());
        var html = await renderer.Dispatcher.InvokeAsync(
            async () => (await renderer.RenderComponentAsync<TPage>(view)).ToHtmlString());

        var headers = http.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) =
            (Policy, "nosniff", "no-cache, no-store");
        headers["Referrer-Policy"] = "same-origin";
        return Results.Content(html, "text/html; charset=utf-8", statusCode: status);
    }

    internal static string Count(long count, long most) =>
        count > most
            ? most.ToString("N0", CultureInfo.InvariantCulture) + "+"
            : count.ToString("N0", CultureInfo.InvariantCulture);
}

/// <summary>A page, or a part of one.</summary>
public abstract class ConsolePart : ComponentBase
{
    [Parameter]
    [EditorRequired]
    public Visit Visit { get; set; } = null!;

    protected Links Links => Visit.Links;

    private protected OperatorViews Views => Visit.Ledger.Views;

    /// <summary>A part is drawn once, when all that it shows has been read.</summary>
    public override async Task SetParametersAsync(ParameterView parameters)
    {
        parameters.SetParameterProperties(this);
        await LoadAsync();
        StateHasChanged();
    }

    protected virtual Task LoadAsync() => Task.CompletedTask;
}
