using System.Text.Json;
using System.Text.Json.Serialization;
using SagaLedger.Server.Health;
using SagaLedger.Server.Messaging;
using SagaLedger.Server.Operations;

namespace SagaLedger.Server.Http;

/// <summary>
/// The JSON of our own routes and messages. It reads a field in any case, and refuses one that it does not know, or
/// that is given twice.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    PropertyNameCaseInsensitive = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    AllowDuplicateProperties = false,
    UseStringEnumConverter = true,
    Converters = [typeof(Rfc3339Converter)])]
[JsonSerializable(typeof(Client.NewAccount))]
[JsonSerializable(typeof(Client.AccountUpdate))]
[JsonSerializable(typeof(Client.TransferRequest))]
[JsonSerializable(typeof(Client.CaptureRequest))]
[JsonSerializable(typeof(Client.SubmitTransfer))]
[JsonSerializable(typeof(Client.CaptureHold))]
[JsonSerializable(typeof(Client.VoidHold))]
[JsonSerializable(typeof(Client.CommandOutcome))]
[JsonSerializable(typeof(Client.LedgerError))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Account>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Book>))]
[JsonSerializable(typeof(Client.DataEnvelope<Client.Transfer>))]
[JsonSerializable(typeof(Client.DataEnvelope<Dictionary<string, Client.Balance>>))]
[JsonSerializable(typeof(Client.DataEnvelope<SagaReport>))]
[JsonSerializable(typeof(Client.DataEnvelope<List<SagaResult>>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Account>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Book>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Posting>))]
[JsonSerializable(typeof(Client.CursorEnvelope<Client.Transfer>))]
[JsonSerializable(typeof(OutgoingEvent<Client.Transfer>))]
[JsonSerializable(typeof(OutgoingEvent<Client.Account>))]
[JsonSerializable(typeof(OutgoingEvent<RefusalData>))]
[JsonSerializable(typeof(OutgoingEvent<MetadataChangeData>))]
[JsonSerializable(typeof(MassTransitResponse))]
[JsonSerializable(typeof(List<FailedCommand>))]
[JsonSerializable(typeof(CursorToken))]
[JsonSerializable(typeof(HealthReport))]
[JsonSerializable(typeof(Dictionary<string, Dictionary<string, double>>))]
public sealed partial class ApiJson : JsonSerializerContext;

/// <summary>Requires a zone, so that no date depends on the machine's. Writes UTC.</summary>
internal sealed class Rfc3339Converter : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var text = reader.TokenType == JsonTokenType.String ? reader.GetString()! : "";
        return Timestamps.TryParse(text) ?? throw new JsonException($"must be {Timestamps.Expectation(text)}");
    }

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options)
    {
        Span<byte> text = stackalloc byte[32];
        value.UtcDateTime.TryFormat(
            text, out var length, Timestamps.Format, System.Globalization.CultureInfo.InvariantCulture);
        writer.WriteStringValue(text[..length]);
    }
}
