using System.IO.Pipelines;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Net.Http.Headers;

namespace SagaLedger.Server.Http;

/// <summary>
/// Reads the parts of a request. A body is JSON whatever its type says, since <c>curl -d</c> does not say so.
/// </summary>
internal static class RequestReading
{
    private const string Body = "the request body";

    /// <returns>Null for an empty body.</returns>
    public static async ValueTask<T?> ReadOptionalJsonAsync<T>(this HttpRequest request, JsonTypeInfo<T> type)
        where T : class => JsonInput.Parse((await request.ReadBodyAsync()).Span, type);

    public static async ValueTask<T> ReadJsonAsync<T>(this HttpRequest request, JsonTypeInfo<T> type)
        where T : class =>
        await request.ReadOptionalJsonAsync(type) ?? throw new InvalidInputException("body", "must be a JSON object");

    public static ValueTask<ReadOnlyMemory<byte>> ReadBodyAsync(
        this HttpRequest request, int limit = Limits.RequestBytes)
    {
        if (request.ContentLength > limit)
            throw new InputTooLargeException(Body, limit);

        // A body that is chunked or gzipped shows its size only as it is read.
        BodyBudget.Cover(request.HttpContext, request.ContentLength ?? 0);
        return TextInput.ReadAllAsync(
            request.BodyReader, Body, limit, Charset(request), bytes => BodyBudget.Cover(request.HttpContext, bytes));
    }

    /// <summary>For a body of any length, of which no more than a bulk's worth is in memory.</summary>
    public static ValueTask<PipeReader> OpenBodyAsync(this HttpRequest request)
    {
        BodyBudget.Cover(request.HttpContext, Math.Min(request.ContentLength ?? Limits.RequestBytes, Limits.BulkBytes));
        return TextInput.OpenAsync(request.BodyReader, Body, Charset(request));
    }

    /// <summary>The ledger that the route names.</summary>
    public static ValueTask<OpenLedger> LedgerAsync(this HttpRequest request) =>
        request.HttpContext.RequestServices.GetRequiredService<LedgerRegistry>()
            .GetAsync((string)request.RouteValues["ledger"]!);

    public static WriteContext WriteContext(this HttpRequest request) => new()
    {
        Key = request.IdempotencyKey(),
        IsDryRun = request.IsDryRun(),
        Actor = Access.AccessMiddleware.ActorOf(request.HttpContext),
        Reason = request.Parameter("reason"),
        SchemaVersion = request.Parameter("schemaVersion"),
    };

    /// <summary>For a write that answers with transfers.</summary>
    public static WriteContext TransferContext(this HttpRequest request) => request.Parameter("expand") switch
    {
        null => request.WriteContext(),
        var name when name.Equals("balances", StringComparison.OrdinalIgnoreCase) =>
            request.WriteContext() with { ShowsBalances = true },
        var other => throw new InvalidInputException("expand", $"{UserText.Quote(other)} is not balances"),
    };

    public static string? Parameter(this HttpRequest request, string name) =>
        request.Query[name] is [{ Length: > 0 } first, ..] ? first : null;

    public static bool IsSet(this HttpRequest request, string name) => IsTrue(request.Parameter(name));

    public static bool IsTrue(string? text) => YesOrNo.TryParse(text) is true;

    public static bool IsDryRun(this HttpRequest request) => request.IsSet(ApiNames.DryRun);

    public static string? IdempotencyKey(this HttpRequest request) =>
        request.Headers["Idempotency-Key"] switch
        {
            [var first, _, ..] keys when keys.Any(other => other != first) =>
                throw new InvalidInputException("Idempotency-Key", "is given twice, with different values"),
            [{ Length: > 0 } key, ..] => UserText.CheckId(key, "Idempotency-Key"),
            _ => null,
        };

    /// <summary>A route value that may be any text. Routing leaves <c>%2F</c> as it is, but not <c>%252F</c>.</summary>
    public static string FreeText(this HttpRequest request, string name)
    {
        var value = (string)request.RouteValues[name]!;
        if (value.Contains('%', StringComparison.Ordinal))
        {
            var pattern = ((RouteEndpoint)request.HttpContext.GetEndpoint()!).RoutePattern.RawText!.TrimEnd('/')
                .Split('/');
            var target = request.HttpContext.Features.GetRequiredFeature<IHttpRequestFeature>().RawTarget;
            var segments = target.Split('?')[0].TrimEnd('/').Split('/');
            value = Uri.UnescapeDataString(segments[^(pattern.Length - Array.IndexOf(pattern, $"{{{name}}}"))]);
        }

        return UserText.Check(value, name, int.MaxValue);
    }

    /// <summary>Whether the body is declared to be gzipped. Any other compression is refused.</summary>
    public static bool IsGzipped(this HttpRequest request) => request.Headers.ContentEncoding is [{ } coding, ..]
        && coding.ToUpperInvariant() switch
        {
            "GZIP" => true,
            "IDENTITY" => false,
            _ => throw new InvalidInputException(
                "Content-Encoding", $"{UserText.Quote(coding)} is not supported; use gzip"),
        };

    private static string? Charset(HttpRequest request)
    {
        // Text shows by its first bytes whether it is gzipped, so only the refusal matters here.
        _ = request.IsGzipped();

        return request.ContentType is { } type && type.Contains(';', StringComparison.Ordinal)
            && MediaTypeHeaderValue.TryParse(type, out var parsed)
                ? parsed.Charset.Value
                : null;
    }
}
