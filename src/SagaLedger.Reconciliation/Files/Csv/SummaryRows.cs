using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Tells dated totals and balances from payments that have the same words, or refuses to.</summary>
internal sealed class SummaryRows
{
    private readonly List<BalanceStep> ordered;
    private readonly BigInteger?[] balancesAfter;
    private readonly (int First, int Last) payments;
    private readonly (int First, int Last) paymentFileLines;
    private readonly bool allHaveBalances;
    private readonly Sums whole = new();
    private Sums section = new();
    private BigInteger? balance;

    private SummaryRows(List<BalanceStep> steps)
    {
        ordered = RunningBalance.Of(steps).Steps;
        payments = (ordered.FindIndex(IsPayment), ordered.FindLastIndex(IsPayment));
        paymentFileLines = (steps.Find(IsPayment)?.FileLine ?? 0, steps.FindLast(IsPayment)?.FileLine ?? 0);
        allHaveBalances = payments.First >= 0 && steps.Where(IsPayment).All(step => step.Balance is not null);
        foreach (var step in steps.Where(IsPayment))
            whole.Add(step.Amount);

        balancesAfter = [.. ordered.Select(step => step.Balance)];
        for (var i = ordered.Count - 2; i >= 0; i--)
            balancesAfter[i] ??= IsInQuestion(ordered[i + 1]) ? null : balancesAfter[i + 1] - ordered[i + 1].Amount;
    }

    private enum Verdict
    {
        Payment,
        Balance,
        Total,
        InDoubt,
    }

    /// <returns>The steps without totals, and with the rows that state a balance as no lines.</returns>
    public static List<BalanceStep> Settle(List<BalanceStep> steps)
    {
        if (!steps.Exists(IsInQuestion))
            return steps;

        var verdicts = new SummaryRows(steps).Judge();
        return
        [
            .. steps.Where(step => verdicts.GetValueOrDefault(step.FileLine) != Verdict.Total)
                .Select(step => verdicts.GetValueOrDefault(step.FileLine) == Verdict.Balance ? step.AsBalance() : step),
        ];
    }

    private static bool IsPayment(BalanceStep step) => step is { Line: not null, Summary: null };

    private static bool IsInQuestion(BalanceStep step) => step is { Line: not null, Summary: not null };

    private Dictionary<int, Verdict> Judge()
    {
        Dictionary<int, Verdict> verdicts = [];
        foreach (var (index, step) in ordered.Index())
        {
            var verdict = IsInQuestion(step) ? verdicts[step.FileLine] = Judge(step, index) : Verdict.Payment;
            if (verdict == Verdict.Total)
            {
                section = new();
                continue;
            }

            balance = RunningBalance.After(verdict == Verdict.Balance ? step.AsBalance() : step, balance);
            if (verdict == Verdict.Payment && step.Line is not null)
                section.Add(step.Amount);

            if (verdict == Verdict.Payment && IsInQuestion(step))
                whole.Add(step.Amount);
        }

        return verdicts;
    }

    private Verdict Judge(BalanceStep step, int index)
    {
        var moved = balancesAfter[index] - balance;
        if (moved == step.Amount && !step.Amount.IsZero)
            return Verdict.Payment;

        var words = step.Summary!;
        var verdict = words.Label == RowLabel.Total ? JudgeTotal(step, index, moved) : JudgeBalance(step, index, moved);
        return verdict != Verdict.InDoubt ? verdict : words.IsVouchedFor ? Verdict.Payment : throw FileFault.At(
            step.FileLine,
            $"{UserText.Quote(words.Words)} may be a payment or a summary, and the other rows do not show which; "
            + "if every row is a booked payment, give statusColumn as none, or else remove the row");
    }

    private Verdict JudgeTotal(BalanceStep step, int index, BigInteger? moved)
    {
        var isAtEnd = index < payments.First || index > payments.Last
            || step.FileLine < paymentFileLines.First || step.FileLine > paymentFileLines.Last;

        var isPlain = step.Summary!.IsPlain;
        var standsApart = moved == 0 || (allHaveBalances && step.Balance is null);
        var linesSummed = Math.Max(section.LinesThatGive(step.Amount), isAtEnd ? whole.LinesThatGive(step.Amount) : 0);
        if (linesSummed > 0)
            return standsApart || (isAtEnd && linesSummed > 1) ? Verdict.Total : Verdict.InDoubt;

        if (isPlain && step.Amount == balance && (step.Balance ?? balance) == balance)
            return Verdict.Balance;

        var hasOwnBalance = step.Balance is not null && step.Balance != step.Amount;
        return standsApart || (isPlain && isAtEnd && !hasOwnBalance) ? Verdict.InDoubt : Verdict.Payment;
    }

    private Verdict JudgeBalance(BalanceStep step, int index, BigInteger? moved)
    {
        var stated = step.Balance ?? step.Amount;
        if (stated == balance || (step.Amount.IsZero && step.Balance is not null))
            return Verdict.Balance;

        if (stated != step.Amount)
            return moved is null ? Verdict.Payment : Verdict.InDoubt;

        var isInPlace = step.Summary!.Label == RowLabel.Opening
            ? balance is null && (payments.First < 0 || index < payments.First)
            : index > payments.Last;

        if (step.Summary.IsPlain)
            return isInPlace ? Verdict.Balance : Verdict.InDoubt;

        return isInPlace || moved is not null ? Verdict.InDoubt : Verdict.Payment;
    }

    /// <summary>What a total may be the total of: money in, money out, or both.</summary>
    private sealed class Sums
    {
        private (BigInteger Sum, int Lines) credits;
        private (BigInteger Sum, int Lines) debits;

        public void Add(BigInteger amount)
        {
            ref var side = ref amount.Sign < 0 ? ref debits : ref credits;
            side = (side.Sum + amount, side.Lines + 1);
        }

        // Money out may be totalled without its minus.
        public int LinesThatGive(BigInteger total) =>
            total == credits.Sum + debits.Sum ? credits.Lines + debits.Lines
            : total == credits.Sum ? credits.Lines
            : BigInteger.Abs(total) == -debits.Sum ? debits.Lines
            : 0;
    }
}
