namespace SagaLedger.Server.Formance;

/// <summary>v1 filters by query parameters. Each means one comparison of the v2 language.</summary>
internal static class V1Filters
{
    private const string MetadataPrefix = "metadata[";

    private static readonly string[] MatchedFields = ["reference", "account", "source", "destination", "address"];

    public static Filter Of(FormanceList list, IReadOnlyDictionary<string, FieldKind> fields) =>
        new AllOf([.. Conditions(list, fields)]);

    public static string? Text(FormanceList list, string name) =>
        list[name] is { } text ? UserText.Check(text, name, Limits.AddressBytes) : null;

    private static IEnumerable<Filter> Conditions(FormanceList list, IReadOnlyDictionary<string, FieldKind> fields)
    {
        foreach (var field in MatchedFields.Where(fields.ContainsKey))
        {
            if (Text(list, field) is { } text)
                yield return new Comparison(field, Operator.Match, text);
        }

        if (fields.Keys.FirstOrDefault(field => field is "timestamp" or "date") is { } time)
        {
            if ((list.Date("startTime") ?? list.Date("start_time")) is { } start)
                yield return new Comparison(time, Operator.Gte, start);

            if ((list.Date("endTime") ?? list.Date("end_time")) is { } end)
                yield return new Comparison(time, Operator.Lt, end);
        }

        if (fields.ContainsKey("id") && list["after"] is { } after)
            yield return new Comparison("id", Operator.Lt, (Amount)Words.ParseNumber(after, "after"));

        if (fields.ContainsKey("balance") && list["balance"] is { } balance)
            yield return Balance(balance, list["balanceOperator"]);

        foreach (var name in
            list.Names.Where(name => name.StartsWith(MetadataPrefix, StringComparison.Ordinal) && name.EndsWith(']')))
        {
            var key = Metadata.CheckKey(name[MetadataPrefix.Length..^1], "metadata");
            var value = UserText.Check(list[name] ?? "", "metadata", int.MaxValue);
            if (fields.ContainsKey("metadata"))
                yield return new Comparison("metadata", Operator.Match, value, key);
        }
    }

    private static Filter Balance(string text, string? operatorName)
    {
        var amount = Amount.TryParseWhole(text)
            ?? throw new InvalidInputException("balance", "must be a whole number of minor units");
        var comparison = new Comparison("balance", Value: amount, Operator: operatorName switch
        {
            "e" or "ne" => Operator.Match,
            "lt" => Operator.Lt,
            "lte" => Operator.Lte,
            "gt" => Operator.Gt,
            "gte" or null => Operator.Gte,
            _ => throw new InvalidInputException("balanceOperator", "must be e, ne, lt, lte, gt or gte"),
        });

        return operatorName == "ne" ? new Not(comparison) : comparison;
    }
}
