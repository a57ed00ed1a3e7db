using System.Diagnostics;

namespace SagaLedger.Bench;

/// <summary>
/// What a trial balance costs while writes go on, on tables without statistics and then with them. Each account is
/// funded once, and as many transactions again run between random pairs. Half of those are backdated.
/// </summary>
internal sealed class TrialBalance(Rig rig, Report report, int accounts)
{
    private const int FullSize = 500_000;

    private static readonly DateTime Start = DateTime.UtcNow;

    public void Run()
    {
        using var node = new Node(rig.Ours);
        node.Send(HttpMethod.Post, "/v2/main");
        foreach (var table in new[] { "account_positions", "plain_entries", "dated_entries", "log" })
            rig.Ours.Execute($"alter table _default.{table} set (autovacuum_enabled = false)");

        var funded = -1;
        Fill(node, accounts, () => Element("world", Wallet(Interlocked.Increment(ref funded)), amount: 1_000));
        var middle = DateTime.UtcNow;
        Fill(node, accounts, () => Element(AnyWallet(), AnyWallet(), amount: 1, Random.Shared.Next(2) == 0));

        var period = $"from={Start + ((middle - Start) / 2):O}&to={middle + ((DateTime.UtcNow - middle) / 2):O}";
        Report.Note("The node, having written it all", $"{node.Megabytes:N0} MB");
        Measure(node, period, "no statistics");
        rig.Ours.Execute("analyze");
        Measure(node, period, "analyzed");
        report.AtMost("Trial balance, the node's MB", node.Megabytes, 400, $"{accounts:N0} accounts");
    }

    private static string Wallet(int number) => $"users:{number}:main";

    private static void Fill(Node node, int transactions, Func<string> element)
    {
        var elements = Enumerable.Range(0, Requests.BulkSize).Select(_ => element());
        HttpLoad.RunEach(
            [node.Port],
            transactions / Requests.BulkSize,
            _ => new("/v2/main/_bulk", $"[{string.Join(',', elements)}]"),
            clients: 8);
    }

    private static string Element(string from, string to, long amount, bool isBackdated = false)
    {
        var time = Start + ((DateTime.UtcNow - Start) * Random.Shared.NextDouble());
        var date = isBackdated ? $"\"timestamp\":\"{time:O}\"," : "";
        var data = $$"""{ {{date}} "postings":[{{Requests.Movement(from, to, amount)}}]}""";
        return $$"""{"action":"CREATE_TRANSACTION","data":{{data}} }""";
    }

    private static long Download(Node node, string path)
    {
        using var http = new HttpClient { Timeout = TimeSpan.FromMinutes(10) };
        using var reader = new StreamReader(
            http.GetStreamAsync($"http://127.0.0.1:{node.Port}{path}").GetAwaiter().GetResult());
        var lines = 0;
        while (reader.ReadLine() is not null)
            lines++;

        return lines - 1;
    }

    private string AnyWallet() => Wallet(Random.Shared.Next(accounts));

    private void Measure(Node node, string period, string tables)
    {
        const string route = "/v2/main/trial-balance";
        foreach (var (dates, query) in new[] { ("all time", "depth="), ("a period", $"{period}&depth=") })
        {
            Time($"{dates}, depth 1", () => Page($"{query}1").Figures);
            string? next = null;
            Time($"{dates}, depth 3", () => ((next, _) = Page($"{query}3")).Item2);
            Time($"{dates}, second page", () => Page($"cursor={next}").Figures);
            Time($"{dates}, in a group", () => Page($"{query}2&account=users:...").Figures);
            Time($"{dates}, CSV of depth 3", () => $"{Download(node, $"{route}?{query}3&format=csv"):N0} rows");
        }

        (string? Next, string Figures) Page(string query)
        {
            var page = node.Send(HttpMethod.Get, $"{route}?{query}")!;
            var total = page["totals"]![0]!;
            return (page["cursor"]!["next"]?.ToString(), $"debits {total["debits"]}, credits {total["credits"]}");
        }

        // A smaller ledger is held to its share of the target.
        void Time(string name, Func<string> read)
        {
            var clock = Stopwatch.StartNew();
            var reading = Task.Run(() => (Figures: read(), clock.Elapsed.TotalSeconds));
            var (writes, slowest) = (0, 0.0);
            for (; !reading.Wait(TimeSpan.FromMilliseconds(10)); writes++)
            {
                var payment = Requests.Transfer("main", AnyWallet(), "world");
                slowest = Math.Max(slowest, node.Time(HttpMethod.Post, () => (payment.Path, payment.Body), times: 1));
            }

            report.AtMost(
                $"{tables}: {name}, s",
                reading.Result.TotalSeconds,
                5.0 * accounts / FullSize,
                $"{reading.Result.Figures}; {writes} writes meanwhile, the slowest in {slowest:N0} ms");
        }
    }
}
