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
/// <param name="Signs">The sign of each of those transactions' amounts.</param>
internal sealed record OpenSides(
    IReadOnlyList<OpenLine> Lines,
    IReadOnlyList<OpenTransaction> Transactions,
    IReadOnlyDictionary<string, long[]> Named,
    IReadOnlyDictionary<long, int> Signs,
    int ToleranceDays)
{
    /// <summary>
    /// For each name that a line gives, with that line's sign, the transactions that the line says it is. A refund
    /// names the payment that it returns, so those of the opposite sign are left out.
    /// </summary>
    public ILookup<(string Name, int Sign), long> Claims() => Lines
        .SelectMany(line => line.Names, (line, name) => (Name: name, line.Amount.Sign)).Distinct()
        .SelectMany(claim => Named[claim.Name].Where(id => Signs[id] * claim.Sign >= 0), (claim, id) => (claim, id))
        .ToLookup(each => each.claim, each => each.id);
}
