using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <param name="Line">Null for a row that only states a balance.</param>
/// <param name="Amount">In minor units, as is the balance after it.</param>
internal sealed record BalanceStep(DateOnly Date, DraftLine? Line, BigInteger Amount, BigInteger? Balance);

/// <summary>Puts rows in the order in which they were booked, and finds the balances before and after them.</summary>
internal sealed record RunningBalance(List<BalanceStep> Steps, BigInteger? Opening, BigInteger? Closing, int Breaks)
{
    public static RunningBalance Of(List<BalanceStep> steps)
    {
        List<BalanceStep> reversed = [.. Enumerable.Reverse(steps)];
        var (likely, other) = steps[0].Date > steps[^1].Date ? (reversed, steps) : (steps, reversed);

        // Some banks list the newest day first, but each day's rows oldest first.
        RunningBalance[] readings = [Follow(likely), Follow(ByDate(likely)), Follow(ByDate(other)), Follow(other)];
        var best = readings.MinBy(reading => reading.Breaks)!;

        // A payment and its return on a single day add up in either order, from different openings.
        var isInDoubt = steps.TrueForAll(step => step.Date == steps[0].Date && step.Line is not null)
            && readings.Any(reading => reading.Breaks == 0 && reading.Opening != best.Opening)
            && steps.Count(step => step.Balance is not null) > 1;

        return isInDoubt ? best with { Opening = null, Closing = null } : best;
    }

    private static List<BalanceStep> ByDate(List<BalanceStep> steps) => [.. steps.OrderBy(step => step.Date)];

    private static RunningBalance Follow(List<BalanceStep> steps)
    {
        BigInteger? opening = null, balance = null;
        var (sum, breaks) = (BigInteger.Zero, 0);
        foreach (var step in steps)
        {
            sum += step.Amount;
            balance += step.Amount;
            if (step.Balance is not { } stated)
                continue;

            breaks += balance is not null && balance != stated ? 1 : 0;
            opening ??= stated - sum;
            balance = stated;
        }

        return new(steps, opening, balance, breaks);
    }
}
