using System.Text;
using System.Xml;

namespace SagaLedger.Reconciliation.Files.Camt;

/// <summary>Walks XML as a stream, by local names, with no DTD and with bounds on what the parser keeps.</summary>
internal sealed class XmlWalker : IDisposable
{
    private const int MaxNames = 10_000;
    private const int MaxNameLength = 1_000;

    private readonly PlainTextReader source;
    private readonly XmlReader xml;

    public XmlWalker(PlainTextReader text)
    {
        // XML allows nothing before its declaration, but saved files have blank lines there.
        var blankLines = 0;
        while (text.Peek() is >= 0 and var next && char.IsWhiteSpace((char)next))
            blankLines += text.Read() == '\n' ? 1 : 0;

        source = text;
        xml = XmlReader.Create(text, new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Prohibit,
            XmlResolver = null,
            // A business application header may stand beside the document, with no root above them.
            ConformanceLevel = ConformanceLevel.Fragment,
            CheckCharacters = false,
            NameTable = new BoundedNames(),
            LineNumberOffset = blankLines,
        });
    }

    public int Line => ((IXmlLineInfo)xml).LineNumber;

    /// <summary>The name of every element that is still to come.</summary>
    public IEnumerable<string> Elements()
    {
        while (Advance())
        {
            if (xml.NodeType == XmlNodeType.Element)
                yield return xml.LocalName;
            else if (xml is { NodeType: XmlNodeType.Text, Depth: 0 } && !string.IsNullOrWhiteSpace(xml.Value))
                throw FileFault.At(Line, "there is text outside the XML document");
        }
    }

    /// <summary>Stops on each child of the current element. What the caller does not read of one is skipped.</summary>
    public IEnumerable<string> Children() => Below(levels: 1);

    public IEnumerable<string> Descendants() => Below(Limits.Nesting);

    public string? Attribute(string name) => xml.GetAttribute(name)?.Trim();

    /// <summary>The text of the current element and all within it, so that a choice of Dt or DtTm reads alike.</summary>
    public string Text() => RawText().Trim();

    public string RawText()
    {
        if (xml.IsEmptyElement)
            return "";

        var (depth, first) = (xml.Depth, "");
        StringBuilder? all = null;
        while (Advance() && xml.Depth > depth)
        {
            // Spaces before the first text only indent it.
            var isSpace = xml.NodeType is XmlNodeType.Whitespace or XmlNodeType.SignificantWhitespace;
            if (!(xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA || (isSpace && first.Length > 0)))
                continue;

            if (first.Length == 0)
                first = xml.Value;
            else if ((all ??= new(first)).Append(xml.Value).Length > PlainTextReader.MaxPieceCharacters)
                throw FileFault.TooLong(Line, "a value", PlainTextReader.MaxPieceCharacters);
        }

        return all?.ToString() ?? first;
    }

    public void Dispose() => xml.Dispose();

    private IEnumerable<string> Below(int levels)
    {
        if (xml.IsEmptyElement)
            yield break;

        var depth = xml.Depth;
        while (Advance() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element && xml.Depth <= depth + levels)
                yield return xml.LocalName;
        }
    }

    private bool Advance()
    {
        source.StartPiece();
        var hasMore = xml.Read();
        return xml.Depth <= Limits.Nesting
            ? hasMore
            : throw FileFault.At(Line, $"elements are nested more than {Limits.Nesting} deep");
    }

    /// <summary>The parser keeps every distinct name until the end.</summary>
    private sealed class BoundedNames : NameTable
    {
        private int count;

        public override string Add(string key) => Get(key) ?? Counted(base.Add(key));

        public override string Add(char[] key, int start, int len) =>
            Get(key, start, len) ?? Counted(base.Add(key, start, len));

        private string Counted(string name) => ++count <= MaxNames && name.Length <= MaxNameLength
            ? name
            : throw new InvalidInputException(
                $"The XML has more than {MaxNames.Grouped()} different names, "
                + $"or one of more than {MaxNameLength.Grouped()} characters.");
    }
}
