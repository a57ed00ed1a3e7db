using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Primitives;
using SagaLedger.Core.Schemas;

namespace SagaLedger.Server.Formance;

/// <summary>A chart of accounts, with templates of transactions and of queries.</summary>
internal sealed record SchemaBody(JsonElement Chart, JsonElement? Transactions = null, JsonElement? Queries = null);

/// <param name="Cursor">From an earlier page. It takes the place of the other two.</param>
internal sealed record RunQueryBody(JsonElement? Vars = null, JsonElement? Params = null, string? Cursor = null);

internal static class SchemaEndpoints
{
    private const string Tag = "Schemas";

    public static void Map(VersionedRoutes routes)
    {
        routes.Map("POST", "/schemas/{version}", InsertAsync, Tag, "insertSchema", "Insert a version of the schema")
            .Takes<SchemaBody>().Reads("dryRun", "Idempotency-Key").GivesNothing();

        routes.Map("GET", "/schemas/{version}", GetAsync, Tag, "getSchema", "Get a schema").Gives<SchemaBody>();
        routes.Map("GET", "/schemas", ListAsync, Tag, "listSchemas", "List schemas, newest first")
            .Reads("query", "sort", "order", "pit").GivesPageOf<SchemaBody>();

        routes.Map("POST", "/queries/{id}/run", RunAsync, Tag, "runQuery", "Run a schema's query template")
            .OnlyReads().Takes<RunQueryBody>().Reads("schemaVersion").GivesPageOf<JsonElement>();
    }

    private static async Task<Reply> InsertAsync(HttpRequest request)
    {
        await request.LedgerAsync();
        using var body = await ReadObjectAsync(
            request, SchemaJson.MostBytes, "chart", "transactions", "queries", "version", "createdAt");
        return await request.RunAsync(LedgerCommand.InsertSchema(request.FreeText("version"), body.RootElement));
    }

    private static async Task<Reply> GetAsync(HttpRequest request)
    {
        var (ledger, version) = (await request.LedgerAsync(), request.FreeText("version"));
        return await ledger.Schemas.FindAsync(version) is { } schema
            ? FormanceReply.Data(schema.Json)
            : FormanceReply.Refused(Schema.Unknown(version));
    }

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), await FormanceList.ReadAsync(request, FilterFields.Schemas));
        var isDescending = list["order"]?.ToUpperInvariant() switch
        {
            null or "DESC" => true,
            "ASC" => false,
            _ => throw new InvalidInputException("order", "must be asc or desc"),
        };

        var sort = list.Sort(SortFields.Schemas, new("created_at", isDescending));
        var page = await ledger.Schemas.ListAsync(list.SortedBy(sort));
        return await list.AnswerAsync(page.Select(schema => schema.Json));
    }

    // The resource's own list answers, so a template can differ from it in nothing.
    private static async Task<Reply> RunAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        using var body = await ReadObjectAsync(request, Limits.RequestBytes, "vars", "params", "cursor");
        var run = request.Parameter("cursor") is { } cursor && !body.RootElement.Member("cursor").IsGiven()
            ? JsonElement.Parse(new JsonObject { ["cursor"] = cursor }.ToJsonString())
            : body.RootElement;

        var (resource, parameters) = await ledger.Schemas.PrepareQueryAsync(
            request.Parameter("schemaVersion"), request.FreeText("id"), run);

        // Formance's clients always send the page size that is the default.
        if (request.Parameter("pageSize") is { } size and not "15"
            && !run.Member("params").Field("pageSize").IsGiven())
            parameters["pageSize"] = size;

        request.Query =
            new QueryCollection(parameters.ToDictionary(pair => pair.Key, pair => new StringValues(pair.Value)));
        var page = await (resource switch
        {
            "transactions" => TransactionEndpoints.ListAsync(request),
            "accounts" => AccountReadEndpoints.ListAsync(request),
            "logs" => LogEndpoints.ListAsync(request),
            _ => ReportEndpoints.ListVolumesAsync(request),
        });

        return page with
        {
            Body = [.. page.Body.AsSpan(..^1), .. Encoding.UTF8.GetBytes($",\"resource\":\"{resource}\"}}")],
        };
    }

    private static async Task<JsonDocument> ReadObjectAsync(HttpRequest request, int limit, params string[] own)
    {
        var body = JsonInput.ParseDocument(await request.ReadBodyAsync(limit));
        if (body.RootElement.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException("body", "must be a JSON object");

        body.RootElement.RequireDistinctFields("body");
        var others = body.RootElement.Members().Where(member => !own.Contains(member.Name)).ToList();
        var miscased = others.Select(member => member.Name).Intersect(own, StringComparer.OrdinalIgnoreCase);
        if (miscased.FirstOrDefault() is { } name)
            throw new InvalidInputException(name, "must be written in lower case");

        ApiNames.RefuseUnread(others.Select(member => KeyValuePair.Create(member.Name, member.Value)));
        return body;
    }
}
