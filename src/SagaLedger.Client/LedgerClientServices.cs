using Microsoft.Extensions.DependencyInjection.Extensions;
using SagaLedger.Client;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Gives an application a ledger that a server holds.</summary>
public static class LedgerClientServices
{
    /// <summary>
    /// Adds <see cref="ILedger"/> and <see cref="LedgerClient"/>, keyed by the ledger's name. The first ledger that is
    /// added needs no key.
    /// </summary>
    /// <returns>The builder of its HttpClient, for handlers and time-outs of your own.</returns>
    public static IHttpClientBuilder AddLedgerClient(
        this IServiceCollection services, Uri server, string ledger, LedgerClientOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(ledger);
        if (server is not { IsAbsoluteUri: true, Scheme: "http" or "https" })
            throw new ArgumentException("The server's address must start with http:// or https://.", nameof(server));

        var name = $"SagaLedger.{ledger}";
        services.AddKeyedSingleton(ledger, (provider, _) =>
        {
            // Asking for a client each time lets the factory renew its connections.
            var factory = provider.GetRequiredService<IHttpClientFactory>();
            return new LedgerClient(new Transport(() => factory.CreateClient(name), ledger, options ?? new()), new());
        });

        services.AddKeyedSingleton<ILedger>(
            ledger, (provider, key) => provider.GetRequiredKeyedService<LedgerClient>(key));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<LedgerClient>(ledger));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<ILedger>(ledger));
        return services.AddHttpClient(name, http => http.BaseAddress = server);
    }
}
