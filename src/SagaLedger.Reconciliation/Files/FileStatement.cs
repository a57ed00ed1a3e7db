using System.Numerics;

namespace SagaLedger.Reconciliation.Files;

/// <summary>One statement, as a bank's file gives it. Amounts are minor units, and money in is positive.</summary>
/// <param name="BankAccount">The bank's name for the account. A CSV file has none, unless the caller gave one.</param>
/// <param name="From">The first day that it covers. The opening balance stands at the start of that day.</param>
/// <param name="LastDay">The last day that it covers. The closing balance stands at the end of that day.</param>
/// <param name="Lines">Its booked entries, oldest first.</param>
public sealed record FileStatement(
    string? BankAccount,
    DateOnly From,
    DateOnly LastDay,
    BigInteger? Opening,
    BigInteger? Closing,
    IReadOnlyList<FileLine> Lines);

/// <param name="Date">The booking date, or else the value date.</param>
public sealed record FileLine(DateOnly Date, BigInteger Amount, IReadOnlyList<string> References, string Text);
