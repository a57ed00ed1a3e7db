using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <param name="Runtime">Null when it names none.</param>
public sealed record TransactionTemplate(string Script, ScriptRuntime? Runtime);

/// <summary>One version of a ledger's chart of accounts and its templates. It never changes.</summary>
public sealed class Schema
{
    private Schema(string data)
    {
        var json = JsonElement.Parse(data).Member("schema");
        (Data, Json) = (data, json);
        Chart = Chart.Read(json.Member("chart"));
        Templates = json.Member("transactions").Members().DistinctBy(template => template.Name).ToDictionary(
            template => template.Name,
            template => new TransactionTemplate(
                template.Value.Member("script").Text() ?? "", RuntimeOf(template.Value.Member("runtime").Text())));
    }

    /// <summary>The data of its log entry.</summary>
    public string Data { get; }

    /// <summary>As the API shows it.</summary>
    public JsonElement Json { get; }

    public string Version => Json.Member("version").Text()!;

    public Chart Chart { get; }

    public IReadOnlyDictionary<string, TransactionTemplate> Templates { get; }

    /// <summary>Imported history is taken as it is, so what cannot be understood has no effect.</summary>
    public static Schema Read(string data) => new(data);

    /// <returns>Null unless it has a version that a request could name.</returns>
    public static string? VersionOf(string data)
    {
        using var document = JsonDocument.Parse(data);
        var version = document.RootElement.Member("schema").Member("version").Text();
        return version?.EnumerateRunes().Count() <= Limits.IdCharacters && !version.Contains('\0') ? version : null;
    }

    public static Rejection Unknown(string version) =>
        new(ErrorCodes.NotFound, $"There is no schema with the version {UserText.Quote(version)}.");

    public static ScriptRuntime? RuntimeOf(string? name) => name switch
    {
        "machine" => ScriptRuntime.Machine,
        "experimental-interpreter" => ScriptRuntime.Interpreter,
        _ => null,
    };
}
