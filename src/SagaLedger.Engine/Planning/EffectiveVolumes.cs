using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Planning;

/// <summary>
/// Works out the volumes of backdated entries in timestamp order, as each one's answer must show them.
/// </summary>
internal static class EffectiveVolumes
{
    /// <param name="entries">The entries that are not stored yet, in insertion order.</param>
    public static async ValueTask FillAsync(List<Entry> entries, ITurnReader store)
    {
        var backdated = entries.FindAll(entry => entry.IsBackdated);
        if (backdated.Count == 0)
            return;

        var stored = await store.ReadEffectiveVolumesAsync(backdated.ConvertAll(e => (e.Position.Id, e.Timestamp)));
        var positions = backdated.Select(entry => entry.Position.Id).ToHashSet();
        var unstored = entries
            .Where(entry => positions.Contains(entry.Position.Id))
            .GroupBy(entry => entry.Position.Id, entry => entry.Timestamp)
            .ToDictionary(position => position.Key, position => new Sums([.. position.Distinct().Order()]));

        var next = 0;
        foreach (var entry in entries)
        {
            if (!unstored.TryGetValue(entry.Position.Id, out var timeline))
                continue;

            var upToEntry = timeline.Insert(entry);
            if (entry.IsBackdated)
                entry.Effective = stored[next++] + upToEntry;
        }
    }

    /// <summary>One position's volumes by timestamp, as a Fenwick tree: entries cost the same in any order.</summary>
    private sealed class Sums(DateTime[] timestamps)
    {
        private readonly Volumes[] sums = new Volumes[timestamps.Length + 1];

        /// <returns>The sum of the entries so far that are no later than this one.</returns>
        public Volumes Insert(Entry entry)
        {
            var place = Array.BinarySearch(timestamps, entry.Timestamp) + 1;
            for (var i = place; i < sums.Length; i += i & -i)
                sums[i] += entry.Change.Moved;

            Volumes upToEntry = default;
            for (var i = place; i > 0; i -= i & -i)
                upToEntry += sums[i];

            return upToEntry;
        }
    }
}
