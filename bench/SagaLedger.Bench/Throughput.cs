using System.Diagnostics;

namespace SagaLedger.Bench;

/// <summary>Rates and latencies, each beside what it is compared to.</summary>
internal sealed class Throughput(Rig rig, Report report, int seconds)
{
    private const int Clients = 64;

    // Two runs of one build differ by about this much.
    private const double NoSlower = 0.95;

    private readonly Lazy<Baseline> baseline = new(() => new(rig));

    public void Rest()
    {
        using var nodes = Warm();
        var (bytes, committed) = (rig.Ours.BucketBytes, rig.Ours.Committed);
        var pairs = Compare("REST, random pairs", NoSlower, nodes, Pairs, "uniform");
        report.AtMost("REST, random pairs, p99 / p50", pairs.P99 / pairs.P50, 3, Report.Describe(pairs));
        NoteProcessorTime(nodes.Ours, Pairs);
        committed = rig.Ours.Committed - committed;
        report.AtMost(
            "Bytes for one transfer", (
                rig.Ours.BucketBytes - bytes) / committed, 650, $"over {committed:N0} transfers");

        var hot = Compare(
            "REST, hot account", NoSlower, nodes, node => node.Load(seconds, () => Requests.HotAccount("main")), "hot");
        report.AtMost("REST, hot account, p99 / p50", hot.P99 / hot.P50, 3, Report.Describe(hot));
    }

    public void Alone()
    {
        using var nodes = Warm();
        var runs = nodes.Medians(Lone, () => baseline.Value.Run("uniform", 1, seconds));
        report.Slower("One client, p50 / released", 1 / NoSlower, runs[0].P50, runs[1].P50);
        Report.Note("One client, p50 / baseline", $"{runs[0].P50 / runs[2].P50:F2}; against {runs[2].P50:F2} ms");
        NoteProcessorTime(nodes.Ours, Lone);

        Sample Lone(Node node) => node.Load(seconds, () => Requests.RandomPair("main"), clients: 1);
    }

    public void Bulk()
    {
        using var nodes = new Rivals(rig);
        nodes.Each(node => Bulks(node));
        Compare("_bulk", NoSlower, nodes, Bulks, script: null);
        NoteProcessorTime(nodes.Ours, Bulks);

        var runs = Sample.Medians(
            () => nodes.Ours.Load(seconds, () => Requests.Batch("main"), clients: 8), () => Bulks(nodes.Ours));
        report.Faster("/batches / _bulk", 1, runs[0], runs[1]);
    }

    public void Start()
    {
        using (var first = new Node(rig.Ours))
            first.CreateLedger("main", Requests.Wallets);

        using var node = new Node(rig.Ours);
        var windows = Enumerable.Range(0, 4).Select(_ => node.Load(10, () => Requests.RandomPair("main"))).ToList();
        report.Faster("The first 10 s / the steady rate", 0.7, windows[0], windows[2..].MaxBy(window => window.Rate)!);
    }

    public void Variants()
    {
        using var node = new Node(rig.Ours);
        node.CreateLedger("main", Requests.Wallets);
        node.CreateLedger("unhashed", Requests.Wallets, """{"features":{"HASH_LOGS":"DISABLED"}}""");
        var accounts = 0L;
        var runs = Sample.Medians(
            () => Pairs(node),
            () => node.Load(seconds, () => Requests.ScriptToNewAccount("main", ++accounts)),
            () => node.Load(seconds, () => Requests.RandomPair("unhashed")),
            Unguarded);
        report.Faster("Numscript to new accounts / plain", 0.5, runs[1], runs[0]);
        report.Faster("HASH_LOGS SYNC / DISABLED", 0.95, runs[0], runs[2]);
        report.Faster("With the guards / without", 0.95, runs[0], runs[3]);

        Sample Unguarded()
        {
            rig.Ours.Execute("alter table _default.plain_entries disable trigger user");
            var run = Pairs(node);
            rig.Ours.Execute("alter table _default.plain_entries enable trigger user");
            return run;
        }
    }

    public void Nodes()
    {
        using var nodes = Warm();
        using (Node ours = new(rig.Ours), released = new(rig.Released))
        {
            Pairs(ours);
            Pairs(released);
            Compare("Two servers", NoSlower, nodes, script: null, run: node => HttpLoad.Measure(
                node.Site, [node.Port, (node == nodes.Ours ? ours : released).Port], Clients, seconds,
                () => Requests.RandomPair("main")));
        }

        for (var i = 0; i < 100; i++)
            nodes.Each(node => node.CreateLedger($"l{i}", Requests.Wallets / 100));

        Compare("100 ledgers", NoSlower, nodes, script: null, run: node =>
            node.Load(seconds, () => Requests.RandomPair($"l{Random.Shared.Next(100)}", Requests.Wallets / 100)));
    }

