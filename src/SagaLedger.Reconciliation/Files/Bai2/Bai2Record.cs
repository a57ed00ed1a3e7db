using System.Text;

namespace SagaLedger.Reconciliation.Files.Bai2;

/// <summary>One record with its continuations (88), from which the fields are taken in order.</summary>
internal sealed class Bai2Record(string code, int line)
{
    private const int PrefixWidth = 3;

    private readonly List<string> parts = [];
    private int length;
    private int partIndex;
    private int position;

    public string Code => code;

    public int Line => line;

    public bool HasFields => partIndex < parts.Count;

    /// <summary>The records from the file header (01) on. What stands above that is a title.</summary>
    public static IEnumerable<Bai2Record> Of(FileText text)
    {
        Bai2Record? record = null;
        foreach (var (number, whole) in text.Lines())
        {
            var line = whole.TrimStart();
            var code = line is [>= '0' and <= '9', >= '0' and <= '9', ',', ..] ? line[..2] : null;
            if (record is null && code != "01")
                continue;

            if (code is "01" or "02" or "03" or "16" or "49" or "98" or "99")
            {
                if (record is not null)
                    yield return record;

                record = new(code, number);
            }
            else if (code != "88" && record!.Code != "16")
            {
                throw FileFault.At(number, $"{UserText.Quote(line)} is not a BAI2 record, or was cut short");
            }

            // A line break that a payer typed leaves a line of text without a record code.
            record!.Add(code == "88" || record.Line == number ? line[PrefixWidth..] : line);
        }

        if (record is not null)
            yield return record;
    }

    /// <returns>The next field, or nothing if the record has ended.</returns>
    public string Field()
    {
        if (!HasFields)
            return "";

        // Only a slash at the end of a line is a delimiter, since references have slashes too.
        var rest = parts[partIndex].AsSpan(position);
        var comma = rest.IndexOf(',');
        var field = comma >= 0 ? rest[..comma] : rest.TrimEnd().TrimEnd('/');
        var endsLine = comma < 0 || rest[(comma + 1)..].IsWhiteSpace();
        (partIndex, position) = endsLine ? (partIndex + 1, 0) : (partIndex, position + comma + 1);
        return field.Trim().ToString();
    }

    public void Skip(int fields)
    {
        for (var i = 0; i < fields && HasFields; i++)
            Field();
    }

    /// <summary>All that is left, commas included. A line that is full may end in the middle of a word.</summary>
    public string Text(int lineWidth)
    {
        var text = new StringBuilder();
        for (; HasFields; (partIndex, position) = (partIndex + 1, 0))
        {
            var part = parts[partIndex];
            if (part.Length + PrefixWidth == lineWidth && part is [.., not (' ' or '/')])
                text.Append(part.AsSpan(position));
            else
                text.Append(part.AsSpan(position).TrimEnd().TrimEnd('/')).Append(' ');
        }

        return text.ToString();
    }

    private void Add(string part)
    {
        length += part.Length + PrefixWidth;
        if (length > PlainTextReader.MaxPieceCharacters)
            throw FileFault.TooLong(line, "the record", PlainTextReader.MaxPieceCharacters);

        parts.Add(part);
    }
}
