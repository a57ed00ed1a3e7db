using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Verification;

/// <summary>
/// One snapshot of a stored ledger, beside an empty scratch copy that a replay of its log fills. Facts are loaded
/// from the copy, so nothing derived is trusted, and the replay need not fit in memory.
/// </summary>
public interface ILedgerAudit : IFactSource, IAsyncDisposable
{
    Ledger Ledger { get; }

    StoredHead Stored { get; }

    /// <exception cref="UnreadableLogException">A stored entry is not one.</exception>
    Task<IReadOnlyList<LogEntry>> ReadLogAsync(long afterId);

    Task<IReadOnlyList<LogBlock>> ReadBlocksAsync(long afterLogId);

    /// <param name="before">The head when the copy's positions were last written.</param>
    Task WriteCopyAsync(Head before, ChangeSet changes);

    /// <summary>
    /// Checks the stored rows by themselves, then against the copy. It reports the first fault of each kind.
    /// </summary>
    Task<IReadOnlyList<Finding>> CompareAsync();

    /// <summary>
    /// Makes every derived row equal to the copy's, and replaces the head's token. It needs the lock.
    /// </summary>
    /// <returns>The number of rows changed.</returns>
    Task<long> RepairAsync(Head head);
}

/// <param name="Record">The bad record, such as <c>log 17</c>.</param>
/// <param name="IsRepairable">Whether it is derived, and so can be rebuilt from the log.</param>
public sealed record Finding(string Record, string Problem, bool IsRepairable = false)
{
    public override string ToString() => $"{Record}: {Problem}";
}

public sealed class UnreadableLogException(long id, Exception cause) : Exception($"Log {id} cannot be read.", cause)
{
    public long Id { get; } = id;
}
