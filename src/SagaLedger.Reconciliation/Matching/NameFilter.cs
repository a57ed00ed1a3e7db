using System.Collections;

namespace SagaLedger.Reconciliation.Matching;

/// <summary>A Bloom filter of names. It never denies one that it has, and seldom admits another.</summary>
internal sealed class NameFilter(long names)
{
    private readonly BitArray bits = new((int)Math.Clamp(32 * names, 1 << 10, 1 << 28));

    /// <summary>Adds a name and, if it has several words, its first.</summary>
    public void Add(string? name)
    {
        if (name is null)
            return;

        var (first, second) = PlacesOf(name);
        bits[first] = bits[second] = true;
        if (name.IndexOf(' ') is > 0 and var space)
            Add(name[..space]);
    }

    public bool MayHave(string name) => PlacesOf(name) is var (first, second) && bits[first] && bits[second];

    private (int, int) PlacesOf(string name)
    {
        var hash = name.GetHashCode(StringComparison.Ordinal);
        var rehashed = HashCode.Combine(hash, name.Length);
        return ((hash & int.MaxValue) % bits.Length, (rehashed & int.MaxValue) % bits.Length);
    }
}
