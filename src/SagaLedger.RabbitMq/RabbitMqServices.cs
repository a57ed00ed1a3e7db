using SagaLedger.Hosting.Monitoring;
using SagaLedger.Hosting.Operations;
using SagaLedger.Hosting.Workers;
using SagaLedger.RabbitMq.Commands;
using SagaLedger.RabbitMq.Errors;
using SagaLedger.RabbitMq.Events;

namespace SagaLedger.RabbitMq;

/// <summary>The edge's parts. The order in which they are added is the order in which they start.</summary>
internal static class RabbitMqServices
{
    /// <summary>Add it first, so that it stops last.</summary>
    public static void AddBroker(this IServiceCollection services, BrokerOptions options, bool publishesEvents)
    {
        services.AddSingleton(options).AddSingleton<IErrorQueue, ErrorQueue>().AddSingleton<Broker>();
        services.AddSingleton<IDependency>(provider => provider.GetRequiredService<Broker>());
        services.AddHostedService(WithGauges);
        if (publishesEvents)
            services.AddWorker<EventPublisher>();
    }

    /// <summary>Add it last, so that commands come only once interrupted sagas are recovered.</summary>
    public static void AddCommandConsumer(this IServiceCollection services) => services.AddWorker<CommandConsumer>();

    private static Broker WithGauges(IServiceProvider services)
    {
        var broker = services.GetRequiredService<Broker>();
        var sweeper = services.GetRequiredService<Sweeper>();
        var gauges = services.GetRequiredService<Gauges>();
        gauges.Add("sagaledger.event.lag", null, "Log entries whose events are not yet published", "ledger", () =>
            sweeper.Backlogs.Select(backlog => (backlog.Ledger, (double)backlog.UnpublishedLogs)));

        gauges.Add("sagaledger.broker.queue.depth", null, "Messages that wait in one of our queues", "queue", () =>
            broker.QueueDepths.Select(queue => (queue.Key, (double)queue.Value)));

        return broker;
    }
}
