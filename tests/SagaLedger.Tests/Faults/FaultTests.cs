using System.Diagnostics;

namespace SagaLedger.Tests.Faults;

/// <summary>These promise times, so nothing else runs beside them.</summary>
[CollectionDefinition(nameof(FaultTests), DisableParallelization = true)]
public sealed class Alone;

/// <summary>Two real servers take load on one ledger while everything around them fails.</summary>
[Collection(nameof(FaultTests))]
public sealed class FaultTests(ITestOutputHelper output) : IAsyncLifetime
{
    private const string EventQueue = "all-events";

    private readonly OwnPostgres postgres = new("shared_buffers=128MB");
    private readonly OwnRabbit rabbit = new();
    private CuttingProxy proxy = null!;
    private NodeProcess[] nodes = [];
    private TestLedger[] ledgers = [];

    public async ValueTask InitializeAsync()
    {
        await rabbit.StartAsync();
        proxy = new(postgres.Cluster.SocketFolder);
        nodes = await AtOnce(2, n =>
            NodeProcess.StartAsync("serve", "--postgres-uri", proxy.UriFor($"node{n}"), "--rabbitmq-uri", rabbit.Uri));
        await using var client = await Rabbit.ConnectAsync(rabbit.Uri);
        await client.Channel.QueueDeclareAsync(EventQueue, durable: true, exclusive: false, autoDelete: false);
        await client.Channel.QueueBindAsync(EventQueue, "sagaledger.events", "main.transfer.*", arguments: null);

        var ledger = await nodes[0].Api.NewLedgerAsync(name: "main");
        ledgers = [.. nodes.Select(node => ledger with { Api = node.Api })];
        await ledger.OpenAsync("probe");
        await AtOnce(PaymentLoad.Accounts, n => ledger.OpenAsync($"a:{n}", floor: PaymentLoad.Floor));
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var node in nodes)
            await node.DisposeAsync();

