namespace SagaLedger.Tests.RabbitMq;

public class HoldCommandTests : BrokerTest
{
    [Fact]
    public async Task Holds_are_placed_captured_voided_and_expired_with_one_event_each()
    {
        await Rabbit.SendAsync(Command("a", "ada", "shop", 30, hold: new { }));
        await Rabbit.SendAsync(new { type = "capture", ledger = Ledger.Name, id = "a", amounts = new[] { 20 } });
        await Rabbit.SendAsync(Command("b", "ada", "shop", 30, hold: new { }));
        await Rabbit.SendAsync(new { type = "void", ledger = Ledger.Name, id = "b" });
        await Rabbit.SendAsync(new { type = "void", ledger = Ledger.Name, id = "b" });
        await Rabbit.SendAsync(Command("c", "ada", "shop", 30, hold: new { expiresInSeconds = 1 }));

        Assert.Equal(
            [
                "transfer.held a Held", "transfer.committed a Committed", "transfer.held b Held",
                "transfer.voided b Voided",
                "transfer.held c Held", "transfer.expired c Expired",
            ],
            (await Events.WaitForAsync(6)).Select(e => $"{e.Type} {e.Data["id"]} {e.Data["state"]}"));
        Assert.Equal((80, 80), await Ledger.BalancesAsync("ada"));
    }

    [Fact]
    public async Task A_refused_capture_stays_refused_when_its_message_is_delivered_again()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);
        var capture = new { type = "capture", ledger = Ledger.Name, id = "h" };

        await Rabbit.SendAsync(capture, new() { MessageId = "m1", ReplyTo = replies.Queue });
        await Rabbit.SendAsync(Command("h", "ada", "shop", 30, hold: new { }));
        await Rabbit.SendAsync(capture, new() { MessageId = "m1", ReplyTo = replies.Queue });
        await Rabbit.SendAsync(capture, new() { MessageId = "m2", ReplyTo = replies.Queue });

        Assert.Equal(
            ["command.refused NOT_FOUND", "command.refused NOT_FOUND", "transfer.committed "],
            (await replies.WaitForAsync(3)).Select(reply => $"{reply.Type} {reply.Data["errorCode"]}"));
    }
}
