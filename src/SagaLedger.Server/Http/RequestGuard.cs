using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Primitives;

namespace SagaLedger.Server.Http;

/// <summary>
/// Stands before one route, so that nothing a caller asks for is ignored. The route sees only the parameters that it
/// declares, under their own names. Any other that the API knows is refused.
/// </summary>
internal sealed class RequestGuard
{
    private static readonly HashSet<string> EverydayHeaders = new(
        ["Host", "Accept", "Authorization", "Content-Length", "Content-Type", "User-Agent", "Idempotency-Key"],
        StringComparer.OrdinalIgnoreCase);

    private readonly RequestDelegate next;
    private readonly HashSet<string> declared;
    private readonly bool readsBody;
    private readonly bool isWrite;
    private readonly bool isAboutBank;

    private RequestGuard(EndpointBuilder route)
    {
        next = route.RequestDelegate!;
        declared = [.. route.Metadata.OfType<ParameterDescription>().SelectMany(parameters => parameters.Names)];
        readsBody = declared.Contains("query") || route.Metadata.OfType<BodyDescription>().Any();
        isWrite = route.Metadata.OfType<IHttpMethodMetadata>().Any(http => http.HttpMethods is not ["GET" or "HEAD"]);
        isAboutBank = route.Metadata.OfType<BankRoute>().Any();
    }

    public static void Protect(EndpointBuilder route) => route.RequestDelegate = new RequestGuard(route).InvokeAsync;

    private Task InvokeAsync(HttpContext http)
    {
        var request = http.Request;
        var dryRuns = isWrite ? ReadHeaders(request.Headers) : null;
        if (request.QueryString.HasValue || dryRuns is not null)
            request.Query = new QueryCollection(Select(request.Query.Concat(dryRuns ?? [])));

        var hasBody = request.ContentLength > 0 || request.Headers.TransferEncoding.Count > 0;
        return hasBody && !readsBody ? RefuseBodyAsync(http) : next(http);
    }

    /// <returns>The headers that ask about a dry run, if there are any.</returns>
    private List<KeyValuePair<string, StringValues>>? ReadHeaders(IHeaderDictionary headers)
    {
        if (headers.IfMatch is [not ("" or "*"), ..] && !declared.Contains("If-Match"))
            throw ApiNames.NotRead("If-Match");

        List<KeyValuePair<string, StringValues>>? dryRuns = null;
        foreach (var header in headers)
        {
            if (!EverydayHeaders.Contains(header.Key) && DryRunWords.IsName(header.Key))
                (dryRuns ??= []).Add(header);
        }

        foreach (var preferences in headers["Prefer"])
        {
            var parts = preferences!.Split([',', ';']).Select(preference => preference.Split('=', 2));
            foreach (var part in parts.Where(part => DryRunWords.IsName(part[0])))
                (dryRuns ??= []).Add(new(part[0], part.ElementAtOrDefault(1) ?? "true"));
        }

        return dryRuns;
    }

    private Dictionary<string, StringValues> Select(IEnumerable<KeyValuePair<string, StringValues>> given)
    {
        Dictionary<string, StringValues> selected = [];
        foreach (var (spelled, values) in given)
        {
            foreach (var value in values)
            {
                if (Read(spelled, value ?? "") is var (name, text))
                    selected[name] = Merge(name, selected.GetValueOrDefault(name), text);
            }
        }

        return selected;
    }

