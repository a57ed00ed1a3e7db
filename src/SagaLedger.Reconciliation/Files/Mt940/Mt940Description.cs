using System.Text;
using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Mt940;

/// <summary>Finds the references and text in :86:, which has numbered subfields, /CODE/ words or free text.</summary>
internal static partial class Mt940Description
{
    private const int LineWidth = 65;
    private const int TagWidth = 4;
    private const int SubfieldWidth = 27;

    /// <param name="isPadded">Whether the file has spaces at the ends of its lines that are not part of them.</param>
    public static void Read(List<string> lines, bool isPadded, LineWords words)
    {
        lines = isPadded ? [.. lines.Select(Unpad)] : lines;

        // Structured text wraps at any character, even inside a subfield's number.
        var joined = string.Concat(lines).Trim();
        if (SubfieldStart().Match(joined) is { Success: true } start)
            ReadSubfields(joined[(start.Length - 3)..], words);
        else if (joined.StartsWith('/') && CodeWord().IsMatch(joined))
            ReadCodeWords(joined, words);
        else
            ReadPurpose(Unwrap(lines), words);
    }

    // A line that is one short of full ended in a space of its own.
    private static string Unpad(string line, int index) =>
        line.TrimEnd() is var text && IsFull(text.Length + 1, index) ? text + " " : line.TrimEnd();

    // Banks differ in whether the tag counts towards the width of the first line.
    private static bool IsFull(int length, int index) =>
        length == LineWidth || (index == 0 && length == LineWidth - TagWidth);

    /// <summary>A full line may end in the middle of a word. A shorter one ends between words.</summary>
    private static string Unwrap(List<string> lines)
    {
        var width = lines.Count > 2 && lines[0].Length >= SubfieldWidth
            && lines[..^1].TrueForAll(line => line.Length == lines[0].Length)
                ? lines[0].Length
                : LineWidth;

        return string.Concat(
            lines.Select((line, index) => line.Length == width || IsFull(line.Length, index) ? line : line + " "));
    }

    private static void ReadSubfields(string text, LineWords words)
    {
        var (purpose, name) = (new StringBuilder(), new StringBuilder());
        var (postingText, isInReference, wasFull) = ("", false, false);
        foreach (var (number, value) in Subfields(text))
        {
            if (number is (>= 20 and <= 29) or (>= 60 and <= 65))
            {
                var tag = SepaTag().Match(value);
                var startsAnew = tag is { Success: true, Index: 0 };
                purpose.Append(startsAnew || !(wasFull || isInReference) ? " " : "").Append(value);
                isInReference = startsAnew ? IsReference(tag.Groups[1].ValueSpan) : isInReference;
                wasFull = value.Length == SubfieldWidth;
            }
            else if (number is 32 or 33)
            {
                name.Append(value).Append(value.Length == SubfieldWidth ? "" : " ");
            }
            else if (number == 0)
            {
                postingText = value;
            }
        }

        words.AddText(name.ToString());
        ReadPurpose(purpose.ToString(), words);
        words.AddText(postingText);
    }

    /// <param name="text">Starts with the separator, which is usually a question mark.</param>
    private static IEnumerable<(int Number, string Value)> Subfields(string text)
    {
        var start = 0;
        for (var i = 3; i <= text.Length; i++)
        {
            var isNumbered = text.AsSpan(i) is [_, >= '0' and <= '9', >= '0' and <= '9', ..];
            if (i < text.Length && !(isNumbered && text[i] == text[0]))
                continue;

            yield return (Days.Number(text.AsSpan(start + 1, 2)), text[(start + 3)..i]);
            start = i;
        }
    }

    private static void ReadPurpose(string text, LineWords words)
    {
        var parts = SepaTag().Split(text);
        words.AddText(parts[0]);
        for (var i = 1; i < parts.Length; i += 2)
            Add(parts[i], parts[i + 1], words);
    }

    private static void ReadCodeWords(string text, LineWords words)
    {
        var parts = CodeWord().Split(text);
        words.AddText(parts[0]);
        for (var i = 1; i < parts.Length; i += 2)
            Add(parts[i], parts[i + 1].Trim('/', ' '), words);
    }

    private static void Add(string code, string value, LineWords words)
    {
        if (IsReference(code))
            words.AddReference(value);

        // Free text may follow a reference with nothing to show where it starts, so such a value is text too.
        if (!IsReference(code) || value.AsSpan().Trim().Contains(' '))
            words.AddText(value);
    }

    private static bool IsReference(ReadOnlySpan<char> code) =>
        code is "EREF" or "KREF" or "MREF" or "PREF" or "IREF" or "MARF" or "CDTRREF" or "ROC" or "RFB" or "CUR" or "ISO";

    [GeneratedRegex(@"^(?:[0-9]{3}[?~<>^]|[?~])[0-9]{2}")]
    private static partial Regex SubfieldStart();

    [GeneratedRegex(@"(EREF|KREF|MREF|CRED|DEBT|SVWZ|ABWA|ABWE|COAM|OAMT|IBAN|BIC|MTLG(?=:))[+:]")]
    private static partial Regex SepaTag();

    [GeneratedRegex(
        "/(EREF|KREF|MREF|PREF|IREF|MARF|CDTRREF|CDTRREFTP|ROC|RFB|REMI|USTD|STRD|(?<=STRD/)(?:CUR|ISO)|NAME|BENM|ORDP"
        + "|CNTP|CSID|ADDR|ISDT|TRTP|TRCD|IBAN|BIC|PURP|RTRN|ULTC|ULTD|ULTB|OCMT|CHGS|EXCH|ISSR|ACCW)(?=/)")]
    private static partial Regex CodeWord();
}
