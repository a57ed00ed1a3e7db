using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using RabbitMQ.Client;
using SagaLedger.Hosting.Accounts;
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
    private const string BatchCompleted = "batch.completed";
    private const string BatchRefused = "batch.refused";

    private static readonly JsonSerializerOptions Json = new(ApiJson.Default.Options)
    {
        TypeInfoResolver = JsonTypeInfoResolver.Combine(ApiJson.Default, new DefaultJsonTypeInfoResolver()),
    };

    private readonly Transfer? transfer = outcome.ToTransfer();

    private readonly Client.Account? account = outcome.Log is { Event: AccountChanged changed } entry
        ? changed.Account.ToContract(entry.Date, entry.Signature)
        : null;

    /// <summary>The transfer or the account command that it is about.</summary>
    private string? Id { get; init; } = command.Id;

    private string Type => (transfer, command.Write?.Request) switch
    {
        ({ State: var state }, var request) =>
            LedgerEvents.TypeOf(state, request is CaptureHold, request is AdjustHold),
        _ when outcome.Rejection is not null => LedgerEvents.CommandRefused,
        _ => account is null ? BatchCompleted : "account.changed",
    };

    /// <summary>
    /// Refusals are not published from the log, so they go out here, before the command is acknowledged. In a batch
    /// that is not atomic, each command has its own.
    /// </summary>
    public IEnumerable<OutgoingMessage> Refusals() => (command is { Batch.IsAtomic: false, Outcomes: { } each }
            ? command.Batch.Commands.Zip(
                each.Outcomes, (inner, own) => new CommandAnswers(command, own, now) { Id = inner.Id })
            : [this])
        .Select(answers => answers.Refusal())
        .OfType<OutgoingMessage>();

    private OutgoingMessage? Refusal() => outcome.Rejection is { } rejection
        ? Event(
            Type,
            new RefusalData(Id, rejection.Code, rejection.Message, (Client.TransferState?)transfer?.State),
            null,
            IdOf(rejection))
        : null;

    private OutgoingMessage Event<T>(string type, T data, long? logId, string? messageId = null) => OutgoingMessage.Of(
        LedgerEvents.ToMessage(
            new OutgoingEvent<T>(type, command.Ledger, logId, outcome.Log?.Date ?? now, data), messageId));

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

        var logId = outcome.Hold is { } hold ? hold.Settlement?.LogId ?? hold.HeldLogId ?? hold.LogId : outcome.Log?.Id;
        var message = command.Outcomes is { Answers: [_, ..] results }
            ? Event(outcome.Rejection is null ? BatchCompleted : BatchRefused, results, logId: null)
            : Refusal() ?? (account is null ? Event(Type, transfer!.ToContract(), logId) : Event(Type, account, logId));

        return message with { Exchange = "", RoutingKey = replyTo };
    }

    // The same on every delivery. A transfer is rejected once for good, but a hold may refuse many commands.
    private string IdOf(Rejection rejection)
    {
        var attempt = Type == LedgerEvents.CommandRefused ? $"{command.Properties.MessageId}{outcome.Log?.Key}" : null;
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Type}\0{Id}\0{rejection.Code}\0{attempt}"));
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
                outcome.Rejection?.Message)
            {
                Account = account,
                Results = command.Outcomes?.Answers.ConvertAll(answer => answer.ToContract()),
            },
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
