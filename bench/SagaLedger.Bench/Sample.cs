namespace SagaLedger.Bench;

/// <summary>One timed run.</summary>
/// <param name="Rate">Committed transfers a second.</param>
/// <param name="P50">The median time of a request, in milliseconds.</param>
internal sealed record Sample(double Rate, double P50, double P99)
{
    public static Sample Of(double rate, List<double> latencies)
    {
        latencies.Sort();
        return latencies is []
            ? new(rate, double.NaN, double.NaN)
            : new(rate, latencies[latencies.Count / 2], latencies[latencies.Count * 99 / 100]);
    }

    public static Sample Median(IEnumerable<Sample> runs)
    {
        var sorted = runs.OrderBy(run => run.Rate).ToList();
        return sorted[sorted.Count / 2];
    }

    /// <summary>
    /// The median of three runs of each, taken in turn. A first round is the warm-up, and is thrown away.
    /// </summary>
    public static Sample[] Medians(params Func<Sample>[] rivals)
    {
        var rounds = Enumerable.Range(0, 4).Select(_ => Array.ConvertAll(rivals, run => run())).ToList()[1..];
        return [.. rivals.Select((_, rival) => Median(rounds.Select(round => round[rival])))];
    }
}
