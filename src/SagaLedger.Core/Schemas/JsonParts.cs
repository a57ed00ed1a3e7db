using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <summary>Reads JSON of any shape. What is missing, null or of another kind reads as nothing.</summary>
public static class JsonParts
{
    public static JsonElement Member(this JsonElement owner, string name) =>
        owner.ValueKind == JsonValueKind.Object && owner.TryGetProperty(name, out var member) ? member : default;

    /// <summary>A member whose name is ours, and so may be written in any case.</summary>
    public static JsonElement Field(this JsonElement owner, string name) =>
        owner.Members().LastOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase)).Value;

    /// <summary>Refuses an object in which <see cref="Field"/> would pass over one spelling of a name.</summary>
    public static void RequireDistinctFields(this JsonElement owner, string field)
    {
        var names = owner.Members().CountBy(member => member.Name, StringComparer.OrdinalIgnoreCase);
        if (names.FirstOrDefault(name => name.Value > 1).Key is { } repeated)
            throw new InvalidInputException(field, $"has {UserText.Quote(repeated)} twice");
    }

    public static IEnumerable<JsonProperty> Members(this JsonElement owner) =>
        owner.ValueKind == JsonValueKind.Object ? owner.EnumerateObject() : [];

    public static string? Text(this JsonElement json) =>
        json.ValueKind == JsonValueKind.String ? json.GetString() : null;

    public static bool IsGiven(this JsonElement json) =>
        json.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);
}
