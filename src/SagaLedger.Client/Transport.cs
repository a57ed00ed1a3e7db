using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace SagaLedger.Client;

/// <param name="Write">Null for a read.</param>
internal sealed record Call(
    HttpMethod Method, string Path, object? Body = null, WriteIdentity? Write = null, int? IfVersion = null)
{
    /// <summary>
    /// The <c>Idempotency-Key</c>, unless the body has it. A body can carry any text, and a header cannot.
    /// </summary>
    public string? Key => Body is TransferRequest or RefundRequest
        || (Body is AdjustRequest { AdjustmentId: var id } && id == Write?.Key) ? null : Write?.Key;
}

internal sealed record RevertMetadata(IReadOnlyDictionary<string, string>? Metadata);

/// <summary>Sends a call until it is answered. Every call is safe to repeat, so each is sent again unchanged.</summary>
internal sealed class Transport(Func<HttpClient> openHttp, string ledger, LedgerClientOptions options)
{
    private readonly ResiliencePipeline retries = options.MaxRetries == 0
        ? ResiliencePipeline.Empty
        : new ResiliencePipelineBuilder()
        .AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = options.MaxRetries,
            Delay = options.RetryDelay,
            MaxDelay = TimeSpan.FromSeconds(5),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            ShouldHandle = attempt => new(IsTransient(attempt.Outcome.Exception)),
        })
        .Build();

    public async Task<Result<T>> SendAsync<T>(Call call, CancellationToken cancellation)
        where T : class
    {
        // Escaped or not, such a segment would lead to another route.
        if (call.Path.Split('?')[0].Split('/').Skip(1).Append(ledger).Any(segment => segment is "" or "." or ".."))
            return new(
                null, new("VALIDATION", "A name or an id that is empty, . or .. cannot be part of a URL."), false);

        // HttpClient's own refusal of such a header would pass for an outage.
        if (call.Key.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            return new(null, new("VALIDATION", "The idempotency key must be printable ASCII."), isReplay: false);

        cancellation.ThrowIfCancellationRequested();
        var attemptsOfUnknownFate = 0;
        try
        {
            return await retries.ExecuteAsync(SendAsync, cancellation).ConfigureAwait(false);
        }
        catch (Exception fault) when (IsTransient(fault) || (call.Write is not null && attemptsOfUnknownFate > 0))
        {
            throw (call.Write ?? new()).Unanswered(fault, cancellation);
        }

        async ValueTask<Result<T>> SendAsync(CancellationToken token)
        {
            var http = openHttp();
            using var request = await ToRequestAsync(http, call, token).ConfigureAwait(false);

            // Any handler of the HttpClient may throw anything. Only a status, as in a 401, shows that nothing was run.
            attemptsOfUnknownFate++;
            try
            {
                using var response = await http.SendAsync(request, token).ConfigureAwait(false);
                return await ReadAsync<T>(response, token).ConfigureAwait(false);
            }
            catch (HttpRequestException refused)
                when (refused.StatusCode is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError)
            {
                attemptsOfUnknownFate--;
                throw;
            }
        }
    }

    // A command is the request that it extends, and the route knows only that one's members.
    private static JsonTypeInfo ContractOf(Type body) =>
        ClientJson.Default.GetTypeInfo(body) ?? ContractOf(body.BaseType!);

    private static bool IsTransient(Exception? fault) => fault
        is HttpRequestException
        {
            StatusCode: null or >= HttpStatusCode.InternalServerError
            or HttpStatusCode.TooManyRequests
        }
        or TaskCanceledException { InnerException: TimeoutException } or TimeoutRejectedException;

    private static HttpRequestException Foreign(HttpResponseMessage response) =>
        new($"The server answered {(int)response.StatusCode} {response.ReasonPhrase}.", null, response.StatusCode);

    private async ValueTask<HttpRequestMessage> ToRequestAsync(
        HttpClient http, Call call, CancellationToken cancellation)
    {
        var server = http.BaseAddress
            ?? throw new InvalidOperationException("Set the HttpClient's BaseAddress to the server's address.");

        var suffix = server.AbsolutePath.EndsWith("/v2", StringComparison.Ordinal) ? "" : "/v2";
        var api = server.GetLeftPart(UriPartial.Path).TrimEnd('/') + suffix;
        var request = new HttpRequestMessage(call.Method, $"{api}/{Uri.EscapeDataString(ledger)}{call.Path}");
        request.Content = call.Body is null
            ? null
            : JsonContent.Create(call.Body, ContractOf(call.Body.GetType()));
        var credential = options.TokenProvider is { } provider
            ? await provider(cancellation).ConfigureAwait(false)
            : options.ApiKey;

        request.Headers.Authorization = credential is null ? null : new("Bearer", credential);
        if (call.Key is not null)
            request.Headers.Add("Idempotency-Key", call.Key);

        if (call.IfVersion is { } version)
            request.Headers.IfMatch.Add(new($"\"{version}\""));

        return request;
    }

    private async ValueTask<Result<T>> ReadAsync<T>(HttpResponseMessage response, CancellationToken cancellation)
        where T : class
    {
        if (response.StatusCode == HttpStatusCode.NoContent)
            return new(ledger as T, refusal: null, response.Headers.Contains("Idempotency-Hit"));

        // Anything that is not the ledger's own answer, such as a 401 or a proxy's page, is no refusal.
        if (response.StatusCode is >= HttpStatusCode.InternalServerError or HttpStatusCode.TooManyRequests
            || response.Content.Headers.ContentType?.MediaType != "application/json")
            throw Foreign(response);

        var answer = await response.Content.ReadFromJsonAsync(ClientJson.Default.JsonElement, cancellation)
            .ConfigureAwait(false);
        if (answer.ValueKind != JsonValueKind.Object
            || !(response.IsSuccessStatusCode || answer.TryGetProperty("errorCode", out _)))
            throw Foreign(response);

        var value = answer;
        var hasValue = typeof(T) == typeof(StatementPage)
            ? response.IsSuccessStatusCode
            : answer.TryGetProperty("data", out value) || answer.TryGetProperty("cursor", out value);
        // Where Formance's routes have no code for a refusal, ours is in the details.
        var error = response.IsSuccessStatusCode ? null : answer.Deserialize(ClientJson.Default.LedgerError);
        return new(
            hasValue ? value.Deserialize((JsonTypeInfo<T>)ClientJson.Default.GetTypeInfo(typeof(T))!) : null,
            error is null ? null : new(error.Details ?? error.ErrorCode, error.ErrorMessage),
            response.Headers.Contains("Idempotency-Hit"));
    }
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(JsonElement))]
[JsonSerializable(typeof(System.Text.Json.Nodes.JsonObject))]
[JsonSerializable(typeof(LedgerError))]
[JsonSerializable(typeof(NewAccount))]
[JsonSerializable(typeof(AccountUpdate))]
[JsonSerializable(typeof(TransferRequest))]
[JsonSerializable(typeof(CaptureRequest))]
[JsonSerializable(typeof(AdjustRequest))]
[JsonSerializable(typeof(RefundRequest))]
[JsonSerializable(typeof(BatchRequest))]
[JsonSerializable(typeof(IReadOnlyList<CommandResult>))]
[JsonSerializable(typeof(StatementPage))]
[JsonSerializable(typeof(ClosedPeriod))]
[JsonSerializable(typeof(RevertMetadata))]
[JsonSerializable(typeof(SagaReport))]
[JsonSerializable(typeof(IReadOnlyList<FeedEvent>))]
[JsonSerializable(typeof(IReadOnlyList<SagaResult>))]
[JsonSerializable(typeof(IReadOnlyDictionary<string, PastBalance>))]
[JsonSerializable(typeof(Cursor<AccountVolumes>))]
[JsonSerializable(typeof(Cursor<Transaction>))]
[JsonSerializable(typeof(Cursor<Book>))]
[JsonSerializable(typeof(IReadOnlyDictionary<string, Balance>))]
[JsonSerializable(typeof(Cursor<Account>))]
[JsonSerializable(typeof(Cursor<Posting>))]
[JsonSerializable(typeof(Cursor<Transfer>))]
internal sealed partial class ClientJson : JsonSerializerContext;
