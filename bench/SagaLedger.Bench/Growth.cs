using System.Net.Sockets;

namespace SagaLedger.Bench;

/// <summary>What age and size do to speed and memory.</summary>
internal sealed class Growth(Rig rig, Report report, int seconds)
{
    public void Transfers()
    {
        using var node = Funded();
        var (young, youngMemory) = RateAt(node, 200_000);
        var (old, oldMemory) = RateAt(node, 2_000_000);

        report.AtLeast(
            "REST at 2 million transfers / at 200,000",
            old.Rate / young.Rate,
            0.8,
            $"{Report.Describe(old)} against {Report.Describe(young)}");
        report.AtMost("Memory at 2 million transfers, MB", oldMemory, 400, $"{youngMemory:N0} MB at 200,000");
    }

    public void Ledgers()
    {
        const int count = 2_000;
        using var node = new Node(rig.Ours);
        for (var i = 0; i < count; i++)
            node.Send(HttpMethod.Post, $"/v2/l{i}");

        HttpLoad.RunEach([node.Port], count, i => new($"/v2/l{i}/accounts", """{"address":"w:0"}"""));
        var rate = node.Load(3 * seconds, () => Requests.Transfer($"l{Random.Shared.Next(count)}", "world", "w:0"));
        var details = $"{Report.Describe(rate)}, on {Connections} connections";
        report.AtMost("Memory with 2,000 ledgers, MB", node.Megabytes, 400, details);
    }

    public void StoppedReader()
    {
        using var node = Funded();
        node.Fill("main", 200_000, () => Requests.Pair());
        var before = node.Megabytes;
        var readers = Enumerable.Range(0, 20).Select(_ => new TcpClient("127.0.0.1", node.Port)).ToList();
        foreach (var reader in readers)
            reader.Client.Send("POST /v2/main/logs/export HTTP/1.1\r\nHost: localhost\r\nContent-Length: 0\r\n\r\n"u8);

        Thread.Sleep(TimeSpan.FromSeconds(3 * seconds));
        var busy = rig.Ours.Number(
            "select count(*) from pg_stat_activity "
            + "where state <> 'idle' and query like '%log%' and pid <> pg_backend_pid()");
        report.AtMost(
            "Memory with 20 exports that nobody reads, MB", node.Megabytes, 400,
            $"{before:N0} before; they hold {busy} connections");
        readers.ForEach(reader => reader.Dispose());
    }

    public void Accounts()
    {
        using var node = Funded();
        var opened = 0;
        node.Fill("main", 1_000_000, () => ("world", $"a:{opened++}"));
        var rate = HttpLoad.Measure(rig.Ours, [node.Port], 64, 3 * seconds, () =>
            Requests.Transfer("main", "world", $"a:{Random.Shared.Next(opened)}"));
        report.AtMost(
            "Memory with a million accounts, MB",
            node.Megabytes,
            400,
            $"paying them at random: {Report.Describe(rate)}");
    }

    public void Holds()
    {
        using var node = Funded();
        Sample Rate() =>
            Median(
                () => HttpLoad.Measure(rig.Ours, [node.Port], 64, seconds, () =>
                    Requests.Transfer("main", "w:0", $"w:{Random.Shared.Next(1, Requests.Wallets)}")));

        Rate();
        var without = Rate();
        HttpLoad.RunEach([node.Port], 100_000, _ =>
            new("/v2/main/transfers", $$"""{"hold":{},"movements":[{{Requests.Movement("w:0", "w:1")}}]}"""));
        var with = Rate();
        report.AtLeast(
            "An account with 100,000 holds / with none",
            with.Rate / without.Rate,
            0.9,
            $"{Report.Describe(with)} against {Report.Describe(without)}");
    }

    public void Steady()
    {
        using var node = Funded();
        Pairs(node, 3 * seconds);
        var rates = Enumerable.Range(0, 10).Select(_ => Pairs(node, 30).Rate).ToList();
        report.AtLeast(
            "Five minutes of load, last minute / first",
            rates[^2..].Sum() / rates[..2].Sum(),
            0.8,
            $"each 30 s: {string.Join(' ', rates.Select(rate => $"{rate:N0}"))}");
    }

    private double Connections =>
        rig.Ours.Number("select count(*) - 1 from pg_stat_activity where application_name = 'sagaledger'");

    private static Sample Median(Func<Sample> run) => Sample.Median([run(), run(), run()]);

    private Node Funded()
    {
        var node = new Node(rig.Ours);
        node.CreateLedger("main", Requests.Wallets);
        return node;
    }

    private Sample Pairs(Node node, int length) =>
        HttpLoad.Measure(rig.Ours, [node.Port], 64, length, () => Requests.RandomPair("main"));

    private (Sample Rate, double Megabytes) RateAt(Node node, int transfers)
    {
        Pairs(node, 2 * seconds);
        node.Fill("main", transfers - (int)rig.Ours.Committed, () => Requests.Pair());
        return (Median(() => Pairs(node, seconds)), node.Megabytes);
    }
}
