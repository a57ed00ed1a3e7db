using MassTransit;
using SagaLedger.Client;
using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.ClientPackage;

public class CommandContractTests : BrokerTest
{
    [Fact]
    public Task Sending_to_the_queue_fails_at_once_with_the_address_to_use() => OnBusAsync(async bus =>
    {
        var queue = await bus.GetSendEndpoint(new("queue:sagaledger.commands"));
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));

        var refused = await Assert.ThrowsAsync<ConfigurationException>(() => queue.Send(Hold("a"), patience.Token));
        await Assert.ThrowsAsync<ConfigurationException>(
            () => queue.Send(new Client.VoidHold(Ledger.Name, "a"), patience.Token));
        await (await bus.GetSendEndpoint(new("exchange:sagaledger.commands"))).Send(Hold("b"));

        Assert.Contains("exchange:sagaledger.commands", refused.Message);
        Assert.Equal("b", (await Events.WaitForAsync(1))[0].Data["id"]!.ToString());
    });

    [Fact]
    public Task A_request_to_the_queue_fails_with_the_same_advice() => OnBusAsync(async bus =>
    {
        var client = bus.CreateRequestClient<Client.SubmitTransfer>(new Uri("queue:sagaledger.commands"));

        var refused = await Assert.ThrowsAnyAsync<MassTransitException>(
            () => client.GetResponse<CommandOutcome>(Hold("a")));

        Assert.Contains("exchange:sagaledger.commands", refused.ToString());
    });

    [Fact]
    public Task Holds_are_published_and_requested_with_no_exchange_for_their_interface() => OnBusAsync(async bus =>
    {
        await bus.Publish(Hold("a"));
        await bus.Publish(new Client.VoidHold(Ledger.Name, "a"));
        await bus.Request<Client.SubmitTransfer, CommandOutcome>(Hold("b"));
        var capture = new Client.CaptureHold(Ledger.Name, "b", [20]);
        var captured = await bus.Request<Client.CaptureHold, CommandOutcome>(capture);

        Assert.Equal([20], captured.Message.Transfer!.CapturedAmounts!);
        Assert.Equal(
            ["transfer.held", "transfer.voided", "transfer.held", "transfer.committed"],
            (await Events.WaitForAsync(4)).Select(announced => announced.Type));
        Assert.False(await Rabbit.HasExchangeAsync("SagaLedger.Client:ILedgerCommand"));
    });

    [Fact]
    public Task Every_command_is_published_in_its_own_form_to_the_one_exchange() => OnBusAsync(async bus =>
    {
        var seen = await Rabbit.ListenAsync(routingKey: null);
        await Rabbit.Channel.QueueBindAsync(seen.Queue, Exchanges.Commands, routingKey: "");

        await bus.Publish(new Client.AdjustHold(Ledger.Name, "a") { AdjustmentId = "tip", Amounts = [5] });
        await bus.Publish(new Client.RefundTransfer(Ledger.Name, "a") { Id = "back" });
        await bus.Publish(new Client.OpenAccount(Ledger.Name, "cy"));
        await bus.Publish(new SubmitBatch(Ledger.Name) { Commands = [Hold("b"), new Client.VoidHold("", "b")] });

        var messages = (await seen.WaitForAsync(4)).ConvertAll(envelope => envelope.Json["message"]!);
        Assert.Equal(["adjust", "refund", "open", "batch"], messages.Select(message => $"{message["type"]}"));
        Assert.Equal(["transfer", "void"], messages[3]["commands"].Column("type"));
        AssertJson("30", messages[3]["commands"]![0]!["movements"]![0]!["amount"]);
        foreach (var shape in new[] { "AdjustRequest", "RefundRequest", "AccountUpdate", "BatchRequest" })
            Assert.False(await Rabbit.HasExchangeAsync($"SagaLedger.Client:{shape}"), shape);

        // The queue is shared, so the next test must find it empty.
        await bus.Request<Client.SubmitTransfer, CommandOutcome>(Hold("last"));
    });

    private Client.SubmitTransfer Hold(string id) =>
        new(Ledger.Name) { Id = id, Movements = [new("ada", "shop", Usd, 30)], Hold = new() };

    private async Task OnBusAsync(Func<IBus, Task> use)
    {
        var bus = Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Host(new Uri(BrokerUri)));
        await bus.StartAsync();
        try
        {
            await use(bus);
        }
        finally
        {
            await bus.StopAsync();
        }
    }
}
