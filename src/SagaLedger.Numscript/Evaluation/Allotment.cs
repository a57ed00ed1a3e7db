using System.Numerics;
using SagaLedger.Numscript.Syntax;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>Splits an amount by portions into whole units that add up to it exactly.</summary>
internal static class Allotment
{
    // Many unlike denominators would make their sum, and the time to find it, grow without bound.
    private const int LongestDenominatorBits = 4_096;

    public static Amount[] Split<T>(Amount total, ImmutableArray<Clause<T>> shares, Expressions expressions, int at)
    {
        var amounts = new Amount[shares.Length];
        var (allotted, whole, remainingAt) = (BigInteger.Zero, BigInteger.One, -1);
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i].Measure is not { } measure)
            {
                remainingAt = i;
                continue;
            }

            var portion = expressions.Portion(measure);
            if (!portion.IsAShare)
                throw new ScriptFault(measure.At, $"expected a portion from 0 to 1, but found {portion.Text}");

            var widening = portion.Denominator / BigInteger.GreatestCommonDivisor(
                whole % portion.Denominator, portion.Denominator);
            (allotted, whole) = (allotted * widening, whole * widening);
            if (whole.GetBitLength() > LongestDenominatorBits)
                throw new ScriptFault(
                    measure.At,
                    $"the portions' common denominator passes the limit of {LongestDenominatorBits.Grouped()} bits");

            allotted += portion.Numerator * (whole / portion.Denominator);
            amounts[i] = new(total.Units * portion.Numerator / portion.Denominator);
        }

        if (remainingAt < 0 ? allotted != whole : allotted > whole)
            throw new ScriptFault(
                at, $"expected portions that total 1, but they total {new PortionValue(allotted, whole).Text}");

        if (remainingAt >= 0)
            amounts[remainingAt] = new(total.Units * (whole - allotted) / whole);

        // Rounding down leaves fewer units than there are shares. The first shares get one each.
        var leftover = (int)amounts.Aggregate(total, (rest, amount) => rest - amount).Units;
        for (var i = 0; i < leftover; i++)
            amounts[i] += 1;

        return amounts;
    }
}
