using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;
using SagaLedger.Client;
using SagaLedger.Hosting;
using SagaLedger.Hosting.Embedding;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers an embedded ledger, which runs inside the application and needs no server.</summary>
public static class SagaLedgerServices
{
    /// <summary>
    /// Adds <see cref="ILedger"/> as a service that is keyed by the ledger's name. The first ledger that you add can
    /// also be injected without a key. Starting the host creates or upgrades the ledger's tables, and finishes any
    /// writes that a crash interrupted. Holds expire while the host runs. Stopping it waits for the calls in progress.
    /// </summary>
    /// <returns>The builder of its options, to bind them to configuration or to other services.</returns>
    public static OptionsBuilder<SagaLedgerOptions> AddSagaLedger(this IServiceCollection services, string ledger)
    {
        services.AddLogging().AddMetrics().AddSingleton(new EmbeddedName(ledger));
        services.TryAddSingleton<EmbeddedLedgers>();
        services.TryAddEnumerable(ServiceDescriptor.Singleton<IValidateOptions<SagaLedgerOptions>, Validation>());
        services.AddHostedService(provider => provider.GetRequiredService<EmbeddedLedgers>());
        services.AddKeyedSingleton<ILedger>(ledger, (provider, _) => Open(provider, ledger));
        services.TryAddSingleton<ILedgerFactory>(provider => new LedgerFactory(provider, name => Open(provider, name)));
        services.TryAddSingleton(provider => provider.GetRequiredKeyedService<ILedger>(ledger));
        return services.AddOptions<SagaLedgerOptions>(ledger);
    }

    /// <inheritdoc cref="AddSagaLedger(IServiceCollection, string)"/>
    public static OptionsBuilder<SagaLedgerOptions> AddSagaLedger(
        this IServiceCollection services, string ledger, Action<SagaLedgerOptions> configure) =>
        services.AddSagaLedger(ledger).Configure(configure);

    /// <summary>
    /// Adds the check <c>sagaledger:{ledger}</c>. It is healthy while an embedded ledger can be written, or while the
    /// server of a remote one answers.
    /// </summary>
    public static IHealthChecksBuilder AddSagaLedger(
        this IHealthChecksBuilder checks, string ledger, params IEnumerable<string> tags) =>
        checks.Add(new($"sagaledger:{ledger}", provider => new LedgerHealthCheck(provider, ledger), null, tags));

    private static InProcessLedger Open(IServiceProvider services, string name)
    {
        var ledgers = services.GetRequiredService<EmbeddedLedgers>();
        return new(ledgers.Find(name) ?? ledgers.Create(name), new());
    }

    private sealed class Validation : IValidateOptions<SagaLedgerOptions>
    {
        public ValidateOptionsResult Validate(string? name, SagaLedgerOptions options) =>
            options.FindProblem(name) is { } problem
                ? ValidateOptionsResult.Fail($"The ledger {name}: {problem}.")
                : ValidateOptionsResult.Success;
    }
}
