using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <param name="Default">Undefined if it has none.</param>
internal sealed record QueryVariable(string Type, JsonElement Default)
{
    private static readonly Dictionary<string, JsonElement> Samples = new()
    {
        ["string"] = JsonElement.Parse("\"a\""),
        ["int"] = JsonElement.Parse("0"),
        ["boolean"] = JsonElement.Parse("true"),
        ["date"] = JsonElement.Parse("\"2000-01-01T00:00:00Z\""),
    };

    /// <summary>Some value of its type, with which a filter can be checked before it is run.</summary>
    public JsonElement Sample => Samples[Type];

    public static QueryVariable Read(JsonElement json, string field)
    {
        var variable = (json.Text() ?? json.Field("type").Text()) is { } type && Samples.ContainsKey(type)
            ? new QueryVariable(type, json.Field("default"))
            : throw new InvalidInputException(field, $"its type must be one of {string.Join(", ", Samples.Keys)}");

        if (variable.Default.IsGiven())
            variable.Check(variable.Default, $"{field}.default");

        return variable;
    }

    public void Check(JsonElement value, string field)
    {
        var isOfType = Type switch
        {
            "string" => value.Text() is not null,
            "boolean" => value.ValueKind is JsonValueKind.True or JsonValueKind.False,
            "date" => Timestamps.TryParse(value.Text() ?? "") is not null,
            _ => value.ValueKind == JsonValueKind.Number && Amount.TryParseWhole(value.GetRawText()) is not null,
        };

        if (!isOfType)
            throw new InvalidInputException(field, $"must be of the type {Type}");
    }
}
