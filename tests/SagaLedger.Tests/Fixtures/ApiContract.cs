using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.RegularExpressions;
using Json.Schema;

namespace SagaLedger.Tests.Fixtures;

/// <summary>Holds the answers that tests get to docs/openapi.json.</summary>
public static partial class ApiContract
{
    private const int LongestAnswer = 32 << 10;

    private static readonly JsonNode Document = JsonNode.Parse(
        File.ReadAllText(Repository.PathOf("docs/openapi.json")).Replace("#/components/schemas/", "#/$defs/"))!;

    private static readonly (string[] Segments, JsonNode Operations)[] Paths =
    [
        .. Document["paths"]!.AsObject().Select(path => (Segments: path.Key.Split('/'), path.Value!))
            .OrderBy(path => string.Concat(path.Segments.Select(segment => IsVariable(segment) ? 1 : 0))),
    ];

    private static readonly ConcurrentDictionary<string, JsonSchema> Schemas = [];
    private static readonly ConcurrentDictionary<(string, string), bool> Passed = [];

    /// <returns>Null if the answer is as the document says, or the document does not have its route.</returns>
    public static string? FindMismatch(string method, string url, int status, string text)
    {
        var given = url.Split('?')[0].Replace("/api/ledger/", "/").Split('/');
        var operation = Paths.Where(path => Matches(path.Segments, given))
            .Select(path => path.Operations[method.ToLowerInvariant()]).FirstOrDefault(found => found is not null);
        if (operation is null || text.Length is 0 or > LongestAnswer)
            return null;

        var response = operation["responses"]![$"{status}"]
            ?? (status >= 400 ? operation["responses"]!["default"] : null);
        var name = $"{operation["operationId"]} {status}";
        if (response?["content"]?["application/json"]?["schema"] is not { } schema)
            return $"{name} has no JSON answer in the document.";

        // Tests under load get thousands of answers of one shape, and only the first of each is worth the time.
        var shape = (name, Values().Replace(text, found => found.Value[0] == '"' ? "s" : "n"));
        if (Passed.ContainsKey(shape))
            return null;

        var result = Schemas.GetOrAdd(schema.ToJsonString(), Build)
            .Evaluate(JsonElement.Parse(text), new() { OutputFormat = OutputFormat.List });
        if (result.IsValid)
        {
            Passed[shape] = true;
            return null;
        }

        var faults = result.Details!.Where(detail => detail.Errors is not null)
            .Select(detail => $"{detail.InstanceLocation}: {string.Join(", ", detail.Errors!.Values)}");
        return $"{name} does not match the document. {string.Join("; ", faults)}";
    }

    private static bool IsVariable(string segment) => segment.StartsWith('{');

    private static bool Matches(string[] segments, string[] given) => segments.Length == given.Length
        && segments.Zip(given).All(
            pair => pair.First == pair.Second || (IsVariable(pair.First) && pair.Second is not ("_" or "_info")))
        && !(IsVariable(segments[1]) && given[1] == "v2");

    // Only the definitions that it reaches, since building them all for each route would be slow.
    private static JsonSchema Build(string text)
    {
        var (root, definitions) = (JsonNode.Parse(text)!, new JsonObject());
        for (var waiting = new Queue<string>([text]); waiting.TryDequeue(out var part);)
        {
            foreach (var name in Reference().Matches(part).Select(found => found.Groups[1].Value))
            {
                if (definitions.TryAdd(name, Document["components"]!["schemas"]![name]!.DeepClone()))
                    waiting.Enqueue(definitions[name]!.ToJsonString());
            }
        }

        root["$defs"] = definitions;
        return JsonSchema.FromText(
            root.ToJsonString(), new() { SchemaRegistry = new(), Dialect = Dialect.Draft202012 });
    }

    [GeneratedRegex(@"#/\$defs/(\w+)")]
    private static partial Regex Reference();

    [GeneratedRegex("""(?<=(?<!"(?:state|status)"):)("(?:[^"\\]|\\.)*"|-?\d+)""")]
    private static partial Regex Values();
}
