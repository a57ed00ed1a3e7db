using System.Numerics;

namespace SagaLedger.Reconciliation.Matching;

/// <param name="Names">Those of its references and words that name a transaction of the account.</param>
internal sealed record OpenLine(long Id, DateOnly Date, BigInteger Amount, string[] Names);

internal readonly record struct OpenTransaction(long Id, DateTime Timestamp, BigInteger Amount)
{
    public int Day => DateOnly.FromDateTime(Timestamp).DayNumber;
}

/// <summary>Open lines, and the open transactions that they may be.</summary>
/// <param name="Transactions">At least those that a line names, and those of its amount within the tolerance.</param>
/// <param name="Named">For each name, the account's transactions that have it, matched ones included.</param>
internal sealed record OpenSides(
    IReadOnlyList<OpenLine> Lines,
    IReadOnlyList<OpenTransaction> Transactions,
    IReadOnlyDictionary<string, long[]> Named,
    int ToleranceDays);
