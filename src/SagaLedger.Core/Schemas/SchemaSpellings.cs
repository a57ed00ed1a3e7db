using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <summary>
/// Formance hashes a query's <c>params</c> in the order that they were sent in, and exports them in another. Trying
/// other orders finds the one that the hash is over.
/// </summary>
internal static class SchemaSpellings
{
    private const int MostBytesTried = 32 << 20;
    private const int MostTried = 20_000;
    private const int MostParams = 9;

    /// <returns>The JSON as it is, and then with its params in other orders, up to a bound.</returns>
    public static IEnumerable<string> Of(string json)
    {
        yield return json;

        var queries = JsonElement.Parse(json).Member("schema").Member("queries").Members();
        var reorderable = queries.Select(query => query.Value.Member("params"))
            .Where(found => found.Members().Count() is > 1 and <= MostParams)
            .DistinctBy(found => found.GetRawText())
            .Take(MostParams);

        var spellings = reorderable.Aggregate<JsonElement, IEnumerable<string>>([json], (earlier, found) =>
            from spelled in earlier
            from order in Orders([.. found.Members().Select(member => member.ToString())])
            select spelled.Replace(found.GetRawText(), $"{{{string.Join(',', order)}}}", StringComparison.Ordinal));

        foreach (var spelling in spellings.Skip(1).Take(Math.Min(MostTried, MostBytesTried / json.Length)))
            yield return spelling;
    }

    private static IEnumerable<ImmutableArray<string>> Orders(ImmutableArray<string> items) => items.Length <= 1
        ? [items]
        : items.Index().SelectMany(
            first => Orders(items.RemoveAt(first.Index)), (first, rest) => rest.Insert(0, first.Item));
}
