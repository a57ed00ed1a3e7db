using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Hosting.Input;

/// <summary>Reads an integer also as <c>60.0</c> or <c>6e1</c>, as languages with one number type write it.</summary>
/// <param name="mayBeQuoted">Whether it may come as a string, which JavaScript cannot round.</param>
internal sealed class WholeNumberConverter<T>(bool mayBeQuoted = false) : JsonConverter<T>
    where T : struct, IBinaryInteger<T>, IMinMaxValue<T>
{
    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var text = reader.TokenType switch
        {
            JsonTokenType.Number => Encoding.UTF8.GetString(reader.ValueSpan),
            JsonTokenType.String when mayBeQuoted => reader.GetString(),
            _ => null,
        };

        return Amount.TryParseWhole(text) is { Units: var whole }
            && T.CreateSaturating(whole) is var clamped
            && BigInteger.CreateChecked(clamped) == whole
                ? clamped
                : throw new JsonException("must be a whole number within its range");
    }

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        throw new NotSupportedException("Only callers' JSON goes through this converter.");
}
