using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>A dated row, as it bears on the balance.</summary>
/// <param name="FileLine">The line of the file that it is on.</param>
/// <param name="Line">Null for a row that only states a balance.</param>
/// <param name="Amount">In minor units, as is the balance after it.</param>
internal sealed record BalanceStep(int FileLine, DateOnly Date, DraftLine? Line, BigInteger Amount, BigInteger? Balance)
{
    /// <summary>What the row's words would make it, if it is no payment.</summary>
    public SummaryWords? Summary { get; init; }

    public bool IsPending { get; init; }

    /// <summary>The fee that is written beside the amount, which may or may not include it.</summary>
    public BigInteger Fee { get; init; }

    /// <summary>Whether the amount is from a column of debits that all have a minus.</summary>
    public bool IsSignedDebit { get; init; }

    public BalanceStep AsBalance() => this with { Line = null, Amount = 0, Balance = Balance ?? Amount };
}

/// <param name="IsPlain">Whether the words say no more than the label, and are not a firm's name as well.</param>
/// <param name="IsVouchedFor">Whether the row's status or the caller says that it is booked.</param>
internal sealed record SummaryWords(RowLabel Label, string Words, bool IsPlain, bool IsVouchedFor);
