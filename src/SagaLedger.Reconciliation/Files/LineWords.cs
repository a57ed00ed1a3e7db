using System.Collections.Frozen;
using System.Text;

namespace SagaLedger.Reconciliation.Files;

/// <summary>Collects the references and the text of one line, within bounds and fit to be stored.</summary>
internal sealed class LineWords
{
    public const int MaxReferences = 50;
    public const int MaxReferenceLength = 255;
    public const int MaxTextLength = 2_000;

    // What banks write where there is no reference, or where the reference follows in the text.
    private static readonly FrozenSet<string> Placeholders = FrozenSet.Create(
        StringComparer.OrdinalIgnoreCase,
        "NONREF", "NOREF", "NOTPROVIDED", "NOT PROVIDED", "N/A", "EREF", "EREF+", "KREF", "KREF+", "PREF", "MARF");

    private readonly List<string> references = [];
    private readonly StringBuilder allText = new();
    private string? lastText;
    private bool isFull;

    /// <summary>Makes each run of spaces and control characters one space, and drops NUL and lone surrogates.</summary>
    public static string Clean(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~') && !text.Contains("  ", StringComparison.Ordinal))
            return text.Trim();

        var clean = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            if (char.IsSurrogatePair(text, i))
                clean.Append(text, i++, 2);
            else if (text[i] == '\0' || char.IsSurrogate(text[i]))
                continue;
            else if (!char.IsWhiteSpace(text[i]) && !char.IsControl(text[i]))
                clean.Append(text[i]);
            else if (clean is [.., not ' '])
                clean.Append(' ');
        }

        return clean.ToString().TrimEnd();
    }

    public static bool IsPlaceholder(string text) => Placeholders.Contains(text);

    /// <summary>A reference that is too long is left out, since a part of it could match the wrong payment.</summary>
    public void AddReference(string text)
    {
        if (references.Count == MaxReferences)
            return;

        var reference = Clean(text);
        var saysNothing = !reference.AsSpan().ContainsAnyExcept('0', '-') || IsPlaceholder(reference);
        if (!saysNothing && reference.Length <= MaxReferenceLength && !references.Contains(reference))
            references.Add(reference);
    }

    /// <summary>Text that is too long is cut between words, for the same reason.</summary>
    public void AddText(string text)
    {
        if (isFull || Clean(text) is not { Length: > 0 } words || words == lastText)
            return;

        lastText = words;
        allText.Append(allText.Length == 0 ? "" : " ");
        var room = MaxTextLength - allText.Length;
        isFull = words.Length >= room;
        allText.Append(words, 0, words.Length <= room ? words.Length : Math.Max(0, words.LastIndexOf(' ', room)));
    }

    public DraftLine ToLine(DateOnly date, Figure amount) =>
        new(date, amount, references.ToArray(), allText.ToString().TrimEnd());
}
