using System.Numerics;
using SagaLedger.Reconciliation.Matching;

namespace SagaLedger.Reconciliation.Statements;

/// <summary>
/// Finds the lines of a file that are stored already. Banks give a line no lasting id, and word it differently in each
/// format, so a line is known by its date and amount. Dates, balances and wording then show whether two statements
/// tell of the same line or of two. A stored line is taken at most once, so two lines of one file are always two.
/// </summary>
internal sealed class RepeatedLines
{
    // Each pass has a key that narrows the search. This keeps the work linear where the key does not.
    private const int MostTried = 32;

    private readonly Dictionary<(long Statement, int Place), long> found = [];
    private readonly HashSet<long> taken;
    private readonly List<Entry> incoming;
    private readonly List<Entry> stored;

    // For each stored line, how a file of the incoming format has worded it.
    private readonly Dictionary<long, Entry> inSameFormat;

    // Whether some line has shown that two formats give it the same reference.
    private bool referencesCarryOver;

    private RepeatedLines(IEnumerable<Sighting> incoming, IEnumerable<Sighting> stored, IEnumerable<long> taken)
    {
        (this.incoming, this.stored, this.taken) = (Entries(incoming), Entries(stored), [.. taken]);
        var format = this.incoming.FirstOrDefault()?.Seen.Format;
        inSameFormat = this.stored.Where(entry => entry.Seen.Format == format)
            .DistinctBy(entry => entry.Seen.LineId).ToDictionary(entry => entry.Seen.LineId);
    }

    /// <param name="stored">Every stored line of the incoming lines' days, once for each statement that has it.</param>
    /// <param name="taken">Stored lines that the file is known to have elsewhere.</param>
    /// <returns>The stored line for each place that repeats one.</returns>
    public static Dictionary<(long Statement, int Place), long> Find(
        IEnumerable<Sighting> incoming, IReadOnlyCollection<Sighting> stored, IEnumerable<long> taken) =>
        stored.Count == 0 ? [] : new RepeatedLines(incoming, stored, taken).Find();

    private static List<Entry> Entries(IEnumerable<Sighting> sightings) =>
        [.. DayPart.Of(sightings).Select(each => new Entry(each.Seen, each.Part))];

    // The strongest evidence comes first, so that a line is not taken by another that only has its amount.
    private Dictionary<(long Statement, int Place), long> Find()
    {
        Pair<(BigInteger?, string)>(entry => [(entry.Seen.Before, entry.Wording)]);
        Pair<string>(entry => [entry.Wording]);
        var references = incoming.SelectMany(entry => entry.References).ToHashSet();
        Pair(entry => entry.References, ofStored: entry => entry.Words().Where(references.Contains));
        Pair(entry => entry.Words(), ofStored: entry => entry.References);
        Pair<BigInteger?>(entry => [entry.Seen.Before]);
        Pair<bool>(_ => [true]);
        return found;
    }

    private void Pair<TKey>(Func<Entry, IEnumerable<TKey>> keysOf, Func<Entry, IEnumerable<TKey>>? ofStored = null)
    {
        incoming.RemoveAll(entry => found.ContainsKey(entry.Where));
        stored.RemoveAll(entry => taken.Contains(entry.Seen.LineId));
        var wanted = incoming.Select(entry => (entry.Seen.Line.Date, entry.Seen.Line.Amount)).ToHashSet();

        Dictionary<(DateOnly, BigInteger, TKey), LinkedList<Entry>> index = [];
        foreach (var entry in stored.Where(entry => wanted.Contains((entry.Seen.Line.Date, entry.Seen.Line.Amount))))
        {
            foreach (var key in KeysOf(entry, ofStored ?? keysOf))
                (index.TryGetValue(key, out var alike) ? alike : index[key] = []).AddLast(entry);
        }

        foreach (var entry in index.Count == 0 ? [] : incoming)
        {
            // A reference that few lines have says more than one that many have.
            var groups = KeysOf(entry, keysOf).Select(index.GetValueOrDefault).OfType<LinkedList<Entry>>();
            var twins = groups.OrderBy(alike => alike.Count).Select(alike => FindTwin(entry, alike));
            if (twins.FirstOrDefault(twin => twin is not null) is not { } twin)
                continue;

            taken.Add(found[entry.Where] = twin.Seen.LineId);
            if (!referencesCarryOver && twin.Seen.Format != entry.Seen.Format)
                referencesCarryOver = entry.SharesReferenceWith(twin);
        }

        static IEnumerable<(DateOnly, BigInteger, TKey)> KeysOf(Entry entry, Func<Entry, IEnumerable<TKey>> keys) =>
            keys(entry).Select(key => (entry.Seen.Line.Date, entry.Seen.Line.Amount, key));
    }

