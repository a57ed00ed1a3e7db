using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Lets the running balance decide what a row's own cells leave open.</summary>
internal static class BalanceEvidence
{
    /// <summary>A minus on every debit means money out, unless the balance shows that the money came back.</summary>
    public static List<BalanceStep> SettleDebits(List<BalanceStep> steps) => !steps.Exists(step => step.IsSignedDebit)
        ? steps
        : Best(steps, steps.ConvertAll(step => step.IsSignedDebit ? step with { Amount = -step.Amount } : step)) ?? steps;

    /// <returns>Null if the balance does not show whether the amounts include their fees.</returns>
    public static List<BalanceStep>? SettleFees(List<BalanceStep> steps) => steps.TrueForAll(step => step.Fee.IsZero)
        ? null
        : Best(
            steps,
            steps.ConvertAll(step => step with { Amount = step.Amount - step.Fee }),
            steps.ConvertAll(step => step with { Amount = step.Amount + step.Fee }));

    /// <summary>Leaves out pending rows, unless they moved the balance and booked rows build on that.</summary>
    public static List<BalanceStep> SettlePending(List<BalanceStep> steps)
    {
        var booked = steps.FindAll(step => !step.IsPending);
        if (booked.Count == steps.Count || booked.Count == 0)
            return booked;

        HashSet<int> unmoved = [];
        BigInteger? balance = null;
        foreach (var step in RunningBalance.Of(steps).Steps)
        {
            if (step.IsPending && RunningBalance.After(step, balance) != balance + step.Amount)
                unmoved.Add(step.FileLine);

            balance = RunningBalance.After(step, balance);
        }

        var moved = steps.FindAll(step => !unmoved.Contains(step.FileLine));
        return RunningBalance.Of(moved).Breaks < RunningBalance.Of(booked).Breaks ? moved : booked;
    }

    /// <returns>The reading that the balance follows better than any other, if there is one.</returns>
    private static List<BalanceStep>? Best(params List<BalanceStep>[] readings)
    {
        var ranked = readings.Select(steps => (Steps: steps, RunningBalance.Of(steps).Breaks))
            .OrderBy(reading => reading.Breaks)
            .ToList();

        return ranked[0].Breaks < ranked[1].Breaks ? ranked[0].Steps : null;
    }
}
