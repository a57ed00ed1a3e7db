namespace SagaLedger.Bench;

/// <summary>The workloads of a shop, in requests a second, each beside the other build's.</summary>
/// <param name="only">The workloads to run; all of them if it is empty.</param>
internal sealed class Shop(Rig rig, Report report, int seconds, string[] only)
{
    private const int Clients = 64;

    // In this order, so that the reads find accounts with a history.
    private static readonly Workload[] Workloads =
    [
        new("plain", shop => shop.Plain(), Target: 1.25, MostBytes: 650),
        new("order", shop => shop.Order(), Target: 1.25, MostBytes: 1_200),
        new("card", shop => shop.Card(), Target: 1.6, MostBytes: 2_000),
        new("dated", shop => shop.Dated(), Target: 1.4, MostBytes: 1_000),
        new("balance", shop => shop.Balance(), Target: 3),
        new("account", shop => shop.Account(), Target: 3),
        new("statement", shop => shop.Statement(), Target: 5),
        new("mixed", shop => shop.Mixed(), Target: 2),
    ];

    public static string[] Names => Array.ConvertAll(Workloads, workload => workload.Name);

    public void Run()
    {
        using var nodes = new Rivals(rig);
        Dictionary<Node, ShopRequests> shops = new() { [nodes.Ours] = new(), [nodes.Released] = new() };
        nodes.Each(node => Load(node, shops[node].Plain));

        foreach (var (name, next, target, mostBytes) in Workloads.Where(w => only is [] || only.Contains(w.Name)))
        {
            var (bytes, committed) = (rig.Ours.BucketBytes, rig.Ours.Committed);
            var runs = nodes.Medians(node => Load(node, () => next(shops[node])));
            report.Faster($"{name} / released", target, runs[0], runs[1]);
            if (mostBytes is not { } most)
                continue;

            committed = rig.Ours.Committed - committed;
            var each = (rig.Ours.BucketBytes - bytes) / committed;
            report.AtMost($"{name}, bytes for one payment", each, most, $"over {committed:N0} payments");
        }

        var idle = Sample.Medians(() => Load(nodes.Ours, () => new("/_/info")))[0];
        Report.Note("A route that does nothing", Report.Describe(idle));
    }

    /// <summary>The sum of 500,000 balances at a time when three quarters of their accounts had been paid.</summary>
    public void Aggregate()
    {
        const int Accounts = 500_000;
        using var nodes = new Rivals(rig);
        var query = Uri.EscapeDataString("""{"$match":{"address":"a:"}}""");
        Dictionary<Node, string> paths = [];
        nodes.Each(node =>
        {
            var opened = 0;
            node.Fill("main", Accounts / 4 * 3, () => ("world", $"a:{opened++}"));
            paths[node] = $"/v2/main/aggregate/balances?pit={DateTime.UtcNow:O}&query={query}";
            node.Fill("main", Accounts / 4, () => ("world", $"a:{opened++}"));
            node.Site.Execute("vacuum analyze");
        });

        var runs = nodes.Medians(node => new(Rate: 1 / node.Time(HttpMethod.Get, () => (paths[node], null), 1), 0, 0));
        report.Slower("Aggregate balances at a pit / released", 1 / 3.0, 1 / runs[0].Rate, 1 / runs[1].Rate);
    }

    private Sample Load(Node node, Func<Request> next) => HttpLoad.MeasureRequests(node.Port, Clients, seconds, next);

    private sealed record Workload(string Name, Func<ShopRequests, Request> Next, double Target, int? MostBytes = null);
}
