using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <summary>Turns a query's <c>params</c> into the parameters of its resource's own list.</summary>
internal static class QueryParameters
{
    private static readonly Dictionary<string, string[]> Sortable = new()
    {
        ["transactions"] = SortFields.Transactions,
        ["accounts"] = SortFields.Accounts,
        ["logs"] = SortFields.Logs,
        ["volumes"] = SortFields.Volumes,
    };

    // The parameters of any list, each by what is left of its name without case and punctuation.
    private static readonly Dictionary<string, string> Names = new[]
    {
        "endTime", "startTime", "pageSize", "expand", "sort", "resource", "pit", "oot", "cursor", "groupBy",
        "insertionDate", "useInsertionDate", "order", "reverse", "query",
    }.ToDictionary(DryRunWords.Fold);

    /// <param name="isStored">
    /// A template's own are all checked. Among a caller's, a name of nobody's is passed over.
    /// </param>
    public static Dictionary<string, string> Read(JsonElement json, string resource, string field, bool isStored)
    {
        Dictionary<string, string> parameters = [];
        HashSet<string> seen = [];
        foreach (var member in json.IsGiven() ? SchemaJson.Sorted(json, field).FindAll(m => m.Value.IsGiven()) : [])
        {
            var (value, own) = (member.Value, $"{field}[{UserText.Quote(member.Name)}]");
            var name = Names.GetValueOrDefault(DryRunWords.Fold(member.Name), member.Name);
            if (!seen.Add(name))
                throw new InvalidInputException(own, "is given twice");

            var text = name switch
            {
                "endTime" or "startTime" => Timestamps.Write(Timestamps.Parse(SchemaJson.RequireText(value, own), own)),
                "pit" when !isStored => Timestamps.Write(Timestamps.Parse(SchemaJson.RequireText(value, own), own)),
                "pageSize" => Count(value, own),
                "groupBy" when resource == "volumes" => Count(value, own),
                "insertionDate" when resource == "volumes" => YesOrNo.Parse(value.GetRawText(), own) ? "true" : "false",
                "expand" => Expansions(value, own),
                "sort" => Sort(SchemaJson.RequireText(value, own), Sortable[resource], own),
                "resource" => "",
                _ when isStored || Names.ContainsValue(name) =>
                    throw new InvalidInputException(own, $"is not a parameter of a query of {resource}"),
                _ => "",
            };

            if (text != "" || name == "expand")
                parameters[name == "endTime" ? "pit" : name] = text;
        }

        return parameters;
    }

    private static string Count(JsonElement value, string field) =>
        Amount.TryParseWhole(value.GetRawText())?.AsInt64() >= 0
        ? value.GetRawText()
        : throw new InvalidInputException(field, "must be a whole number, zero or more");

    private static string Expansions(JsonElement value, string field) => value.ValueKind == JsonValueKind.Array
        ? string.Join(',', value.EnumerateArray().Select(item => SchemaJson.RequireText(item, field)))
        : throw new InvalidInputException(field, "must be an array");

    private static string Sort(string text, string[] fields, string field)
    {
        var parts = text.Split(':', 2);
        var isKnown = fields.Contains(JsonNamingPolicy.SnakeCaseLower.ConvertName(parts[0]))
            && parts.ElementAtOrDefault(1)?.ToUpperInvariant() is null or "ASC" or "DESC";

        return isKnown || text == ""
            ? text
            : throw new InvalidInputException(
                field, $"must be one of {string.Join(", ", fields)}, with :asc or :desc or neither");
    }
}
