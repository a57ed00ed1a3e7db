using System.Numerics;

namespace SagaLedger.Reconciliation.Matching;

/// <summary>
/// A match that someone removed. None of its lines is matched to one of its transactions automatically.
/// </summary>
/// <param name="DeletedLines">
/// Those of its lines whose statement is deleted. They come back under new ids, perhaps in another format's words.
/// </param>
internal sealed record RemovedMatch(
    long[] TransactionIds, HashSet<long> LineIds, HashSet<(DateOnly Date, BigInteger Amount)> DeletedLines)
{
    public bool Had(OpenLine line) => LineIds.Contains(line.Id) || DeletedLines.Contains((line.Date, line.Amount));
}
