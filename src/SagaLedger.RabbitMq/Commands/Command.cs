using System.Buffers;
using System.Diagnostics;
using System.IO.Pipelines;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using RabbitMQ.Client;
using SagaLedger.Hosting.Accounts;
using static SagaLedger.RabbitMq.Commands.CommandJson;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>Where a MassTransit requester waits for its response.</summary>
internal sealed record Requester(string? ResponseAddress, string? RequestId, string? ConversationId)
{
    /// <summary>The last part of an address such as <c>rabbitmq://host/vhost/exchange?options</c>.</summary>
    public string? Exchange { get; } =
        Uri.TryCreate(ResponseAddress, UriKind.Absolute, out var uri) && uri.Segments is [.., { Length: > 0 } name]
            ? Uri.UnescapeDataString(name)
            : null;
}

/// <summary>One delivery from a command queue: the write that it asks for, or why it cannot be understood.</summary>
internal sealed class Command(ulong tag, BasicProperties properties, byte[] body)
{
    // More than any valid name or id has. An answer repeats them, and must stay small whatever was sent.
    private const int RepeatedCharacters = 1_000;

    private const int LongestTraceState = 512;
    private const int LongestByteOrderMark = 4;

    public ulong Tag { get; } = tag;

    public BasicProperties Properties { get; } = properties;

    public byte[] Body { get; } = body;

    public string? Ledger { get; private set; }

    /// <summary>The transfer that it is about.</summary>
    public string? Id { get; private set; }

    /// <summary>What names it. That is its id, but for a step of a hold that has a name of its own.</summary>
    public string? Key { get => field ?? Id; private set; }

    /// <summary>Null if it cannot be understood.</summary>
    public Dispatch? Dispatch { get; private set; }

    /// <summary>Set for a command that holds others.</summary>
    public BatchMode? BatchMode { get; private set; }

    public bool IsRedelivered { get; init; }

    /// <summary>Rises with every command of its queue, and so gives those that are set aside their order.</summary>
    public DateTime ArrivedAt { get; init; }

    /// <summary>Its ledger, once that is found.</summary>
    public OpenLedger? Target { get; set; }

    /// <summary>Set when it belongs in the error queue.</summary>
    public Rejection? Fault { get; set; }

    /// <summary>Set when it came in MassTransit's envelope.</summary>
    public Requester? Requester { get; private set; }

    private string? TraceParent => Header("traceparent") ?? Header("MT-Activity-Id");

    public async ValueTask ParseAsync()
    {
        try
        {
            // The reader of a sequence fails when it is read again after its end, as a body with no text makes it.
            var reader = Body.Length > LongestByteOrderMark
                ? PipeReader.Create(new ReadOnlySequence<byte>(Body))
                : PipeReader.Create(new MemoryStream(Body));
            var charset = Properties.ContentType?.Split("charset=", 2) is [_, var declared]
                ? declared.Split(';')[0]
                : null;
            using var document = JsonInput.ParseDocument(
                await TextInput.ReadAllAsync(reader, "the command", Limits.BulkBytes, charset));
            Parse(document.RootElement);
        }
        catch (Exception bad) when (Hosting.Fault.Of(bad).Kind == FaultKind.BadInput)
        {
            Fault = new(ErrorCodes.Validation, bad.Message);
        }
        catch (Exception bug) when (bug is not OutOfMemoryException)
        {
            // The same bytes would fail in the same way on every delivery.
            Fault = new(ErrorCodes.Internal, $"The command could not be read: {bug.Message}");
        }
    }

    public string? Header(string name) => Properties.Headers?.TryGetValue(name, out var value) ?? false
        ? value is byte[] bytes ? Encoding.UTF8.GetString(bytes) : value as string
        : null;

    /// <summary>Marks a message as caused by this command.</summary>
    public OutgoingMessage Correlate(OutgoingMessage answer)
    {
        answer.Properties.CorrelationId = WireLimits.ShortStringOrNull(Properties.CorrelationId);
        if (ActivityContext.TryParse(TraceParent, traceState: null, out _))
            answer.Properties.Headers = new Dictionary<string, object?> { ["traceparent"] = TraceParent };
        if (Header("tracestate") is { Length: <= LongestTraceState } state)
            answer.Properties.Headers?.Add("tracestate", state);

        return answer;
    }

