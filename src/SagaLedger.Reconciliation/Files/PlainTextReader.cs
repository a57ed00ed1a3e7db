namespace SagaLedger.Reconciliation.Files;

/// <summary>
/// Gives text whose lines all end in LF, without byte order marks or control characters such as NUL and Ctrl-Z.
/// It also bounds each piece (a line, a CSV row or an XML node), since parsers hold a whole piece in memory.
/// </summary>
internal sealed class PlainTextReader(TextReader source) : TextReader
{
    public const int MaxPieceCharacters = 1 << 20;
    public const int MaxTextLines = 10_000_000;

    private readonly char[] _buffer = new char[2_048];
    private int _next;
    private int _end;
    private int _lines = 1;
    private int _pieceLength;
    private int _pieceLine = 1;
    private bool _afterReturn;

    /// <summary>Whether the last character that was decoded ends a line.</summary>
    public bool EndsWithLineBreak { get; private set; }

    public void StartPiece() => (_pieceLength, _pieceLine) = (0, _lines);

    public override int Peek() => Fill() ? _buffer[_next] : -1;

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

        var taken = Take(Math.Min(buffer.Length, _end - _next));
        taken.CopyTo(buffer);
        return taken.Length;
    }

    public override string? ReadLine()
    {
        List<string>? parts = null;
        while (Fill())
        {
            if (_buffer.AsSpan(_next.._end).IndexOf('\n') is >= 0 and var length)
            {
                var last = Take(length + 1)[..^1].ToString();
                return parts is null ? last : string.Concat(parts) + last;
            }

            (parts ??= []).Add(Take(_end - _next).ToString());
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
        var taken = _buffer.AsSpan(_next, count);
        _next += count;
        _lines += taken.Count('\n');
        _pieceLength += count;
        if (_lines > MaxTextLines)
            throw new InvalidInputException($"The file has more than {MaxTextLines.Grouped()} lines of text.");

        if (_pieceLength > MaxPieceCharacters)
        {
            throw FileFault.At(
                _pieceLine, $"a line or a value near here is longer than {MaxPieceCharacters.Grouped()} characters");
        }

        return taken;
    }

    private bool Fill()
    {
        while (_next == _end)
        {
            var count = source.Read(_buffer);
            if (count == 0)
                return false;

            (_next, _end) = (0, 0);
            foreach (var character in _buffer.AsSpan(0, count))
            {
                if (character is '\r' || (character is '\n' && !_afterReturn))
                    _buffer[_end++] = '\n';
                else if (character is '\t' or (>= ' ' and not '\uFEFF' and < '\uFFFE'))
                    _buffer[_end++] = character;

                _afterReturn = character == '\r';
            }
        }

        EndsWithLineBreak = _buffer[_end - 1] == '\n';
        return true;
    }
}
