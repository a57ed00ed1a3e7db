using System.IO.Compression;
using SagaLedger.Reconciliation.Files;

namespace SagaLedger.Hosting.Banks;

/// <summary>Takes in the bytes of a bank's file. Their encoding is for its reader to find.</summary>
internal static class BankFileInput
{
    public const int MostBytes = BankFile.MaxBytes;

    /// <summary>What a caller may say about a file.</summary>
    public static IReadOnlyList<(string Name, string Description)> Parameters => BankFileOptions.Names;

    public static InputTooLargeException TooLarge() => new("The file", MostBytes);

    /// <param name="length">If the sender has declared it.</param>
    /// <param name="onGrowth">Is told how many bytes are about to be held, and may refuse them.</param>
    public static async Task<ReadOnlyMemory<byte>> ReadAsync(
        Stream source, long? length, bool isGzipped = false, Action<long>? onGrowth = null)
    {
        if (length > MostBytes)
            throw TooLarge();

        await using var unzipped =
            isGzipped ? new GZipStream(source, CompressionMode.Decompress, leaveOpen: true) : null;

        // One byte more than is expected shows that the end has come.
        var (bytes, filled) = (Array.Empty<byte>(), 0);
        for (var room = (length ?? 16 << 10) + 1; filled == bytes.Length; room = Math.Min(2 * room, MostBytes + 1))
        {
            if (filled > MostBytes)
                throw TooLarge();

            onGrowth?.Invoke(room);
            Array.Resize(ref bytes, (int)room);
            filled += await FillAsync(unzipped ?? source, bytes.AsMemory(filled));
        }

        return bytes.AsMemory(0, filled);
    }

    private static async Task<int> FillAsync(Stream source, Memory<byte> room)
    {
        try
        {
            return await source.ReadAtLeastAsync(room, room.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException)
        {
            throw new InvalidInputException("The file is not valid gzip.");
        }
    }
}
