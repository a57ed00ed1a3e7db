using RabbitMQ.Client;
using SagaLedger.RabbitMq.Commands;

namespace SagaLedger.Tests.RabbitMq;

[Collection(nameof(BrokerTest))]
public class StalledNeighbourTests
{
    [Theory(Explicit = true)]
    [InlineData("classic")]
    [InlineData("quorum")]
    public async Task A_full_subscriber_stops_nobody_shows_to_operators_and_gets_its_events_later(string queueType)
    {
        var broker = await Servers.RabbitUriAsync();
        await using var node = await NodeProcess.StartAsync(
            "serve", "--postgres-uri", await Servers.NewDatabaseAsync(), "--rabbitmq-uri", broker);
        await using var rabbit = await Rabbit.ConnectAsync(broker);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        var healthy = await rabbit.ListenAsync($"{ledger.Name}.transfer.*");
        var full = new Inbox($"full.{ledger.Name}");
        await rabbit.Channel.QueueDeclareAsync(full.Queue, true, false, false, new Dictionary<string, object?>
        {
            ["x-queue-type"] = queueType,
            ["x-max-length"] = 2,
            ["x-overflow"] = "reject-publish",
        });
        await rabbit.Channel.QueueBindAsync(full.Queue, Client.Exchanges.Events, $"{ledger.Name}.transfer.*");

        // Every other command is rejected, and its event does not come from the log.
        for (var i = 0; i < 20; i++)
        {
            var leg = i % 2 == 0 ? Leg("world", "ada", 1) : Leg("ada", "world", 1_000);
            await rabbit.SendAsync(new { ledger = ledger.Name, id = $"{i}", movements = new[] { leg } });
            await Eventually(() => Task.FromResult(IdsIn(healthy).Contains($"{i}")));
        }

        await Eventually(async () => (await HealthAsync())["status"]!.ToString() == "Degraded");
        var checks = (await HealthAsync())["checks"]!;
        Assert.Equal(("up", "down"), ($"{checks["rabbitmq"]}", $"{checks["rabbitmq:subscribers"]}"));
        await Eventually(async () => System.Text.RegularExpressions.Regex.IsMatch(
            (await node.Api.GetAsync("/_/metrics")).Text, """queue="sagaledger.events_refused"\} [1-9]"""));
        await Eventually(() => Task.FromResult(node.Process.Printed.Contains("a subscriber's queue is full")));
        await Eventually(() => Task.FromResult(healthy.Messages.Count > 20));
        Assert.Single(healthy.Messages.CountBy(e => e.Properties.MessageId!), copies => copies.Value > 1);

        await rabbit.ConsumeAsync(full);

        await Eventually(() => Task.FromResult(IdsIn(full).Count == 20));
        await Eventually(async () => (await HealthAsync())["status"]!.ToString() == "Healthy");
        Assert.Equal(Copies(healthy), Copies(full));
        Assert.InRange(healthy.Messages.Count, 20, 60);
        await rabbit.Channel.QueueDeleteAsync(full.Queue);

        async Task<JsonNode> HealthAsync() => (await node.Api.GetAsync("/_/healthcheck")).Expect(200).Json;

        static HashSet<string> Copies(Inbox inbox) =>
            [.. inbox.Messages.Select(e => $"{e.RoutingKey} {e.Properties.MessageId} {e.Text}")];
    }

    [Fact(Explicit = true)]
    public async Task More_commands_than_the_prefetch_for_a_database_that_is_away_stop_no_other_ledger()
    {
        using var far = new OwnPostgres("shared_buffers=32MB");
        var (broker, queue) = (await Servers.RabbitUriAsync(), $"commands.{Guid.NewGuid():N}");
        await using var node = await NodeProcess.StartAsync(
            "serve", "--postgres-uri", await Servers.NewDatabaseAsync(), "--postgres-servers", $"far={far.Uri}",
            "--rabbitmq-uri", broker, "--rabbitmq-queues", queue, "--rabbitmq-prefetch", "4");
        await using var rabbit = await Rabbit.ConnectAsync(broker);
        var here = await node.Api.NewLedgerAsync();
        var there = await node.Api.NewLedgerAsync(new { bucket = "away", server = "far" });
        await here.OpenAsync("a");
        await there.OpenAsync("a");
        var events = await rabbit.ListenAsync($"{there.Name}.transfer.*");

        far.Cluster.Stop(immediately: true);
        foreach (var number in Enumerable.Range(0, 20))
            await SendAsync(there, $"{number}");

        await SendAsync(here, "behind");

        await Eventually(async () => await here.StateAsync("behind") == "Committed");
        far.Cluster.Start();
        Assert.Equal(
            Enumerable.Range(0, 20).Select(number => $"{number}"),
            (await events.WaitForAsync(20)).Select(e => $"{e.Data["id"]}"));

        Task SendAsync(TestLedger ledger, string id) => rabbit.SendAsync(
            new { ledger = ledger.Name, id, movements = new[] { Leg("world", "a", 1) } }, exchange: queue);
    }

    [Fact]
    public void The_window_widens_within_bounds_and_narrows_after_a_calm_minute()
    {
        var window = new PrefetchWindow(usual: 2_000, mayWiden: true);

        Assert.False(new PrefetchWindow(usual: 2_000, mayWiden: false).Adjust(2_000, stalledBytes: 1));
        Assert.False(window.Adjust(999, stalledBytes: 1));
        Assert.False(window.Adjust(2_000, stalledBytes: 17 << 20));
        Assert.Equal([8_000, 32_000, 65_535, 65_535], Enumerable.Range(0, 4).Select(_ => SizeAfter(window.Size)));
        Assert.Equal(59, Enumerable.Range(0, 60).Select(_ => SizeAfter(stalled: 0)).Count(size => size != 2_000));

        int SizeAfter(int stalled)
        {
            window.Adjust(stalled, stalledBytes: stalled);
            return window.Size;
        }
    }

    private static HashSet<string> IdsIn(Inbox inbox) => [.. inbox.Messages.Select(e => e.Data["id"]!.ToString())];
}
