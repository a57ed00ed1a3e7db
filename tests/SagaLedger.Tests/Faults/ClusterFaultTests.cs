namespace SagaLedger.Tests.Faults;

[Collection(nameof(FaultTests))]
public class ClusterFaultTests
{
    [Fact(Explicit = true)]
    public async Task Commands_and_events_go_on_whichever_node_of_a_cluster_is_lost()
    {
        await using var cluster = new RabbitCluster();
        await cluster.StartAsync();
        await using var node = await Node.StartAsync(options => options with { Broker = new(cluster.Uri) });
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("shop");
        await using (var setUp = await Rabbit.ConnectAsync(cluster.UriOf(0)))
        {
            await setUp.Channel.QueueDeclareAsync(
                "subscriber", true, false, false, new Dictionary<string, object?> { ["x-queue-type"] = "quorum" });
            await setUp.Channel.QueueBindAsync("subscriber", Client.Exchanges.Events, "*.transfer.committed");
        }

        // A queue that lacked a member on any node would lose its majority in one of these rounds.
        foreach (var lost in RabbitCluster.Nodes)
        {
            await (lost == 1 ? cluster.StopAsync(lost) : cluster.KillAsync(lost));
            var survivor = cluster.UriOf((lost + 1) % RabbitCluster.Size);
            await Eventually(async () =>
                (await node.Api.GetAsync("/_/healthcheck")).Json["checks"]!["rabbitmq"]!.ToString() == "up");

            var id = $"without-{lost}";
            var command = new { ledger = ledger.Name, id, movements = new[] { Leg("world", "shop", 1) } };
            await Eventually(() => Rabbit.TrySendAsync(survivor, command));

            await using var rabbit = await Rabbit.ConnectAsync(survivor);
            var events = new Inbox("subscriber");
            await rabbit.ConsumeAsync(events);
            await Eventually(() => Task.FromResult(events.Messages.Any(e => e.Data["id"]!.ToString() == id)));
            await cluster.StartAsync(lost);
        }

        Assert.Equal(RabbitCluster.Size, await ledger.BalanceAsync("shop"));
    }
}
