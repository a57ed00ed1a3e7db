namespace SagaLedger.Reconciliation.Files;

/// <summary>
/// Gives text whose lines all end in LF, without byte order marks or control characters such as NUL and Ctrl-Z.
/// It also bounds each piece (a line, a CSV row or an XML node), since parsers hold a whole piece in memory.
/// </summary>
internal sealed class PlainTextReader(TextReader source) : TextReader
{
    public const int MaxPieceCharacters = 1 << 20;
    public const int MaxTextLines = 10_000_000;

    private readonly char[] decoded = new char[2_048];
    private int next;
    private int end;
    private int lines = 1;
    private int pieceLength;
    private int pieceLine = 1;
    private bool afterReturn;

    /// <summary>Whether the last character that was decoded ends a line.</summary>
    public bool EndsWithLineBreak { get; private set; }

    public void StartPiece() => (pieceLength, pieceLine) = (0, lines);

    public override int Peek() => Fill() ? decoded[next] : -1;

    public override int Read()
    {
        Span<char> one = stackalloc char[1];
        return Read(one) == 0 ? -1 : one[0];
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (!Fill())
            return 0;

        var taken = Take(Math.Min(buffer.Length, end - next));
        taken.CopyTo(buffer);
        return taken.Length;
    }

    public override string? ReadLine()
    {
        List<string>? parts = null;
        while (Fill())
        {
            if (decoded.AsSpan(next..end).IndexOf('\n') is >= 0 and var length)
            {
                var last = Take(length + 1)[..^1].ToString();
                return parts is null ? last : string.Concat(parts) + last;
            }

            (parts ??= []).Add(Take(end - next).ToString());
        }

        return parts is null ? null : string.Concat(parts);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            source.Dispose();

        base.Dispose(disposing);
    }

    private ReadOnlySpan<char> Take(int count)
    {
        var taken = decoded.AsSpan(next, count);
        next += count;
        lines += taken.Count('\n');
        pieceLength += count;
        if (lines > MaxTextLines)
            throw new InvalidInputException($"The file has more than {MaxTextLines.Grouped()} lines of text.");

        if (pieceLength > MaxPieceCharacters)
            throw FileFault.TooLong(pieceLine, "a line or a value near here", MaxPieceCharacters);

        return taken;
    }

    private bool Fill()
    {
        while (next == end)
        {
            var count = source.Read(decoded);
            if (count == 0)
                return false;

            (next, end) = (0, 0);
            foreach (var character in decoded.AsSpan(0, count))
            {
                if (character is '\r' || (character is '\n' && !afterReturn))
                    decoded[end++] = '\n';
                else if (character is '\t' or (>= ' ' and not '\uFEFF' and < '\uFFFE'))
                    decoded[end++] = character;

                afterReturn = character == '\r';
            }
        }

        EndsWithLineBreak = decoded[end - 1] == '\n';
        return true;
    }
}
