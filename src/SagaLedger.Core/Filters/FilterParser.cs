using System.Text.Json;

namespace SagaLedger.Core.Filters;

/// <summary>
/// Reads Formance's filter language. Any text gives a filter or an <see cref="InvalidInputException"/>.
/// </summary>
public sealed class FilterParser
{
    /// <summary>Each condition becomes SQL, and PostgreSQL limits a statement's parameters.</summary>
    public const int MaxConditions = 2_000;

    private static readonly Dictionary<string, Operator> Operators =
        Enum.GetValues<Operator>().ToDictionary(known => "$" + known.ToString().ToLowerInvariant());

    private readonly IReadOnlyDictionary<string, FieldKind> fields;
    private int conditions;

    private FilterParser(IReadOnlyDictionary<string, FieldKind> fields) => this.fields = fields;

    public static Filter Parse(string? json, IReadOnlyDictionary<string, FieldKind> fields)
    {
        if (string.IsNullOrWhiteSpace(json))
            return Filter.None;

        try
        {
            using var document = JsonDocument.Parse(json, new() { MaxDepth = Limits.Nesting });
            var root = document.RootElement;
            var isEmpty = root.ValueKind == JsonValueKind.Null
                || (root.ValueKind == JsonValueKind.Object && root.GetPropertyCount() == 0);

            return isEmpty ? Filter.None : new FilterParser(fields).ParseNode(root);
        }
        catch (JsonException e)
        {
            throw Bad(JsonSyntax.Explain(e));
        }
        catch (Exception e) when (e is InvalidOperationException or ArgumentException)
        {
            throw Bad("has a string with half of a surrogate pair");
        }
    }

    private static InvalidInputException Bad(string problem) => new("filter", problem);

    private static JsonProperty OnlyMember(JsonElement json, string expected) =>
        json.ValueKind == JsonValueKind.Object && json.GetPropertyCount() == 1
            ? json.EnumerateObject().First()
            : throw Bad($"expected an object with exactly one {expected}");

    private static string Text(JsonElement json, string field) => json.ValueKind == JsonValueKind.String
        ? UserText.Check(json.GetString()!, $"filter: {field}", Limits.MetadataValueBytes)
        : throw Bad($"{field} takes a string");

    private static Amount Number(JsonElement json, string field, FieldKind kind) =>
        (json.ValueKind == JsonValueKind.Number ? Amount.TryParseWhole(json.GetRawText()) : null)
        ?? throw Bad($"{field} takes a whole number{(kind == FieldKind.Balance ? " of minor units" : "")}");

    private static string Pattern(JsonElement json, string field) =>
        UserText.Check(Text(json, field), $"filter: {field}", Limits.AddressBytes);

    private Filter ParseNode(JsonElement json)
    {
        Count(1);
        var member = OnlyMember(json, "operator, such as $match or $and");
        return member.Name switch
        {
            "$and" => new AllOf(ParseParts(member)),
            "$or" => ParseParts(member) is [_, ..] parts ? new AnyOf(parts) : Filter.None,
            "$not" => new Not(ParseNode(member.Value)),
            _ when Operators.TryGetValue(member.Name, out var known) =>
                ParseComparison(known, member.Name, OnlyMember(member.Value, $"field in {member.Name}")),
            _ => throw Bad($"{UserText.Quote(member.Name)} is not an operator"),
        };
    }

    private ImmutableArray<Filter> ParseParts(JsonProperty member) => member.Value.ValueKind == JsonValueKind.Array
        ? [.. member.Value.EnumerateArray().Select(ParseNode)]
        : throw Bad($"{member.Name} takes an array");

    private Comparison ParseComparison(Operator op, string spelled, JsonProperty member)
    {
        var (field, key) = member.Name.Split('[', 2) is [var name, [.. var inner, ']']]
            ? (name, inner)
            : (member.Name, null);
        if (!fields.TryGetValue(field, out var kind)
            || (key is not null && kind is not (FieldKind.Map or FieldKind.Balance)))
            throw Bad($"{UserText.Quote(member.Name)} is not one of the fields {string.Join(", ", fields.Keys)}");

        var (json, isOrdering) = (member.Value, op <= Operator.Gte);
        object? value = (kind, op) switch
        {
            (FieldKind.Number or FieldKind.Balance, _) when isOrdering => Number(json, field, kind),
            (FieldKind.Date, _) when isOrdering => Timestamps.Parse(Text(json, field), $"filter: {field}"),
            (FieldKind.Boolean, Operator.Match) => json.ValueKind is JsonValueKind.True or JsonValueKind.False
                ? json.GetBoolean()
                : throw Bad($"{field} takes true or false"),
            (FieldKind.Text, Operator.Match or Operator.Like) => Text(json, field),
            (FieldKind.Address, Operator.Match or Operator.Like) => Pattern(json, field),
            (FieldKind.Text or FieldKind.Address, Operator.In) => ParseList(json, field, kind),
            (FieldKind.Map, Operator.Match or Operator.Like) when key is not null => Text(json, field),
            (FieldKind.Map, Operator.Exists) when key is null => Text(json, field),
            _ => null,
        };

        return new(
            field,
            op,
            value ?? throw Bad($"{spelled} does not apply to {UserText.Quote(member.Name)}"),
            key is null ? null : UserText.Check(key, $"filter: {field}", Limits.MetadataValueBytes));
    }

    private string[] ParseList(JsonElement json, string field, FieldKind kind)
    {
        if (json.ValueKind != JsonValueKind.Array)
            throw Bad("$in takes an array");

        string[] items =
        [
            .. json.EnumerateArray().Select(item => kind == FieldKind.Text ? Text(item, field) : Pattern(item, field)),
        ];
        Count(kind == FieldKind.Address ? items.Count(item => !new AddressPattern(item).IsExact) : 0);
        return items;
    }

    private void Count(int more)
    {
        if ((conditions += more) > MaxConditions)
            throw Bad($"has more than the limit of {MaxConditions.Grouped()} conditions");
    }
}
