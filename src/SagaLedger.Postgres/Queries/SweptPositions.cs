using System.Numerics;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// A period's figures for every position, held in memory by the position's id. A long download sweeps the ledger once
/// into this, and then reads only names for each of its parts.
/// </summary>
public sealed class SweptPositions
{
    /// <summary>That many take 49 MB.</summary>
    internal const int MostPositions = 1_000_000;

    private readonly (Int128 Opening, Int128 Debits, Int128 Credits)[] sums;
    private readonly bool[] hasMoved;

    internal SweptPositions(int lastPosition) =>
        (sums, hasMoved) = (new (Int128, Int128, Int128)[lastPosition + 1], new bool[lastPosition + 1]);

    /// <exception cref="OverflowException">A sum has more than 38 digits.</exception>
    internal void Add(int position, bool isBeforeStart, Volumes moved)
    {
        ref var sum = ref sums[position];
        var (input, output) = ((Int128)moved.Input.Units, (Int128)moved.Output.Units);
        sum = isBeforeStart
            ? sum with { Opening = checked(sum.Opening + input - output) }
            : (sum.Opening, checked(sum.Debits + output), checked(sum.Credits + input));
        hasMoved[position] = true;
    }

    /// <summary>The window's first rows, in their order.</summary>
    internal Task<List<TrialBalanceLine>> ListAsync(LedgerScope scope, GroupWindow window, int most) =>
        scope.FoldAsync<List<TrialBalanceLine>>(
            $"""
            select id, account, address <> account, asset from {window.ByIndex} p
            order by account {window.Direction}, asset {window.Direction}
            """,
            byIndex: true,
            start: () => [],
            (lines, row) => AddToLast(lines, row, most));

    private void AddToLast(List<TrialBalanceLine> lines, Row row, int most)
    {
        var position = row.Int32();
        if (position >= sums.Length || !hasMoved[position])
            return;

        var (opening, debits, credits) = sums[position];
        var (account, isMember) = (row.Text(), row.Boolean());
        var figures = new PeriodFigures(row.Asset(), ToAmount(opening), ToAmount(debits), ToAmount(credits));
        if (lines is [.., var last] && last.Account == account && last.Figures.Asset == figures.Asset)
            lines[^1] = new(account, last.IsGroup || isMember, last.Figures.Plus(figures));
        else if (lines.Count < most)
            lines.Add(new(account, isMember, figures));

        static Amount ToAmount(Int128 units) => new((BigInteger)units);
    }
}
