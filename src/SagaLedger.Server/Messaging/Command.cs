using System.Buffers;
using System.Diagnostics;
using System.IO.Pipelines;
using System.Text;
using System.Text.Json;
using RabbitMQ.Client;
using SagaLedger.Server.Transfers;

namespace SagaLedger.Server.Messaging;

/// <summary>Where a MassTransit requester waits for its response.</summary>
internal sealed record Requester(string? ResponseAddress, string? RequestId, string? ConversationId);

/// <summary>One delivery from a command queue: the write that it asks for, or why it cannot be understood.</summary>
internal sealed class Command(ulong tag, BasicProperties properties, byte[] body)
{
    public ulong Tag { get; } = tag;

    public BasicProperties Properties { get; } = properties;

    public byte[] Body { get; } = body;

    public string? Ledger { get; private set; }

    /// <summary>The transfer that it is about.</summary>
    public string? Id { get; private set; }

    public Write? Write { get; private set; }

    /// <summary>Set when it belongs in the error queue.</summary>
    public Rejection? Fault { get; set; }

    /// <summary>Set when it came in MassTransit's envelope.</summary>
    public Requester? Requester { get; private set; }

    public async ValueTask ParseAsync()
    {
        try
        {
            var reader = PipeReader.Create(new ReadOnlySequence<byte>(Body));
            var charset = Properties.ContentType?.Split("charset=", 2) is [_, var declared]
                ? declared.Split(';')[0]
                : null;
            using var document = JsonInput.ParseDocument(
                await TextInput.ReadAllAsync(reader, "the command", Limits.RequestBytes, charset));
            Parse(document.RootElement);
        }
        catch (Exception bad) when (bad is InvalidInputException or InputTooLargeException)
        {
            Fault = new(ErrorCodes.Validation, bad.Message);
        }
    }

    public string? Header(string name) => Properties.Headers?.TryGetValue(name, out var value) ?? false
        ? value is byte[] bytes ? Encoding.UTF8.GetString(bytes) : value as string
        : null;

    private static string? TextOf(JsonElement owner, string name) =>
        owner.TryGetProperty(name, out var member) && member.ValueKind == JsonValueKind.String
            ? member.GetString()
            : null;

    private void Parse(JsonElement json)
    {
        var messageId = Properties.MessageId;
        if (json.ValueKind == JsonValueKind.Object && json.TryGetProperty("messageType", out _)
            && json.TryGetProperty("message", out var inner))
        {
            Requester = new(TextOf(json, "responseAddress"), TextOf(json, "requestId"), TextOf(json, "conversationId"));
            (messageId, json) = (messageId ?? TextOf(json, "messageId"), inner);
        }

        if (json.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException("the command must be a JSON object");

        messageId = string.IsNullOrEmpty(messageId) ? null : UserText.CheckId(messageId, "the message id");
        (Ledger, Id) = (TextOf(json, "ledger"), TextOf(json, "id") ?? messageId);
        WriteRequest request = TextOf(json, "type") switch
        {
            null or "transfer" => JsonInput.Parse(json, ApiJson.Default.SubmitTransfer)!.ToRequest(),
            "capture" => ToCapture(JsonInput.Parse(json, ApiJson.Default.CaptureHold)!, messageId),
            "void" => new VoidHold(CheckId(JsonInput.Parse(json, ApiJson.Default.VoidHold)!.Id), messageId),
            var other =>
                throw new InvalidInputException("type", $"{UserText.Quote(other)} is not transfer, capture or void"),
        };

        if (Ledger is null)
            throw new InvalidInputException("ledger", "is required");

        ActivityContext.TryParse(
            Header("traceparent") ?? Header("MT-Activity-Id"), Header("tracestate"), isRemote: true, out var trace);
        Write = new Write(request, request is SubmitTransfer ? CheckId(Id) : null) { Trace = trace };
    }

    private CaptureHold ToCapture(Client.CaptureHold capture, string? messageId) =>
        new(CheckId(capture.Id), TransferMapping.ParseCapture(capture.Amounts), messageId);

    private string CheckId(string? given) =>
        UserText.CheckId(given ?? Id
            ?? throw new InvalidInputException("id", "is required, unless the message has a message id"), "id");
}
