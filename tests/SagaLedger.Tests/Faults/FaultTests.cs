using System.Diagnostics;

namespace SagaLedger.Tests.Faults;

/// <summary>These promise times, so nothing else runs beside them.</summary>
[CollectionDefinition(nameof(FaultTests), DisableParallelization = true)]
public sealed class Alone;

/// <summary>
/// Two real servers take load on three ledgers of one bucket, while everything around them fails. PostgreSQL has a
/// synchronous standby. One server has both hosts in its URI, and the other goes through PgBouncer.
/// Account limits, an outbox and reconciliation are in use meanwhile.
/// </summary>
[Collection(nameof(FaultTests))]
public sealed class FaultTests(ITestOutputHelper output) : IAsyncLifetime
{
    private const string EventQueue = "all-events";
    private const int Pooled = 1;

    // The long form has a cluster of three brokers.
    private readonly RabbitCluster? brokers = Rounds > 1 ? new() : null;
    private readonly OwnRabbit rabbit = new();
    private PostgresPair postgres = null!;
    private PgBouncer pooler = null!;
    private CuttingProxy[] proxies = [];
    private NodeProcess[] nodes = [];
    private TestLedger[] ledgers = [];
    private TestLedger[] neighbours = [];
    private OutboxLoad? shop;
    private SideLoad[] features = [];
    private int abortedPairs;

    public static int Rounds { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("SAGALEDGER_FAULT_ROUNDS"), out var chosen) ? chosen : 1;

    // The tests' own clients use a broker that no fault of the long form stops.
    private string ClientBroker => brokers?.UriOf(2) ?? rabbit.Uri;

    public async ValueTask InitializeAsync()
    {
        await (brokers?.StartAsync() ?? rabbit.StartAsync());
        postgres = await PostgresPair.StartAsync(isSynchronous: true);
        pooler = await PgBouncer.StartAsync(postgres.Primary.SocketFolder);
        proxies = [.. postgres.Servers.Select(server => new CuttingProxy(server.SocketFolder))];
        string[] uris = [$"postgresql://sagaledger@{proxies[0].Endpoint},{proxies[1].Endpoint}/postgres", pooler.Uri];
        nodes = await AtOnce(2, n => NodeProcess.StartAsync(
            "serve",
            "--postgres-uri",
            $"{uris[n]}?sslmode=disable&application_name=node{n}",
            "--rabbitmq-uri",
            brokers?.Uri ?? rabbit.Uri));

        await using var client = await Rabbit.ConnectAsync(ClientBroker);
        await client.Channel.QueueDeclareAsync(
            EventQueue, durable: true, exclusive: false, autoDelete: false, new Dictionary<string, object?>());
        await client.Channel.QueueBindAsync(EventQueue, "sagaledger.events", "main.transfer.*", arguments: null);

        ledgers = await OpenOnBothAsync("main");
        neighbours = [.. await OpenOnBothAsync("second"), .. await OpenOnBothAsync("third")];
        shop = new(neighbours[2..]);
        features = [new LimitedLoad(neighbours[..2]), shop, new StatementLoad(neighbours[2..], shop)];
        await Task.WhenAll(features.Select(each => each.SetUpAsync()));
    }

    public async ValueTask DisposeAsync()
    {
        await (shop?.DisposeAsync() ?? default);
        foreach (var node in nodes)
            await node.DisposeAsync();

        Array.ForEach(proxies, proxy => proxy.Dispose());
        await (pooler?.DisposeAsync() ?? default);
        await (brokers?.DisposeAsync() ?? default);
        await rabbit.DisposeAsync();
        postgres?.Dispose();
    }

