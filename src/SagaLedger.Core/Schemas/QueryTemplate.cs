using System.Text.Json;
using SagaLedger.Core.Filters;

namespace SagaLedger.Core.Schemas;

/// <summary>A stored read: a resource, a filter with variables in it, and how to page and sort.</summary>
public sealed class QueryTemplate
{
    private static readonly Dictionary<string, IReadOnlyDictionary<string, FieldKind>> Resources = new()
    {
        ["transactions"] = FilterFields.Transactions,
        ["accounts"] = FilterFields.Accounts,
        ["logs"] = FilterFields.Logs,
        ["volumes"] = FilterFields.Volumes,
    };

    private readonly JsonElement json;
    private readonly string field;
    private readonly SortedDictionary<string, QueryVariable> variables = new(UserText.Utf8Order);

    public QueryTemplate(JsonElement json, string field)
    {
        (this.json, this.field) = (json, field);
        Resource = json.Field("resource").Text() is { } name && Resources.ContainsKey(name)
            ? name
            : throw new InvalidInputException(
                $"{field}.resource", $"must be one of {string.Join(", ", Resources.Keys)}");

        var declared = json.Field("vars").IsGiven() ? SchemaJson.Sorted(json.Field("vars"), $"{field}.vars") : [];
        foreach (var variable in declared)
            variables[variable.Name] = QueryVariable.Read(
                variable.Value, $"{field}.vars[{UserText.Quote(variable.Name)}]");
    }

    public string Resource { get; }

    /// <summary>Its filter as JSON, with these values, or else the defaults, in place of its variables.</summary>
    public string FilterWith(JsonElement values)
    {
        var declared = variables.Keys.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var value in values.IsGiven() ? SchemaJson.Sorted(values, "vars").FindAll(v => v.Value.IsGiven()) : [])
        {
            var own = $"vars[{UserText.Quote(value.Name)}]";
            if (variables.TryGetValue(value.Name, out var variable))
                variable.Check(value.Value, own);
            else if (declared.TryGetValue(value.Name, out var meant))
                throw new InvalidInputException(own, $"must be written {UserText.Quote(meant)}, as it is declared");
        }

        return Fill((name, variable) => values.Member(name).IsGiven() ? values.Member(name)
            : variable.Default.IsGiven() ? variable.Default
            : throw new InvalidInputException($"vars[{UserText.Quote(name)}]", "is required, as it has no default"));
    }

    /// <summary>Its parameters with the caller's over them, as the resource's own list takes them.</summary>
    public Dictionary<string, string> ParametersWith(JsonElement given)
    {
        var parameters = QueryParameters.Read(json.Field("params"), Resource, $"{field}.params", isStored: true);
        foreach (var (name, value) in QueryParameters.Read(given, Resource, "params", isStored: false))
        {
            var direction = name == "sort" && !value.Contains(':')
                ? parameters.GetValueOrDefault(name)?.Split(':', 2)
                : null;
            parameters[name] = direction is [_, var kept] ? $"{value}:{kept}" : value;
        }

        return parameters;
    }

    internal static QueryTemplate Check(JsonElement json, string field)
    {
        if (json.Field("filter").IsGiven() || json.Field("query").IsGiven())
            throw new InvalidInputException(field, "its filter belongs under body");

        foreach (var variable in json.Field("vars").Members())
            variable.Value.RequireDistinctFields($"{field}.vars[{UserText.Quote(variable.Name)}]");

        var template = new QueryTemplate(json, field);
        template.ParametersWith(default);
        try
        {
            FilterParser.Parse(template.Fill((_, variable) => variable.Sample), Resources[template.Resource]);
            return template;
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException($"{field}.body", bad.Message);
        }
    }

    internal void WriteTo(Utf8JsonWriter output)
    {
        output.WriteStartObject();
        if (SchemaJson.OptionalText(json.Field("description"), $"{field}.description") is not "" and var description)
            output.WriteString("description", description);

        output.WriteString("resource", Resource);
        WriteAsGiven(output, "params", json.Field("params"));
        if (variables.Count > 0)
        {
            output.WriteStartObject("vars");
            foreach (var (name, variable) in variables)
            {
                output.WriteStartObject(name);
                output.WriteString("type", variable.Type);
                WriteAsGiven(output, "default", variable.Default);
                output.WriteEndObject();
            }

            output.WriteEndObject();
        }

        WriteAsGiven(output, "body", json.Field("body"));
        output.WriteEndObject();
    }

    private static void WriteAsGiven(Utf8JsonWriter output, string name, JsonElement value)
    {
        if (!value.IsGiven())
            return;

        output.WritePropertyName(name);
        value.WriteTo(output);
    }

    private string Fill(Func<string, QueryVariable, JsonElement> valueOf) =>
        new FilterFiller(Resources[Resource], variables, valueOf).Fill(json.Field("body"));
}
