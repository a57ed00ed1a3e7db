using System.Buffers;
using System.Security.Cryptography;

namespace SagaLedger.Core.History;

/// <summary>
/// A run of log entries, hashed together and chained to the run before, when <c>HASH_LOGS</c> is ASYNC.
/// </summary>
/// <param name="AfterLogId">The last log id of the block before; -1 for the first.</param>
public sealed record LogBlock(long AfterLogId, long LastLogId, byte[] Hash);

/// <summary>Hashes one block as its entries go by, as Formance does.</summary>
public sealed class BlockHasher : IDisposable
{
    private readonly IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
    private readonly ArrayBufferWriter<byte> buffer = new();

    public BlockHasher(LogBlock? previous) => StartAfter(previous);

    public void Add(LogEntry entry)
    {
        var text = new CanonicalWriter(buffer).Raw(entry.Event.Type.Name());
        LogHash.WriteDataEscaped(text, entry);
        text.Raw(Timestamps.Write(entry.Date).AsSpan()[..^1]).Raw(entry.Key).Number(entry.Id);
        hash.AppendData(buffer.WrittenSpan);
        buffer.ResetWrittenCount();
    }

    /// <summary>Ends the block, and starts the next.</summary>
    public LogBlock Seal(long afterLogId, long lastLogId)
    {
        var block = new LogBlock(afterLogId, lastLogId, hash.GetHashAndReset());
        StartAfter(block);
        return block;
    }

    public void Dispose() => hash.Dispose();

    private void StartAfter(LogBlock? previous) =>
        new CanonicalWriter(buffer).Raw(@"\x"u8).Raw(Convert.ToHexStringLower(previous?.Hash ?? []));
}
