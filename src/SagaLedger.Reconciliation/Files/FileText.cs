using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace SagaLedger.Reconciliation.Files;

/// <summary>A file's bytes and their encoding. The text is decoded as it is read, and never held whole.</summary>
internal sealed partial class FileText(ArraySegment<byte> bytes, Encoding encoding)
{
    // UTF-32 comes first, since its byte order mark begins with that of UTF-16.
    private static readonly Encoding[] Marked =
        [Encoding.UTF32, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode];

    public static FileText Of(ReadOnlyMemory<byte> content, string? encodingName)
    {
        RefuseBinary(content.Span);
        var bytes = MemoryMarshal.TryGetArray(content, out var segment) ? segment : content.ToArray();
        var marked = Marked.FirstOrDefault(candidate => content.Span.StartsWith(candidate.Preamble));
        if (encodingName is null)
            return new(bytes, marked ?? Detect(content.Span));

        var asked = Find(encodingName) ?? throw new InvalidInputException(
            "encoding", $"{UserText.Quote(encodingName)} is not known; write a name such as utf-8 or windows-1250");

        if (marked is not null && !marked.WebName.StartsWith(asked.WebName, StringComparison.Ordinal))
            throw new InvalidInputException("encoding", $"the file's byte order mark says {marked.WebName}");

        if (asked.CodePage == Encoding.UTF8.CodePage && !Utf8.IsValid(content.Span))
            throw new InvalidInputException("encoding", "the file is not valid utf-8");

        return new(bytes, marked ?? asked);
    }

    public PlainTextReader Open() => new(new StreamReader(
        new MemoryStream(bytes.Array ?? [], bytes.Offset, bytes.Count, writable: false),
        encoding,
        detectEncodingFromByteOrderMarks: false));

    /// <summary>Enough of the text to tell its format.</summary>
    public string Start()
    {
        using var reader = Open();
        var start = new char[Math.Min(bytes.Count, 8_192)];
        return new(start, 0, reader.ReadBlock(start, 0, start.Length));
    }

    /// <summary>The lines that are not blank, each with its number.</summary>
    public IEnumerable<(int Number, string Text)> Lines()
    {
        using var reader = Open();
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            reader.StartPiece();
            if (!string.IsNullOrWhiteSpace(line))
                yield return (number, line);
        }
    }

    private static void RefuseBinary(ReadOnlySpan<byte> content)
    {
        var kind = content switch
        {
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..] => "a PDF document",
            [(byte)'P', (byte)'K', 3, 4, ..] => "a ZIP archive or an Excel workbook",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook",
            [0x1F, 0x8B, ..] => "compressed with gzip",
            _ => null,
        };

        if (kind is not null)
            throw new InvalidInputException($"The file is {kind}. Send a camt.053, MT940, BAI2 or CSV file.");
    }

    private static Encoding Detect(ReadOnlySpan<byte> content)
    {
        if (content is [not 0, 0, not 0, 0, ..])
            return Encoding.Unicode;

        if (content is [0, not 0, 0, not 0, ..])
            return Encoding.BigEndianUnicode;

        if (Utf8.IsValid(content))
            return Encoding.UTF8;

        // An editor saves XML in another encoding without changing its declaration, so the bytes count for more.
        var start = Encoding.Latin1.GetString(content[..Math.Min(content.Length, 200)]);
        var declared = Find(DeclaredEncoding().Match(start).Groups[1].Value);
        return declared is { IsSingleByte: true, WebName: not ("us-ascii" or "iso-8859-1") }
            ? declared
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }

    private static Encoding? Find(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    [GeneratedRegex("""\A\s*<\?xml[^>]*encoding=["']([\w-]+)""")]
    private static partial Regex DeclaredEncoding();
}
