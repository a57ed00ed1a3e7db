using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Puts rows in the order in which they were booked, and finds the balances before and after them.</summary>
/// <param name="Breaks">How many balances do not follow from the one before.</param>
internal sealed record RunningBalance(List<BalanceStep> Steps, BigInteger? Opening, BigInteger? Closing, int Breaks)
{
    public static RunningBalance Of(List<BalanceStep> steps)
    {
        List<BalanceStep> reversed = [.. Enumerable.Reverse(steps)];
        var isNewestFirst = steps[0].Date == steps[^1].Date
            ? steps[0].Summary?.Label == RowLabel.Closing || steps[^1].Summary?.Label == RowLabel.Opening
            : steps[0].Date > steps[^1].Date;

        var (likely, other) = isNewestFirst ? (reversed, steps) : (steps, reversed);

        // Some banks list the newest day first, but each day's rows oldest first.
        RunningBalance[] readings = [Follow(ByDate(likely)), Follow(likely), Follow(ByDate(other)), Follow(other)];
        var best = readings.MinBy(reading => reading.Breaks)!;
        if (best.Breaks > 0 && ByDaysClose(readings[0].Steps) is { } daily && daily.Breaks < best.Breaks)
            return daily;

        // A payment and its return on a single day add up in either order, from different openings.
        var isInDoubt = steps.TrueForAll(step => step.Date == steps[0].Date && step.Line is not null)
            && readings.Any(reading => reading.Breaks == 0 && reading.Opening != best.Opening)
            && steps.Count(step => step.Balance is not null) > 1;

        return isInDoubt ? best with { Opening = null, Closing = null } : best;
    }

    /// <summary>The balance after a step, which is null until a row has stated one.</summary>
    public static BigInteger? After(BalanceStep step, BigInteger? before) => step.Balance ?? before + step.Amount;

    private static List<BalanceStep> ByDate(List<BalanceStep> steps) => [.. steps.OrderBy(step => step.Date)];

    /// <returns>Null unless all the lines of each day have one balance, which may then be that day's close.</returns>
    private static RunningBalance? ByDaysClose(List<BalanceStep> steps)
    {
        var days = steps.Where(step => step is { Line: not null, Balance: not null }).GroupBy(step => step.Date).ToList();
        if (days.Exists(day => day.Any(step => step.Balance != day.First().Balance)))
            return null;

        var earlier = days.SelectMany(day => day.SkipLast(1)).Select(step => step.FileLine).ToHashSet();
        var reading = Follow(
            steps.ConvertAll(step => earlier.Contains(step.FileLine) ? step with { Balance = null } : step));

        // The first day has no balance before it, so it cannot show that this is what the column means.
        var isShown = steps[0].Line is null || days.Skip(1).Any(day => day.Count() > 1);
        return isShown ? reading : reading with { Opening = null };
    }

    private static RunningBalance Follow(List<BalanceStep> steps)
    {
        BigInteger? opening = null, balance = null;
        var (sum, breaks) = (BigInteger.Zero, 0);
        foreach (var step in steps)
        {
            sum += step.Amount;
            breaks += balance is not null && After(step, balance) != balance + step.Amount ? 1 : 0;
            opening ??= step.Balance - sum;
            balance = After(step, balance);
        }

        // A balance that was worked out from the lines alone would agree with them whatever they were.
        return new(
            steps,
            Reaches(steps[0], steps.Find(step => step.Balance is not null)) ? opening : null,
            Reaches(steps[^1], steps.FindLast(step => step.Balance is not null)) ? balance : null,
            breaks);
    }

    private static bool Reaches(BalanceStep end, BalanceStep? nearestBalance) =>
        ReferenceEquals(end, nearestBalance) || (nearestBalance?.Line is not null && nearestBalance.Date == end.Date);
}
