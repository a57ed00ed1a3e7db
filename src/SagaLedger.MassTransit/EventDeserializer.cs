using System.Net.Mime;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using MassTransit;
using MassTransit.Serialization;

namespace SagaLedger.MassTransit;

/// <summary>
/// Gives each event MassTransit's envelope as it is received, so the broker carries one form for every consumer.
/// </summary>
internal sealed class EventDeserializer : ISerializerFactory, IMessageDeserializer
{
    // Other plain JSON that reaches the endpoint is read as MassTransit reads it.
    private readonly SystemTextJsonRawMessageSerializer others = new();

    public ContentType ContentType => others.ContentType;

    public IMessageSerializer CreateSerializer() => others;

    public IMessageDeserializer CreateDeserializer() => this;

    public void Probe(ProbeContext context) =>
        context.CreateScope("sagaLedger").Add("contentType", ContentType.MediaType);

    public MessageBody GetMessageBody(string text) => new StringMessageBody(text);

    public ConsumeContext Deserialize(ReceiveContext receiveContext) => new BodyConsumeContext(
        receiveContext, Deserialize(receiveContext.Body, receiveContext.TransportHeaders, receiveContext.InputAddress));

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null)
    {
        var json = JsonSerializer.Deserialize<JsonElement>(body.GetBytes());
        if (TypeOf(json) is not { } type)
            return others.Deserialize(body, headers, destinationAddress);

        var (urns, message) = EventContracts.ToMessage(type, json);
        var envelope = new JsonMessageEnvelope
        {
            MessageId = ToGuid(headers.Get<string>(MessageHeaders.MessageId) ?? body.GetString()).ToString(),
            DestinationAddress = destinationAddress?.ToString(),
            MessageType = urns,
            Message = message,
            SentTime = json.GetProperty("date").GetDateTimeOffset().UtcDateTime,
        };

        // The bus's own JSON options may rename members, and they ignore the case of metadata keys.
        var objects = SystemTextJsonMessageSerializer.Instance;
        return new SystemTextJsonSerializerContext(
            objects,
            JsonSerializerOptions.Web,
            objects.ContentType,
            new EnvelopeMessageContext(envelope, objects),
            urns,
            envelope);
    }

    private static string? TypeOf(JsonElement json) =>
        json.ValueKind == JsonValueKind.Object
        && json.TryGetProperty("ledger", out _)
        && json.TryGetProperty("date", out _)
        && json.TryGetProperty("data", out _)
        && json.TryGetProperty("type", out var type)
        && type.ValueKind == JsonValueKind.String
            ? type.GetString()
            : null;

    // A version 8 UUID. Inboxes store these, so the derivation must never change.
    private static Guid ToGuid(string eventId)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(eventId));
        hash[6] = (byte)((hash[6] & 0x0F) | 0x80);
        hash[8] = (byte)((hash[8] & 0x3F) | 0x80);
        return new(hash.AsSpan(0, 16), bigEndian: true);
    }
}
