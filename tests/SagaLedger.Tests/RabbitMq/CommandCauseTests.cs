using RabbitMQ.Client;

namespace SagaLedger.Tests.RabbitMq;

/// <summary>
/// A consumer can tell which command caused an event, and nothing that a command asks for is ignored.
/// </summary>
public class CommandCauseTests : BrokerTest
{
    private const string Trace = "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-01";

    [Fact]
    public async Task Refusals_of_one_hold_name_their_steps_and_carry_their_commands_trace()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);
        foreach (var step in new[] { "first", "second" })
        {
            await Rabbit.SendAsync(
                new { type = "capture", ledger = Ledger.Name, id = "none", captureId = step, reason = "Shipped" },
                new()
                {
                    CorrelationId = $"c-{step}",
                    ReplyTo = replies.Queue,
                    Headers = Headers("traceparent", Trace),
                });
        }

        foreach (var told in new[] { await Events.WaitForAsync(2), await replies.WaitForAsync(2) })
        {
            Assert.Equal(
                ["first Shipped c-first", "second Shipped c-second"],
                told.Select(each => $"{each.Json["key"]} {each.Json["reason"]} {each.Properties.CorrelationId}"));
            Assert.All(told, each => Assert.Equal(
                Trace, System.Text.Encoding.UTF8.GetString((byte[])each.Properties.Headers!["traceparent"]!)));
            Assert.NotEqual(told[0].Properties.MessageId, told[1].Properties.MessageId);
        }
    }

    [Fact]
    public async Task A_capture_shows_its_metadata_and_a_revert_what_it_reverts()
    {
        await Rabbit.SendAsync(Command("h", "ada", "shop", 50, hold: new { }));
        await Rabbit.SendAsync(new
        {
            type = "capture",
            ledger = Ledger.Name,
            id = "h",
            captureId = "box",
            amounts = new[] { 20 },
            final = false,
            metadata = new { parcel = "7" },
        });
        await Rabbit.SendAsync(new { type = "void", ledger = Ledger.Name, id = "h" });
        await Rabbit.SendAsync(new { type = "revert", ledger = Ledger.Name, id = "undo", transactionId = 2 });

        var events = await Events.WaitForAsync(4);

        Assert.Equal(["h", "box", null, "undo"], events.Select(each => each.Json["key"]?.ToString()));
        Assert.All(events[1..3], each => AssertJson("""{"parcel":"7"}""", each.Data["captures"]![0]!["metadata"]));
        Assert.Equal(2, (int)events[3].Data["revertOf"]!);
        Assert.Equal(100, await Ledger.BalanceAsync("ada"));
    }

    [Fact]
    public async Task A_metadata_command_sets_and_deletes_with_one_event()
    {
        (await Ledger.PostAsync("transactions/1/metadata", new { name = "Ada", city = "Bath", kept = "yes" })).Expect();
        var changes = new Dictionary<string,
        string?>
        { ["name"] = null, ["city"] = null, ["no"] = null, ["tag"] = "1" };
        await Rabbit.SendAsync(
            new { type = "metadata", ledger = Ledger.Name, id = "scrub", transactionId = 1, metadata = changes });
        await Rabbit.SendAsync(Command("last", "ada", "shop", 1));

        var events = await Events.WaitForAsync(3);

        Assert.Equal([null, "scrub", "last"], events.Select(each => each.Json["key"]?.ToString()));
        AssertJson("""{"id":1,"metadata":{"kept":"yes","tag":"1"}}""", events[1].Data);
    }

    [Theory]
    [InlineData("If-Match", "\"1\"")]
    [InlineData("if_match", 1)]
    [InlineData("ifVersion", "1")]
    public async Task A_stale_version_in_a_header_refuses_the_change(string header, object value)
    {
        (await Ledger.SendAsync("PATCH", "accounts/shop", new { metadata = new { limit = "new" } })).Expect();

        await Rabbit.SendAsync(
            new { type = "update", ledger = Ledger.Name, id = "u", address = "shop", metadata = new { limit = "old" } },
            new() { Headers = Headers(header, value) });

        Assert.Contains(
            await Events.WaitForAsync(2), each => $"{each.Data["errorCode"]}" == "ACCOUNT_VERSION_MISMATCH");
        Assert.Equal("new", $"{(await Ledger.GetAsync("accounts/shop")).Data["metadata"]!["limit"]}");
    }

    [Fact]
    public async Task A_key_in_a_header_names_the_command_whatever_its_message_id()
    {
        foreach (var message in new[] { "m1", "m2" })
        {
            await Rabbit.SendAsync(
                Command(id: null, "ada", "shop", 5),
                new() { MessageId = message, Headers = Headers("Idempotency-Key", "once") });
        }

        await Rabbit.SendAsync(Command("last", "ada", "shop", 1));

        Assert.Equal(["once", "last"], (await Events.WaitForAsync(2)).Select(each => $"{each.Data["id"]}"));
    }

    [Theory]
    [InlineData("""{"type": "period"}""", null, "closedBefore: is required")]
    [InlineData("""{"type": "revert"}""", null, "transactionId: is required")]
    [InlineData("""{"type": "metadata", "transactionId": 1}""", null, "metadata: is required")]
    [InlineData("""{"type": "book"}""", null, "name: is required")]
    [InlineData("""{"type": "revert", "transactionId": 1}""", "1", "If-Match: applies only")]
    [InlineData("""{"type": "freeze", "address": "ada", "ifVersion": 2}""", "1", "differs from ifVersion")]
    public async Task A_command_that_is_set_aside_tells_its_sender_that_it_may_yet_run(
        string json, string? ifMatch, string saying)
    {
        var (command, replies) = (JsonNode.Parse(json)!, await Rabbit.ListenAsync(routingKey: null));
        (command["ledger"], command["id"]) = (Ledger.Name, "odd");

        await Rabbit.SendAsync(command, new() { ReplyTo = replies.Queue, Headers = Headers("If-Match", ifMatch) });

        var reply = (await replies.WaitForAsync(1))[0];
        Assert.Equal(("odd", true), ($"{reply.Json["key"]}", (bool)reply.Data["setAside"]!));
        Assert.Contains(saying, $"{reply.Data["errorMessage"]}");
    }

    [Fact]
    public async Task A_batch_with_a_switch_in_a_header_is_set_aside_and_shown_with_that_header()
    {
        var batch = new { type = "batch", ledger = Ledger.Name, commands = new[] { Command("p", "ada", "shop", 1) } };
        await Rabbit.SendAsync(batch, new() { Headers = Headers("continueOnFailure", false) });
        await Rabbit.SendAsync(new { type = "capture", ledger = "missing", id = "h", captureId = "box" });

        Assert.Equal([null, "box"], (await FailedCommandsAsync(2)).Column("key"));
        var shown = await Child.CliAsync("commands", "show", "--rabbitmq-uri", BrokerUri);
        Assert.Contains("continueOnFailure: False", shown.Output);
    }

    [Fact]
    public async Task Atomic_batches_that_share_turns_keep_their_order_and_their_own_fates()
    {
        var replies = await Rabbit.ListenAsync(routingKey: null);

        // Each batch spends what the one before it returned, and every third asks for one more than there is.
        var sending = Enumerable.Range(0, 150).Select(n => Rabbit.SendAsync(
            new
            {
                type = "batch",
                ledger = Ledger.Name,
                atomic = true,
                commands = new[]
                {
                    Command($"out{n}", "ada", "shop", 100), Command($"back{n}", "shop", "ada", n % 3 == 0 ? 101 : 100),
                },
            },
            new BasicProperties { ReplyTo = replies.Queue, CorrelationId = $"{n}" }));
        await Task.WhenAll(sending);

        Assert.All(await replies.WaitForAsync(150), reply => Assert.Equal(
            int.Parse(reply.Properties.CorrelationId!, provider: null) % 3 == 0 ? "batch.refused" : "batch.completed",
            reply.Type));
        var events = await Events.WaitForAsync(250);
        Assert.Equal(250, events.Select(each => each.Properties.MessageId).Distinct().Count());
        Assert.Equal(100, await Ledger.BalanceAsync("ada"));
    }

    private static Dictionary<string, object?> Headers(string name, object? value) => new() { [name] = value };
}
