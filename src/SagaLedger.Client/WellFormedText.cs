using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>
/// Refuses text with half of a surrogate pair, as a cut in the middle of an emoji leaves. The serializer would put
/// another character in its place, and two different ids would then be the same.
/// </summary>
internal sealed class WellFormedText : JsonConverter<string>
{
    public static Refusal Refusal { get; } =
        new("VALIDATION", "Text must be valid Unicode, and a name or an id cannot hold a NUL character.");

    public static bool IsValid(ReadOnlySpan<char> text)
    {
        while (text.IndexOfAnyInRange('\ud800', '\udfff') is >= 0 and var surrogate)
        {
            if (Rune.DecodeFromUtf16(text[surrogate..], out _, out var length) != OperationStatus.Done)
                return false;

            text = text[(surrogate + length)..];
        }

        return true;
    }

    public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetString();

    public override string ReadAsPropertyName(
        ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetString() ?? "";

    public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Checked(value));

    public override void WriteAsPropertyName(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
        writer.WritePropertyName(Checked(value));

    private static string Checked(string text) => IsValid(text) ? text : throw new RefusedException(Refusal);
}