    /// <returns>Null for what asks for nothing, and for a name that the API does not know.</returns>
    private (string Name, string Value)? Read(string spelled, string value)
    {
        var name = spelled.Split(['[', '.'])[0];
        var subscript = spelled[name.Length..] is not "[]" and var rest ? rest : "";
        var parameter = ApiNames.FindParameter(name);
        if (parameter?.Name == "metadata" && declared.Contains("metadata") && subscript is ['[', .., ']'])
            return (parameter.Name + subscript, value);
        if (!isWrite && value != "" && ApiNames.NarrowsReads(name))
            throw ApiNames.NotRead(spelled);
        if (!ApiNames.IsKnown(name) && parameter is null)
            return isWrite && HidesDryRun(spelled, value) ? throw ApiNames.MisplacedDryRun(spelled) : null;
        if ((value == "" && parameter?.Name != ApiNames.DryRun) || IsHarmless(parameter))
            return null;

        var text = parameter?.Kind switch
        {
            ParameterKind.Switch => YesOrNo.Parse(value, spelled) ? "true" : "false",
            ParameterKind.Date when Periods.ParseBound(value, spelled)?.UtcTicks == 0 => null,
            _ when parameter?.Name is "query" or "metadata" && value is "{}" or "null" => null,
            _ when parameter?.Name == "format" && value.Equals("json", StringComparison.OrdinalIgnoreCase) => null,
            _ => value,
        };
        if (text is null)
            return null;
        if (parameter?.Name is "Idempotency-Key" or "If-Match")
            throw new InvalidInputException(spelled, $"is read only as the header {parameter.Name}");
        if (parameter is not null && declared.Contains(parameter.Name) && subscript == "" && name != "metadata")
            return (parameter.Name, text);

        return parameter?.Kind == ParameterKind.Switch && text == "false" ? null : throw ApiNames.NotRead(spelled);
    }

    // As in options[dryRun]=true, mode=dry-run, or traceId=1?dryRun=true.
    private static bool HidesDryRun(string name, string value) =>
        DryRunWords.IsWithin(value) || (DryRunWords.IsWithin(name) && YesOrNo.TryParse(value) is not false);

    private bool IsHarmless(Parameter? parameter) => parameter is not null && !declared.Contains(parameter.Name)
        && parameter.Bearing switch
        {
            Bearing.Writes => !isWrite,
            Bearing.Lists => !declared.Contains("pageSize"),
            Bearing.Files => !isAboutBank,
            _ => false,
        };

    private static string Merge(string name, string? earlier, string value) =>
        earlier is null || earlier == value ? value
        : name == "expand" ? $"{earlier},{value}"
        : throw new InvalidInputException(name, "is given twice, with different values");

    private static KeyValuePair<string, StringValues> ToParameter(JsonProperty member) =>
        (ApiNames.FindParameter(member.Name)?.Name, member.Value.ValueKind) switch
        {
            (_, JsonValueKind.Null) => new(member.Name, ""),
            ("reason", JsonValueKind.String) => new("reason", member.Value.GetString()),
            ("reason", _) => throw new InvalidInputException("reason", "must be a string"),
            _ => new(member.Name, member.Value.GetRawText()),
        };

    // Other routes have these two in their bodies, so callers put them there on a route without a body too.
    private bool IsParameter(JsonProperty member) =>
        ApiNames.FindParameter(member.Name)?.Name is ("reason" or "ifUnchanged") and var name
        && declared.Contains(name);

    private async Task RefuseBodyAsync(HttpContext http)
    {
        var body = await http.Request.ReadBodyAsync();
        if (body.Span.TrimStart(" \t\r\n"u8) is [(byte)'{', ..])
        {
            using var document = JsonInput.ParseDocument(body);
            var members = document.RootElement.EnumerateObject().ToLookup(IsParameter);
            ApiNames.RefuseUnread(members[false].Select(member => KeyValuePair.Create(member.Name, member.Value)));
            var given = http.Request.Query.Concat(members[true].Select(ToParameter));
            http.Request.Query = new QueryCollection(Select(given));
        }
        else if (body.Span.TrimStart(" \t\r\n"u8) is [(byte)'[', ..])
        {
            using var document = JsonInput.ParseDocument(body);
            ApiNames.RefuseUnread([new("body", document.RootElement)]);
        }
        else if (Encoding.UTF8.GetString(body.Span).Contains("\"ifUnchanged\"", StringComparison.OrdinalIgnoreCase))
        {
            // A comment before the JSON must not make a conditional write unconditional.
            throw new InvalidInputException("ifUnchanged", "is in a body that is not a JSON object");
        }
        else if (Select(QueryHelpers.ParseQuery(Encoding.UTF8.GetString(body.Span))).Keys.FirstOrDefault() is { } name)
        {
            throw new InvalidInputException(name, "belongs in the query string, not in the body");
        }

        await next(http);
    }
}
