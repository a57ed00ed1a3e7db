using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Hosting.Input;

/// <summary>Requires a zone, so that no date depends on the machine's. Writes UTC.</summary>
internal sealed class Rfc3339Converter : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var text = reader.TokenType == JsonTokenType.String ? reader.GetString()! : "";
        return Timestamps.TryParseUncut(text) ?? throw new JsonException($"must be {Timestamps.Expectation(text)}");
    }

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Timestamps.Write(value.UtcDateTime, stackalloc byte[Timestamps.TextBytes]));
}
