using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Scripts;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Formance;

internal static class SchemaOperations
{
    public static InsertSchema ToInsertion(string version, JsonElement body) =>
        new(UserText.CheckId(version, "version"), SchemaJson.Normalise(body, CheckScript));

    public static async Task<Answer<string>> InsertSchemaAsync(
        this OpenLedger ledger, string version, JsonObject schema, WriteContext context)
    {
        var json = Encoding.UTF8.GetBytes(schema.ToJsonString());
        if (json.Length > SchemaJson.MostBytes)
            throw new InputTooLargeException("the schema", SchemaJson.MostBytes);

        using var body = JsonInput.ParseDocument(json);
        var outcome = await ledger.WriteAsync(ToInsertion(version, body.RootElement), context);
        return new(outcome.Rejection is null ? version : null, outcome.Rejection, outcome.IsReplay);
    }

    public static async Task<Answer<JsonObject>> GetSchemaAsync(this OpenLedger ledger, string version) =>
        await ledger.Stored.Schemas.FindAsync(HoldMapping.CheckId(version, "version")) is { } schema
            ? JsonObject.Create(schema.Json)!
            : Schema.Unknown(version);

    /// <returns>The template's resource, and the parameters with which that resource's own list runs it.</returns>
    public static async Task<(string Resource, Dictionary<string, string> Parameters)> PrepareQueryAsync(
        this OpenLedger ledger, string? version, string id, JsonElement run)
    {
        var schema = await ledger.Stored.Schemas.FindAsync(HoldMapping.CheckId(version, "schemaVersion"))
            ?? throw new InvalidInputException(Schema.Unknown(version!).Message);

        var stored = schema.Json.Member("queries").Member(id);
        var template = stored.IsGiven()
            ? new QueryTemplate(stored, $"queries[{UserText.Quote(id)}]")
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

    private static void CheckScript(string text, string field)
    {
        if (ScriptCache.Parse(UserText.Check(text, field, Limits.ScriptBytes)).Error is { } error)
            throw new InvalidInputException(field, error.ToString());
    }
}
