using System.Diagnostics;

namespace SagaLedger.Bench;

/// <summary>
/// What a long history costs, in reads, in backdating, in the commands that go through it, and to upgrade.
/// </summary>
internal sealed class History(Rig rig, Report report)
{
    private const string Backdated = "Backdating by ten";
    private const string Search = "/_/console/ledgers/main/search?q=no-such-order";

    public void Long()
    {
        using (var nodes = new Rivals(rig))
        {
            Fill(nodes.Ours, 100_000);
            var (small, smallPages) = (Costs(nodes.Ours), PageCosts(nodes.Ours));
            var deepAtSmall = Deep(nodes.Ours);
            nodes.Each(node => Fill(node, 1_000_000));
            var (large, released) = (Costs(nodes.Ours), Costs(nodes.Released));
            foreach (var (name, cost) in large)
            {
                report.Slower($"{name}, 1 million / 100,000 entries", 2, cost, small[name]);
                report.Slower($"{name} / released", 1, cost, released[name]);
            }

            foreach (var (name, cost) in PageCosts(nodes.Ours))
                report.Slower($"{name}, 1 million / 100,000 entries", 2, cost, smallPages[name]);

            report.Slower("Backdating past 100,000 / by ten", 3, deepAtSmall, small[Backdated]);
            report.Slower("Backdating past 1 million / by ten", 3, Deep(nodes.Ours), large[Backdated]);
            var search = TimePage(nodes.Ours, Search);
            Report.Note("The console's search by the start of an id, finding nothing", $"{search:N0} ms");
            report.AtMost(
                "Memory / released",
                nodes.Ours.Megabytes / nodes.Released.Megabytes,
                1,
                $"{nodes.Ours.Megabytes:N0} MB");
        }

        var file = Path.Combine(rig.Folder, "log.jsonl");
        Time("export", ["export", "main", file]);
        Time("verify", ["verify", "main"]);

        var clock = Stopwatch.StartNew();
        var (_, memory) = Programs.Run("dotnet", rig.Ours.Program, "migrate", "--postgres-uri", rig.Released.Uri);
        Report.Note("Upgrading a million transactions", $"{clock.Elapsed.TotalSeconds:N1} s, in {memory:N0} MB");

        rig.Ours.Empty();
        rig.Released.Empty();
        File.WriteAllLines(file, File.ReadLines(file).Take(300_000).ToList());
        Time("import of 300,000", ["import", "main", file]);
        File.Delete(file);
    }

    public void MostlyBackdated()
    {
        using var node = new Node(rig.Ours);
        node.Send(HttpMethod.Post, "/v2/main");
        var (small, large) = (CostAt(30_000), CostAt(300_000));
        report.Slower("A pit among 300,000 / 30,000 backdated entries", 2, large, small);

        double CostAt(int entries)
        {
            var (missing, clock) = (entries - (int)rig.Ours.Committed, Stopwatch.StartNew());
            HttpLoad.RunEach(
                [node.Port], missing / Requests.BulkSize, _ => Requests.BackdatedBulk("main", "hot"), clients: 8);
            Report.Note("Backdating at random, in bulks", $"{missing / clock.Elapsed.TotalSeconds:N0}/s");
            return Read(node, "accounts/hot?expand=effectiveVolumes&pit=2025-08-17T11:22:33Z");
        }
    }

    public void Assets()
    {
        int[] counts = [1, 5_000, 50_000];
        using (var filler = new Node(rig.Ours))
        {
            filler.Send(HttpMethod.Post, "/v2/main");
            foreach (
                var (count, copy) in counts.SelectMany(count => Enumerable.Range(0, 5).Select(copy => (count, copy))))
            {
                foreach (var assets in Enumerable.Range(0, count).Chunk(5_000))
                {
                    var postings = assets.Select(
                        asset => Requests.Movement("world", $"a:{count}:{copy}").Replace("USD/2", $"A{asset}"));
                    filler.Send(
                        HttpMethod.Post,
                        "/v2/main/transactions",
                        $$"""{"postings":[{{string.Join(',', postings)}}]}""");
                }
            }
        }

        // A new node has none of those accounts in its cache, and each is used once.
        using var node = new Node(rig.Ours);
        node.CreateLedger("warm", 1_000);
        var costs = counts.Select(count => (Count: count, Cost: Cold(count))).ToList();
        foreach (var (count, cost) in costs.Skip(1))
            report.Slower($"A cold transfer, {count:N0} assets / 1", 2, cost, costs[0].Cost);

        double Cold(int count)
        {
            var copy = 0;
            return node.Time(HttpMethod.Post, times: 5, request: () =>
                (
                    "/v2/main/transfers",
                    Requests.Transfer("main", $"a:{count}:{copy++}", "world").Body!.Replace("USD/2", "A0")));
        }
    }

