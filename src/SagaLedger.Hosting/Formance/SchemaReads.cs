using System.Text.Json;
using SagaLedger.Core.Schemas;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Formance;

/// <summary>Reads schemas, and fills in their query templates.</summary>
internal sealed class SchemaReads(StoredLedger stored)
{
    public Task<Schema?> FindAsync(string version) => stored.Schemas.FindAsync(version);

    public Task<Page<Schema>> ListAsync(ListQuery query) =>
        query.FitAsync(fitting => stored.Schemas.ListAsync(query.Filter, query.Pit, query.Sort, fitting.Page));

    /// <returns>The template's resource, and the parameters with which that resource's own list runs it.</returns>
    public async Task<(string Resource, Dictionary<string, string> Parameters)> PrepareQueryAsync(
        string? version, string id, JsonElement run)
    {
        var schema = await stored.Schemas.FindAsync(HoldMapping.CheckId(version, "schemaVersion"))
            ?? throw new InvalidInputException(Schema.Unknown(version!).Message);

        var declared = schema.Json.Member("queries").Member(id);
        var template = declared.IsGiven()
            ? new QueryTemplate(declared, $"queries[{UserText.Quote(id)}]")
            : throw new InvalidInputException(
                $"The schema {UserText.Quote(schema.Version)} has no query {UserText.Quote(id)}.");

        if (run.Member("cursor").IsGiven() && run.Member("cursor").ToString() is not "" and var cursor)
            return (template.Resource, new() { ["cursor"] = cursor });
        if (run.Member("vars") is { ValueKind: not JsonValueKind.Object } variables && variables.IsGiven())
            throw new InvalidInputException("vars", "must be an object");

        var (parameters, filter) = (
            template.ParametersWith(run.Member("params")), template.FilterWith(run.Member("vars")));
        parameters["query"] = template.Resource != "volumes" && parameters.Remove("startTime", out var start)
            ? Since(start, filter, template.Resource)
            : filter;

        return (template.Resource, parameters);
    }

    private static string Since(string start, string filter, string resource)
    {
        var field = resource switch
        {
            "transactions" => "timestamp",
            "logs" => "date",
            _ =>
                throw new InvalidInputException(
                    "params.startTime", "does not apply to accounts; filter by first_usage"),
        };

        var since = $$$"""{"$gte": {"{{{field}}}": "{{{start}}}"}}""";
        return filter is "" or "{}" ? since : $$"""{"$and": [{{since}}, {{filter}}]}""";
    }
}
