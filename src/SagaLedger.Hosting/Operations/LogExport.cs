using System.Buffers;
using System.IO.Pipelines;

namespace SagaLedger.Hosting.Operations;

internal static class LogExport
{
    private const int FlushBytes = 64 << 10;

    /// <summary>Writes the log as it stands now, as JSON Lines, in flat memory. Writes may go on meanwhile.</summary>
    /// <returns>The number of entries.</returns>
    public static async Task<long> WriteAsync(
        OpenLedger ledger, PipeWriter output, IProgress<double>? progress, CancellationToken cancellation)
    {
        var (end, count) = ((await ledger.Stored.Transfers.ReadHeadAsync()).Head.LastLogId, 0L);
        var lines = new ArrayBufferWriter<byte>(2 * FlushBytes);
        await foreach (var entry in ledger.Stored.Log.StreamAsync(afterId: -1, end, cancellation))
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
}
