using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Postgres;

[Collection(nameof(RabbitMq.BrokerTest))]
public class FurtherServersTests
{
    [Fact]
    public async Task While_one_server_is_down_the_others_ledgers_work_and_its_own_commands_wait()
    {
        using var far = new OwnPostgres("shared_buffers=32MB");
        var (main, broker, queue) =
            (await Servers.NewDatabaseAsync(), await Servers.RabbitUriAsync(), $"commands.{Guid.NewGuid():N}");
        string[] databases = ["--postgres-uri", main, "--postgres-servers", $"far={far.Uri}"];
        await using var node = await NodeProcess.StartAsync(
            ["serve", .. databases, "--rabbitmq-uri", broker, "--rabbitmq-queues", queue]);
        await using var rabbit = await Rabbit.ConnectAsync(broker);
        var (here, there) =
            (await node.Api.NewLedgerAsync(), await node.Api.NewLedgerAsync(new { bucket = "away", server = "far" }));
        Task Send(TestLedger ledger) => rabbit.SendAsync(
            new { ledger = ledger.Name, id = "queued", movements = new[] { Leg("world", "a", 1) } }, exchange: queue);

        (await node.Api.PostAsync("/v2/lost", new { bucket = "b", server = "nowhere" })).Invalid("--postgres-servers");
        (await here.CreateAsync("world", "a", 1)).Expect(200);
        (await there.CreateAsync("world", "a", 1)).Expect(200);
        Assert.Equal(["1"], await Database.QueryAsync(far.Uri, "select count(*) from away.report_transactions"));

        far.Cluster.Stop(immediately: true);
        await Send(there);
        await Send(here);
        (await there.CreateAsync("world", "a", 1)).Refused(503, "INTERNAL", "far");
        await Eventually(async () => await here.StateAsync("queued") == "Committed");
        AssertJson(
            """{"status":"Degraded","checks":{"postgres":"up","postgres:far":"down","rabbitmq":"up"}}""",
            (await node.Api.GetAsync("/_/healthcheck")).Expect(200).Json);

        far.Cluster.Start();
        await Eventually(async () => await there.GetAsync("transfers/queued") is { Status: 200 } found
            && found.Text.Contains("Committed"));
        Assert.Equal(0u, await rabbit.Channel.MessageCountAsync(queue + "_error"));
        Assert.Equal(2, (await Child.CliAsync(["verify", "--json", .. databases])).Json.AsArray().Count);
    }
}
