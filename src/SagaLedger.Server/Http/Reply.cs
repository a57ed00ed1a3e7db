using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SagaLedger.Server.Http;

/// <summary>An answer: a status, perhaps a JSON body, and the few headers that ours carry.</summary>
internal sealed record Reply(int Status, byte[]? Body = null) : IResult
{
    private const int LargestScratch = 64 << 10;

    [ThreadStatic]
    private static ArrayBufferWriter<byte>? scratch;

    public static Reply NoContent { get; } = new(StatusCodes.Status204NoContent);

    public bool IsReplay { get; init; }

    public (string Name, string Value)? Header { get; init; }

    /// <summary>An answer is never part of a page, so quotes and accents are left as people can read them.</summary>
    public static JsonWriterOptions Readable { get; } =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping, SkipValidation = true };

    public static Reply Json<T>(T body, int status = StatusCodes.Status200OK, JsonSerializerOptions? options = null)
    {
        var buffer = scratch is { Capacity: <= LargestScratch } ? scratch : scratch = new(4_096);
        buffer.ResetWrittenCount();
        using (var json = new Utf8JsonWriter(buffer, Readable))
            JsonSerializer.Serialize(
                json, body, (JsonTypeInfo<T>)(options ?? ApiJson.Default.Options).GetTypeInfo(typeof(T)));

        return new(status, buffer.WrittenSpan.ToArray());
    }

    public static Reply Data<T>(T data, int status = StatusCodes.Status200OK, JsonSerializerOptions? options = null) =>
        Json(new Client.DataEnvelope<T>(data), status, options);

    public static Reply Error(int status, string code, string message, string? details = null) =>
        Json(new Client.LedgerError(code, message, details), status);

    public static Reply NotFound(string message) => Error(StatusCodes.Status404NotFound, ErrorCodes.NotFound, message);

    /// <summary>A refusal on one of our own routes.</summary>
    public static Reply Refused(Rejection rejection) =>
        Error(Refusals.StatusOf(rejection), Refusals.CodeOf(rejection), rejection.Message);

    public static Reply Of<T>(Receipt receipt)
        where T : class =>
            Of(receipt.As<T>(), receipt.Creates ? StatusCodes.Status201Created : StatusCodes.Status200OK);

    /// <param name="status">Of a success.</param>
    public static Reply Of<T>(Answer<T> answer, int status = StatusCodes.Status200OK)
        where T : class
    {
        var (value, rejection, isReplay) = answer;
        if (value is null)
            return Refused(rejection!) with { IsReplay = isReplay };

        var body = new Client.DataEnvelope<T>(value, rejection?.Code, rejection?.Message);
        return Json(body, rejection is null ? status : StatusCodes.Status422UnprocessableEntity) with
        {
            IsReplay = isReplay,
        };
    }

    public Task ExecuteAsync(HttpContext httpContext)
    {
        var response = httpContext.Response;
        response.StatusCode = Status;
        if (IsReplay)
            response.Headers["Idempotency-Hit"] = "true";

        if (Header is var (name, value))
            response.Headers[name] = value;

        if (Body is null)
            return Task.CompletedTask;

        response.ContentType = "application/json";
        response.Headers.XContentTypeOptions = "nosniff";
        response.ContentLength = Body.Length;
        return response.Body.WriteAsync(Body).AsTask();
    }
}
