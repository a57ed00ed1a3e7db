using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace SagaLedger.Server.Access;

/// <summary>An API key. Only its hash is kept, which also gives every comparison the same length.</summary>
public sealed partial class ApiKey
{
    private const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    private readonly byte[] hash;
    private readonly Caller holder;

    private ApiKey(string key, Caller holder) => (hash, this.holder) = (Hash(key), holder);

    /// <summary>
    /// Reads entries such as <c>KEY:write name=payments ledger=eu</c>, separated by commas or lines, or as a
    /// spreadsheet saves them. An error gives an entry's number and none of its text, since any part of a mistyped one
    /// may be the key.
    /// </summary>
    public static IReadOnlyList<ApiKey> ParseAll(string text)
    {
        var lines = text.TrimEnd('\x1a').ReplaceLineEndings("\n").Split('\n', Tidy)
            .Where(line => !line.TrimStart('"').StartsWith('#'));
        var entries = lines.SelectMany(line => Separator().Split(Unquote(line)))
            .Select(entry => Unquote(entry.Trim())).Where(entry => entry.Trim(';', '\t') != "");
        var keys = entries.Select((entry, index) => Parse(entry, $"key number {index + 1}")).ToList();

        // An emptied file must not switch authentication off.
        if (keys is [])
            throw new InvalidInputException("has no keys");

        return HasConflict(keys)
            ? throw new InvalidInputException("has the same key twice, with different attributes")
            : keys;
    }

    /// <summary>Whether a key is listed twice in ways that leave its name or its ledgers in doubt.</summary>
    public static bool HasConflict(IEnumerable<ApiKey> keys) => keys
        .GroupBy(key => Convert.ToHexString(key.hash), key => key.holder)
        .Any(holders => holders.Any(holder => !HaveSameAttributes(holder, holders.First())));

    /// <summary>Every key is compared in full, so the time tells nothing of how near a guess came.</summary>
    public static Caller Identify(string presented, IReadOnlyList<ApiKey> keys)
    {
        var candidate = Hash(presented);
        var caller = Caller.Stranger;
        foreach (var key in keys)
        {
            if (CryptographicOperations.FixedTimeEquals(key.hash, candidate) && key.holder.Scope > caller.Scope)
                caller = key.holder;
        }

        return caller;
    }

    private static string Unquote(string cell) =>
        cell is ['"', .. var inner, '"'] && !inner.Contains('"') ? inner : cell;

    private static ApiKey Parse(string entry, string label)
    {
        if (EntryForm().Match(entry) is not { Success: true, Groups: var parts })
            throw new InvalidInputException($"{label} must be KEY:read or KEY:write, then any attributes");

        var scope = Enum.Parse<Scope>(parts["scope"].Value, ignoreCase: true);
        var attributes = parts["attribute"].Captures.Select(attribute => attribute.Value);
        return new(parts["key"].Value, ParseHolder(scope, attributes, label));
    }

    private static Caller ParseHolder(Scope scope, IEnumerable<string> attributes, string label)
    {
        string? actor = null;
        List<string> ledgers = [];
        foreach (var attribute in attributes)
        {
            switch (attribute.Split('=', 2))
            {
                case ["name", _] when actor is not null:
                    throw Mistake("has two names");
                case ["name", var name] when ActorNames.IsFit(name):
                    actor = name;
                    break;
                case ["name", _]:
                    throw Mistake($"needs 1 to {ActorNames.MostCharacters} printable characters after name=");
                case ["ledger", var pattern] when LedgerPatterns.IsValid(pattern):
                    ledgers.Add(pattern);
                    break;
                case ["ledger", _]:
                    throw Mistake("needs 1 to 63 letters, digits, _, - or * after ledger=");
                default:
                    throw Mistake("has an unknown attribute; only name= and ledger= may follow the scope");
            }
        }

        return new(scope, actor, ledgers is [] ? null : new(ledgers));

        InvalidInputException Mistake(string problem) => new($"{label} {problem}");
    }

    private static bool HaveSameAttributes(Caller left, Caller right) =>
        left.Actor == right.Actor && (left.Ledgers?.All ?? []).SequenceEqual(right.Ledgers?.All ?? []);

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));

    // A key may hold a semicolon or a tab, so those separate only a whole entry from the next one, or from the end.
    [GeneratedRegex(@",|(?<=:(?:read|write)(?:\s+[^\s;]+)*""?)[;\t]+(?=$|[^,]*:(?:read|write)\b)")]
    private static partial Regex Separator();

    // The key runs to the last scope, so it may hold spaces, colons, and even what looks like attributes.
    [GeneratedRegex(@"^(?<key>.+):(?<scope>read|write)(\s+(?<attribute>\S+))*\z")]
    private static partial Regex EntryForm();
}
