using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Core;

/// <summary>
/// The JSON of requests and of our own log types. It is stored and hashed: a member may be added with a default
/// value, but never renamed or moved. Golden tests pin it.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    IgnoreReadOnlyProperties = true,
    UseStringEnumConverter = true,
    AllowOutOfOrderMetadataProperties = true,
    RespectNullableAnnotations = true,
    Converters = [typeof(TimestampConverter)])]
[JsonSerializable(typeof(WriteRequest))]
[JsonSerializable(typeof(TransferOrigin))]
[JsonSerializable(typeof(AccountChanged))]
[JsonSerializable(typeof(BookDefined))]
[JsonSerializable(typeof(HoldPlaced))]
[JsonSerializable(typeof(HoldAdjusted))]
[JsonSerializable(typeof(PeriodClosed))]
[JsonSerializable(typeof(Signature))]
[JsonSerializable(typeof(ImmutableArray<HoldStep>))]
[JsonSerializable(typeof(Amount[]))]
[JsonSerializable(typeof(HoldReleased))]
[JsonSerializable(typeof(TransferRejected))]
[JsonSerializable(typeof(CommandRefused))]
[JsonSerializable(typeof(KeyClaimed))]
[JsonSerializable(typeof(LimitSet))]
[JsonSerializable(typeof(LimitDeleted))]
[JsonSerializable(typeof(ImmutableArray<Charge>))]
[JsonSerializable(typeof(Metadata))]
[JsonSerializable(typeof(ImmutableArray<Amount>))]
[JsonSerializable(typeof(ImmutableArray<HeldPosting>))]
public sealed partial class StoredJson : JsonSerializerContext;

public sealed class AmountConverter : JsonConverter<Amount>
{
    public override Amount Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.Number)
            throw new JsonException("must be a number, without quotes");

        if (reader.TryGetInt64(out var small))
            return small;

        var digits = Encoding.UTF8.GetString(
            reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan);
        return Amount.TryParseWhole(digits) ?? throw new JsonException(
            $"must be a whole number of minor units, such as 1250 for 12.50, within the limit of {Limits.AmountDigits} "
            + "digits");
    }

    public override void Write(Utf8JsonWriter writer, Amount value, JsonSerializerOptions options)
    {
        if (value.AsInt64() is { } small)
            writer.WriteNumberValue(small);
        else
            writer.WriteRawValue(value.ToString(), skipInputValidation: true);
    }
}

public sealed class AddressConverter : JsonConverter<Address>
{
    public override Address Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(reader.GetString() ?? throw new JsonException("An address must be a string."));

    public override void Write(Utf8JsonWriter writer, Address value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Text);

    public override Address ReadAsPropertyName(
        ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(ref reader, typeToConvert, options);

    public override void WriteAsPropertyName(Utf8JsonWriter writer, Address value, JsonSerializerOptions options) =>
        writer.WritePropertyName(value.Text);
}

public sealed class AssetConverter : JsonConverter<Asset>
{
    public override Asset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(reader.GetString() ?? throw new JsonException("An asset must be a string."));

    public override void Write(Utf8JsonWriter writer, Asset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Text);
}

public sealed class TimestampConverter : JsonConverter<DateTime>
{
    public override DateTime Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Timestamps.TryParse(reader.GetString() ?? "") ?? throw new JsonException("A date must follow RFC 3339.");

    public override void Write(Utf8JsonWriter writer, DateTime value, JsonSerializerOptions options) =>
        writer.WriteStringValue(Timestamps.Write(value));
}

public sealed class MetadataConverter : JsonConverter<Metadata>
{
    public override Metadata Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
            throw new JsonException("Metadata must be an object.");

        List<KeyValuePair<string, string>> pairs = [];
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = reader.GetString()!;
            reader.Read();
            pairs.Add(new(key, reader.GetString() ?? throw new JsonException("A metadata value must be a string.")));
        }

        return pairs.Count == 0 ? Metadata.Empty : Metadata.From(pairs);
    }

    public override void Write(Utf8JsonWriter writer, Metadata value, JsonSerializerOptions options)
    {
        writer.WriteStartObject();
        foreach (var (key, text) in value)
            writer.WriteString(key, text);

        writer.WriteEndObject();
    }
}
