using System.Globalization;

namespace SagaLedger.Postgres;

/// <summary>The query of a PostgreSQL URI. Reading a parameter takes it out, so what is left is not known.</summary>
internal sealed class UriParameters
{
    private readonly Dictionary<string, string> values = [];

    public UriParameters(string query)
    {
        foreach (var pair in query.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = Array.ConvertAll(pair.Split('=', 2), Uri.UnescapeDataString);
            values[parts[0]] = parts.ElementAtOrDefault(1) ?? "";
        }
    }

    public IEnumerable<string> Untaken => values.Keys;

    public static InvalidInputException Refusal(string reason) => new("PostgreSQL URI", reason);

    /// <returns>Null if it is missing or empty, which are the same to libpq.</returns>
    public string? Take(string name) => values.Remove(name, out var value) && value != "" ? value : null;

    public int? TakeNumber(string name) => Take(name) switch
    {
        null => null,
        var text when int.TryParse(text, CultureInfo.InvariantCulture, out var number) => number,
        _ => throw Refusal($"the value of {name} is not a whole number"),
    };

    /// <returns>The choice as it is spelled here. Case and hyphens do not matter.</returns>
    public string? TakeOneOf(string name, params string[] choices)
    {
        if (Take(name) is not { } given)
            return null;

        return Array.Find(choices, choice => Plain(choice) == Plain(given))
            ?? throw Refusal($"the value of {name} must be {string.Join(" or ", choices)}");

        static string Plain(string word) => word.Replace("-", "", StringComparison.Ordinal).ToUpperInvariant();
    }
}
