using System.Globalization;
using System.Text.RegularExpressions;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Bench;

/// <summary>The row-locking SQL ledger in bench/baseline, driven by pgbench.</summary>
internal sealed partial class Baseline
{
    private readonly Rig rig;
    private readonly string pgbench = Path.Combine(PostgresBinaries.FindFolder(), "pgbench");

    public Baseline(Rig rig)
    {
        this.rig = rig;
        rig.Ours.Execute(File.ReadAllText("bench/baseline/schema.sql"));
    }

    /// <param name="script"><c>uniform</c> or <c>hot</c>.</param>
    public Sample Run(string script, int clients, int seconds)
    {
        // Logging one transaction in ten gives the percentiles, and costs the baseline next to nothing.
        var (output, _) = Programs.Run(
            pgbench, "-n", "-M", "prepared", "-c", $"{clients}", "-T", $"{seconds}", "-f",
            $"bench/baseline/{script}.sql",
            "--log", "--sampling-rate=0.1", $"--log-prefix={rig.Folder}/latency", rig.Ours.Uri);

        var log = Directory.GetFiles(rig.Folder, "latency.*").Single();
        var latencies = File.ReadLines(log).Select(line => Parse(line.Split(' ')[2]) / 1_000).ToList();
        File.Delete(log);
        return Sample.Of(Parse(Rate().Match(output).Groups[1].Value), latencies);
    }

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);

    [GeneratedRegex("tps = ([0-9.]+)")]
    private static partial Regex Rate();
}
