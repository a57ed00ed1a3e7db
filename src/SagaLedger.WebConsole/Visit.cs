using System.Globalization;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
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

    public Links Links => new(Root, Ledger.Name) { AsOf = AsOf is null ? null : this["asOf"] };

    public Caller Caller => AccessMiddleware.CallerOf(http);

    public bool MayWrite => AccessMiddleware.ScopeOf(http) == Scope.Write;

    public bool IsSignedIn => Get<AccessOptions>().IsOn && http.Features.Get<Caller>() is { Scope: not Scope.None };

    /// <summary>Whether a live view asks, and not a person.</summary>
    public bool IsRefresh => http.Request.Headers.ContainsKey("X-Live-View");

    /// <summary>What is wrong with each field that was filled in wrongly.</summary>
    public Dictionary<string, string> Mistakes { get; } = [];

    public DateTime Now => Timestamps.Truncate(Get<TimeProvider>().GetUtcNow());

    public string FormToken => Get<IAntiforgery>().GetAndStoreTokens(http).RequestToken!;

    /// <summary>The end of the day, or the instant, that the page is asked for; null for now.</summary>
    public DateTime? AsOf => EndOf("asOf");

    /// <summary>The days that the fields <c>from</c> and <c>until</c> ask for, up to <see cref="AsOf"/>.</summary>
    public Period Period
    {
        get
        {
            var from = Read<DateTime?>("from", text => Periods.ParseBound(text, "from")?.UtcDateTime);
            var until = new[] { EndOf("until"), AsOf }.Min();
            if (!(from > until))
                return new(from, until);

            Mistakes["from"] = "The first day must not be after the last.";
            return new(To: until);
        }
    }

    /// <summary>A parameter of the query or, once a form has been read, of that.</summary>
    public string? this[string name] =>
        Typed(name) is { Length: > 0 } value ? UserText.Check(value, name, 16 << 10) : null;

    /// <summary>The same, unchecked, for a form to show again.</summary>
    public string? Typed(string name) =>
        (HttpMethods.IsPost(http.Request.Method) && http.Request.HasFormContentType
            ? http.Request.Form[name]
            : http.Request.Query[name]).FirstOrDefault();

    public T Get<T>()
        where T : notnull => http.RequestServices.GetRequiredService<T>();

    /// <summary>Parses a field. A mistake is kept for the form to show, and the field then counts as empty.</summary>
    public T? Read<T>(string name, Func<string, T> parse)
    {
        try
        {
            return this[name]?.Trim() is { Length: > 0 } text ? parse(text) : default;
        }
        catch (InvalidInputException mistake)
        {
            var message = mistake.Message.StartsWith($"{name}: ", StringComparison.Ordinal)
                ? mistake.Message[(name.Length + 2)..]
                : mistake.Message;
            Mistakes[name] = $"{char.ToUpperInvariant(message[0])}{message[1..].TrimEnd('.')}.";
            return default;
        }
    }

    /// <summary>The page that the address asks for, of one of this page's lists.</summary>
    /// <param name="list">Its name; empty for the page's main list.</param>
    public PageRequest PageOf(int size, string list = "") =>
        (this[Place(list, isBackward: false)], this[Place(list, isBackward: true)]) switch
        {
            ({ } after, _) => new(size, new(after.Split('|'), IsBackward: false)),
            (_, { } before) => new(size, new(before.Split('|'), IsBackward: true)),
            _ => new(size),
        };

    /// <summary>This page's address, with some parameters replaced and its place in every list forgotten.</summary>
    public string Here(params (string Name, string? Value)[] replaced) =>
        Replace(name => name.Split('.')[^1] is "after" or "before", replaced);

    /// <summary>This page's address, with one list at another place.</summary>
    public string At(PageEdge edge, string list) => Replace(
        name => name == Place(list, !edge.IsBackward), (Place(list, edge.IsBackward), string.Join('|', edge.Key)));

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
        var isMistaken = status == StatusCodes.Status200OK && Mistakes.Count > 0;
        return Results.Content(
            html, "text/html; charset=utf-8", statusCode: isMistaken ? StatusCodes.Status400BadRequest : status);
    }

    internal static string Count(long count, long most) =>
        count > most
            ? most.ToString("N0", CultureInfo.InvariantCulture) + "+"
            : count.ToString("N0", CultureInfo.InvariantCulture);

    private static string Place(string list, bool isBackward) =>
        $"{list}{(list == "" ? "" : ".")}{(isBackward ? "before" : "after")}";

    private DateTime? EndOf(string name) => Read<DateTime?>(name, text =>
        Timestamps.TryParse($"{text}T23:59:59.999999Z") ?? ListRequest.ParseDate(text, name));

    private string Replace(Func<string, bool> isDropped, params (string Name, string? Value)[] replaced) => Links.With(
        Path,
        [
            .. http.Request.Query.ExceptBy(replaced.Select(p => p.Name), p => p.Key).Where(p => !isDropped(p.Key))
                .Select(p => (p.Key, (string?)p.Value)),
            .. replaced,
        ]);
}
