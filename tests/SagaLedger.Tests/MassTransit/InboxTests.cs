using System.Collections.Concurrent;
using System.Text;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Client;
using SagaLedger.Tests.RabbitMq;
using static SagaLedger.Tests.Fixtures.LedgerShorthand;

namespace SagaLedger.Tests.MassTransitPackage;

public class InboxTests : BrokerTest
{
    [Fact]
    public async Task The_inbox_drops_a_repeat_of_an_embedded_ledgers_event()
    {
        ConcurrentQueue<string?> receipts = [];
        await using var application = await Application.StartAsync(services =>
        {
            services.AddSagaLedger(Ledger.Name, ledger => ledger.PostgresUri = Node.PostgresUri);
            services.AddSingleton(receipts).AddMassTransit(AddReceiptSender);
            services.Configure<MassTransitHostOptions>(options => options.WaitUntilStarted = true);
        });

        await application.Ledger.TransferAsync(Pay("ada", "shop", 1, "first"));
        var first = (await Events.WaitForAsync(1))[0];
        await Rabbit.Channel.BasicPublishAsync(
            Exchanges.Events, first.RoutingKey, mandatory: false, first.Properties, Encoding.UTF8.GetBytes(first.Text));
        await application.Ledger.TransferAsync(Pay("ada", "shop", 1, "second"));

        await Eventually(() => Task.FromResult(receipts.Contains("second")));
        Assert.Equal(["first", "second"], receipts);
    }

    private void AddReceiptSender(IBusRegistrationConfigurator transit)
    {
        transit.AddInMemoryInboxOutbox();
        transit.AddConsumer<ReceiptSender>();
        transit.UsingRabbitMq((context, rabbit) =>
        {
            rabbit.Host(new Uri(BrokerUri));
            rabbit.ReceiveEndpoint(endpoint =>
            {
                endpoint.PrefetchCount = 1;
                endpoint.SubscribeToLedger(Ledger.Name);
                endpoint.UseInMemoryInboxOutbox(context);
                endpoint.ConfigureConsumer<ReceiptSender>(context);
            });
        });
    }

    public sealed class ReceiptSender(ConcurrentQueue<string?> receipts) : IConsumer<TransferCommitted>
    {
        public Task Consume(ConsumeContext<TransferCommitted> context)
        {
            receipts.Enqueue(context.Message.Transfer.Id);
            return Task.CompletedTask;
        }
    }
}
