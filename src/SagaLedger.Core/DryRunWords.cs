using System.Text.RegularExpressions;

namespace SagaLedger.Core;

/// <summary>The names under which people ask for a dry run. Whatever carries one must not commit.</summary>
public static partial class DryRunWords
{
    private static readonly HashSet<string> Words =
    [
        "dry", "dryrun", "isdryrun", "dryrunmode", "preview", "simulate", "simulation", "validateonly", "checkonly",
        "whatif", "noop", "nocommit", "pretend",
    ];

    private static readonly string[] Prefixes = ["x", "formance", "sagaledger", "ledger"];

    /// <summary>In any case and with any punctuation, as a parameter, member, header, flag or variable.</summary>
    public static bool IsName(string name)
    {
        var word = Fold(name);
        foreach (var prefix in Prefixes)
            word = word.StartsWith(prefix, StringComparison.Ordinal) ? word[prefix.Length..] : word;

        return Words.Contains(word);
    }

    /// <summary>Whether a text has the one word that means nothing else, as <c>options[dryRun]</c> does.</summary>
    public static bool IsWithin(string text) => DryRun().IsMatch(text);

    /// <summary>What is left of a name without its case and punctuation.</summary>
    public static string Fold(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));

    // It must begin a word: a laundry run is none.
    [GeneratedRegex(@"((?<![A-Za-z])|(?<=[a-z])(?=D))(?i:dry[\W_]*run)")]
    private static partial Regex DryRun();
}
