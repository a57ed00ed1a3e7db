using System.Buffers;
using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;
using System.Text.Unicode;

namespace SagaLedger.Hosting.Input;

/// <summary>Input that passes a limit on its size.</summary>
internal sealed class InputTooLargeException(string message, string code = ErrorCodes.Validation) : Exception(message)
{
    public InputTooLargeException(string what, int bytes)
        : this($"{what} is larger than the limit of {(bytes >= 1 << 20 ? $"{bytes >> 20} MiB" : $"{bytes >> 10} KiB")}")
    {
    }

    public string Code { get; } = code;
}

/// <summary>
/// The one place where bytes from outside become UTF-8: bodies, messages and files. It undoes what editors and
/// shells do to text (gzip, a byte-order mark, UTF-16 and UTF-32) and honours a declared charset, but never guesses.
/// </summary>
internal static class TextInput
{
    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    // UTF-32 comes first, since its little-endian mark begins with UTF-16's.
    private static readonly Encoding[] Marked =
    [
        new UTF32Encoding(bigEndian: false, true, true),
        new UTF32Encoding(bigEndian: true, true, true),
        new UTF8Encoding(true, true),
        new UnicodeEncoding(bigEndian: false, true, true),
        new UnicodeEncoding(bigEndian: true, true, true),
    ];

    /// <param name="what">Names the input in errors, such as "the request body".</param>
    /// <param name="onGrowth">Is told how many bytes are held so far, and may refuse them.</param>
    public static async ValueTask<ReadOnlyMemory<byte>> ReadAllAsync(
        PipeReader source, string what, int limit, string? charset = null, Action<long>? onGrowth = null)
    {
        var text = await OpenAsync(source, what, charset);
        while (true)
        {
            var result = await ReadAsync(text, what);
            var length = result.Buffer.Length;
            if (length > limit)
            {
                text.AdvanceTo(result.Buffer.End);
                throw new InputTooLargeException(what, limit);
            }

            if (result.IsCompleted)
            {
                var bytes = result.Buffer.ToArray();
                text.AdvanceTo(result.Buffer.End);
                onGrowth?.Invoke(length);
                return RequireUtf8(bytes, what);
            }

            text.AdvanceTo(result.Buffer.Start, result.Buffer.End);
            onGrowth?.Invoke(length);
        }
    }

    public static async Task<string> ReadFileAsync(string path, int limit)
    {
        await using var file = path == "-" ? System.Console.OpenStandardInput() : File.OpenRead(path);
        return Encoding.UTF8.GetString((await ReadAllAsync(PipeReader.Create(file), path, limit)).Span);
    }

    /// <summary>
    /// The input as a stream of UTF-8. Read it with <see cref="ReadAsync"/>, and check it with
    /// <see cref="RequireUtf8"/>.
    /// </summary>
    public static async ValueTask<PipeReader> OpenAsync(PipeReader source, string what, string? charset = null)
    {
        var start = await PeekAsync(source, what);
        if (start is [0x1f, 0x8b, ..])
        {
            source = Buffered(new GZipStream(source.AsStream(), CompressionMode.Decompress));
            start = await PeekAsync(source, what);
        }

        var marked = Array.Find(Marked, candidate => start.AsSpan().StartsWith(candidate.Preamble));
        if (marked is not null)
            source.AdvanceTo(
                (await source.ReadAtLeastAsync(marked.Preamble.Length)).Buffer.GetPosition(marked.Preamble.Length));

        // Our texts begin with an ASCII character, which UTF-16 pads with a zero byte.
        var encoding = marked ?? start switch
        {
            [not 0, 0, not 0, 0] => Marked[3],
            [0, not 0, 0, not 0] => Marked[4],
            _ => Declared(charset, what),
        };

        return encoding is UTF8Encoding
            ? source
            : Buffered(Encoding.CreateTranscodingStream(source.AsStream(), encoding, StrictUtf8));
    }

    public static async ValueTask<ReadResult> ReadAsync(PipeReader text, string what, int atLeast = 0)
    {
        try
        {
            return await (atLeast == 0 ? text.ReadAsync() : text.ReadAtLeastAsync(atLeast));
        }
        catch (InvalidDataException)
        {
            throw new InvalidInputException($"{what} is not valid gzip");
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidInputException($"{what} has bytes that are not valid in its encoding");
        }
    }

    public static ReadOnlyMemory<byte> RequireUtf8(ReadOnlyMemory<byte> bytes, string what)
    {
        if (Utf8.IsValid(bytes.Span))
            return bytes;

        var valid = 0;
        while (Rune.DecodeFromUtf8(bytes.Span[valid..], out _, out var length) == OperationStatus.Done)
            valid += length;

        throw new InvalidInputException(
            $"{what} is not UTF-8: it has the byte 0x{bytes.Span[valid]:X2} at offset {valid}. Save it as UTF-8.");
    }

    private static PipeReader Buffered(Stream stream) => PipeReader.Create(stream, new(bufferSize: 64 << 10));

    private static async ValueTask<byte[]> PeekAsync(PipeReader source, string what)
    {
        var buffer = (await ReadAsync(source, what, atLeast: 4)).Buffer;
        var start = buffer.Slice(0, Math.Min(4, buffer.Length)).ToArray();
        source.AdvanceTo(buffer.Start);
        return start;
    }

    private static Encoding Declared(string? charset, string what)
    {
        if (charset is null or "" || charset.Trim('"').ToUpperInvariant() is "UTF-8" or "UTF8" or "US-ASCII")
            return StrictUtf8;

        try
        {
            var (name, encoder, decoder) =
                (charset.Trim('"'), EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
            return CodePagesEncodingProvider.Instance.GetEncoding(name, encoder, decoder)
                ?? Encoding.GetEncoding(name, encoder, decoder);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            throw new InvalidInputException(
                $"{what} declares the charset {UserText.Quote(charset)}, which is not known");
        }
    }
}
