using System.Collections.Concurrent;
using MassTransit;

namespace SagaLedger.Tests.MassTransitPackage;

/// <summary>A team's MassTransit bus with one endpoint, which notes what its consumers get.</summary>
public sealed class Subscriber : IAsyncDisposable
{
    private readonly ConcurrentQueue<(object Message, Guid? Id)> consumed = [];

    private Subscriber(string brokerUri, Action<Subscriber, IRabbitMqReceiveEndpointConfigurator> configure) =>
        Bus = global::MassTransit.Bus.Factory.CreateUsingRabbitMq(rabbit =>
        {
            rabbit.Host(new Uri(brokerUri));
            rabbit.ReceiveEndpoint(Queue, endpoint =>
            {
                endpoint.PrefetchCount = 1;
                configure(this, endpoint);
            });
        });

    public string Queue { get; } = $"subscriber-{Guid.NewGuid():N}";

    public IBusControl Bus { get; }

    public static async Task<Subscriber> StartAsync(
        string brokerUri, Action<Subscriber, IRabbitMqReceiveEndpointConfigurator> configure)
    {
        var subscriber = new Subscriber(brokerUri, configure);
        await subscriber.Bus.StartAsync(TimeSpan.FromMinutes(1));
        return subscriber;
    }

    public void Consume<T>(IReceiveEndpointConfigurator endpoint)
        where T : class => endpoint.Consumer(() => new Noting<T>(consumed));

    public async Task<List<(T Message, Guid? Id)>> WaitForAsync<T>(int count = 1)
    {
        await Eventually(
            () => Task.FromResult(consumed.Count(noted => noted.Message is T) >= count),
            what: $"{count} of {typeof(T).Name} arrive");
        return [.. consumed.Where(noted => noted.Message is T).Select(noted => ((T)noted.Message, noted.Id))];
    }

    public async Task<T> FirstAsync<T>() => (await WaitForAsync<T>())[0].Message;

    public async ValueTask DisposeAsync() => await Bus.StopAsync();

    private sealed class Noting<T>(ConcurrentQueue<(object, Guid?)> consumed) : IConsumer<T>
        where T : class
    {
        public Task Consume(ConsumeContext<T> context)
        {
            consumed.Enqueue((context.Message, context.MessageId));
            return Task.CompletedTask;
        }
    }
}
