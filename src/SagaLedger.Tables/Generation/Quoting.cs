using System.Security.Cryptography;
using System.Text;

namespace SagaLedger.Tables.Generation;

/// <summary>Every name and text of a definition reaches SQL through here.</summary>
internal static class Quoting
{
    public static string Name(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    public static string Name(string schema, string name) => $"{Name(schema)}.{Name(name)}";

    public static string Names(IEnumerable<string> names, string prefix = "") =>
        string.Join(", ", names.Select(name => prefix + Name(name)));

    /// <summary>A literal that means the same whatever <c>standard_conforming_strings</c> says.</summary>
    public static string Text(string text) => (text.Contains('\\', StringComparison.Ordinal) ? "E'" : "'")
        + text.Replace("'", "''", StringComparison.Ordinal).Replace(@"\", @"\\", StringComparison.Ordinal) + "'";

    public static string Texts(IEnumerable<string> texts) => $"array[{string.Join(", ", texts.Select(Text))}]::text[]";

    /// <summary>Dollar-quotes a body, with a tag that no name inside it can close.</summary>
    public static string Body(string body)
    {
        var tag = Enumerable.Range(0, int.MaxValue).Select(n => $"$body{n}$")
            .First(t => !body.Contains(t, StringComparison.Ordinal));
        return $"{tag}\n{body}\n{tag}";
    }

    /// <summary>
    /// The name of something that users do not see. It always fits, and differs when its content does.
    /// </summary>
    public static string Internal(string table, string role, string content = "")
    {
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{table}\0{content}")))[..8];
        return $"_{string.Concat(table.Where(char.IsAscii).Take(40))}_{role}_{hash}";
    }

    public static string Indent(this string text, int levels = 1) =>
        text.Replace("\n", "\n" + new string(' ', 4 * levels), StringComparison.Ordinal);
}