    public void RabbitMq()
    {
        using var broker = new RabbitLoad(rig);
        using var nodes = new Rivals(rig, build => ["--rabbitmq-uri", broker.Uri, "--rabbitmq-queues", build]);
        nodes.Each(node => Commands(node));
        Compare("RabbitMQ, publish to event", NoSlower, nodes, Commands, script: null);

        Sample Commands(Node node) => broker.Measure(node == nodes.Ours ? "ours" : "released", seconds);
    }

    /// <summary>How fast a node that has just started drains a backlog of commands, in transfers a second.</summary>
    public void Backlog()
    {
        const int Transfers = 90_000;
        using var broker = new RabbitLoad(rig);
        string[] flags = ["--rabbitmq-uri", broker.Uri, "--rabbitmq-queues", "backlog"];
        using (var first = new Node(rig.Ours, flags))
            first.CreateLedger("main", Requests.Wallets);

        var runs = Sample.Medians(
            () => Drain(transfersEach: 1, entriesEach: 1, () => Transfer(1)),
            () => Drain(transfersEach: 2, entriesEach: 2, () => Batch(second: 1)),
            () => Drain(transfersEach: 2, entriesEach: 1, () => Batch(second: long.MaxValue)));
        report.Faster("Atomic batches of two / plain commands", 0.7, runs[1], runs[0]);
        report.Faster("Refused batches of two / plain commands", 0.7, runs[2], runs[0]);

        // The first third warms the node up.
        Sample Drain(int transfersEach, int entriesEach, Func<string> command)
        {
            var (start, entries) = (LastLogId(), Transfers / transfersEach * entriesEach);
            broker.Publish("backlog", Transfers / transfersEach, command);
            using var node = new Node(rig.Ours, flags);
            var warm = WaitFor(start + (entries / 3));
            var clock = Stopwatch.StartNew();
            var rate = (WaitFor(start + entries) - warm) / entries * Transfers / clock.Elapsed.TotalSeconds;
            broker.WaitUntilEmpty("backlog");
            return Sample.Of(rate, [0]);
        }

        double WaitFor(double logId)
        {
            var (clock, reached) = (Stopwatch.StartNew(), LastLogId());
            for (; reached < logId; reached = LastLogId())
                Thread.Sleep(clock.Elapsed.TotalMinutes < 5 ? 20 : throw new TimeoutException("The backlog stays."));

            return reached;
        }

        double LastLogId() => rig.Ours.Number("select last_log_id from _default.ledger_heads");

        static string Batch(long second) =>
            $$"""{"type":"batch","ledger":"main","atomic":true,"commands":[{{Transfer(1)}},{{Transfer(second)}}]}""";

        static string Transfer(long amount)
        {
            var (from, to) = Requests.Pair();
            var movement = Requests.Movement(from, to, amount);
            return $$"""{"ledger":"main","id":"{{Requests.Id()}}","movements":[{{movement}}]}""";
        }
    }

    private Sample Pairs(Node node) => node.Load(seconds, () => Requests.RandomPair("main"));

    private Sample Bulks(Node node) =>
        node.Load(seconds, () => Requests.Bulk("main", () => Requests.Pair()), clients: 8);

    // The released build needs a quarter of a minute to reach its full speed.
    private Rivals Warm()
    {
        var nodes = new Rivals(rig);
        nodes.Each(node => Pairs(node));
        return nodes;
    }

    /// <param name="script">The baseline's script for the same work, if it has one.</param>
    private Sample Compare(string name, double target, Rivals nodes, Func<Node, Sample> run, string? script)
    {
        var runs = nodes.Medians(run, script is null ? [] : [() => baseline.Value.Run(script, Clients, seconds)]);
        report.Faster($"{name} / released", target, runs[0], runs[1]);
        if (script is not null)
            Report.Note($"{name} / baseline", $"{runs[0].Rate / runs[2].Rate:F2}; against {Report.Describe(runs[2])}");

        return runs[0];
    }

    private static void NoteProcessorTime(Node node, Func<Node, Sample> run)
    {
        var (committed, clock) = (node.Site.Committed, Stopwatch.StartNew());
        var before = (
            Server: node.ProcessorTime, Machine: Programs.MachineTime(), Load: Environment.CpuUsage.TotalTime);
        run(node);

        var (server, load) = (node.ProcessorTime - before.Server, Environment.CpuUsage.TotalTime - before.Load);
        var machine = Programs.MachineTime() - before.Machine;
        var idle = 1 - (machine / (clock.Elapsed * Environment.ProcessorCount));
        committed = node.Site.Committed - committed;
        Report.Note(
            "Processor time for one transfer",
            $"server {PerTransfer(server)}, PostgreSQL and the kernel {PerTransfer(machine - server - load)}, "
            + $"load generator {PerTransfer(load)}; idle {idle:P0}");

        string PerTransfer(TimeSpan time) => $"{time.TotalMicroseconds / committed:F0} µs";
    }
}
