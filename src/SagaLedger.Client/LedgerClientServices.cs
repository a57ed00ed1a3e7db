using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;
using SagaLedger.Client;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers a ledger that is on a SagaLedger server.</summary>
public static class LedgerClientServices
{
    /// <summary>
    /// Adds <see cref="ILedger"/> and <see cref="LedgerClient"/> as services that are keyed by the ledger's name. The
    /// first ledger that you add can also be injected without a key, and <see cref="ILedgerFactory"/> uses its
    /// settings. <c>Configure</c> sets <see cref="LedgerClientOptions"/> for every ledger or, given a ledger's name,
    /// for that one.
    /// </summary>
    /// <returns>The builder of its HttpClient, for handlers and time-outs of your own.</returns>
    public static IHttpClientBuilder AddLedgerClient(
        this IServiceCollection services, Uri server, string ledger, LedgerClientOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(ledger);
        if (server is not { IsAbsoluteUri: true, Scheme: "http" or "https" })
            throw new ArgumentException("The server's address must start with http:// or https://.", nameof(server));

        var name = $"SagaLedger.{ledger}";
        services.AddKeyedSingleton(ledger, (provider, _) => Connect(provider, ledger));
        services.TryAddSingleton<ILedgerFactory>(
            provider => new LedgerFactory(provider, other => Connect(provider, other)));
        services.AddKeyedSingleton<ILedger>(
            ledger, (provider, key) => provider.GetRequiredKeyedService<LedgerClient>(key));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<LedgerClient>(ledger));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<ILedger>(ledger));
        return services.AddHttpClient(name, http => http.BaseAddress = server);

        LedgerClient Connect(IServiceProvider provider, string target)
        {
            // Asking for a client each time lets the factory renew its connections.
            var factory = provider.GetRequiredService<IHttpClientFactory>();
            return new(new Transport(() => factory.CreateClient(name), target, Configured(provider)), new());
        }

        // What is configured for all ledgers applies over the given options, and what is named for this one over that.
        LedgerClientOptions Configured(IServiceProvider provider)
        {
            var configured = options is null ? new() : options with { };
            var steps = provider.GetServices<IConfigureOptions<LedgerClientOptions>>().ToList();
            steps.ForEach(step => step.Configure(configured));
            foreach (var step in steps.OfType<IConfigureNamedOptions<LedgerClientOptions>>())
                step.Configure(ledger, configured);

            return configured;
        }
    }
}
