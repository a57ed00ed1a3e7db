using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SagaLedger.EntityFrameworkCore;
using SagaLedger.EntityFrameworkCore.Handlers;
using SagaLedger.EntityFrameworkCore.Outbox;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Runs an application's outbox and its handlers, with an embedded or a remote ledger.</summary>
public static class LedgerOutboxServices
{
    /// <summary>
    /// Delivers the commands that are enqueued for one ledger, and adds the health check
    /// <c>sagaledger:{ledger}:outbox</c>. Any number of instances of the application may do so.
    /// </summary>
    public static IServiceCollection AddLedgerOutbox<TContext>(this IServiceCollection services, string ledger)
        where TContext : DbContext
    {
        ArgumentException.ThrowIfNullOrEmpty(ledger);
        return services.AddOutbox<TContext>(ledger);
    }

    /// <summary>Delivers the commands of every ledger, which it opens with <see cref="ILedgerFactory"/>.</summary>
    public static IServiceCollection AddLedgerOutbox<TContext>(this IServiceCollection services)
        where TContext : DbContext => services.AddOutbox<TContext>(ledger: null);

    /// <summary>
    /// Gives a ledger's events of one type to a handler, in order, and adds the health check
    /// <c>sagaledger:{ledger}:{name}</c>.
    /// </summary>
    public static IServiceCollection AddLedgerHandler<TContext, TEvent, THandler>(
        this IServiceCollection services, string ledger, Action<LedgerHandlerOptions>? configure = null)
        where TContext : DbContext
        where TEvent : TypedEvent
        where THandler : class, ILedgerHandler<TEvent>
    {
        ArgumentException.ThrowIfNullOrEmpty(ledger);
        var options = new LedgerHandlerOptions();
        configure?.Invoke(options);
        var name = options.Name ?? $"{typeof(THandler).Name}:{typeof(TEvent).Name}";

        // Two handlers with one position would each get only some of the events.
        var key = $"sagaledger:{ledger}:{name}";
        if (services.Any(service => Equals(service.ServiceKey, key)))
            throw new InvalidOperationException($"The ledger {ledger} has a handler {name} already. Set another Name.");

        var handler = new HandlerRegistration(
            typeof(TContext),
            ledger,
            name,
            typeof(TEvent),
            options.StartFromNow,
            (scope, message, cancellation) =>
                scope.GetRequiredService<THandler>().HandleAsync((TEvent)message, cancellation));
        services.AddSingleton(handler).TryAddScoped<THandler>();
        return services.AddWorker(key, provider => new HandlerService(provider, handler));
    }

    private static IServiceCollection AddOutbox<TContext>(this IServiceCollection services, string? ledger)
        where TContext : DbContext
    {
        // Health checks need different names, and two contexts may deliver to one ledger.
        var name = $"sagaledger:{ledger ?? "*"}:outbox";
        if (services.Any(service => Equals(service.ServiceKey, name)))
            name += $":{typeof(TContext).Name}";

        services.ConfigureDbContext<TContext>(
            options => options.AddInterceptors(CommitSignal.Interceptor), ServiceLifetime.Singleton);
        return services.AddWorker(name, provider => new OutboxService(provider, typeof(TContext), ledger));
    }

    private static IServiceCollection AddWorker<T>(
        this IServiceCollection services, string name, Func<IServiceProvider, T> create)
        where T : class, IHostedService, IHealthCheck
    {
        services.AddLogging().AddMetrics().AddKeyedSingleton(name, (provider, _) => create(provider));
        services.AddSingleton<IHostedService>(provider => provider.GetRequiredKeyedService<T>(name));
        services.AddHealthChecks().Add(
            new(name, provider => provider.GetRequiredKeyedService<T>(name), HealthStatus.Degraded, ["sagaledger"]));
        return services;
    }
}
