using System.Buffers;
using System.Text;
using System.Text.Json;

namespace SagaLedger.Core.Schemas;

/// <summary>Checks a caller's schema, and gives it the normal form in which it is hashed and shown.</summary>
public static class SchemaJson
{
    public const int MostBytes = 1 << 20;
    public const int MostTemplates = 1_000;

    /// <param name="checkScript">Is given each template's script, and the name of its field.</param>
    public static string Normalise(JsonElement body, Action<string, string> checkScript)
    {
        Sorted(body, "body");
        body.RequireDistinctFields("body");
        var buffer = new ArrayBufferWriter<byte>();
        using (var output = new Utf8JsonWriter(buffer))
        {
            output.WriteStartObject();
            output.WritePropertyName("chart");
            new ChartReader(output).Read(body.Field("chart"));
            WriteEach(
                output, body, "transactions", (template, field) => WriteTemplate(output, template, field, checkScript));
            WriteEach(output, body, "queries", (query, field) => QueryTemplate.Check(query, field).WriteTo(output));
            output.WriteEndObject();
        }

        return UserText.Check(Canonical(buffer.WrittenSpan), "schema", int.MaxValue);
    }

    /// <summary>The data of the log entry that inserts a normalised schema.</summary>
    public static string Stamp(string body, string version, DateTime createdAt)
    {
        var buffer = new ArrayBufferWriter<byte>();
        new CanonicalWriter(buffer).Raw("{\"schema\":"u8).Raw(body.AsSpan()[..^1])
            .Raw(",\"version\":"u8).Text(version).Raw(",\"createdAt\":"u8).Date(createdAt).Raw("}}"u8);

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    /// <summary>The members of what must be an object, in the order of their bytes.</summary>
    internal static List<JsonProperty> Sorted(JsonElement json, string field)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException(
                field, json.IsGiven() ? "must be an object" : "is required, and must be an object");

        var members = json.EnumerateObject().OrderBy(member => member.Name, UserText.Utf8Order).ToList();
        return members.CountBy(member => member.Name).FirstOrDefault(name => name.Value > 1).Key is { } repeated
            ? throw new InvalidInputException(field, $"has {UserText.Quote(repeated)} twice")
            : members;
    }

    internal static string RequireText(JsonElement json, string field) =>
        UserText.Check(json.Text() ?? throw new InvalidInputException(field, "must be a string"), field, int.MaxValue);

    internal static string OptionalText(JsonElement json, string field) =>
        json.IsGiven() ? RequireText(json, field) : "";

    private static string Canonical(ReadOnlySpan<byte> json)
    {
        // PostgreSQL could not look into JSON that has one.
        for (var reader = new Utf8JsonReader(json); reader.Read();)
        {
            if (reader.ValueIsEscaped)
                UserText.Check(reader.GetString()!, "schema", int.MaxValue);
        }

        var buffer = new ArrayBufferWriter<byte>();
        new CanonicalWriter(buffer).Json(json);
        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void WriteEach(
        Utf8JsonWriter output, JsonElement body, string name, Action<JsonElement, string> write)
    {
        if (!body.Field(name).IsGiven() || Sorted(body.Field(name), name) is not [_, ..] members)
            return;
        if (members.Count > MostTemplates)
            throw new InvalidInputException(name, $"has more than the limit of {MostTemplates.Grouped()} templates");

        output.WriteStartObject(name);
        foreach (var member in members)
        {
            var field = $"{name}[{UserText.Quote(member.Name)}]";
            Sorted(member.Value, field);
            member.Value.RequireDistinctFields(field);
            if (name == "queries" && UserText.FindUnreachable(member.Name, field) is { } unreachable)
                throw new InvalidInputException(unreachable.Message);

            output.WritePropertyName(UserText.CheckId(member.Name, field));
            write(member.Value, field);
        }

        output.WriteEndObject();
    }

    private static void WriteTemplate(
        Utf8JsonWriter output, JsonElement template, string field, Action<string, string> checkScript)
    {
        var script = RequireText(template.Field("script"), $"{field}.script");
        var runtime = OptionalText(template.Field("runtime"), $"{field}.runtime");
        if (runtime is not ("" or "default") && Schema.RuntimeOf(runtime) is null)
            throw new InvalidInputException($"{field}.runtime", "must be machine or experimental-interpreter");

        checkScript(script, $"{field}.script");
        output.WriteStartObject();
        output.WriteString("description", OptionalText(template.Field("description"), $"{field}.description"));
        output.WriteString("script", script);
        if (runtime != "")
            output.WriteString("runtime", runtime);

        output.WriteEndObject();
    }
}
