using RabbitMQ.Client;
using SagaLedger.Tests.RabbitMq;

namespace SagaLedger.Tests.Cli;

/// <summary>The runbook from top to bottom, for a team that has only RabbitMQ and the command line.</summary>
[Collection(nameof(BrokerTest))]
public sealed class RunbookTests : IAsyncLifetime
{
    private readonly string name = $"walk{Guid.NewGuid():N}"[..12];
    private string database = null!;
    private string[] brokerFlags = null!;
    private Rabbit rabbit = null!;
    private Inbox replies = null!;
    private NodeProcess server = null!;

    public async ValueTask InitializeAsync()
    {
        (database, var broker) = (await Servers.NewDatabaseAsync(), await Servers.RabbitUriAsync());
        brokerFlags = ["--rabbitmq-uri", broker, "--rabbitmq-queues", name];
        server = await NodeProcess.StartAsync(["serve", "--postgres-uri", database, .. brokerFlags]);
        rabbit = await Rabbit.ConnectAsync(broker);
        replies = await rabbit.ListenAsync(routingKey: null);
    }

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        await rabbit.Channel.QueueDeleteAsync(name);
        await rabbit.Channel.QueueDeleteAsync($"{name}_error");
        await rabbit.DisposeAsync();
    }

    [Fact]
    public async Task Each_of_its_steps_does_what_it_says()
    {
        await WorkTheErrorQueueAsync();
        await FindAPaymentAsync();
        await RecoverACaptureAsync();
        await AbortABatchAsync();
        await VerifyAsync();
    }

    private static object Pay(string id, string from, string to, int amount, object? hold = null) =>
        new { id, movements = new[] { Leg(from, to, amount) }, hold };

    private async Task WorkTheErrorQueueAsync()
    {
        object[] early =
        [
            new { type = "open", id = "o1", address = "ada" }, new { type = "open", id = "o2", address = "shop" },
            Pay("top-up", "world", "ada", 1_000), new { id = "typo", movments = 1 }, Pay("first", "ada", "shop", 10),
        ];
        foreach (var command in early)
            Assert.True((bool)(await AskAsync(command)).Data["setAside"]!);

        Assert.Equal(["o1", "o2", "top-up", "typo", "first"], (await QueueAsync("list", "--json")).Json.Column("id"));
        Assert.Contains("movments", (await QueueAsync("show", "typo")).Output);
        Assert.Contains(
            "1 command(s) were discarded", (await QueueAsync("discard", "typo", "--reason", "A typo")).Output);
        await CliAsync("create", name);
        replies.Messages.Clear();
        await QueueAsync("replay");
        Assert.Equal("transfer.committed", (await replies.WaitForAsync(4))[3].Type);
        Assert.Contains("is empty", (await QueueAsync("list")).Output);
    }

    private async Task FindAPaymentAsync()
    {
        await AskAsync(Pay("card", "ada", "shop", 500, hold: new { }));
        var capture = new { type = "capture", id = "card", captureId = "box", amounts = new[] { 100 }, final = false };
        var captured = await AskAsync(capture);
        Assert.Contains("400 USD/2 from ada to shop; captured already: 100", await CliAsync("sagas", "list"));
        await AskAsync(new { type = "void", id = "card" });

        var again = await AskAsync(capture);
        Assert.Equal(("transfer.captured", $"{captured.Json["logId"]}"), (again.Type, $"{again.Json["logId"]}"));
        Assert.Contains(
            "Voided. Captured, and so paid: 100 USD/2 from ada to shop. Made available again: 400 USD/2",
            await CliAsync("sagas", "show", name, "card"));
    }

    private async Task RecoverACaptureAsync()
    {
        await AskAsync(Pay("hotel", "ada", "shop", 300, hold: new { }));
        await KillOnceReservedAsync(
            new { type = "capture", id = "hotel", captureId = "night", amounts = new[] { 70 } });

        Assert.Contains("interrupted capture night: 70 USD/2 from ada to shop", await CliAsync("sagas", "list"));
        Assert.Contains(
            "hotel (capture night) would be rejected with ABORTED", await CliAsync("sagas", "show", name, "hotel"));
        Assert.Contains("hotel would be committed", await CliAsync("sagas", "recover", "--dry-run"));
        Assert.Contains("hotel was committed", await CliAsync("sagas", "recover"));

        await server.RestartAsync();
        Assert.Equal("transfer.committed", (await replies.WaitForAsync(1))[0].Type);
    }

    private async Task AbortABatchAsync()
    {
        object[] commands =
        [
            new { type = "open", id = "o3", address = "cy" },
            Pay("wrong", "ada", "cy", 200),
            Pay("fee", "ada", "shop", 2),
        ];
        await KillOnceReservedAsync(new { type = "batch", atomic = true, commands });

        var aborted = await CliAsync("sagas", "abort", name, "wrong", "--actor", "ops", "--reason", "Fraud");

        Assert.Equal(
            [
                $"{name}: wrong was rejected with ABORTED (ops aborted the transfer: Fraud). "
                + "Sending it again cannot run it.",
                $"{name}: o3 (opening of cy) was dropped with the rest of its batch. "
                + "Sending it again could still run it.",
                $"{name}: fee was dropped with the rest of its batch. Sending it again could still run it.",
            ],
            aborted.Trim().Split('\n'));
        await server.RestartAsync();
        var redelivered = (await replies.WaitForAsync(1))[0];
        foreach (var reply in new[] { redelivered, await AskAsync(new { type = "batch", atomic = true, commands }) })
            Assert.Equal(["BATCH_ABORTED", "ABORTED", "BATCH_ABORTED"], reply.Data.Column("errorCode"));

        Assert.Equal("transfer.committed", (await AskAsync(commands[2])).Type);
    }

    private async Task VerifyAsync()
    {
        var head = $"{JsonNode.Parse(await CliAsync("verify", name, "--json"))![0]!["head"]}";
        await Database.TamperAsync(
            database, "update account_positions set asset = asset || '0' where address = 'shop'");
        Assert.Equal(1, (await Child.CliAsync("verify", name, "--postgres-uri", database)).ExitCode);
        await CliAsync("verify", name, "--repair");
        Assert.Contains("sound", await CliAsync("verify", name, "--expect", head));
    }

    // Reserving writes no log entry, so a lock on the log stops the server between the two steps.
    private async Task KillOnceReservedAsync(object command)
    {
        await using var blocker = await Database.ConnectAsync(database);
        await blocker.QueryAsync("begin; lock table _default.log in share mode");
        await SendAsync(command);
        await Eventually(async () =>
            await Database.QueryAsync(
                database, "select 1 from _default.ledger_heads where in_flight is not null") is [_]);
        await server.Process.KillAsync();
        await Database.ExecuteAsync(database, """
            select pg_terminate_backend(pid, 10000) from pg_stat_activity
            where datname = current_database() and wait_event_type = 'Lock'
            """);
    }

    private async Task<Received> AskAsync(object command)
    {
        await SendAsync(command);
        return (await replies.WaitForAsync(1))[0];
    }

    private Task SendAsync(object command)
    {
        var json = JsonNode.Parse(Api.Serialize(command))!;
        json["ledger"] = name;
        replies.Messages.Clear();
        return rabbit.SendAsync(
            json, new BasicProperties { ReplyTo = replies.Queue, Persistent = true }, exchange: name);
    }

    private async Task<string> CliAsync(params string[] arguments) =>
        (await Child.CliAsync([.. arguments, "--postgres-uri", database])).Succeeded().Output;

    private async Task<Finished> QueueAsync(params string[] arguments) =>
        (await Child.CliAsync(["commands", .. arguments, .. brokerFlags])).Succeeded();
}