    private static double TimePage(Node node, string path)
    {
        using var http = new HttpClient();
        var times = Enumerable.Range(0, 5).Select(_ =>
        {
            var start = Stopwatch.GetTimestamp();
            http.GetStringAsync($"http://127.0.0.1:{node.Port}{path}").GetAwaiter().GetResult();
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        });
        return Sample.Of(rate: 0, [.. times]).P50;
    }

    private static void Fill(Node node, int entries) =>
        node.Fill("main", entries - (int)(node.Site.Committed - Requests.Wallets), () => (Requests.Pair().From, "hot"));

    private static double Read(Node node, string path) => Enumerable.Range(0, 4)
        .Select(_ => node.Time(HttpMethod.Get, () => ($"/v2/main/{path}", null))).ToList()[^1];

    /// <returns>What each request costs, in milliseconds, on the account that has nearly all the entries.</returns>
    private static Dictionary<string, double> Costs(Node node)
    {
        const string account = """query={"$match":{"account":"hot"}}""";
        var last = node.Site.Committed;
        var half = TimeOf(node, last / 2);
        var deepPage = node.Send(HttpMethod.Get, $"/v2/main/transactions?{account}&pit={half}&order=effective");
        return new()
        {
            ["Balance"] = Read(node, "accounts/hot/balances"),
            ["Balance at a pit"] = Read(node, $"accounts/hot?expand=volumes,effectiveVolumes&pit={half}"),
            ["First page"] = Read(node, $"transactions?{account}"),
            ["Middle page"] = Read(node, $"transactions?cursor={deepPage!["cursor"]!["next"]}"),
            [Backdated] = Backdate(node, TimeOf(node, last - 10)),
        };
    }

    /// <returns>The same for the reads that the released build lacks.</returns>
    private static Dictionary<string, double> PageCosts(Node node)
    {
        const string statement = "accounts/hot/statement?asset=USD/2";
        var half = TimeOf(node, node.Site.Committed / 2);
        return new()
        {
            ["Statement, first page"] = Read(node, statement),
            ["Statement, middle page"] = Read(node, $"{statement}&from={half}"),
            ["Search, first page"] = Read(node, "transfers?account=hot"),
            ["Search, middle page"] = Read(node, $"transfers?account=hot&state=Committed&to={half}"),
        };
    }

    private static double Deep(Node node) => Backdate(node, TimeOf(node, Requests.Wallets));

    private static double Backdate(Node node, string time) => node.Time(HttpMethod.Post, () =>
        ("/v2/main/transactions", $$"""{"timestamp":"{{time}}","postings":[{{Requests.Movement("world", "hot")}}]}"""));

    private static string TimeOf(Node node, long id) =>
        node.Send(HttpMethod.Get, $"/v2/main/transactions/{id}")!["data"]!["timestamp"]!.ToString();

    private void Time(string name, string[] command)
    {
        var (ours, released) = (Run(rig.Ours), Run(rig.Released));
        report.AtMost(
            $"{name}, time / released",
            ours.Seconds / released.Seconds,
            1,
            $"{ours.Seconds:F1} s in {ours.Memory:N0} MB against {released.Seconds:F1} s in {released.Memory:N0} MB");

        (double Seconds, double Memory) Run(Site site)
        {
            var clock = Stopwatch.StartNew();
            var memory = site.Command(command).PeakMegabytes;
            return (clock.Elapsed.TotalSeconds, memory);
        }
    }
}
