using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;
using SagaLedger.Client;
using SagaLedger.Hosting;
using SagaLedger.Hosting.Embedding;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Gives an application a ledger with no server.</summary>
public static class SagaLedgerServices
{
    /// <summary>
    /// Adds <see cref="ILedger"/>, keyed by the ledger's name. The first ledger that is added needs no key. Starting
    /// the host migrates, creates the ledger and runs recovery and hold expiry; stopping it drains.
    /// </summary>
    /// <returns>The builder of its options, to bind them to configuration or to other services.</returns>
    public static OptionsBuilder<SagaLedgerOptions> AddSagaLedger(this IServiceCollection services, string ledger)
    {
        services.AddLogging().AddMetrics().AddSingleton(new EmbeddedName(ledger));
        services.TryAddSingleton<EmbeddedLedgers>();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IValidateOptions<SagaLedgerOptions>, Validation>());
        services.AddHostedService(provider => provider.GetRequiredService<EmbeddedLedgers>());
        services.AddKeyedSingleton<ILedger>(
            ledger, (provider, _) => new InProcessLedger(Find(provider, ledger), new()));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<ILedger>(ledger));
        return services.AddOptions<SagaLedgerOptions>(ledger);
    }

    /// <inheritdoc cref="AddSagaLedger(IServiceCollection, string)"/>
    public static OptionsBuilder<SagaLedgerOptions> AddSagaLedger(
        this IServiceCollection services, string ledger, Action<SagaLedgerOptions> configure) =>
        services.AddSagaLedger(ledger).Configure(configure);

    /// <summary>Adds the check <c>sagaledger:{ledger}</c>, which is healthy while the ledger can be written.</summary>
    public static IHealthChecksBuilder AddSagaLedger(
        this IHealthChecksBuilder checks, string ledger, params IEnumerable<string> tags) =>
        checks.Add(new($"sagaledger:{ledger}", provider => new LedgerHealthCheck(Find(provider, ledger)), null, tags));

    private static EmbeddedLedger Find(IServiceProvider services, string ledger) =>
        services.GetRequiredService<EmbeddedLedgers>()[ledger];

    private sealed class Validation : IValidateOptions<SagaLedgerOptions>
    {
        public ValidateOptionsResult Validate(string? name, SagaLedgerOptions options) =>
            options.FindProblem(name) is { } problem
                ? ValidateOptionsResult.Fail($"The ledger {name}: {problem}.")
                : ValidateOptionsResult.Success;
    }
}
