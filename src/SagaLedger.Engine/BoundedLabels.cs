using System.Collections.Concurrent;

namespace SagaLedger.Engine;

/// <summary>
/// Keeps a metric within a known number of series. Past its own limit, a metrics library drops every label of a new
/// series, and alerts on any of them go blind.
/// </summary>
public sealed class BoundedLabels
{
    public const int Most = 5_000;

    /// <summary>Stands for all later ones. No ledger can have this name.</summary>
    public const string Other = "(other)";

    private readonly ConcurrentDictionary<string, bool> admitted = new();
    private int count;

    public string Of(string label)
    {
        if (admitted.ContainsKey(label))
            return label;
        if (Volatile.Read(ref count) >= Most)
            return Other;

        if (admitted.TryAdd(label, true))
            Interlocked.Increment(ref count);

        return label;
    }
}
