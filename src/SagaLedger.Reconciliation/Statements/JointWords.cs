using SagaLedger.Reconciliation.Files;
using SagaLedger.Reconciliation.Matching;

namespace SagaLedger.Reconciliation.Statements;

/// <summary>What several statements say of one line, within the bounds that one file's line has.</summary>
internal static class JointWords
{
    // It keeps the end of one text and the start of the next from being read as one reference.
    private const string Separator = " | ";

    public static FileLine Of(IEnumerable<Sighting> ofOneLine) =>
        ofOneLine.OrderBy(seen => seen.Statement.Id).Select(seen => seen.Line).Distinct().Aggregate(Add);

    /// <returns>A line that equals the first, if the later one adds nothing.</returns>
    public static FileLine Add(FileLine line, FileLine later)
    {
        string[] references = [.. line.References.Union(later.References).Take(LineWords.MaxReferences)];
        return line with
        {
            References = references.Length > line.References.Count ? references : line.References,
            Text = Join(line.Text, later.Text),
        };
    }

    private static string Join(string text, string later)
    {
        var (words, laterWords) = (LineNames.Words(text).ToHashSet(), LineNames.Words(later).ToHashSet());
        if (laterWords.IsSubsetOf(words))
            return text;
        if (words.IsSubsetOf(laterWords) && later.Contains(text, StringComparison.Ordinal))
            return later;

        // It is cut between words, since a part of one could name the wrong transaction.
        var room = Math.Max(0, LineWords.MaxTextLength - text.Length - Separator.Length);
        var fitting = later.Length <= room ? later : later[..Math.Max(0, later.LastIndexOf(' ', room))];
        return LineNames.Words(fitting).All(words.Contains) ? text : text + Separator + fitting;
    }
}
