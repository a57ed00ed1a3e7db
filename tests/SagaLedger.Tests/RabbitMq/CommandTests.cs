using MassTransit;
using RabbitMQ.Client;

namespace SagaLedger.Tests.RabbitMq;

public class CommandTests : BrokerTest
{
    [Fact]
    public async Task A_plain_command_is_committed_announced_and_answered()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);

        await Rabbit.SendAsync(Command(id: null, "ada", "shop", 30), new()
        {
            MessageId = "order-17",
            ReplyTo = replies.Queue,
            CorrelationId = "c1",
        });

        var (announced, reply) = ((await Events.WaitForAsync(1))[0], (await replies.WaitForAsync(1))[0]);
        Assert.Equal($"{Ledger.Name}.transfer.committed", announced.RoutingKey);
        Assert.Equal(
            ["type", "ledger", "logId", "date", "data", "key"], announced.Json.AsObject().Select(member => member.Key));
        AssertJson((await Ledger.GetAsync("transfers/order-17")).Data.ToJsonString(), announced.Data);
        Assert.Equal(("c1", announced.Text), (reply.Properties.CorrelationId, reply.Text));
    }

    [Fact]
    public async Task A_command_is_read_as_the_default_serializer_of_dotnet_writes_it()
    {
        var hold = new Client.SubmitTransfer(Ledger.Name)
        {
            Id = "rent",
            Movements = [new("ada", "shop", Usd, 30)],
            Hold = new(),
        };

        await Rabbit.SendAsync(System.Text.Json.JsonSerializer.Serialize(hold), new() { MessageId = "m1" });
        await Events.WaitForAsync(1);
        await Rabbit.SendAsync(System.Text.Json.JsonSerializer.Serialize(new Client.CaptureHold(Ledger.Name, "rent")));
        await Events.WaitForAsync(2);

        Assert.Equal("Committed", await Ledger.StateAsync("rent"));
        Assert.Equal(70, await Ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task One_id_sent_50_times_at_once_over_both_transports_moves_money_once()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);

        var rest = AtOnce(25, _ => Ledger.PayAsync("ada", "shop", 10, id: "once"));
        await Task.WhenAll(Enumerable.Range(0, 25)
            .Select(_ => Rabbit.SendAsync(Command("once", "ada", "shop", 10), new() { ReplyTo = replies.Queue })));

        Assert.All(await rest, answer => Assert.Equal(2, (int)answer.Expect(201).Data["transactionId"]!));
        Assert.All(await replies.WaitForAsync(25), reply => Assert.Equal(2, (int)reply.Data["transactionId"]!));
        Assert.Equal(90, await Ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task Five_hundred_commands_that_each_spend_what_the_last_delivered_all_commit_in_order()
    {
        await AtOnce(500, i => Ledger.OpenAsync($"link:{i}"));
        await Events.WaitForAsync(500);
        Events.Messages.Clear();

        await using var channel = await Rabbit.ConnectAsync(BrokerUri);
        for (var i = 0; i < 500; i++)
            await channel.SendAsync(Command($"hop-{i}", i == 0 ? "ada" : $"link:{i - 1}", $"link:{i}", 100));

        var events = await Events.WaitForAsync(500);
        Assert.Equal(
            Enumerable.Range(0, 500).Select(i => $"transfer.committed hop-{i}"),
            events.Select(e => $"{e.Type} {e.Data["id"]}"));
        Assert.Equal(100, await Ledger.BalanceAsync("link:499"));
    }

    [Fact]
    public async Task A_backlog_is_taken_in_queue_order_too()
    {
        await Ledger.PayAsync("ada", "world", 99);

        // The channel stays open, since the broker may drop what it has not confirmed when a channel closes.
        await using var connection = await new ConnectionFactory { Uri = new(BrokerUri) }.CreateConnectionAsync();
        await using var unconfirmed = await connection.CreateChannelAsync();
        await using (await (await Node.StoreAsync(Ledger)).LockAsync(new Facts()))
        {
            for (var i = 0; i < 3_000; i++)
            {
                var command = i % 2 == 0 ? Command($"{i}", "ada", "shop", 1) : Command($"{i}", "shop", "ada", 1);
                await unconfirmed.BasicPublishAsync(
                    "sagaledger.commands", "", System.Text.Encoding.UTF8.GetBytes(Api.Serialize(command)));
            }
        }

        Assert.All(await Events.WaitForAsync(3_001), received => Assert.Equal("transfer.committed", received.Type));
    }

    [Fact]
    public async Task A_refusal_is_announced_for_each_delivery_and_a_reused_id_is_refused()
    {
        await Rabbit.SendAsync(Command("big", "ada", "shop", 500));
        await Rabbit.SendAsync(Command("big", "ada", "shop", 500));
        await Rabbit.SendAsync(Command("big", "ada", "shop", 5));

        var events = await Events.WaitForAsync(3);

        Assert.Equal(
            ["transfer.rejected INSUFFICIENT_FUND", "transfer.rejected INSUFFICIENT_FUND", "command.refused ID_REUSED"],
            events.Select(e => $"{e.Type} {e.Data["errorCode"]}"));
        Assert.All(events, received => Assert.Null(received.Json["logId"]));
        Assert.Equal([2, 1], events.CountBy(e => e.Properties.MessageId!).Select(repeats => repeats.Value));
    }

    [Fact]
    public async Task Bad_commands_move_to_the_error_queue_with_their_reason_and_harm_no_other()
    {
        object[] bad =
        [
            "{not json",
            Command("fraction", "ada", "shop", 1.5),
            Command("negative", "ada", "shop", -1),
            new { ledger = Ledger.Name, id = "asset", movements = new[] { Leg("ada", "shop", 1, "dollars") } },
            Command("nul\0", "ada", "shop", 1),
            Command(id: null, "ada", "shop", 1),
            new { ledger = Ledger.Name, id = "x", type = "refund" },
            new byte[] { 0x7b, 0xff, 0x7d },
            new { ledger = "", id = "nowhere", movements = new[] { Leg("ada", "shop", 1) } },
        ];

        foreach (var (index, command) in bad.Index())
        {
            await Rabbit.SendAsync(command);
            await Rabbit.SendAsync(Command($"good-{index}", "ada", "shop", 1));
        }

        Assert.All(
            await Events.WaitForAsync(bad.Length), received => Assert.Equal("transfer.committed", received.Type));
        Assert.All(
            (await FailedCommandsAsync(bad.Length)).Column("reason").Zip(
                [
                    "not valid JSON",
                    "whole number",
                    "positive",
                    "not an asset",
                    "NUL",
                    "id: is required",
                    "refund",
                    "not UTF-8",
                    "ledger: is required",
                ]),
            pair => Assert.Contains(pair.Second, pair.First));
    }

    [Fact]
    public async Task A_command_for_a_missing_ledger_can_be_replayed_once_it_exists()
    {
        var late = $"late{Ledger.Name}";
        await Rabbit.SendAsync(
            new { ledger = late, movements = new[] { Leg("world", "bank", 5) } }, new() { MessageId = "early" });
        await Rabbit.SendAsync("broken");
        Assert.Contains(late, (await FailedCommandsAsync(2)).Column("ledger"));

        var ledger = await Node.Api.NewLedgerAsync(name: late);
        await ledger.OpenAsync("bank");
        var replayed = await Child.CliAsync("commands", "replay", "early", "--rabbitmq-uri", BrokerUri);

        Assert.Equal("1 command(s) were sent again.\n", replayed.Succeeded().Output);
        await Eventually(async () => await ledger.StateAsync("early") == "Committed");
        Assert.Equal(["broken"], (await FailedCommandsAsync(1)).Column("body"));
    }

    [Fact]
    public async Task MassTransit_can_send_publish_and_request()
    {
        var bus = Bus.Factory.CreateUsingRabbitMq(rabbit => rabbit.Host(new Uri(BrokerUri)));
        await bus.StartAsync();
        try
        {
            var huge = System.Numerics.BigInteger.Pow(10, 30) + 1;
            var deposit = new Client.SubmitTransfer(Ledger.Name) { Movements = [new("world", "shop", Usd, huge)] };
            await (await bus.GetSendEndpoint(new("exchange:sagaledger.commands"))).Send(deposit with { Id = "sent" });
            await bus.Publish(deposit);
            var response = await bus.CreateRequestClient<Client.SubmitTransfer>()
                .GetResponse<Client.CommandOutcome>(deposit with { Id = "asked" });

            Assert.Equal(
                (Client.TransferState.Committed, huge),
                (response.Message.Transfer!.State, response.Message.Transfer.Movements[0].Amount));
            Assert.Equal(3 * huge, await Ledger.BalanceAsync("shop"));
        }
        finally
        {
            await bus.StopAsync();
        }
    }

    [Fact]
    public async Task A_requester_that_has_gone_does_not_stop_the_queue()
    {
        await Rabbit.SendAsync(new
        {
            messageType = new[] { "x" },
            responseAddress = "rabbitmq://host/gone",
            message = Command("a", "ada", "shop", 1),
        });
        await Rabbit.SendAsync(Command("b", "ada", "shop", 1), new() { ReplyTo = "nobody" });
        await Rabbit.SendAsync(Command("c", "ada", "shop", 1));

        Assert.Equal(["a", "b", "c"], (await Events.WaitForAsync(3)).Select(e => e.Data["id"]!.ToString()));
    }
}
