using System.Buffers;
using System.Globalization;
using System.IO.Pipelines;
using System.Text;

namespace SagaLedger.Server.Listening;

/// <summary>The request line and the headers of an HTTP/1.0 request, as far as they say where it ends.</summary>
/// <param name="Length">Their bytes, without the empty line that follows.</param>
/// <param name="ContentLength">Null if none is declared.</param>
internal sealed record Http10Head(long Length, bool IsPostOrPut, long? ContentLength, bool IsKeptAlive)
{
    public bool LacksLength => IsPostOrPut && ContentLength is null;

    /// <summary>Waits for the next head, and leaves it unread.</summary>
    /// <returns>Null for anything but a plain HTTP/1.0 request. Kestrel is the judge of those.</returns>
    public static async Task<Http10Head?> PeekAsync(PipeReader input, int limit, CancellationToken cancellation)
    {
        while (true)
        {
            var result = await input.ReadAsync(cancellation);
            var bytes = result.Buffer;
            if (TryRead(bytes, out var head) || result.IsCompleted || bytes.Length > limit)
            {
                input.AdvanceTo(bytes.Start);
                return head;
            }

            input.AdvanceTo(bytes.Start, bytes.End);
        }
    }

    /// <returns>Whether there are enough bytes to tell.</returns>
    private static bool TryRead(ReadOnlySequence<byte> bytes, out Http10Head? head)
    {
        head = null;
        var reader = new SequenceReader<byte>(bytes);
        if (reader.TryPeek(out var first) && !char.IsAsciiLetter((char)first))
            return true;

        if (!reader.TryReadTo(out ReadOnlySpan<byte> requestLine, (byte)'\n'))
            return false;

        if (!requestLine.EndsWith(" HTTP/1.0\r"u8))
            return true;

        var isPostOrPut = requestLine.StartsWith("POST "u8) || requestLine.StartsWith("PUT "u8);
        var found = new Http10Head(reader.Consumed, isPostOrPut, ContentLength: null, IsKeptAlive: false);
        while (reader.TryReadTo(out ReadOnlySpan<byte> line, (byte)'\n'))
        {
            if (line is [(byte)'\r'])
            {
                head = found;
                return true;
            }

            if (found.With(line) is not { } longer)
                return true;

            found = longer;
        }

        return false;
    }

    /// <returns>Null if the header leaves any doubt about where the body ends.</returns>
    private Http10Head? With(ReadOnlySpan<byte> line)
    {
        var colon = line.IndexOf((byte)':');
        if (colon < 0 || Ascii.EqualsIgnoreCase(line[..colon], "Transfer-Encoding"u8))
            return null;

        var longer = this with { Length = Length + line.Length + 1 };
        var value = line[(colon + 1)..].Trim(" \t\r"u8);
        if (Ascii.EqualsIgnoreCase(line[..colon], "Connection"u8))
            return longer with { IsKeptAlive = !Ascii.EqualsIgnoreCase(value, "close"u8) };

        if (!Ascii.EqualsIgnoreCase(line[..colon], "Content-Length"u8))
            return longer;

        var isNumber = long.TryParse(value, NumberStyles.None, CultureInfo.InvariantCulture, out var declared);
        return isNumber && ContentLength is null ? longer with { ContentLength = declared } : null;
    }
}
