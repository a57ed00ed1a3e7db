using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using RabbitMQ.Client;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>MassTransit's envelope around a response.</summary>
public sealed record MassTransitResponse(
    Guid MessageId,
    string? RequestId,
    string? ConversationId,
    string[] MessageType,
    Client.CommandOutcome Message,
    DateTimeOffset SentTime);

/// <summary>The messages that answer one command: its refusal event, and its reply.</summary>
/// <param name="outcome">For a command that goes to the error queue, just its fault.</param>
internal sealed class CommandAnswers(Command command, Outcome outcome, DateTimeOffset now)
{
    private static readonly JsonSerializerOptions Json = new(ApiJson.Default.Options)
    {
        TypeInfoResolver = JsonTypeInfoResolver.Combine(ApiJson.Default, new DefaultJsonTypeInfoResolver()),
    };

    private readonly Transfer? transfer = outcome.ToTransfer();

    private string Type => transfer is null ? LedgerEvents.CommandRefused : LedgerEvents.TypeOf(transfer.State);

    /// <summary>
    /// Refusals are not published from the log, so they go out here, before the command is acknowledged.
    /// </summary>
    public OutgoingMessage? Refusal() => outcome.Rejection is { } rejection
        ? OutgoingMessage.Of(LedgerEvents.ToMessage(
            new OutgoingEvent<RefusalData>(
                Type,
                command.Ledger,
                LogId: null,
                outcome.Log?.Date ?? now,
                new(command.Id, rejection.Code, rejection.Message, (Client.TransferState?)transfer?.State)),
            IdOf(rejection)))
        : null;

    public OutgoingMessage? Reply()
    {
        if (UncheckedReply() is not { } reply
            || !WireLimits.IsShortString(reply.Exchange) || !WireLimits.IsShortString(reply.RoutingKey))
            return null;

        // A command on its way to the error queue has passed no check, and these two repeat its text.
        reply.Properties.MessageId = WireLimits.ShortStringOrNull(reply.Properties.MessageId);
        reply.Properties.CorrelationId = WireLimits.ShortStringOrNull(command.Properties.CorrelationId);
        return reply;
    }

    private OutgoingMessage? UncheckedReply()
    {
        var replyTo = command.Properties.ReplyTo is { Length: > 0 } queue ? queue : null;
        if (command.Requester is { } requester && (replyTo ?? requester.Exchange) is { } target)
            return Response(requester, replyTo is null ? (target, "") : ("", target));

        if (replyTo is null)
            return null;

        var logId = outcome.Hold is { } hold ? hold.Settlement?.LogId ?? hold.LogId : outcome.Log?.Id;
        var message = Refusal() ?? OutgoingMessage.Of(LedgerEvents.ToMessage(
            new OutgoingEvent<Client.Transfer>(
                Type, command.Ledger, logId, outcome.Log?.Date ?? now, transfer!.ToContract()),
            messageId: null));

        return message with { Exchange = "", RoutingKey = replyTo };
    }

    // The same on every delivery. A transfer is rejected once for good, but a hold may refuse many commands.
    private string IdOf(Rejection rejection)
    {
        var attempt = Type == LedgerEvents.CommandRefused ? command.Properties.MessageId : null;
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Type}\0{command.Id}\0{rejection.Code}\0{attempt}"));
        var mark = outcome.Log is { } entry ? LedgerEvents.MarkOf(command.Target!, entry) : "";
        return $"{command.Ledger}:refusal:{Convert.ToHexStringLower(hash, 0, 16)}{mark}";
    }

    private OutgoingMessage Response(Requester requester, (string Exchange, string RoutingKey) to)
    {
        var response = new MassTransitResponse(
            Guid.NewGuid(),
            requester.RequestId,
            requester.ConversationId,
            [global::MassTransit.MessageUrn.ForTypeString<Client.CommandOutcome>()],
            new(Type, command.Ledger, command.Id, transfer?.ToContract(), outcome.Rejection?.Code,
                outcome.Rejection?.Message),
            now);

        var properties = new BasicProperties
        {
            ContentType = "application/vnd.masstransit+json",
            MessageId = response.MessageId.ToString(),
        };

        return new(to.Exchange, to.RoutingKey, properties, JsonSerializer.SerializeToUtf8Bytes(
            response, (JsonTypeInfo<MassTransitResponse>)Json.GetTypeInfo(typeof(MassTransitResponse))));
    }
}
