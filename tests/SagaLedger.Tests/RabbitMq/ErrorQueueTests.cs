namespace SagaLedger.Tests.RabbitMq;

public class ErrorQueueTests : BrokerTest
{
    private const string Errors = "sagaledger.commands_error";

    private readonly string missing = $"missing-{Guid.NewGuid():N}";

    [Fact]
    public async Task Readers_at_once_each_see_it_all_and_a_replay_keeps_the_first_order()
    {
        var ids = await SetAsideChainAsync(600);

        var lists = await AtOnce(3, _ => CliAsync("list", "--json"));
        Assert.All(lists, list => Assert.Equal(ids, list.Json.Column("id")));

        // Those that fail again go to the back of the queue, and keep their numbers and their places.
        Assert.Contains("2 command(s) were sent", (await CliAsync("replay", "p0", "p300")).Succeeded().Output);
        Assert.Equal(lists[0].Json.Column("number"), (await FailedCommandsAsync(600)).Column("number"));

        await AssertReplayCommitsAsync(ids);
    }

    [Fact]
    public async Task Looking_leaves_the_queue_as_it_was_for_any_other_client()
    {
        var ids = await SetAsideChainAsync(40);

        (await CliAsync("list", "--limit", "3")).Succeeded();
        (await CliAsync("show", "p20")).Succeeded();
        (await CliAsync("replay", "--dry-run")).Succeeded();
        (await CliAsync("discard", "--dry-run", "--reason", "Test", "p7")).Succeeded();

        List<string?> found = [];
        while (await Rabbit.Channel.BasicGetAsync(Errors, autoAck: true) is { } message)
            found.Add($"{JsonNode.Parse(message.Body.Span)!["id"]}");

        Assert.Equal(ids, found);
    }

    [Fact]
    public async Task A_command_is_shown_whole_and_discarded_with_a_reason()
    {
        var large = new { ledger = Ledger.Name, id = "large", nonsense = new string('x', 50_000) };
        await Rabbit.SendAsync(large, new() { CorrelationId = "mine" });
        await Rabbit.SendAsync("{broken");
        var number = $"{(await FailedCommandsAsync(2))[0]!["number"]}";

        Assert.Equal(Api.Serialize(large), $"{(await CliAsync("show", number, "--json")).Json[0]!["body"]}");
        Assert.Equal(2, (await CliAsync("discard", number)).ExitCode);
        var discarded = await CliAsync("discard", "large", "unknown", "--reason", "Sent by mistake", "--actor", "ops");

        Assert.Equal(1, discarded.ExitCode);
        Assert.Contains(large.nonsense, discarded.Output);
        Assert.Contains("no command \"unknown\"", discarded.Errors);
        Assert.Equal(["{broken"], (await FailedCommandsAsync(1)).Column("body"));
        var told = (await Events.WaitForAsync(1))[0];
        Assert.Equal(
            "command.discarded large ops Sent by mistake mine",
            $"{told.Type} {told.Json["key"]} {told.Json["actor"]} {told.Json["reason"]} "
            + $"{told.Properties.CorrelationId}");
    }

    [Theory]
    [InlineData(3_000, Explicit = true)]
    [InlineData(100_000, Explicit = true)]
    public async Task A_long_queue_is_worked_in_little_memory_and_a_killed_reader_loses_nothing(int count)
    {
        var ids = await SetAsideChainAsync(count, padding: 2_000);

        await using (var killed = Child.SagaLedger(["commands", "replay", "--rabbitmq-uri", BrokerUri]))
        {
            await Eventually(async () => await Rabbit.Channel.MessageCountAsync(Errors) < ids.Count / 2, seconds: 300);
            await killed.KillAsync();
        }

        await Eventually(async () => await Rabbit.Channel.MessageCountAsync(Errors) >= ids.Count, seconds: 300);
        Assert.Equal(ids, (await CliAsync("list", "--json", "--limit", "200000")).Json.Column("id").Distinct());
        await AssertReplayCommitsAsync(ids);
    }

    private async Task<Finished> CliAsync(params string[] arguments)
    {
        await using var child = Child.SagaLedger(
            ["commands", .. arguments, "--rabbitmq-uri", BrokerUri],
            new() { ["DOTNET_GCHeapHardLimit"] = "0xC000000" });
        return await child.WaitAsync();
    }

    // Each payment spends what the one before it brought, so any other order has one refused.
    private async Task<List<string?>> SetAsideChainAsync(int count, int padding = 0)
    {
        var ids = Enumerable.Range(0, count).Select(n => (string?)$"p{n}").ToList();
        foreach (var part in Enumerable.Range(0, count).Chunk(200))
        {
            await Task.WhenAll(part.Select(n => Rabbit.SendAsync(new string(' ', padding) + Api.Serialize(new
            {
                ledger = missing,
                id = ids[n],
                movements = new[] { Leg(n == 0 ? "world" : $"a{n % 2}", $"a{(n + 1) % 2}", 5) },
            }))));
        }

        await Eventually(async () => await Rabbit.Channel.MessageCountAsync(Errors) == count, seconds: 300);
        return ids;
    }

    private async Task AssertReplayCommitsAsync(List<string?> ids)
    {
        var ledger = await Node.Api.NewLedgerAsync(name: missing);
        await ledger.OpenAsync("a0");
        await ledger.OpenAsync("a1");

        (await CliAsync("replay")).Succeeded();

        await Eventually(async () => (await ledger.GetAsync($"transfers/{ids[^1]}")).Status == 200, seconds: 300);
        Assert.Empty((await ledger.GetAsync("transfers?state=Rejected")).Rows);
        Assert.Equal(ids.Count, (int)(await ledger.GetAsync($"transfers/{ids[^1]}")).Data["transactionId"]!);
        Assert.Contains("is empty", (await CliAsync("list")).Output);
    }
}
