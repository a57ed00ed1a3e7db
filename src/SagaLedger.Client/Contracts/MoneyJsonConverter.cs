using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>Reads and writes <see cref="Money"/>. It applies by itself, whatever the serializer's options.</summary>
public sealed class MoneyJsonConverter : JsonConverter<Money>
{
    /// <inheritdoc/>
    public override Money Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var (asset, amount) = ((string?)null, (BigInteger?)null);
        var isObject = reader.TokenType == JsonTokenType.StartObject;
        while (isObject && reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = reader.GetString()?.ToUpperInvariant();
            reader.Read();
            if (name == "ASSET" && asset is null && reader.TokenType == JsonTokenType.String)
                asset = reader.GetString();
            else if (name == "AMOUNT" && amount is null)
                amount = AmountJsonConverter.Instance.Read(ref reader, typeof(BigInteger), options);
            else
                throw Malformed();
        }

        return asset is not null && amount is { } units && Money.DecimalsOf(asset) is not null
            ? Money.OfMinorUnits(units, asset)
            : throw Malformed();
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Money value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        writer.WriteString("asset", value.Asset);
        writer.WritePropertyName("amount");
        AmountJsonConverter.Instance.Write(writer, value.MinorUnits, options);
        writer.WriteEndObject();
    }

    private static JsonException Malformed() =>
        new("""Money must be an asset and an amount in minor units, such as {"asset": "USD/2", "amount": 1299}.""");
}