    private static string? Shorten(string? text) => text is { Length: > RepeatedCharacters }
        ? string.Concat(text.EnumerateRunes().Take(RepeatedCharacters))
        : text;

    private void Parse(JsonElement json)
    {
        var messageId = Properties.MessageId;
        var dryRun = DryRunRequest.FindIn(Properties.Headers);
        var headers = new RequestHeaders(Properties.Headers, envelope: default);
        if (Member(json, "messageType").ValueKind != JsonValueKind.Undefined
            && Member(json, "message") is { ValueKind: not JsonValueKind.Undefined } inner)
        {
            Requester = new(
                Text(json, "responseAddress"), Shorten(Text(json, "requestId")), Shorten(Text(json, "conversationId")));
            dryRun ??= DryRunRequest.FindIn(json) ?? DryRunRequest.FindIn(Member(json, "headers"));
            headers = new(Properties.Headers, Member(json, "headers"));
            (messageId, json) = (messageId ?? Text(json, "messageId"), inner);
        }

        if (json.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException("the command must be a JSON object");

        messageId = string.IsNullOrEmpty(messageId) ? null : UserText.CheckId(messageId, "the message id");
        (Ledger, Id) = (Shorten(Text(json, "ledger")), Shorten(Text(json, "id") ?? messageId));
        var key = headers.IdempotencyKey;
        var id = Text(json, "id") ?? key;
        Id = Shorten(id ?? messageId);
        Key = Shorten(Text(json, "captureId") ?? Text(json, "adjustmentId") ?? key);
        if ((dryRun ?? DryRunRequest.FindIn(json)) is { } name)
            throw DryRunRequest.Refusal(name);

        // The client reads every byte that is not UTF-8 as this character, so two payments could get one id.
        if (id is null && messageId is not null && messageId.Contains('\uFFFD'))
            throw new InvalidInputException("the message id", "is not UTF-8 text, so it cannot stand in for an id");

        if (key?.Contains('\uFFFD') is true)
            throw new InvalidInputException("Idempotency-Key", "is not UTF-8 text");

        CheckAnswerable();
        ActivityContext.TryParse(TraceParent, Header("tracestate"), isRemote: true, out var trace);

        // The broker has checked the user id against the connection's own.
        var context = new WriteContext
        {
            Key = key,
            Delivery = new(messageId, Body, IsRedelivered),
            Actor = Properties.UserId,
            Trace = trace,
        };
        var text = JsonMarshal.GetRawUtf8Value(json = WithoutDryRunMembers(json));
        if (CommandReader.TypeOf(json) == "batch")
        {
            if (VersionTag.Parse(headers.IfMatch) is not null)
                throw VersionTag.NotApplicable();
            if (headers.BatchSwitch is { } header)
                throw new InvalidInputException(
                    header, "is not read as a header. A batch has only atomic, in its body");

            var batch = CommandBatch.Read(text, RequireLedger());
            (Dispatch, BatchMode) = (Dispatch.Of(batch, context), batch.Mode);
        }
        else
        {
            Dispatch = Dispatch.Of(CommandReader.Read(json, messageId).IfMatch(headers.IfMatch), context);
        }

        RequireLedger();
    }

    private string RequireLedger() =>
        Ledger is { Length: > 0 } name ? name : throw new InvalidInputException("ledger", "is required");

    private void CheckAnswerable()
    {
        var (field, target) = Properties.ReplyTo is { Length: > 0 } queue
            ? ("reply_to", queue)
            : ("responseAddress", Requester?.Exchange);
        if (!WireLimits.IsShortString(target))
            throw new InvalidInputException(field, "must be a name of at most 255 bytes of UTF-8 text");

        if (target is not null && !WireLimits.IsShortString(Properties.CorrelationId))
            throw new InvalidInputException("correlation_id", "is not UTF-8 text, so no reply can repeat it");
    }
}
