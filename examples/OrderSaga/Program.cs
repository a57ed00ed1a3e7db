// Places two orders, and lets a saga see each to its end. Usage: OrderSaga SERVER_URL RABBITMQ_URI
using System.Threading.Channels;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OrderSaga;
using SagaLedger.Client;

if (args is not [var server, var broker])
{
    Console.Error.WriteLine("Usage: OrderSaga SERVER_URL RABBITMQ_URI");
    return 2;
}

var ended = Channel.CreateUnbounded<OrderEnded>();
var builder = Host.CreateEmptyApplicationBuilder(new());
builder.Services.AddLedgerClient(new Uri(server), OrderStateMachine.Ledger);
builder.Services.Configure<MassTransitHostOptions>(options => options.WaitUntilStarted = true);
builder.Services.AddMassTransit(transit =>
{
    transit.AddSagaStateMachine<OrderStateMachine, Order>().InMemoryRepository();
    transit.UsingRabbitMq((context, rabbit) =>
    {
        rabbit.Host(new Uri(broker));

        // These orders live in memory, so their queue is temporary too. One at a time keeps the ledger's order.
        rabbit.ReceiveEndpoint(endpoint =>
        {
            endpoint.PrefetchCount = 1;
            endpoint.SubscribeToLedger(OrderStateMachine.Ledger);
            endpoint.ConfigureSaga<Order>(context);
            endpoint.Handler<ShipOrder>(ship => ship.Publish(new OrderShipped(ship.Message.CorrelationId)));
            endpoint.Handler<OrderEnded>(end => ended.Writer.WriteAsync(end.Message).AsTask());
        });
    });
});

using var host = builder.Build();
await host.StartAsync();

var buyer = $"buyers:{Guid.NewGuid():N}";
var ledger = host.Services.GetRequiredService<ILedger>();
await ledger.EnsureLedgerAsync();
await ledger.OpenAccountAsync(new("shop"));
(await ledger.OpenAccountAsync(new(buyer))).OrThrow();
(await ledger.TransferAsync(new() { Movements = [new("world", buyer, "USD/2", 10_000)] })).OrThrow();

await OrderAsync(2_500);
await OrderAsync(9_000);
await host.StopAsync();
return 0;

async Task OrderAsync(long price)
{
    await host.Services.GetRequiredService<IBus>().Publish(new OrderPlaced(Guid.NewGuid(), buyer, price));
    var end = await ended.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));
    var left = (await ledger.GetBalancesAsync(buyer)).OrThrow()["USD/2"].Ledger;
    Console.WriteLine($"An order of {price} is {end.Outcome}. {left} is left.");
}
