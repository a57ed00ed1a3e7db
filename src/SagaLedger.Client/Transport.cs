using System.Net;
using System.Net.Http.Json;
using System.Runtime.CompilerServices;
using System.Text.Json;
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

    /// <summary>False for the few calls that have no key, and would do something else a second time.</summary>
    public bool IsRepeatable { get; init; } = true;

    /// <summary>Whether its path belongs to the whole server, and not to the ledger.</summary>
    public bool IsServerWide { get; init; }

    /// <summary>A body that is sent as it is, in place of JSON.</summary>
    public ReadOnlyMemory<byte>? File { get; init; }

    /// <summary>Replaces the usual deadline, but not one that the options set.</summary>
    public TimeSpan? Deadline { get; init; }
}

internal sealed record RevertMetadata(IReadOnlyDictionary<string, string>? Metadata);

internal sealed record FeedEnd(string Next);

/// <summary>Sends a call until it is answered. A call that is safe to repeat is sent again unchanged.</summary>
internal sealed class Transport(Func<HttpClient> openHttp, string ledger, LedgerClientOptions options)
{
    private const string Csv = "text/csv";

    private static readonly TimeSpan UsualDeadline = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan HttpClientsDefault = TimeSpan.FromSeconds(100);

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
        if (FindUnsendable(call) is { } unsendable)
            return Result.Refused<T>(unsendable);

        byte[]? body;
        try
        {
            body = call.Body is null
                ? null
                : JsonSerializer.SerializeToUtf8Bytes(call.Body, ContractOf(call.Body.GetType()));
        }
        catch (RefusedException malformed)
        {
            return Result.Refused<T>(malformed.Refusal);
        }

        cancellation.ThrowIfCancellationRequested();
        var attemptsOfUnknownFate = 0;
        var patience = options.Deadline ?? call.Deadline ?? DeadlineFor(openHttp().Timeout);
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(patience);
        try
        {
            var pipeline = call.IsRepeatable ? retries : ResiliencePipeline.Empty;
            return await pipeline.ExecuteAsync(SendAsync, deadline.Token).ConfigureAwait(false);
        }
        catch (OperationCanceledException late)
            when (deadline.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            var timeout = new TimeoutException($"The call has passed its deadline of {patience}.", late);
            throw (call.Write ?? new()).Unanswered(timeout, cancellation);
        }
        catch (Exception fault) when (IsTransient(fault) || (call.Write is not null && attemptsOfUnknownFate > 0))
        {
            throw (call.Write ?? new()).Unanswered(fault, cancellation);
        }

        async ValueTask<Result<T>> SendAsync(CancellationToken token)
        {
            var http = openHttp();
            using var request = await ToRequestAsync(http, call, body, token).ConfigureAwait(false);

            // Any handler of the HttpClient may throw anything. Only a status, as in a 401, shows that nothing was run.
            attemptsOfUnknownFate++;
            try
            {
                var isDownload = typeof(T) == typeof(Stream);
                var until = isDownload ? HttpCompletionOption.ResponseHeadersRead : default;
                var response = await http.SendAsync(request, until, token).ConfigureAwait(false);
                if (isDownload && response is { IsSuccessStatusCode: true, Content.Headers.ContentType.MediaType: Csv })
                    return new(await response.Content.ReadAsStreamAsync(token).ConfigureAwait(false) as T, null, false);

                using (response)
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

    /// <summary>Every item of a list, a page at a time.</summary>
    public async IAsyncEnumerable<T> ListAsync<T>(string path, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var next = Query.Add(path, ("pageSize", 100)); next is not null;)
        {
            var page = (await SendAsync<Cursor<T>>(new(HttpMethod.Get, next), cancellation).ConfigureAwait(false))
                .OrThrow();
            foreach (var item in page.Data)
                yield return item;

            next = page.Next is null ? null : Query.Add(path.Split('?')[0], ("cursor", page.Next));
        }
    }

    private static TimeSpan DeadlineFor(TimeSpan timeout) =>
        timeout > HttpClientsDefault || timeout == Timeout.InfiniteTimeSpan ? timeout : UsualDeadline;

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

    private Refusal? FindUnsendable(Call call)
    {
        // Escaped or not, such a segment would lead to another route.
        if (call.Path.Split('?')[0].Split('/').Skip(1).Append(ledger).Any(segment => segment is "" or "." or ".."))
            return new("VALIDATION", "A name or an id that is empty, . or .. cannot be part of a URL.");
        if (call.Path.Contains("%00", StringComparison.Ordinal))
            return WellFormedText.Refusal;

        // HttpClient's own refusal of such a header would pass for an outage.
        return call.Key.AsSpan().ContainsAnyExceptInRange(' ', '~')
            ? new("VALIDATION", "The idempotency key must be printable ASCII.")
            : null;
    }

    private async ValueTask<HttpRequestMessage> ToRequestAsync(
        HttpClient http, Call call, byte[]? body, CancellationToken cancellation)
    {
        var server = http.BaseAddress
            ?? throw new InvalidOperationException("Set the HttpClient's BaseAddress to the server's address.");

        var suffix = server.AbsolutePath.EndsWith("/v2", StringComparison.Ordinal) ? "" : "/v2";
        var api = server.GetLeftPart(UriPartial.Path).TrimEnd('/') + suffix;
        var owner = call.IsServerWide ? "_" : Uri.EscapeDataString(ledger);
        var request = new HttpRequestMessage(call.Method, $"{api}/{owner}{call.Path}");
        request.Content = call.File is { } file
            ? new ReadOnlyMemoryContent(file) { Headers = { ContentType = new("application/octet-stream") } }
            : body is null ? null
            : new ByteArrayContent(body) { Headers = { ContentType = new("application/json", "utf-8") } };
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
        if (response.StatusCode is HttpStatusCode.NoContent or HttpStatusCode.Accepted)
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
        var isWholeBody = typeof(T) == typeof(StatementPage) || typeof(T) == typeof(TrialBalancePage)
            || typeof(T) == typeof(FeedEnd);
        var hasValue = isWholeBody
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
