namespace SagaLedger.Bench;

/// <summary>
/// Prints each figure as it is measured, and at the end a chart of all of them against their targets.
/// </summary>
internal sealed class Report
{
    private const int Width = 40;

    private readonly List<(string Name, double Share)> scores = [];

    public static string Describe(Sample run) =>
        double.IsNaN(run.P50) ? $"{run.Rate:N0}/s" : $"{run.Rate:N0}/s, p50 {run.P50:F2} ms, p99 {run.P99:F2} ms";

    public static void Note(string name, string figures) => Console.WriteLine($"  {name}: {figures}");

    public void AtLeast(string name, double value, double target, string figures) =>
        Add(name, value / target, $"{value:N2} (target at least {target:0.##}); {figures}");

    public static string Versus(Sample ours, Sample other) => $"{Describe(ours)} against {Describe(other)}";

    public void Faster(string name, double target, Sample ours, Sample other) =>
        AtLeast(name, ours.Rate / other.Rate, target, Versus(ours, other));

    public void Slower(string name, double target, double milliseconds, double other) =>
        AtMost(name, milliseconds / other, target, $"{milliseconds:F2} ms against {other:F2} ms");

    public void AtMost(string name, double value, double target, string figures) =>
        Add(name, target / value, $"{value:N2} (target at most {target:0.##}); {figures}");

    public void PrintChart()
    {
        Console.WriteLine(
            "\nEach result against its target, which is the | mark. Longer is better; the bars end at twice "
            + "the target.");
        foreach (var (name, share) in scores)
        {
            var bar = new string('█', (int)Math.Min(Width, share * Width / 2)).PadRight(Width).Insert(Width / 2, "|");
            Console.WriteLine($"  {name,-46} {bar} {share:F2}{(share < 1 ? " missed" : "")}");
        }
    }

    private void Add(string name, double share, string figures)
    {
        scores.Add((name, share));
        Note(name, figures);
    }
}
