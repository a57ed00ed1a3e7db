using System.Globalization;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>How a client signs in, and how long it keeps trying.</summary>
public sealed record LedgerClientOptions
{
    /// <summary>An API key or an OIDC token.</summary>
    [JsonIgnore]
    public string? ApiKey { get; init; }

    /// <summary>
    /// Gives a token, in place of an API key. It is called before each request, so it should cache its tokens.
    /// </summary>
    [JsonIgnore]
    public Func<CancellationToken, ValueTask<string>>? TokenProvider { internal get; init; }

    /// <summary>How many times to send a request again after a 429, a 5xx, a timeout or a lost connection.</summary>
    public int MaxRetries { get; init; } = 6;

    /// <summary>The wait before the first retry. Each later one is about twice as long.</summary>
    public TimeSpan RetryDelay { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// How long one call may take, with all its retries. By default it is 30 seconds, or the <c>Timeout</c> of the
    /// HttpClient if you have raised that.
    /// </summary>
    public TimeSpan? Deadline { get; set; }

    /// <summary>Leaves out the key, since options end up in logs.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"LedgerClientOptions {{ MaxRetries = {MaxRetries}, RetryDelay = {RetryDelay}, Deadline = {Deadline} }}");
}
