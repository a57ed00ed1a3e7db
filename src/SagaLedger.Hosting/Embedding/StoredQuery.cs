using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using SagaLedger.Hosting.Formance;

namespace SagaLedger.Hosting.Embedding;

/// <summary>Runs a schema's query in process, and gives its rows as its route does.</summary>
internal static class StoredQuery
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new Rfc3339Converter() },
    };

    /// <param name="given">As <see cref="SchemaReads.PrepareQueryAsync"/> gives them.</param>
    public static async Task<Page<JsonObject>> RunAsync(
        OpenLedger ledger, string resource, Dictionary<string, string> given, PageRequest page)
    {
        var (expansion, newestFirst) = (Expansion.Parse(Text("expand")), new Sort("id", Descending: true));
        switch (resource)
        {
            case "transactions":
                var transactions = Query(FilterFields.Transactions, SortFields.Transactions, newestFirst);
                return Rows(await ledger.Transactions.ListAsync(transactions, expansion));
            case "accounts":
                var accounts = Query(FilterFields.Accounts, SortFields.Accounts, new("address", Descending: false));
                return Rows(await ledger.Accounts.ListBodiesAsync(accounts, expansion));
            case "logs":
                var logs = Query(FilterFields.Logs, SortFields.Logs, newestFirst);
                return Rows(await LogBodies.ListAsync(ledger, logs, LogBodies.FormanceTypes, amountsAsStrings: false));
            default:
                var (filter, pit, sort, _) = Query(FilterFields.Volumes, SortFields.Volumes, new("account", false));
                var period = new Period(Date("startTime"), pit, YesOrNo.TryParse(Text("insertionDate")) is true);
                var groupBy = Words.ParseNumber(Text("groupBy") ?? "0", "groupBy");
                return Rows(await ledger.Reports.ListVolumesAsync(filter, period, groupBy, sort.Descending, page));
        }

        string? Text(string name) => given.GetValueOrDefault(name) is { Length: > 0 } text ? text : null;

        DateTime? Date(string name) => Text(name) is { } text ? Timestamps.ParseFromQuery(text, name) : null;

        ListQuery Query(IReadOnlyDictionary<string, FieldKind> fields, string[] sortable, Sort usual) => new(
            FilterParser.Parse(Text("query"), fields),
            Date("pit"),
            ListQuery.ParseSort(Text("sort"), sortable, usual),
            page);
    }

    private static Page<JsonObject> Rows<T>(Page<T> page) =>
        page.Select(row => (JsonObject)JsonSerializer.SerializeToNode(row, Json)!);
}
