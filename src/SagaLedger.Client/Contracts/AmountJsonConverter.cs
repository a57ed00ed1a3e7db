using System.Buffers;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SagaLedger.Client;

/// <summary>
/// Writes an amount as a JSON integer of any size. It reads any number that is exactly whole, such as <c>1250.0</c>,
/// also from a string.
/// </summary>
public sealed class AmountJsonConverter : JsonConverter<BigInteger>
{
    // Balances are sums, and may be a few digits longer than the 256 that an amount may have.
    private const int LongestText = 300;

    // Three digits of exponent reach past the limit, and keep a short text from asking for a huge number.
    private static readonly Regex DecimalForm = new(@"^-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,3})?\z");

    internal static AmountJsonConverter Instance { get; } = new();

    /// <inheritdoc/>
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

        if (text.Length > LongestText)
            throw new JsonException("has more than the limit of 256 digits");

        return DecimalForm.IsMatch(text)
            && BigInteger.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var whole)
                ? whole
                : throw new JsonException(
                    "must be a whole number of minor units, such as 1250 for 12.50, within the limit of 256 digits");
    }

    /// <inheritdoc/>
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
    /// <inheritdoc/>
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

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, IReadOnlyList<BigInteger> value, JsonSerializerOptions options)
    {
        writer.WriteStartArray();
        foreach (var amount in value)
            AmountJsonConverter.Instance.Write(writer, amount, options);

        writer.WriteEndArray();
    }
}

/// <summary>Amounts by name, each as <see cref="AmountJsonConverter"/> has it.</summary>
public sealed class AmountMapJsonConverter : JsonConverter<IReadOnlyDictionary<string, BigInteger>>
{
    /// <inheritdoc/>
    public override IReadOnlyDictionary<string, BigInteger> Read(
        ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
            throw new JsonException("must be an object of amounts");

        Dictionary<string, BigInteger> amounts = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
        {
            var name = reader.GetString()!;
            reader.Read();
            if (!amounts.TryAdd(name, AmountJsonConverter.Instance.Read(ref reader, typeof(BigInteger), options)))
                throw new JsonException("has a name that is given twice");
        }

        return amounts;
    }

    /// <inheritdoc/>
    public override void Write(
        Utf8JsonWriter writer, IReadOnlyDictionary<string, BigInteger> value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        foreach (var (name, amount) in value)
        {
            writer.WritePropertyName(name);
            AmountJsonConverter.Instance.Write(writer, amount, options);
        }

        writer.WriteEndObject();
    }
}
