using System.Buffers;
using System.IO.Pipelines;
using SagaLedger.Engine.Verification;
using SagaLedger.Hosting.Formance;
using SagaLedger.Postgres.Following;

namespace SagaLedger.Hosting.Operations;

/// <summary>Reads, follows, exports, verifies and seals a ledger's log.</summary>
internal sealed class LedgerLog(StoredLedger stored)
{
    private const int FlushBytes = 64 << 10;

    /// <summary>The stored cursors of those who follow it.</summary>
    public FollowerQueries Followers => stored.Followers;

    public Task<Page<LogEntry>> ListAsync(Filter filter, LogType[] types, Sort sort, PageRequest request) =>
        ReadBudget.FitAsync(request, fitting => stored.Log.ListAsync(filter, types, sort, fitting));

    /// <summary>The entries after an id: so many, or fewer if they are large.</summary>
    public Task<List<LogEntry>> ReadPageAsync(long afterId, int rows) => stored.Log.ReadPageAsync(afterId, rows);

    public Task<LogRecords> ReadRecordsAsync(IEnumerable<LogEntry> entries) => LogRecords.LoadAsync(stored, entries);

    /// <summary>Writes the log as it stands now, as JSON Lines, in flat memory. Writes may go on meanwhile.</summary>
    /// <returns>The number of entries.</returns>
    public async Task<long> ExportAsync(PipeWriter output, IProgress<double>? progress, CancellationToken cancellation)
    {
        var (end, count) = (await ReadEndAsync(), 0L);
        var lines = new ArrayBufferWriter<byte>(2 * FlushBytes);
        await foreach (var entry in stored.Log.StreamAsync(afterId: -1, end, cancellation))
        {
            LogWriter.WriteEntry(lines, entry);
            lines.Write("\n"u8);
            count++;
            if (lines.WrittenCount < FlushBytes)
                continue;

            await output.WriteAsync(lines.WrittenMemory, cancellation);
            lines.ResetWrittenCount();
            progress?.Report((double)entry.Id / Math.Max(end, 1));
        }

        await output.WriteAsync(lines.WrittenMemory, cancellation);
        return count;
    }

    public Task<VerificationReport> VerifyAsync(
        bool repair, IProgress<double> progress, CancellationToken cancellation, Checkpoint? expecting = null) =>
        stored.AuditAsync(
            locked: repair, audit =>
                new Verifier(audit, progress) { Expecting = expecting }.RunAsync(repair, cancellation));

    /// <summary>Hashes in blocks the entries that no block has yet.</summary>
    public async Task SealAsync(int blockSize, CancellationToken cancellation)
    {
        var previous = await stored.Blocks.FindLastAsync();
        var (sealedThrough, end, size) = (previous?.LastLogId ?? -1, await ReadEndAsync(), 0);
        using var hasher = new BlockHasher(previous);
        await foreach (var entry in stored.Log.StreamAsync(sealedThrough, end, cancellation))
        {
            hasher.Add(entry);
            if (++size < blockSize && entry.Id < end)
                continue;

            if (!await stored.Blocks.AppendAsync(hasher.Seal(sealedThrough, entry.Id)))
                return;

            (sealedThrough, size) = (entry.Id, 0);
        }
    }

    private async Task<long> ReadEndAsync() => (await stored.Transfers.ReadHeadAsync()).Head.LastLogId;
}
