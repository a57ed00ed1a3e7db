using System.Diagnostics;
using System.Net;

namespace SagaLedger.Bench;

/// <summary>Bulks beside an <c>http</c> pipeline, whose receiver here discards what it gets.</summary>
internal sealed class Pipeline(Rig rig, Report report, int seconds)
{
    private readonly List<double> shares = [];

    public void Run()
    {
        var url = $"http://127.0.0.1:{Programs.FreePort()}/";
        using var sink = new HttpListener { Prefixes = { url } };
        sink.Start();
        _ = DiscardAsync(sink);

        using var node = new Node(rig.Ours, "--experimental-exporters");
        node.CreateLedger("plain", Requests.Wallets);
        node.CreateLedger("followed", Requests.Wallets);
        var config = $$$"""{"driver":"http","config":{"url":"{{{url}}}"}}""";
        var exporter = node.Send(HttpMethod.Post, "/v2/_/exporters", config)!["data"]!["id"];
        node.Send(HttpMethod.Post, "/v2/followed/pipelines", $$"""{"exporterID":"{{exporter}}"}""");
        AwaitDelivery(node);

        var runs = Sample.Medians(() => Followed(node), () => Bulks(node, "plain"));
        report.Faster("_bulk with a pipeline / without", 0.8, runs[0], runs[1]);

        // The last batch is always still on its way when the writes end.
        report.AtLeast(
            "Delivered / written, as the writes end", shares[1..].Order().ElementAt(1), 0.95, "the median run");
    }

    private Sample Bulks(Node node, string ledger) =>
        node.Load(seconds, () => Requests.Bulk(ledger, () => Requests.Pair()), clients: 8);

    private Sample Followed(Node node)
    {
        var before = rig.Ours.Committed;
        var run = Bulks(node, "followed");
        shares.Add(1 - ((double)Lag(node) / (rig.Ours.Committed - before)));
        AwaitDelivery(node);
        return run;
    }

    private static long Lag(Node node) =>
        (long)node.Send(HttpMethod.Get, "/v2/followed/followers")!["data"]![0]!["lag"]!;

    private static void AwaitDelivery(Node node)
    {
        for (var clock = Stopwatch.StartNew(); Lag(node) > 0; Thread.Sleep(100))
        {
            if (clock.Elapsed > TimeSpan.FromMinutes(5))
                throw new InvalidOperationException("The pipeline does not catch up.");
        }
    }

    private static async Task DiscardAsync(HttpListener sink)
    {
        while (sink.IsListening)
        {
            var exchange = await sink.GetContextAsync();
            await exchange.Request.InputStream.CopyToAsync(Stream.Null);
            exchange.Response.Close();
        }
    }
}