    private Entry? FindTwin(Entry entry, LinkedList<Entry> alike)
    {
        var tried = 0;
        for (var node = alike.First; node is not null && tried < MostTried;)
        {
            var (current, other) = (node, node.Value);
            node = node.Next;
            if (taken.Contains(other.Seen.LineId))
                alike.Remove(current);
            else if (MayBeOneLine(entry, other))
                return other;
            else
                tried++;
        }

        return null;
    }

    private bool MayBeOneLine(Entry one, Entry other)
    {
        var (part, otherPart) = (one.Part, other.Part);

        // Words of one format can be compared more strictly than those of two.
        if (other.Seen.Format != one.Seen.Format)
            other = inSameFormat.GetValueOrDefault(other.Seen.LineId, other);

        var mustOverlap = part.MustOverlap(otherPart);
        if (part.Start is null || otherPart.Start is null)
            return mustOverlap || ReadAlike(one, other);

        var isSameFormat = one.Seen.Format == other.Seen.Format;
        var balancesAgree =
            part.Start == otherPart.Start || part.End == otherPart.End || one.Seen.Before == other.Seen.Before;

        if (mustOverlap && balancesAgree)
            return true;

        // One statement follows the other, unless one of them ends at the balance at which it began.
        if (part.Touches(otherPart))
        {
            var leadsNowhere = part.Start == part.End || otherPart.Start == otherPart.End;
            return leadsNowhere && part.Nests(otherPart) && ReadAlike(one, other);
        }

        // Two formats may date a line differently, which shifts the balances of its day.
        if (mustOverlap)
            return !isSameFormat || (one.References.Count > 0 && one.Wording == other.Wording);

        return balancesAgree && !(isSameFormat && one.HasOtherReferencesThan(other));
    }

    private bool ReadAlike(Entry one, Entry other)
    {
        if (one.Seen.Format != other.Seen.Format)
            return !(referencesCarryOver && one.HasOtherReferencesThan(other));

        // An export may have more columns than another, or fewer.
        var (some, others) = (one.Words(), other.Words());
        return some.IsSubsetOf(others) || others.IsSubsetOf(some);
    }

    private sealed class Entry(Sighting seen, DayPart part)
    {
        public Sighting Seen => seen;

        public DayPart Part => part;

        public (long Statement, int Place) Where => (seen.Statement.Id, seen.Place);

        public string Wording => field ??= string.Join('\n', [.. seen.Line.References, seen.Line.Text]);

        public IReadOnlyList<string> References => seen.Line.References;

        // These are not kept, since a whole file's words would take several times the memory of its text.
        public HashSet<string> Words() => [.. seen.Line.References, .. LineNames.Words(seen.Line.Text)];

        public bool SharesReferenceWith(Entry other) =>
            References.Intersect(other.References).Any()
            || Words().Overlaps(other.References) || other.Words().Overlaps(References);

        public bool HasOtherReferencesThan(Entry other) =>
            References.Count > 0 && other.References.Count > 0 && !SharesReferenceWith(other);
    }
}
