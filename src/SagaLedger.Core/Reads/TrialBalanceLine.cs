namespace SagaLedger.Core.Reads;

/// <summary>Which trial balance to give.</summary>
/// <param name="Depth">Accounts that share this many first segments are one group.</param>
/// <param name="Accounts">Only these accounts count; null for all.</param>
public sealed record TrialBalanceTerms(Period Period, Asset? Asset, int Depth, AddressPattern? Accounts);

/// <summary>What a period did in one asset. A debit leaves an account, and a credit enters it.</summary>
public readonly record struct PeriodFigures(Asset Asset, Amount Opening, Amount Debits, Amount Credits)
{
    public Amount Closing => Opening - Debits + Credits;

    public PeriodFigures Plus(PeriodFigures other) =>
        new(Asset, Opening + other.Opening, Debits + other.Debits, Credits + other.Credits);
}

/// <param name="Account">An address, or the first segments that a group's addresses share.</param>
/// <param name="IsGroup">Whether it sums any account with a longer address.</param>
public sealed record TrialBalanceLine(string Account, bool IsGroup, PeriodFigures Figures);
