using System.Text;
using System.Xml;

namespace SagaLedger.Reconciliation.Files.Camt;

/// <summary>Walks XML as a stream, by local names, with no DTD and with bounds on what the parser keeps.</summary>
internal sealed class XmlWalker : IDisposable
{
    private const int MaxNames = 10_000;
    private const int MaxNameLength = 1_000;

    private readonly PlainTextReader _text;
    private readonly XmlReader _xml;

    public XmlWalker(PlainTextReader text)
    {
        // XML allows nothing before its declaration, but saved files have blank lines there.
        var blankLines = 0;
        while (text.Peek() is >= 0 and var next && char.IsWhiteSpace((char)next))
            blankLines += text.Read() == '\n' ? 1 : 0;

        _text = text;
        _xml = XmlReader.Create(text, new XmlReaderSettings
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

    public int Line => ((IXmlLineInfo)_xml).LineNumber;

    /// <summary>The name of every element that is still to come.</summary>
    public IEnumerable<string> Elements()
    {
        while (Advance())
        {
            if (_xml.NodeType == XmlNodeType.Element)
                yield return _xml.LocalName;
            else if (_xml is { NodeType: XmlNodeType.Text, Depth: 0 } && !string.IsNullOrWhiteSpace(_xml.Value))
                throw FileFault.At(Line, "there is text outside the XML document");
        }
    }

    /// <summary>Stops on each child of the current element. What the caller does not read of one is skipped.</summary>
    public IEnumerable<string> Children() => Below(levels: 1);

    public IEnumerable<string> Descendants() => Below(Limits.Nesting);

    public string? Attribute(string name) => _xml.GetAttribute(name)?.Trim();

    /// <summary>The text of the current element and all within it, so that a choice of Dt or DtTm reads alike.</summary>
    public string Text() => RawText().Trim();

    public string RawText()
    {
        if (_xml.IsEmptyElement)
            return "";

        var (depth, first) = (_xml.Depth, "");
        StringBuilder? all = null;
        while (Advance() && _xml.Depth > depth)
        {
            if (_xml.NodeType is not (XmlNodeType.Text or XmlNodeType.CDATA))
                continue;

            if (first.Length == 0)
                first = _xml.Value;
            else if ((all ??= new(first)).Append(_xml.Value).Length > PlainTextReader.MaxPieceCharacters)
                throw FileFault.At(Line, $"a value is longer than {PlainTextReader.MaxPieceCharacters.Grouped()} characters");
        }

        return all?.ToString() ?? first;
    }

    public void Dispose() => _xml.Dispose();

    private IEnumerable<string> Below(int levels)
    {
        if (_xml.IsEmptyElement)
            yield break;

        var depth = _xml.Depth;
        while (Advance() && _xml.Depth > depth)
        {
            if (_xml.NodeType == XmlNodeType.Element && _xml.Depth <= depth + levels)
                yield return _xml.LocalName;
        }
    }

    private bool Advance()
    {
        _text.StartPiece();
        var hasMore = _xml.Read();
        return _xml.Depth <= Limits.Nesting
            ? hasMore
            : throw FileFault.At(Line, $"elements are nested more than {Limits.Nesting} deep");
    }

    /// <summary>The parser keeps every distinct name until the end.</summary>
    private sealed class BoundedNames : NameTable
    {
        private int _count;

        public override string Add(string key) => Get(key) ?? Counted(base.Add(key));

        public override string Add(char[] key, int start, int len) =>
            Get(key, start, len) ?? Counted(base.Add(key, start, len));

        private string Counted(string name) => ++_count <= MaxNames && name.Length <= MaxNameLength
            ? name
            : throw new InvalidInputException(
                $"The XML has more than {MaxNames.Grouped()} different names, "
                + $"or one of more than {MaxNameLength.Grouped()} characters.");
    }
}
