using System.Numerics;

namespace SagaLedger.Reconciliation.Statements;

/// <summary>
/// Every stored line of one day. Several statements may begin or end within a day, and then only their balances and
/// the lines that they share show which comes first.
/// </summary>
internal sealed class DayOfStatements(DateOnly day, IReadOnlyList<Sighting> sightings)
{
    private readonly ILookup<long, Sighting> byStatement = sightings.ToLookup(seen => seen.Statement.Id);

    /// <summary>The bank's balance as the day begins.</summary>
    /// <param name="beginning">The statements that begin on this day, and have a balance.</param>
    public BigInteger BalanceAtStart(IReadOnlyList<StatementHead> beginning)
    {
        var corrected = Corrected(beginning.Where(head => head.LastDay > day), head => -OpeningOf(head));
        return Without(corrected).FirstOpening(beginning.Where(head => !corrected.Contains(head.Id)));
    }

    /// <summary>The bank's balance as the day ends: the latest closing balance, and the lines after that.</summary>
    /// <param name="ending">The statements that end on this day, and have a closing balance.</param>
    /// <param name="expected">What the lines so far add up to. It decides where the balances do not.</param>
    public BigInteger BalanceAtEnd(IReadOnlyList<StatementHead> ending, BigInteger? expected)
    {
        var corrected = Corrected(ending.Where(head => head.From < day), head => head.Closing!.Value);
        return Without(corrected).LastClosing([.. ending.Where(head => !corrected.Contains(head.Id))], expected);
    }

    /// <summary>
    /// Of statements that share more than this day, the one uploaded last is believed. An earlier one counts only if
    /// its further lines of this day explain why its balance differs, as when the last was fetched at noon.
    /// </summary>
    /// <param name="reach">A balance, signed so that a further line adds its amount.</param>
    private HashSet<long> Corrected(IEnumerable<StatementHead> overlapping, Func<StatementHead, BigInteger> reach)
    {
        if (overlapping.OrderByDescending(head => head.Id).ToArray() is not [var last, .. var earlier])
            return [];

        var own = LinesOf(last);
        return
        [
            .. from head in earlier
               let further = SumOf(byStatement[head.Id].Where(seen => !own.Contains(seen.LineId)))
               where reach(last) + further != reach(head)
               select head.Id,
        ];
    }

    private DayOfStatements Without(HashSet<long> statements) =>
        statements.Count == 0 ? this : new(day, [.. sightings.Where(seen => !statements.Contains(seen.Statement.Id))]);

    private BigInteger FirstOpening(IEnumerable<StatementHead> beginning)
    {
        var byAfter = sightings.ToLookup(seen => seen.After);
        var first = beginning
            .OrderBy(head => HasForeignLine(head, byAfter[OpeningOf(head)]))
            .ThenBy(head => head.LastDay).ThenBy(head => head.Id).First();

        // A statement that goes on past the day has all that is left of it, so the day's other lines came before.
        var own = LinesOf(first);
        var isRestEarlier = first.LastDay > day && first.AddsUp is not false;
        return OpeningOf(first) - SumOf(sightings.Where(seen => isRestEarlier && !own.Contains(seen.LineId)));
    }

    private BigInteger LastClosing(IReadOnlyList<StatementHead> ending, BigInteger? expected)
    {
        var counted = ending.SelectMany(LinesOf).ToHashSet();
        var expectedClosing = expected - SumOf(sightings.Where(seen => !counted.Contains(seen.LineId)));

        // A statement is passed if another has a line that starts from its closing balance.
        var byBefore = ending.SelectMany(head => byStatement[head.Id]).ToLookup(seen => seen.Before);
        var latest = ending
            .OrderBy(head => HasForeignLine(head, byBefore[head.Closing]))
            .ThenByDescending(head => head.Closing == expectedClosing)
            .ThenByDescending(head => head.From).ThenByDescending(head => head.Id).First();

        // The closing balance of a statement that does not add up may count lines that the statement lacks.
        if (latest.AddsUp is false)
            return latest.Closing!.Value;

        var own = LinesOf(latest);
        if (latest.From == day)
            counted.UnionWith(byStatement.SelectMany(other => LinesBefore(own, other)));
        return latest.Closing!.Value + SumOf(sightings.Where(seen => !counted.Contains(seen.LineId)));
    }

    private static BigInteger OpeningOf(StatementHead head) => head.Opening ?? head.Closing!.Value - head.Sum;

    private static BigInteger SumOf(IEnumerable<Sighting> lines) =>
        lines.DistinctBy(seen => seen.LineId).Aggregate(BigInteger.Zero, (sum, seen) => sum + seen.Line.Amount);

    /// <summary>The lines of another statement that come before these: up to the last that the two share.</summary>
    private IEnumerable<long> LinesBefore(HashSet<long> lines, IEnumerable<Sighting> other)
    {
        var lastShared = other.Where(seen => lines.Contains(seen.LineId)).Max(seen => (int?)seen.Place);
        return other.Where(seen => lastShared is null ? seen.Statement.From < day : seen.Place < lastShared)
            .Select(seen => seen.LineId);
    }

    private HashSet<long> LinesOf(StatementHead head) => [.. byStatement[head.Id].Select(seen => seen.LineId)];

    private bool HasForeignLine(StatementHead head, IEnumerable<Sighting> lines)
    {
        var own = LinesOf(head);
        return lines.Any(seen => !own.Contains(seen.LineId));
    }
}
