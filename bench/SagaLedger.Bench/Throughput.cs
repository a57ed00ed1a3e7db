namespace SagaLedger.Bench;

/// <summary>
/// Rates and latencies. Each is the median of three runs, which alternate with what they are compared to.
/// </summary>
internal sealed class Throughput(Rig rig, Report report, int seconds)
{
    private const int Clients = 64;

    private readonly Lazy<Baseline> baseline = new(() => new(rig));

    public void Rest()
    {
        using var node = Warm(out var pairs);
        var ours = Compare("REST, random pairs / baseline", 1.2, pairs, Uniform);
        report.AtMost("REST, random pairs, p99 / p50", ours.P99 / ours.P50, 3, Report.Describe(ours));
        Compare(
            "REST, hot account / baseline",
            7,
            Load(node, () => Requests.HotAccount("main")),
            () => baseline.Value.Run("hot", Clients, seconds));

        NoteProcessorTime(node, pairs);
        report.AtMost(
            "Bytes for one transfer", rig.BucketBytes / rig.Committed, 1_000, $"over {rig.Committed:N0} transfers");
    }

    public void Alone()
    {
        using var node = Warm(out _);
        var ours = Load(node, () => Requests.RandomPair("main"), clients: 1);
        var alone = Medians(ours, () => baseline.Value.Run("uniform", 1, seconds));
        report.AtMost("One client, p50 / baseline", alone[0].P50 / alone[1].P50, 4, Versus(alone));
        NoteProcessorTime(node, ours);
    }

    public void Bulk()
    {
        using var node = Warm(out _);
        Compare(
            "_bulk / baseline", 3, Load(node, () => Requests.Bulk("main", () => Requests.Pair()), clients: 8), Uniform);
    }

    public void Variants()
    {
        using var node = Warm(out var pairs);
        var accounts = 0L;
        Compare("Numscript to new accounts / plain", 0.7, Load(
            node, () => Requests.ScriptToNewAccount("main", ++accounts)), pairs);

        node.CreateLedger("hashed", Requests.Wallets);
        node.CreateLedger("unhashed", Requests.Wallets, """{"features":{"HASH_LOGS":"DISABLED"}}""");
        Compare(
            "HASH_LOGS SYNC / DISABLED",
            0.95,
            Load(node, () => Requests.RandomPair("hashed")),
            Load(node, () => Requests.RandomPair("unhashed")));
    }

    public void Guards()
    {
        using var node = Warm(out var pairs);
        Compare("With the guards / without", 0.95, () => Guarded("enable"), () => Guarded("disable"));

        Sample Guarded(string action)
        {
            foreach (var table in new[] { "logs", "transactions", "entries", "account_versions" })
                rig.Execute($"alter table _default.{table} {action} trigger user");

            return pairs();
        }
    }

    public void Nodes()
    {
        using var node = Warm(out var pairs);
        using (var second = new Node(rig))
        {
            HttpLoad.Measure(rig, [second.Port], Clients, 3 * seconds, () => Requests.RandomPair("main"));
            Compare(
                "Two servers / one", 0.6, () => HttpLoad.Measure(
                    rig, [node.Port, second.Port], Clients, seconds, () => Requests.RandomPair("main")), pairs);
        }

        for (var i = 0; i < 100; i++)
            node.CreateLedger($"l{i}", Requests.Wallets / 100);

        Compare("100 ledgers / one", 0.6, Load(
            node, () => Requests.RandomPair($"l{Random.Shared.Next(100)}", Requests.Wallets / 100)), pairs);
    }

    public void RabbitMq()
    {
        using var broker = new RabbitLoad(rig);
        using var node = new Node(rig, "--rabbitmq-uri", broker.Uri);
        node.CreateLedger("main", Requests.Wallets);
        broker.Measure(3 * seconds);
        Compare("RabbitMQ, publish to event / baseline", 0.7, () => broker.Measure(seconds), Uniform);
    }

    private static string Versus(Sample[] medians) =>
        $"{Report.Describe(medians[0])} against {Report.Describe(medians[1])}";

    // The first round is the warm-up, and is thrown away.
    private static Sample[] Medians(params Func<Sample>[] rivals)
    {
        var rounds = Enumerable.Range(0, 4).Select(_ => Array.ConvertAll(rivals, run => run())).ToList()[1..];
        return [.. rivals.Select((_, rival) => Sample.Median(rounds.Select(round => round[rival])))];
    }

    private void NoteProcessorTime(Node node, Func<Sample> run)
    {
        var committed = rig.Committed;
        var before = (Server: node.ProcessorTime, Machine: Programs.MachineTime(), Load: Environment.CpuUsage.TotalTime);
        run();
        var (server, load) = (node.ProcessorTime - before.Server, Environment.CpuUsage.TotalTime - before.Load);
        var rest = Programs.MachineTime() - before.Machine - server - load;
        string PerTransfer(TimeSpan time) => $"{time.TotalMicroseconds / (rig.Committed - committed):F0} µs";
        Report.Note(
            "Processor time for one transfer",
            $"server {PerTransfer(server)}, PostgreSQL and the kernel {PerTransfer(rest)}, "
            + $"load generator {PerTransfer(load)}");
    }

    private Sample Uniform() => baseline.Value.Run("uniform", Clients, seconds);

    private Func<Sample> Load(Node node, Func<Request> next, int clients = Clients) =>
        () => HttpLoad.Measure(rig, [node.Port], clients, seconds, next);

    private Node Warm(out Func<Sample> pairs)
    {
        var node = new Node(rig);
        node.CreateLedger("main", Requests.Wallets);
        pairs = Load(node, () => Requests.RandomPair("main"));
        pairs();
        return node;
    }

    private Sample Compare(string name, double target, Func<Sample> measured, Func<Sample> reference)
    {
        var medians = Medians(measured, reference);
        report.AtLeast(name, medians[0].Rate / medians[1].Rate, target, Versus(medians));
        return medians[0];
    }
}