        proxy?.Dispose();
        await rabbit.DisposeAsync();
        postgres.Dispose();
    }

    [Fact]
    public async Task No_fault_loses_or_doubles_a_transfer_and_nothing_needs_a_restart()
    {
        var rounds = int.TryParse(Environment.GetEnvironmentVariable("SAGALEDGER_FAULT_ROUNDS"), out var chosen)
            ? chosen
            : 1;
        var load = new PaymentLoad(ledgers, rabbit.Uri);
        load.Start();
        try
        {
            Func<int, Task>[] faults =
                [CutConnectionsAsync, KillAsync, HangAsync, CrashPostgresAsync, RestartRabbitAsync, TerminateAsync];
            for (var round = 0; round < rounds; round++)
            {
                foreach (var fault in faults)
                {
                    var (answered, published) = (load.Answered.Count, load.Published.Count);
                    await Eventually(() =>
                        Task.FromResult(load.Answered.Count > answered + 200 && load.Published.Count > published + 20));
                    await fault(round % 2);
                    await Eventually(
                        async () => await HealthAsync(0) == "Healthy" && await HealthAsync(1) == "Healthy");
                }

                new Random(round).Shuffle(faults);
            }
        }
        finally
        {
            await load.StopAsync();
        }

        await AssertNothingLostAsync(load);
    }

    private async Task CutConnectionsAsync(int _)
    {
        for (var i = 0; i < 10; i++)
            await proxy.CutAsync();
    }

    private async Task KillAsync(int victim)
    {
        await StopWhileItHoldsTheLockAsync(victim);
        await nodes[victim].Process.KillAsync();
        await AssertWritesWithinAsync(1 - victim, seconds: 2, "after kill -9");
        await nodes[victim].RestartAsync();
    }

    private async Task HangAsync(int victim)
    {
        await StopWhileItHoldsTheLockAsync(victim);
        await AssertWritesWithinAsync(1 - victim, seconds: 10, "after SIGSTOP");

        // Whichever server had the queue, commands flow while this one is stopped.
        await using var client = await Rabbit.ConnectAsync(rabbit.Uri);
        var (id, clock) = ($"{Guid.NewGuid()}", Stopwatch.StartNew());
        await client.SendAsync(new { ledger = "main", id, movements = new[] { Leg("world", "probe", 1) } });
        await Eventually(async () => await ledgers[1 - victim].StateAsync(id) == "Committed");
        output.WriteLine($"A command sent then was committed after {clock.Elapsed.TotalSeconds:F2} s more");
        await nodes[victim].Process.SignalAsync("CONT");
    }

    private async Task CrashPostgresAsync(int asked)
    {
        postgres.Cluster.Stop(immediately: true);

        var clock = Stopwatch.StartNew();
        var refused = (await ledgers[asked].PayAsync("world", "probe", 1)).Refused(503, "INTERNAL");
        output.WriteLine($"503 came after {clock.Elapsed.TotalSeconds:F2} s");
        Assert.True(refused.Header("Retry-After") is not null && clock.Elapsed.TotalSeconds < 5);
        Assert.Equal("down", (await nodes[asked].Api.GetAsync("/_/healthcheck"))
            .Expect(503).Json["checks"]!["postgres"]!.ToString());
        (await nodes[asked].Api.GetAsync("/_/live")).Expect(200);

        // However long the outage, each part of a server says so once.
        var printed = nodes[asked].Process.Printed.Count('\n');
        await Task.Delay(TimeSpan.FromSeconds(3));
        Assert.InRange(nodes[asked].Process.Printed.Count('\n') - printed, 0, 6);
        postgres.Cluster.Start();
    }

    private async Task RestartRabbitAsync(int asked)
    {
        await rabbit.StopAsync();
        await Eventually(async () => await HealthAsync(asked) == "Degraded");
        Assert.Equal(
            "down", (await nodes[asked].Api.GetAsync("/_/healthcheck")).Json["checks"]!["rabbitmq"]!.ToString());
        (await ledgers[asked].PayAsync("world", "probe", 1)).Expect(201);
        await rabbit.StartAsync();
    }

    private async Task TerminateAsync(int victim)
    {
        await using var blocker = await Database.ConnectAsync(postgres.Uri);
        await blocker.QueryAsync("select pg_advisory_lock(x'534C0001'::int, 1)");
        var accepted = AtOnce(20, _ => ledgers[victim].PayAsync("world", "probe", 1));
        await Task.Delay(TimeSpan.FromSeconds(1));

        var stopping = nodes[victim].Process.StopAsync();
        await Task.Delay(TimeSpan.FromMilliseconds(500));
        await blocker.CloseAsync();

        Assert.All(await accepted, answer => answer.Expect(201));
        (await stopping).Succeeded();
        await nodes[victim].RestartAsync();
    }

    private Task StopWhileItHoldsTheLockAsync(int victim) => Eventually(async () =>
    {
        await using var observer = await Database.ConnectAsync(postgres.Uri);
        await nodes[victim].Process.SignalAsync("STOP");
        await Task.Delay(100);
        var holders = await observer.QueryAsync("""
            select application_name from pg_locks join pg_stat_activity using (pid)
            where locktype = 'advisory' and classid = x'534C0001'::int::oid and granted
            """);

        if (!holders.Contains($"node{victim}"))
            await nodes[victim].Process.SignalAsync("CONT");

        return holders.Contains($"node{victim}");
    });

    private async Task AssertWritesWithinAsync(int survivor, int seconds, string when)
    {
        var clock = Stopwatch.StartNew();
        (await ledgers[survivor].PayAsync("world", "probe", 1)).Expect(201);
        output.WriteLine($"The other server wrote {clock.Elapsed.TotalSeconds:F2} s {when}");
        Assert.InRange(clock.Elapsed.TotalSeconds, 0, seconds);
    }

    private async Task<string> HealthAsync(int node) =>
        (await nodes[node].Api.GetAsync("/_/healthcheck")).Json["status"]!.ToString();

    private async Task AssertNothingLostAsync(PaymentLoad load)
    {
        await using var client = await Rabbit.ConnectAsync(rabbit.Uri);
        var events = new Inbox(EventQueue);
        await client.ConsumeAsync(events);
        ILookup<string, string> Outcomes() => events.Messages.ToLookup(e => e.Data["id"]!.ToString(), e => e.Type);
        await Eventually(() => Task.FromResult(load.Published.All(Outcomes().Contains)), seconds: 120);

        var logged = (await Database.QueryAsync(
            postgres.Uri, "select key, type from _default.log where key is not null order by id"))
            .Select(row => row.Split('|')).Select(row => (Id: row[0], IsCommitted: row[1] == "0")).ToList();
        var commits = logged.Where(log => log.IsCommitted).Select(log => log.Id).ToList();
        await Eventually(() => Task.FromResult(commits.All(Outcomes().Contains)));

        var (stored, outcomes) = (logged.ToDictionary(), Outcomes());
        Assert.All(load.Answered, answer => Assert.Equal(answer.Value == 201, stored[answer.Key]));
        Assert.All(load.Published, id =>
            Assert.Equal([stored[id] ? "transfer.committed" : "transfer.rejected"], outcomes[id].Distinct()));
        Assert.Equal(commits, events.Messages.Where(e => e.Type == "transfer.committed")
            .Select(e => e.Data["id"]!.ToString()).Distinct().Take(commits.Count));

        var commandOrder = logged.Where(log => log.Id.StartsWith("amqp-", StringComparison.Ordinal))
            .Select(log => int.Parse(log.Id[5..], provider: null)).ToList();
        Assert.Equal(commandOrder.Order(), commandOrder);
        Assert.Equal(0u, await client.Channel.MessageCountAsync("sagaledger.commands_error"));
        Assert.Empty(await Database.QueryAsync(postgres.Uri, $"""
            select transaction_id from _default.account_entries e join _default.account_positions p on p.id = e.position_id
            where p.address <> 'world' and e.total_input - e.total_output < {PaymentLoad.Floor}
            """));
        Assert.Contains(
            "main: sound", (await Child.CliAsync("verify", "--postgres-uri", postgres.Uri)).Succeeded().Output);
        output.WriteLine(
            $"{load.Answered.Count:N0} answers, {load.Published.Count:N0} commands, {commits.Count:N0} commits, "
            + $"{events.Messages.Count:N0} events");
    }
}
