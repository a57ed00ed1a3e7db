using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.Server.Access;

/// <summary>
/// The signing keys that an issuer published when it was last asked, and no others. The token library's own cache goes
/// on trusting a key that was withdrawn, and makes a new one wait for minutes.
/// </summary>
internal sealed class IssuerKeys(string issuer, ILogger logger) : IDisposable
{
    // Anyone can send a token under a key that does not exist, so the issuer is asked at most this often.
    private const int PauseMilliseconds = 1_000;
    private const int FreshMilliseconds = 300_000;

    private readonly HttpClient http =
        new() { Timeout = TimeSpan.FromSeconds(5), MaxResponseContentBufferSize = 10 << 20 };
    private readonly OutageLog outage = new(logger, $"Fetching the keys of the OIDC issuer {issuer}");
    private readonly Lock gate = new();
    private volatile OpenIdConnectConfiguration? published;
    private Task running = Task.CompletedTask;
    private Task? waiting;
    private long askedAt = -PauseMilliseconds;
    private bool isFailing;

    public string Issuer => issuer;

    /// <returns>Null if the issuer has never answered. While it is down, its last keys stay good.</returns>
    public async ValueTask<OpenIdConnectConfiguration?> GetAsync()
    {
        if (published is null)
            return await RefreshAsync();
        if (Environment.TickCount64 - Volatile.Read(ref askedAt) > FreshMilliseconds)
            _ = RefreshAsync();

        return published;
    }

    /// <summary>Waits for a fetch that begins after this call. Callers who wait together share one.</summary>
    public async Task<OpenIdConnectConfiguration?> RefreshAsync()
    {
        Task fetch;
        lock (gate)
        {
            // Nobody queues up behind the time-outs of an issuer that is down.
            var isTooSoon = !running.IsCompleted || Environment.TickCount64 - askedAt < PauseMilliseconds;
            fetch = isFailing && isTooSoon ? Task.CompletedTask : waiting ??= Task.Run(FetchNextAsync);
        }

        await fetch;
        return published;
    }

    public void Dispose() => http.Dispose();

    private async Task FetchNextAsync()
    {
        await running;
        await Task.Delay((int)Math.Max(0, askedAt + PauseMilliseconds - Environment.TickCount64));
        lock (gate)
            (running, waiting, askedAt) = (Task.Run(FetchAsync), null, Environment.TickCount64);

        await running;
    }

    private async Task FetchAsync()
    {
        try
        {
            var isHttps = issuer.StartsWith("https:", StringComparison.OrdinalIgnoreCase);
            var found = await OpenIdConnectConfigurationRetriever.GetAsync(
                $"{issuer.TrimEnd('/')}/.well-known/openid-configuration",
                new HttpDocumentRetriever(http) { RequireHttps = isHttps },
                CancellationToken.None);

            // An empty set withdraws every key. A page that is no set at all is an outage.
            published = found.JsonWebKeySet is null ? published : found;
            if (found.SigningKeys.Count == 0)
                throw new IOException("It publishes no signing keys.");

            isFailing = false;
            outage.Succeeded();
        }
        catch (Exception fault)
        {
            isFailing = true;
            outage.Failed(fault);
        }
    }
}
