using System.Numerics;

namespace SagaLedger.Reconciliation.Statements;

/// <summary>What one statement has of one day. On its first and its last day, that may be only a part.</summary>
internal sealed class DayPart
{
    private readonly Dictionary<BigInteger, int> amounts;
    private readonly Dictionary<DayPart, bool> nesting = [];
    private readonly int lines;
    private readonly bool hasDaysStart;
    private readonly bool hasDaysEnd;

    private DayPart(List<Sighting> inOrder)
    {
        var (first, last) = (inOrder[0], inOrder[^1]);
        (Start, End, lines) = (first.Before, last.After, inOrder.Count);
        hasDaysStart = first.Statement.From < first.Line.Date;
        hasDaysEnd = first.Statement.LastDay > first.Line.Date;
        amounts = inOrder.CountBy(seen => seen.Line.Amount).ToDictionary();
    }

    /// <summary>The balance before its first line, if the statement has a balance.</summary>
    public BigInteger? Start { get; }

    public BigInteger? End { get; }

    public static IEnumerable<(Sighting Seen, DayPart Part)> Of(IEnumerable<Sighting> sightings) =>
        sightings.GroupBy(seen => (seen.Statement.Id, seen.Line.Date)).SelectMany(ofDay =>
        {
            var inOrder = ofDay.OrderBy(seen => seen.Place).ToList();
            var part = new DayPart(inOrder);
            return inOrder.Select(seen => (seen, part));
        });

    /// <summary>Whether the statements' dates alone show that one of the two parts contains the other.</summary>
    public bool MustOverlap(DayPart other) =>
        (hasDaysStart && (hasDaysEnd || other.hasDaysStart))
        || (other.hasDaysEnd && (other.hasDaysStart || hasDaysEnd));

    /// <summary>Whether one of the two begins at the balance at which the other ends.</summary>
    public bool Touches(DayPart other) => End == other.Start || Start == other.End;

    /// <summary>Whether the longer of the two has every amount of the shorter.</summary>
    public bool Nests(DayPart other)
    {
        if (nesting.TryGetValue(other, out var known))
            return known;

        var (shorter, longer) = lines <= other.lines ? (amounts, other.amounts) : (other.amounts, amounts);
        return nesting[other] = shorter.All(amount => longer.GetValueOrDefault(amount.Key) >= amount.Value);
    }
}
