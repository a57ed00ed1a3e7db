using RabbitMQ.Client;

namespace SagaLedger.Tests.RabbitMq;

public class OddCommandTests : BrokerTest
{
    private const string Errors = "sagaledger.commands_error";

    [Fact]
    public async Task A_command_whose_text_fits_no_amqp_field_moves_once_to_the_error_queue_and_is_answered()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);
        var movements = new[] { Leg("ada", "shop", 1) };
        (object Body, string Reason)[] bad =
        [
            (new { ledger = new string('l', 230), id = "a", movements }, "no ledger"),
            (new { ledger = new string('é', 120), id = "b", movements }, "no ledger"),
            (new { ledger = new string('l', 3 << 20), id = "c", movements }, "no ledger"),
            (new { ledger = Ledger.Name, id = new string('i', 3 << 20), movements }, "255 characters"),
            (new { ledger = 7, id = "d", movements }, "ledger: must be a string"),
            (new { ledger = Ledger.Name, id = 7, movements }, "id: must be a string"),
            (new { ledger = Ledger.Name, id = "e", type = new[] { "void" }, movements }, "type: must be a string"),
        ];

        foreach (var (body, _) in bad)
            await Rabbit.SendAsync(body, new() { ReplyTo = replies.Queue });

        Assert.All(await replies.WaitForAsync(bad.Length), reply => Assert.Equal("command.refused", reply.Type));
        await AssertTheRestFlowsAsync();
        var reasons = (await FailedCommandsAsync(bad.Length)).Column("reason").ToList();
        Assert.Equal(bad.Length, reasons.Count);
        Assert.All(bad, command => Assert.Contains(reasons, reason => reason!.Contains(command.Reason)));
    }

    [Fact]
    public async Task A_response_address_that_can_name_no_exchange_is_refused_before_money_moves()
    {
        await Rabbit.SendAsync(Envelope(Command("a", "ada", "shop", 5), $"rabbitmq://host/{new string('x', 256)}"));

        Assert.Contains("responseAddress", Assert.Single((await FailedCommandsAsync(1)).Column("reason")));
        await AssertTheRestFlowsAsync();
    }

    [Fact]
    public async Task A_reply_that_the_broker_will_not_route_costs_only_itself()
    {
        string[] addresses = ["", "nowhere", "rabbitmq://host/", "rabbitmq://host/amq.rabbitmq.trace", "queue:%00%ff"];
        string[] queues = ["amq.rabbitmq.reply-to.!.!", new('q', 255)];
        foreach (var (index, address) in addresses.Index())
            await Rabbit.SendAsync(Envelope(Command($"a{index}", "ada", "shop", 1), address));

        foreach (var (index, queue) in queues.Index())
            await Rabbit.SendAsync(Command($"q{index}", "ada", "shop", 1), new() { ReplyTo = queue });

        await Eventually(async () => await Ledger.BalanceAsync("shop") == 7);
        var replies = await Rabbit.ListenAsync(routingKey: null);
        await Rabbit.SendAsync(Command("last", "ada", "shop", 1), new() { ReplyTo = replies.Queue });
        Assert.Equal("transfer.committed", (await replies.WaitForAsync(1))[0].Type);
    }

    [Fact]
    public async Task Headers_that_leave_no_room_for_a_reason_are_dropped_and_the_others_kept()
    {
        var deep = Enumerable.Range(0, 30).Aggregate((object)1, (inner, _) => new List<object> { inner });
        var headers = Headers(("huge", new string('h', (128 << 10) - 300)), ("deep", deep), ("tenant", "blue"));

        await Rabbit.SendAsync(Command("a", "ada", "shop", -1), new() { Headers = headers });

        await AssertTheRestFlowsAsync();
        Assert.Contains("positive", Assert.Single((await FailedCommandsAsync(1)).Column("reason")));
        var kept = (await TakeFailedAsync()).BasicProperties.Headers!;
        Assert.Equal(2, kept["sagaledger-dropped-headers"]);
        Assert.Equal("blue"u8.ToArray(), kept["tenant"]);
    }

    [Fact]
    public async Task Properties_that_are_not_text_neither_jam_the_queue_nor_name_a_transfer()
    {
        var binary = new byte[100];
        Array.Fill(binary, (byte)0xff);
        await using var sender = await RawSender.ConnectAsync(BrokerUri);

        await sender.SendAsync(Command("a", "ada", "shop", 5), replyTo: binary);
        await sender.SendAsync(Command("b", "ada", "shop", 5), replyTo: [.. "q"u8], correlationId: binary);
        await sender.SendAsync(Command(id: null, "ada", "shop", 5), messageId: binary[..16]);

        Assert.Equal(
            ["reply_to", "correlation_id", "the message id"],
            (await FailedCommandsAsync(3)).Column("reason").Select(reason => reason!.Split(':')[0]));
        await AssertTheRestFlowsAsync();
    }

    [Fact]
    public async Task A_command_that_asks_for_a_dry_run_anywhere_never_commits_even_when_it_is_replayed()
    {
        var plain = Command("a", "ada", "shop", 5);
        (string Name, object Body, BasicProperties? Properties)[] asking =
        [
            ("dryRun", With(plain, "dryRun", true), null),
            ("Dry_Run", With(plain, "Dry_Run", "maybe"), null),
            ("x-dry-run", plain, new() { Headers = Headers(("x-dry-run", "yes")) }),
            ("preview", plain, new() { Headers = Headers(("preview", 1)) }),
            ("sagaledger-dry-run", plain, new() { Headers = Headers(("sagaledger-dry-run", true)) }),
            ("simulate", plain, new() { Headers = Headers(("options", Headers(("simulate", true)))) }),
            ("DryRun", With(Envelope(plain), "headers", new JsonObject { ["DryRun"] = "True" }), null),
            ("whatIf", With(Envelope(plain), "whatIf", true), null),
            ("dry", plain, new() { Headers = Headers(("dry", new string('y', 127 << 10))) }),
        ];

        foreach (var (_, body, properties) in asking)
            await Rabbit.SendAsync(body, properties);

        Assert.Equal(
            asking.Select(command => command.Name),
            (await FailedCommandsAsync(asking.Length)).Column("reason").Select(reason => reason!.Split('"')[1]));
        (await Child.CliAsync("commands", "replay", "--rabbitmq-uri", BrokerUri)).Succeeded();
        await AssertTheRestFlowsAsync();
        await Eventually(async () => await Rabbit.Channel.MessageCountAsync(Errors) == asking.Length);
    }

    [Fact]
    public async Task A_clear_no_to_a_dry_run_is_ignored()
    {
        await Rabbit.SendAsync(With(Command("a", "ada", "shop", 1), "dryRun", false));
        await Rabbit.SendAsync(With(Command("b", "ada", "shop", 1), "preview", null));
        await Rabbit.SendAsync(Command("c", "ada", "shop", 1), new() { Headers = Headers(("x-dry-run", "no")) });
        await Rabbit.SendAsync(Command("d", "ada", "shop", 1), new() { Headers = Headers(("dryRun", false)) });
        await Rabbit.SendAsync(
            With(Envelope(Command("e", "ada", "shop", 1)), "headers", new JsonObject { ["dryRun"] = 0 }));

        Assert.Equal(["a", "b", "c", "d", "e"], (await Events.WaitForAsync(5)).Select(e => $"{e.Data["id"]}"));
    }

    [Fact]
    public async Task The_ledger_id_and_type_may_be_written_in_any_case_but_only_once()
    {
        var movements = Api.Serialize(new[] { Leg("ada", "shop", 30) });
        var ledger = Ledger.Name;

        await Rabbit.SendAsync(
            $$"""{"Ledger":"{{ledger}}","Id":"h","Type":"Transfer","hold":{},"movements":{{movements}} }""",
            new() { MessageId = "not-the-id" });
        await Rabbit.SendAsync($$"""{"ledger":"{{ledger}}","id":"h","type":"capture","Type":"void"}""");
        await Rabbit.SendAsync($$"""{"MessageType":[],"Message":{"LEDGER":"{{ledger}}","ID":"h","TYPE":"VOID"} }""");

        Assert.Equal(
            ["transfer.held h", "transfer.voided h"],
            (await Events.WaitForAsync(2)).Select(e => $"{e.Type} {e.Data["id"]}"));
        Assert.Equal(["type: is given twice"], (await FailedCommandsAsync(1)).Column("reason"));
    }

    [Fact]
    public async Task Replaying_a_number_that_names_no_command_fails_and_says_which()
    {
        await Rabbit.SendAsync("broken");
        var number = (await FailedCommandsAsync(1)).Column("number").Single()!;

        var none = await Child.CliAsync("commands", "replay", "0badf00d", "--rabbitmq-uri", BrokerUri);
        var some = await Child.CliAsync(
            "commands", "replay", number, "0badf00d", "--dry-run", "--rabbitmq-uri", BrokerUri);

        Assert.Equal(new Finished(1, "", "sagaledger: The error queue has no command \"0badf00d\".\n"), none);
        Assert.Equal(none with { Output = "1 command(s) would be sent again.\n" }, some);
    }

    private static object Envelope(object message, string? responseAddress = null) =>
        new { messageType = Array.Empty<string>(), responseAddress, message };

    private static string With(object body, string member, JsonNode? value)
    {
        var json = JsonNode.Parse(Api.Serialize(body))!;
        json[member] = value;
        return json.ToJsonString();
    }

    private static Dictionary<string, object?> Headers(params (string Name, object? Value)[] headers) =>
        headers.ToDictionary();

    private async Task<BasicGetResult> TakeFailedAsync()
    {
        BasicGetResult? taken = null;
        await Eventually(async () => (taken = await Rabbit.Channel.BasicGetAsync(Errors, autoAck: true)) is not null);
        return taken!;
    }

    private async Task AssertTheRestFlowsAsync()
    {
        await Rabbit.SendAsync(Command("next", "ada", "shop", 1));
        await Eventually(async () => await Ledger.StateAsync("next") == "Committed");
        Assert.Equal(1, await Ledger.BalanceAsync("shop"));
    }
}
