using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>Works out the volumes of backdated entries in timestamp order, as each one's answer must show them.</summary>
internal static class EffectiveVolumes
{
    /// <param name="entries">The entries that are not stored yet, in insertion order.</param>
    public static async ValueTask FillAsync(List<Entry> entries, ILockedLedger store)
    {
        var backdated = entries.FindAll(entry => entry.IsBackdated);
        if (backdated.Count == 0)
            return;

        var stored = await store.ReadEffectiveVolumesAsync(backdated.ConvertAll(e => (e.Position.Id, e.Timestamp)));
        var unstored = backdated.DistinctBy(e => e.Position.Id).ToDictionary(e => e.Position.Id, _ => new Timeline());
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

    /// <summary>One position's entries by timestamp. An insertion costs as much as the entries it goes back past.</summary>
    private sealed class Timeline
    {
        private readonly List<Entry> entries = [];
        private Volumes total;

        public Volumes Insert(Entry entry)
        {
            total += entry.Change.Moved;
            var (index, upToEntry) = (entries.Count, total);
            while (index > 0 && entries[index - 1].Timestamp > entry.Timestamp)
                upToEntry -= entries[--index].Change.Moved;

            entries.Insert(index, entry);
            return upToEntry;
        }
    }
}
