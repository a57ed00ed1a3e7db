using System.Globalization;
using System.Text;
using System.Text.Json;

namespace SagaLedger.Tables.Definitions;

/// <summary>A value of the file, which knows its path and so can say where a mistake is.</summary>
internal readonly record struct JsonPlace(JsonElement Value, string Path)
{
    // PostgreSQL would cut a longer name short without a word.
    private const int LongestName = 63;

    public bool IsAbsent => Value.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null;

    public JsonPlace this[string name] =>
        new(Value.TryGetProperty(name, out var member) ? member : default, $"{Path}.{name}");

    public LedgerTablesException Mistake(string problem) => new(Path, problem);

    public JsonPlace Object(params string[] members)
    {
        Require(JsonValueKind.Object, "an object");
        foreach (var member in Value.EnumerateObject())
        {
            if (!members.Contains(member.Name))
                throw this[member.Name].Mistake($"is not one of {string.Join(", ", members)}");
        }

        return this;
    }

    public IEnumerable<JsonPlace> Items()
    {
        var path = Path;
        return Require(JsonValueKind.Array, "an array").EnumerateArray()
            .Select((item, i) => new JsonPlace(item, $"{path}[{i}]"));
    }

    public string Text() => Require(JsonValueKind.String, "a string").GetString()!;

    public string Number() => Require(JsonValueKind.Number, "a number").GetRawText();

    public bool Flag() => !IsAbsent
        && (Value.ValueKind == JsonValueKind.True || Require(JsonValueKind.False, "true or false").GetBoolean());

    /// <returns>Whether it is the second choice. The first is the default.</returns>
    public bool Chooses(string first, string second) => !IsAbsent && Text() switch
    {
        var text when text.Equals(first, StringComparison.OrdinalIgnoreCase) => false,
        var text when text.Equals(second, StringComparison.OrdinalIgnoreCase) => true,
        _ => throw Mistake($"must be {first} or {second}"),
    };

    public string Name() => Checked(Text());

    /// <summary>Checks a name that this value gives rise to.</summary>
    public string Checked(string name)
    {
        if (name == "" || name.Any(char.IsControl) || Encoding.UTF8.GetByteCount(name) > LongestName)
            throw Mistake($"the name \"{name}\" must be 1 to {LongestName} bytes, with no control characters");

        // Every name is quoted in SQL, so the space would become part of it, and no query would find it.
        return IsBlank(name[0]) || IsBlank(name[^1])
            ? throw Mistake($"the name \"{name}\" must not begin or end with a space or an invisible character")
            : name;
    }

    private static bool IsBlank(char character) =>
        char.IsWhiteSpace(character) || char.GetUnicodeCategory(character) == UnicodeCategory.Format;

    private JsonElement Require(JsonValueKind kind, string what) =>
        Value.ValueKind == kind ? Value : throw Mistake(IsAbsent ? "is required" : $"must be {what}");
}
