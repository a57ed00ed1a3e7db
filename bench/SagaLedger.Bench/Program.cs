using SagaLedger.Bench;

using var rig = new Rig(profile: false);
var baseline = new Baseline(rig);
using var node = new Node(rig);
node.CreateLedger("main", Requests.Wallets);
HttpLoad.Measure(rig, [node.Port], 64, 15, () => Requests.RandomPair("main"));

foreach (var (script, request) in new (string, Func<Request>)[] { ("uniform", () => Requests.RandomPair("main")), ("hot", () => Requests.HotAccount("main")) })
{
    var runs = Enumerable.Range(0, 3).Select(_ => (Sql: baseline.Run(script, 64, 5), Ours: HttpLoad.Measure(rig, [node.Port], 64, 5, request))).ToList();
    var (sql, ours) = (Sample.Median(runs.Select(run => run.Sql)), Sample.Median(runs.Select(run => run.Ours)));
    Console.WriteLine($"{script}: baseline {sql.Rate:N0}/s, SagaLedger {ours.Rate:N0}/s (p50 {ours.P50:F1} ms, p99 {ours.P99:F1} ms), ratio {ours.Rate / sql.Rate:F2}");
}

Console.Write(rig.Command("verify").Output);
