namespace SagaLedger.Bench;

/// <summary>What limits cost, each case beside its like in the same node.</summary>
internal sealed class LimitCosts(Rig rig, Report report, int seconds)
{
    private const string Plenty = """ "asset": "USD/2", "maxAmount": 1000000000000000, "maxCount": 1000000000""";
    private const string Daily = """ "window": "day", "timeZone": "Europe/Paris",""" + Plenty;
    private const string Rolling = """ "rollingSeconds": 3600,""" + Plenty;

    public void Run()
    {
        using var node = new Node(rig.Ours);
        EveryWallet(node);
        HotAccount(node);
        Setting(node);
    }

    private static void Set(Node node, string ledger, string name, string pattern, string members) =>
        node.Send(HttpMethod.Put, $"/v2/{ledger}/limits/{name}", Body(pattern, members));

    private static string Body(string pattern, string members) => $$"""{"accounts": ["{{pattern}}"], {{members}} }""";

    private void EveryWallet(Node node)
    {
        string[] ledgers = ["limited", "capped", "free"];
        foreach (var ledger in ledgers)
            node.CreateLedger(ledger, Requests.Wallets);
        Set(node, "limited", "daily", "w:", Daily);
        Set(node, "limited", "rolling", "w:", Rolling);
        Set(node, "capped", "ceiling", "w:", """ "asset": "USD/2", "maxBalance": 1000000000000""");

        var runs = Sample.Medians(
            [.. ledgers.Select(ledger => (Func<Sample>)(() => node.Load(seconds, () => Requests.RandomPair(ledger))))]);
        report.Faster("A daily and a rolling limit on every wallet / none", 0.75, runs[0], runs[2]);
        Report.Note(
            "A ceiling on every wallet / none", $"{runs[1].Rate / runs[2].Rate:F2}; {Report.Versus(runs[1], runs[2])}");
    }

    // The time of one payment, since a run under load would itself add many times a thousand transfers.
    private void HotAccount(Node node)
    {
        foreach (var (ledger, transfers) in new[] { ("young", 1_000), ("old", 1_000_000) })
        {
            node.CreateLedger(ledger, wallets: 2);
            Set(node, ledger, "monthly", "w:0", """ "window": "month",""" + Plenty);
            Set(node, ledger, "rolling", "w:0", Rolling);
            node.Fill(ledger, transfers, () => ("w:0", "w:1"));
        }

        var runs = Times(node, HttpMethod.Post, ["old", "young"], ledger => Requests.Transfer(ledger, "w:0", "w:1"));
        report.Slower("A limited account after a million / a thousand", 1.1, runs[0].P50, runs[1].P50);
    }

    private void Setting(Node node)
    {
        foreach (var (ledger, accounts) in new[] { ("few", 10), ("many", 500_000) })
        {
            var opened = 0;
            node.Send(HttpMethod.Post, $"/v2/{ledger}", "{}");
            node.Fill(ledger, Math.Max(accounts, Requests.BulkSize), () => ("world", $"a:{opened++ % accounts}"));
        }

        var runs = Times(
            node, HttpMethod.Put, ["many", "few"], ledger => new($"/v2/{ledger}/limits/daily", Body("a:", Daily)));
        report.Slower("Setting a limit on 500,000 accounts / ten", 1.1, runs[0].P50, runs[1].P50);
    }

    private static Sample[] Times(Node node, HttpMethod method, string[] ledgers, Func<string, Request> next)
    {
        return Sample.Medians([.. ledgers.Select(ledger => (Func<Sample>)(() => Time(ledger)))]);

        Sample Time(string ledger)
        {
            var median = node.Time(method, () => next(ledger) is var (path, body) ? (path, body) : default, times: 101);
            return new(Rate: 1 / median, median, double.NaN);
        }
    }
}