    [Fact]
    public async Task No_fault_loses_or_doubles_a_transfer_and_nothing_needs_a_restart()
    {
        var load = new PaymentLoad(ledgers, ClientBroker);
        PaymentLoad[] besides = [.. neighbours.Chunk(2).Select(both => new PaymentLoad(both, brokerUri: null))];
        PaymentLoad[] all = [load, .. besides];
        Array.ForEach(all, each => each.Start());
        Array.ForEach(features, each => each.Start());
        Func<int, Task>[] faults =
        [
            CutConnectionsAsync, KillAsync, HangAsync, CrashPostgresAsync, LoseBrokerAsync, TerminateAsync,
            FailOverAsync, RestartPoolerAsync, EndSessionsAsync, _ => AbortBatchAsync(load),
        ];
        try
        {
            for (var round = 0; round < Rounds; round++)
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
            await Task.WhenAll(
                all.Select(each => each.StopAsync()).Concat(features.Select(each => each.StopAsync())));
        }

        await AssertNothingLostAsync(load);
        foreach (var (beside, ledger) in besides.Zip(neighbours.Chunk(2), (beside, both) => (beside, both[0])))
        {
            var stored = (await LoggedAsync(ledger.Name)).ToDictionary();
            Assert.All(beside.Answered, answer => Assert.Equal(answer.Value == 201, stored[answer.Key]));
        }

        foreach (var feature in features)
            output.WriteLine(await feature.CheckAsync(postgres.Primary.Uri));

        output.WriteLine($"Survived {Rounds * faults.Length} faults");
    }

    private async Task<TestLedger[]> OpenOnBothAsync(string name)
    {
        var ledger = await nodes[0].Api.NewLedgerAsync(name: name);
        await ledger.OpenAsync("probe");
        await AtOnce(PaymentLoad.Accounts, n => ledger.OpenAsync($"a:{n}", floor: PaymentLoad.Floor));
        return [.. nodes.Select(node => ledger with { Api = node.Api })];
    }

    private async Task FailOverAsync(int asked)
    {
        postgres.Primary.Stop(immediately: true);
        await postgres.PromoteAsync();
        await pooler.RestartAsync(postgres.Primary.SocketFolder);
        await AssertWritesWithinAsync(asked, seconds: 3, "after a synchronous failover", retries: true);
        await postgres.RebuildStandbyAsync();
    }

    private Task RestartPoolerAsync(int _) => pooler.RestartAsync(postgres.Primary.SocketFolder);

    // Some of them are waiting for the standby, and their commits then appear unconfirmed.
    private async Task EndSessionsAsync(int asked)
    {
        await Database.ExecuteAsync(
            postgres.Primary.Uri,
            "select pg_terminate_backend(pid) from pg_stat_activity where application_name ~ '^node'");
        await AssertWritesWithinAsync(asked, seconds: 3, "after every session was ended", retries: true);
    }

    private Task LoseBrokerAsync(int victim) => brokers is null ? RestartRabbitAsync(victim) : KillBrokerAsync(victim);

    private async Task KillBrokerAsync(int victim)
    {
        await brokers!.KillAsync(victim);
        await AssertCommandCommitsAsync(survivor: 0, "one broker of three was killed");
        await brokers.StartAsync(victim);
    }

    private async Task AssertCommandCommitsAsync(int survivor, string when)
    {
        var (id, clock) = ($"{Guid.NewGuid()}", Stopwatch.StartNew());
        var command = new { ledger = "main", id, movements = new[] { Leg("world", "probe", 1) } };
        await Eventually(() => Rabbit.TrySendAsync(ClientBroker, command));
        await Eventually(async () => await ledgers[survivor].StateAsync(id) == "Committed");
        output.WriteLine($"A command was committed in {clock.Elapsed.TotalSeconds:F2} s when {when}");
    }

    private async Task<List<(string Id, bool IsCommitted)>> LoggedAsync(string ledger) =>
    [
        .. (await Database.QueryAsync(postgres.Primary.Uri, $"""
            select key, type from _default.log join _default.ledger_heads using (ledger_id)
            where key is not null and ledger = '{ledger}' order by id
            """)).Select(row => row.Split('|')).Select(row => (row[0], row[1] == "0")),
    ];

    private async Task CutConnectionsAsync(int _)
    {
        for (var i = 0; i < 10; i++)
            await proxies[postgres.PrimaryIndex].CutAsync();
    }

