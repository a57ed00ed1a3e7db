namespace SagaLedger.Reconciliation.Matching;

/// <summary>The names that a bank's line may be giving to a transaction: its references, and its whole words.</summary>
internal static class LineNames
{
    /// <summary>The most words of a reference that is found in a text.</summary>
    private const int LongestPhrase = 6;

    /// <summary>Every name that <see cref="Named"/> may ask about.</summary>
    /// <param name="beginsPhrase">Whether some reference has this first word, and more after a space.</param>
    public static IEnumerable<string> Possible(
        IEnumerable<string> references, string text, Predicate<string> beginsPhrase)
    {
        var chunks = Chunks(text);
        var words = chunks.SelectMany(chunk => Pieces(chunk).Append(chunk).Append(Trim(chunk)));
        return references.Concat(words).Concat(Phrases(chunks, beginsPhrase).Select(phrase => phrase.Text));
    }

    /// <summary>The names that the line does give. Where a longer one is known, its parts do not count.</summary>
    public static string[] Named(
        IEnumerable<string> references, string text, Predicate<string> beginsPhrase, Func<string, bool> isKnown)
    {
        var chunks = Chunks(text);
        var phrases = Phrases(chunks, beginsPhrase).Where(phrase => isKnown(phrase.Text))
            .GroupBy(phrase => phrase.First, (_, fromOneWord) => fromOneWord.Last()).ToList();
        var inPhrase = phrases.SelectMany(phrase => Enumerable.Range(phrase.First, phrase.Words)).ToHashSet();

        var words = chunks.Where((_, index) => !inPhrase.Contains(index)).SelectMany(chunk =>
            isKnown(chunk) ? [chunk] : isKnown(Trim(chunk)) ? [Trim(chunk)] : Pieces(chunk).Where(isKnown));
        return [.. references.Where(isKnown).Concat(phrases.Select(phrase => phrase.Text)).Concat(words).Distinct()];
    }

    /// <summary>The words that another word follows, and that may therefore begin a phrase.</summary>
    public static IEnumerable<string> Leading(string text) => Chunks(text).SkipLast(1).Select(TrimStart);

    /// <summary>The text's words, without punctuation around them.</summary>
    public static IEnumerable<string> Words(string text) => Chunks(text).SelectMany(Pieces);

    private static string[] Chunks(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private static IEnumerable<(string Text, int First, int Words)> Phrases(string[] chunks, Predicate<string> begins)
    {
        for (var first = 0; first < chunks.Length - 1; first++)
        {
            if (!begins(TrimStart(chunks[first])))
                continue;

            for (var words = 2; words <= LongestPhrase && first + words <= chunks.Length; words++)
                yield return (Trim(string.Join(' ', chunks, first, words)), first, words);
        }
    }

    // "EREF+INV-1" and "/EREF/INV-1/" have the word INV-1. "INV-1-2", "INV-1.2" and "INV-1/2" do not.
    private static IEnumerable<string> Pieces(string chunk)
    {
        var start = 0;
        for (var at = 0; at <= chunk.Length; at++)
        {
            if (at < chunk.Length && Joins(chunk, at))
                continue;

            if (Trim(chunk[start..at]) is { Length: > 0 } piece)
                yield return piece;
            start = at + 1;
        }
    }

    private static bool Joins(string chunk, int at)
    {
        var precedesDigit = at > 0 && at + 1 < chunk.Length && char.IsAsciiDigit(chunk[at + 1]);
        return chunk[at] switch
        {
            '-' or '_' => true,
            '/' => precedesDigit && chunk[0] != '/',
            '.' or ',' or ':' => precedesDigit && char.IsAsciiDigit(chunk[at - 1]),
            var other => IsOfWord(other),
        };
    }

    private static bool IsOfWord(char character) =>
        char.IsLetterOrDigit(character) || char.IsSurrogate(character)
        || char.GetUnicodeCategory(character) == System.Globalization.UnicodeCategory.NonSpacingMark;

    private static string TrimStart(string text)
    {
        var start = 0;
        while (start < text.Length && !IsOfWord(text[start]))
            start++;
        return text[start..];
    }

    private static string Trim(string text)
    {
        var end = text.Length;
        while (end > 0 && !IsOfWord(text[end - 1]))
            end--;
        return TrimStart(text[..end]);
    }
}
