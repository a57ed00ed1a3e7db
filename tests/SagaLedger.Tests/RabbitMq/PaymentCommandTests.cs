using System.Text;
using RabbitMQ.Client;

namespace SagaLedger.Tests.RabbitMq;

public class PaymentCommandTests : BrokerTest
{
    [Fact]
    public async Task Each_step_of_an_order_has_its_event_and_a_hold_that_stays_open_is_not_committed()
    {
        var ledger = Ledger.Name;
        object[] commands =
        [
            new { ledger, type = "open", id = "o", address = "cy" },
            Command("h", "ada", "cy", 50, hold: new { }),
            new { ledger, type = "capture", id = "h", captureId = "1", amounts = new[] { 20 }, final = false },
            new { ledger, type = "adjust", id = "h", adjustmentId = "tip", amounts = new[] { 55 } },
            new { ledger, type = "capture", id = "h", captureId = "2" },
            new { ledger, type = "refund", id = "r", refundOf = "h", amounts = new[] { 5 } },
        ];

        foreach (
            var command in commands.Concat(commands).Append(new { ledger, type = "freeze", id = "f", address = "cy" }))
            await SendAsync(command, userId: "guest");

        var events = await Events.WaitForAsync(7);
        Assert.Equal(
            "account.changed transfer.held transfer.captured transfer.adjusted "
            + "transfer.committed transfer.committed account.changed",
            string.Join(' ', events.Select(e => e.Type)));
        Assert.Equal(
            ["[50]", "[30]", "[35]", "[0]"], events[1..5].Select(e => e.Data["remainingAmounts"]!.ToJsonString()));
        Assert.All(events, e => Assert.Equal("guest", e.Data["actor"]!.ToString()));
        Assert.Equal(50, await Ledger.BalanceAsync("cy"));
    }

    [Fact]
    public async Task An_account_command_that_was_refused_stays_refused()
    {
        var freeze = new { ledger = Ledger.Name, type = "freeze", id = "f", address = "cy" };
        await SendAsync(freeze);
        await Events.WaitForAsync(1);
        await Ledger.OpenAsync("cy");

        await SendAsync(freeze);

        var refusals = (await Events.WaitForAsync(3)).FindAll(e => e.Type == "command.refused");
        Assert.Single(refusals.Select(e => e.Properties.MessageId).Distinct());
        Assert.Equal(["NOT_FOUND", "NOT_FOUND"], refusals.Select(e => e.Data["errorCode"]!.ToString()));
    }

    [Fact]
    public async Task An_atomic_batch_is_answered_with_every_result_and_its_refusal_leaves_the_ids_free()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);

        foreach (var amount in new[] { 101, 100 })
        {
            object[] commands =
            [
                new { type = "open", address = "cy" }, new { id = "p", movements = new[] { Leg("ada", "cy", amount) } },
            ];
            await SendAsync(
                new { ledger = Ledger.Name, type = "batch", id = "b", atomic = true, commands },
                replyTo: replies.Queue);
        }

        var answers = await replies.WaitForAsync(2);
        Assert.Equal(["batch.refused", "batch.completed"], answers.Select(answer => answer.Type));
        Assert.Equal(["BATCH_ABORTED", "INSUFFICIENT_FUND"], answers[0].Data.Column("errorCode"));
        Assert.Equal(
            ["command.refused", "account.changed", "transfer.committed"],
            (await Events.WaitForAsync(3)).Select(e => e.Type));
    }

    [Fact]
    public async Task An_atomic_batch_that_is_redelivered_after_its_refusal_is_refused_again()
    {
        var ledger = await Node.OpenAsync(Ledger);
        var body = new
        {
            ledger = Ledger.Name,
            type = "batch",
            atomic = true,
            commands = new[] { Command("p", "ada", "shop", 150) },
        };
        Assert.Equal("INSUFFICIENT_FUND", await DeliverAsync(isRedelivered: false));
        await Ledger.PayAsync("world", "ada", 50);

        Assert.Equal("INSUFFICIENT_FUND", await DeliverAsync(isRedelivered: true));
        Assert.Null(await DeliverAsync(isRedelivered: false));
        Assert.Null(await DeliverAsync(isRedelivered: true));

        async Task<string?> DeliverAsync(bool isRedelivered)
        {
            var command = new SagaLedger.RabbitMq.Commands.Command(
                1, new(), Encoding.UTF8.GetBytes(Api.Serialize(body)))
            {
                IsRedelivered = isRedelivered,
            };

            await command.ParseAsync();
            return (await ledger.Commands.RunAsync(command.Dispatch!))[0].Rejection?.Code;
        }
    }

    private ValueTask SendAsync(object command, string? userId = null, string? replyTo = null) =>
        Rabbit.Channel.BasicPublishAsync(
        "sagaledger.commands",
        "",
        mandatory: false,
        new BasicProperties { UserId = userId, ReplyTo = replyTo },
        Encoding.UTF8.GetBytes(Api.Serialize(command)));
}