    private async Task KillAsync(int victim)
    {
        await StopWhileItHoldsTheLockAsync(victim);
        await nodes[victim].Process.KillAsync();
        await AssertWritesWithinAsync(1 - victim, seconds: 2, "after kill -9");
        await nodes[victim].RestartAsync();
    }

    // Both servers die with a batch reserved, and an operator aborts it before the broker delivers it again.
    private async Task AbortBatchAsync(PaymentLoad load)
    {
        var (name, uri) = ($"aborted-{++abortedPairs}", postgres.Primary.Uri);
        await Database.ExecuteAsync(uri, $"""
            create or replace function _default.stall() returns trigger language plpgsql
            as 'begin perform pg_sleep(60); return new; end';
            create trigger stall before insert on _default.log for each row
            when (new.key = '{name}-a') execute function _default.stall();
            """);
        await using (var client = await Rabbit.ConnectAsync(ClientBroker))
            await load.SendPairAsync(client, name);

        const string Stalled = "from pg_stat_activity where wait_event = 'PgSleep'";
        await Eventually(async () => await Database.QueryAsync(uri, $"select 1 {Stalled}") is not []);
        await Task.WhenAll(nodes.Select(node => node.Process.KillAsync()));
        await Database.ExecuteAsync(
            uri, "select pg_terminate_backend(pid, 10000) from pg_stat_activity where application_name ~ '^node'");
        await Database.ExecuteAsync(uri, "drop trigger stall on _default.log");

        var told = await Child.CliAsync("sagas", "abort", "main", $"{name}-a", "--postgres-uri", uri);
        Assert.Contains($"{name}-a was rejected with ABORTED", told.Succeeded().Output);
        await Task.WhenAll(nodes.Select(node => node.RestartAsync()));
    }

    private async Task HangAsync(int victim)
    {
        await StopWhileItHoldsTheLockAsync(victim);
        await AssertWritesWithinAsync(1 - victim, seconds: 10, "after SIGSTOP");

        // Whichever server had the queue, commands flow while this one is stopped.
        await AssertCommandCommitsAsync(1 - victim, "a server was stopped");
        await nodes[victim].Process.SignalAsync("CONT");
    }

    private async Task CrashPostgresAsync(int asked)
    {
        postgres.Primary.Stop(immediately: true);

        var clock = Stopwatch.StartNew();
        var refused = (await ledgers[asked].PayAsync("world", "probe", 1)).Refused(503, "INTERNAL");
        output.WriteLine($"503 came after {clock.Elapsed.TotalSeconds:F2} s");
        Assert.NotNull(refused.Header("Retry-After"));

        // PgBouncer may keep a new client waiting, just as a server does that is waking.
        clock.AssertWithin(asked == Pooled ? 15 : 5);
        Assert.Equal("down", (await nodes[asked].Api.GetAsync("/_/healthcheck"))
            .Expect(503).Json["checks"]!["postgres"]!.ToString());
        (await nodes[asked].Api.GetAsync("/_/live")).Expect(200);

        // However long the outage, each part of a server says so once.
        var printed = nodes[asked].Process.Printed.Count('\n');
        await Task.Delay(TimeSpan.FromSeconds(3));
        Assert.InRange(nodes[asked].Process.Printed.Count('\n') - printed, 0, 6);
        postgres.Primary.Start();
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
        using var api = new Api(
            nodes[victim].Api.Address, new SocketsHttpHandler { Expect100ContinueTimeout = Timeout.InfiniteTimeSpan });
        var patient = ledgers[victim] with { Api = api };
        await using var blocker = await Database.ConnectAsync(postgres.Primary.Uri);
        await blocker.QueryAsync("select pg_advisory_lock(x'534C0001'::int, 1)");
        var accepted = await AtOnce(20, _ => AcceptedPayment.SendAsync(patient));

        var stopping = nodes[victim].Process.StopAsync();
        await Task.Delay(TimeSpan.FromMilliseconds(500));
        await blocker.CloseAsync();

        Assert.All(await Task.WhenAll(accepted), answer => answer.Expect(201));
        (await stopping).Succeeded();
        await nodes[victim].RestartAsync();
    }

