using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Mt940;

/// <param name="Lines">What follows the tag, and the lines that continue it.</param>
internal sealed record Mt940Field(string Tag, int Line, List<string> Lines)
{
    public string First => Lines[0].Trim();
}

/// <summary>Splits MT940 into its fields, and leaves out SWIFT's blocks and the headers that banks add.</summary>
internal static partial class Mt940Fields
{
    private const int MaxFieldLines = 1_000;

    public static IEnumerable<Mt940Field> Of(FileText text)
    {
        Mt940Field? field = null;
        var (isInBlock, last) = (false, 0);
        foreach (var (number, whole) in LinesOf(text))
        {
            var line = whole;
            last = number;
            if (IsEnvelope(line))
            {
                if (field is not null)
                    yield return field;

                field = null;
                var body = line.IndexOf("{4:", StringComparison.Ordinal);
                isInBlock = body >= 0 || line.Contains("{1:", StringComparison.Ordinal);
                line = body >= 0 ? line[(body + 3)..] : "";
            }

            if (line.AsSpan().TrimStart() is [':', ..] && Tag().Match(line) is { Success: true } tag)
            {
                if (field is not null)
                    yield return field;

                field = new(tag.Groups[1].Value, number, [line[tag.Length..]]);
            }
            else if (field is not null)
            {
                field.Lines.Add(line);
                if (field.Lines.Count > MaxFieldLines)
                    throw FileFault.At(field.Line, $":{field.Tag}: has more than {MaxFieldLines.Grouped()} lines");
            }
        }

        if (isInBlock)
            throw FileFault.CutShort(last, "a SWIFT message does not end with -}");

        if (field is not null)
            yield return field;
    }

    // Some banks write @@ in place of each line break. In other files, it is only text.
    private static IEnumerable<(int Number, string Text)> LinesOf(FileText text) =>
        text.Start().Contains("@@:25", StringComparison.Ordinal)
            ? text.Lines().SelectMany(line => line.Text.Split("@@")
                .Where(part => !string.IsNullOrWhiteSpace(part))
                .Select(part => (line.Number, part)))
            : text.Lines();

    private static bool IsEnvelope(string line) => line.AsSpan().TrimStart()
        is ['-', '}', ..] or ['}', ..] or ['{', '1' or '4', ':', ..] or ['$', '{', ..];

    // Only the format's own tags count, since wrapped text may start a line with a time such as :45:00.
    [GeneratedRegex(@"^\s*:(20|21|25P?|28C?|60[FM]?|61|62[FM]?|64|65|86|NS|13D|34F|90[CD]):")]
    private static partial Regex Tag();
}
