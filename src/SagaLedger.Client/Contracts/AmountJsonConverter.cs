using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>Writes an amount as a JSON integer of any size. It also reads one from a string of digits.</summary>
public sealed class AmountJsonConverter : JsonConverter<BigInteger>
{
    // Balances are sums, and may be a few digits longer than the 256 that an amount may have.
    private const int LongestText = 300;

    internal static AmountJsonConverter Instance { get; } = new();

    public override BigInteger Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.Number && reader.TryGetInt64(out var small))
            return small;

        var text = reader.TokenType switch
        {
            JsonTokenType.Number =>
                Encoding.UTF8.GetString(reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan),
            JsonTokenType.String => reader.GetString()!,
            _ => "",
        };

        var digits = text.AsSpan(text.StartsWith('-') ? 1 : 0);
        if (digits.IsEmpty || digits.ContainsAnyExceptInRange('0', '9'))
            throw new JsonException("must be a whole number of minor units, without a fraction or an exponent");

        return text.Length <= LongestText
            ? BigInteger.Parse(text, CultureInfo.InvariantCulture)
            : throw new JsonException("has more than the limit of 256 digits");
    }

    public override void Write(Utf8JsonWriter writer, BigInteger value, JsonSerializerOptions options)
    {
        if (value.GetBitLength() < 64)
            writer.WriteNumberValue((long)value);
        else
            writer.WriteRawValue(value.ToString(CultureInfo.InvariantCulture), skipInputValidation: true);
    }
}

/// <summary>A list of amounts, each as <see cref="AmountJsonConverter"/> has it.</summary>
public sealed class AmountListJsonConverter : JsonConverter<IReadOnlyList<BigInteger>>
{
    public override IReadOnlyList<BigInteger> Read(
        ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
            throw new JsonException("must be an array of amounts");

        List<BigInteger> amounts = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            amounts.Add(AmountJsonConverter.Instance.Read(ref reader, typeof(BigInteger), options));

        return amounts;
    }

    public override void Write(Utf8JsonWriter writer, IReadOnlyList<BigInteger> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var amount in value)
            AmountJsonConverter.Instance.Write(writer, amount, options);

        writer.WriteEndArray();
    }
}