    private Task StopWhileItHoldsTheLockAsync(int victim) => Eventually(async () =>
    {
        await using var observer = await Database.ConnectAsync(postgres.Primary.Uri);
        await nodes[victim].Process.SignalAsync("STOP");
        await Task.Delay(100);
        var holders = await observer.QueryAsync("""
            select application_name from pg_locks join pg_stat_activity using (pid)
            where locktype = 'advisory' and classid = x'534C0001'::int::oid and objid = 1 and granted
            """);

        if (!holders.Contains($"node{victim}"))
            await nodes[victim].Process.SignalAsync("CONT");

        return holders.Contains($"node{victim}");
    });

    private async Task AssertWritesWithinAsync(int survivor, int seconds, string when, bool retries = false)
    {
        var (id, clock) = ($"{Guid.NewGuid()}", Stopwatch.StartNew());
        await Eventually(async () => await ledgers[survivor].PayAsync("world", "probe", 1, id) is var answer
            && !(retries && answer.Status == 503)
            && answer.Expect(201) is not null);
        output.WriteLine($"A server wrote {clock.Elapsed.TotalSeconds:F2} s {when}");
        clock.AssertWithin(seconds);
    }

    private async Task<string> HealthAsync(int node) =>
        (await nodes[node].Api.GetAsync("/_/healthcheck")).Json["status"]!.ToString();

    private async Task AssertNothingLostAsync(PaymentLoad load)
    {
        await using var client = await Rabbit.ConnectAsync(ClientBroker);
        var events = new Inbox(EventQueue);
        await client.ConsumeAsync(events);
        ILookup<string, string> Outcomes() => events.Messages.ToLookup(e => $"{e.Data["id"]}", e => e.Type);
        await Eventually(() => Task.FromResult(load.Published.All(Outcomes().Contains)), seconds: 120);

        var logged = await LoggedAsync("main");
        var commits = logged.Where(log => log.IsCommitted).Select(log => log.Id).ToList();
        await Eventually(() => Task.FromResult(commits.All(Outcomes().Contains)));

        var (stored, outcomes) = (logged.ToDictionary(), Outcomes());
        Assert.All(load.Answered, answer => Assert.Equal(answer.Value == 201, stored[answer.Key]));
        Assert.All(load.Published, id =>
            Assert.Equal([stored[id] ? "transfer.committed" : "transfer.rejected"], outcomes[id].Distinct()));
        Assert.Equal(commits, events.Messages.Where(e => e.Type == "transfer.committed")
            .Select(e => e.Data["id"]!.ToString()).Distinct().Take(commits.Count));

        foreach (var name in Enumerable.Range(1, abortedPairs).Select(n => $"aborted-{n}"))
            Assert.False(stored[$"{name}-a"] || stored.ContainsKey($"{name}-b"), $"The batch {name} ran after all.");

        var pairs = commits.Where(id => id.StartsWith("pair-", StringComparison.Ordinal)).CountBy(id => id[..^2]);
        Assert.Equal([2], pairs.Select(pair => pair.Value).Distinct());

        var commandOrder = logged.Where(log => log.Id.StartsWith("amqp-", StringComparison.Ordinal))
            .Select(log => int.Parse(log.Id[5..], provider: null)).ToList();
        Assert.Equal(commandOrder.Order(), commandOrder);
        Assert.Equal(0u, await client.Channel.MessageCountAsync("sagaledger.commands_error"));
        Assert.Empty(await Database.QueryAsync(postgres.Primary.Uri, $"""
            select transaction_id from _default.account_entries e
            join _default.account_positions p on (p.ledger_id, p.id) = (e.ledger_id, e.position_id)
            where p.address <> 'world' and p.address not like 'capped:%'
              and e.total_input - e.total_output < {PaymentLoad.Floor}
            """));
        Assert.Contains(
            "main: sound", (await Child.CliAsync("verify", "--postgres-uri", postgres.Primary.Uri)).Succeeded().Output);
        output.WriteLine(
            $"{load.Answered.Count:N0} answers, {load.Published.Count:N0} commands, {commits.Count:N0} commits, "
            + $"{events.Messages.Count:N0} events");
    }
}
