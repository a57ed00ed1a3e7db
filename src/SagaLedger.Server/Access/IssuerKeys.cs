using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using SagaLedger.Hosting.Workers;

namespace SagaLedger.Server.Access;

/// <summary>
/// Fetches an issuer's signing keys, and logs when it cannot. The token library would only refuse every caller.
/// </summary>
internal sealed class IssuerKeys(OutageLog outage) : IConfigurationRetriever<OpenIdConnectConfiguration>
{
    private const int PauseMilliseconds = 1_000;

    private long nextTry;

    public static ConfigurationManager<OpenIdConnectConfiguration> Of(string issuer, ILogger logger)
    {
        var client = new HttpClient { Timeout = TimeSpan.FromSeconds(5), MaxResponseContentBufferSize = 10 << 20 };
        var isHttps = issuer.StartsWith("https:", StringComparison.OrdinalIgnoreCase);
        return new(
            $"{issuer.TrimEnd('/')}/.well-known/openid-configuration",
            new IssuerKeys(new(logger, $"Fetching the keys of the OIDC issuer {issuer}")),
            new HttpDocumentRetriever(client) { RequireHttps = isHttps });
    }

    public async Task<OpenIdConnectConfiguration> GetConfigurationAsync(
        string address, IDocumentRetriever retriever, CancellationToken cancel)
    {
        // Callers come one at a time. Without a pause, each would wait out the time-outs of all before it.
        if (Environment.TickCount64 < nextTry)
            throw new IOException("The issuer failed a moment ago.");

        try
        {
            var found = await OpenIdConnectConfigurationRetriever.GetAsync(address, retriever, cancel);
            if (found.SigningKeys.Count == 0)
                throw new IOException("It publishes no signing keys.");

            outage.Succeeded();
            return found;
        }
        catch (Exception fault) when (!cancel.IsCancellationRequested)
        {
            nextTry = Environment.TickCount64 + PauseMilliseconds;
            outage.Failed(fault);
            throw;
        }
    }
}
