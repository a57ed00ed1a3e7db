namespace SagaLedger.Engine.Verification;

/// <summary>
/// Checks the chained blocks of an ASYNC ledger as its log goes by. The newest entries may have none yet.
/// </summary>
internal sealed class BlockChecker(ILedgerAudit audit) : IDisposable
{
    private readonly BlockHasher hasher = new(previous: null);
    private readonly Queue<LogBlock> ahead = [];
    private long sealedThrough = -1;
    private bool hasMore = audit.Ledger.Features.HashLogs == HashMode.Async;

    public async Task<Finding?> CheckAsync(IReadOnlyList<LogEntry> entries)
    {
        foreach (var entry in entries)
        {
            if (await PeekAsync() is not { } block)
                return null;

            hasher.Add(entry);
            if (entry.Id < block.LastLogId)
                continue;

            var expected = hasher.Seal(sealedThrough, entry.Id);
            if (block.AfterLogId != sealedThrough || !block.Hash.AsSpan().SequenceEqual(expected.Hash))
                return new(Describe(block), "its hash does not match its logs and the block before it");

            sealedThrough = ahead.Dequeue().LastLogId;
        }

        return null;
    }

    public async Task<Finding?> FinishAsync() =>
        await PeekAsync() is { } block ? new(Describe(block), "it covers entries beyond the end of the log") : null;

    public void Dispose() => hasher.Dispose();

    private static string Describe(LogBlock block) => $"block of logs {block.AfterLogId + 1} to {block.LastLogId}";

    private async ValueTask<LogBlock?> PeekAsync()
    {
        if (ahead.Count == 0 && hasMore)
        {
            foreach (var block in await audit.ReadBlocksAsync(sealedThrough))
                ahead.Enqueue(block);

            hasMore = ahead.Count > 0;
        }

        return ahead.TryPeek(out var next) ? next : null;
    }
}
