using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using RabbitMQ.Client;
using SagaLedger.Hosting.Events;

namespace SagaLedger.RabbitMq.Commands;

/// <summary>MassTransit's envelope around a response.</summary>
public sealed record MassTransitResponse(
    Guid MessageId,
    string? RequestId,
    string? ConversationId,
    string[] MessageType,
    Client.CommandOutcome Message,
    DateTimeOffset SentTime);

/// <summary>The messages that answer one command: its refusal events, and its reply.</summary>
/// <param name="receipts">One for each write. For a command that goes to the error queue, just its fault.</param>
internal sealed class CommandAnswers(Command command, IReadOnlyList<Receipt> receipts, DateTimeOffset now)
{
    private static readonly JsonSerializerOptions Json = new(ApiJson.Default.Options)
    {
        TypeInfoResolver = JsonTypeInfoResolver.Combine(ApiJson.Default, new DefaultJsonTypeInfoResolver()),
    };

    public Command Command => command;

    /// <summary>Whether a message must be with the broker before the command is acknowledged.</summary>
    public bool MustAnnounce => receipts.Any(receipt => receipt.Rejection is not null);

    private BatchMode? Mode => command.Fault is null ? command.BatchMode : null;

    // For a batch, and for a command that never became a write.
    private Cause OwnCause => new(command.Key, command.Properties.UserId, Reason: null);

    private string BodyHash => field ??= Convert.ToHexStringLower(SHA256.HashData(command.Body));

    /// <summary>
    /// Refusals are not published from the log, so they go out here, before the command is acknowledged. In a batch
    /// that is not atomic, each command has its own.
    /// </summary>
    public IEnumerable<OutgoingMessage> Refusals() => Mode switch
    {
        _ when receipts.All(receipt => receipt.Rejection is null) => [],
        null => [Refusal(receipts[0], command.Id, CauseOf(receipts[0]))],
        BatchMode.Atomic => [Refusal(Receipt.Refused(CommandAnswer.FirstRefusalOf(Results()!)!), command.Id, OwnCause)],
        _ => receipts.Zip(command.Dispatch!.Ids).Index().Where(each => each.Item.First.Rejection is not null)
            .Select(each => Refusal(each.Item.First, each.Item.Second, each.Item.First.Cause, each.Index)),
    };

    public OutgoingMessage? Reply()
    {
        if (UncheckedReply() is not { } reply
            || !WireLimits.IsShortString(reply.Exchange) || !WireLimits.IsShortString(reply.RoutingKey))
            return null;

        // A command on its way to the error queue has passed no check, and the id repeats its text.
        reply.Properties.MessageId = WireLimits.ShortStringOrNull(reply.Properties.MessageId);
        return command.Correlate(reply);
    }

    private List<CommandAnswer>? Results() => Mode is { } mode ? CommandAnswer.Of(receipts, mode) : null;

    private Cause CauseOf(Receipt receipt) => command.Fault is null ? receipt.Cause : OwnCause;

    private OutgoingMessage Refusal(Receipt receipt, string? id, Cause cause, int index = 0)
    {
        var (type, rejection) = (receipt.EventType, receipt.Rejection!);
        var isTransfer = receipt.Log?.Event is TransferRejected;

        // The same on every delivery. A transfer is rejected once for good, but a hold may refuse many commands.
        var attempt = isTransfer ? null : $"{command.Properties.MessageId}{receipt.Log?.Key}";
        if (receipt.Log is null && (command.Properties.MessageId is null || index > 0))
            attempt += $"{index}{BodyHash}";

        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{type}\0{id}\0{rejection.Code}\0{attempt}"));
        var mark = receipt.Log is { } entry ? command.Target!.Events.MarkOf(entry) : "";

        var data = new RefusalData(
            id,
            Hosting.Refusals.CodeOf(rejection),
            rejection.Message,
            isTransfer ? Client.TransferState.Rejected : null,
            SetAside: command.Fault is null ? null : true);
        return command.Correlate(OutgoingMessage.Of(LedgerEvents.ToMessage(
            new(type, command.Ledger, LogId: null, receipt.Log?.Date ?? now, data) { Cause = cause },
            $"{command.Ledger}:refusal:{Convert.ToHexStringLower(hash, 0, 16)}{mark}")));
    }

    private OutgoingMessage? UncheckedReply()
    {
        var replyTo = command.Properties.ReplyTo is { Length: > 0 } queue ? queue : null;
        if (command.Requester is { } requester && (replyTo ?? requester.Exchange) is { } target)
            return Response(requester, replyTo is null ? (target, "") : ("", target));

        return replyTo is null ? null : PlainReply() with { Exchange = "", RoutingKey = replyTo };
    }

    private OutgoingMessage PlainReply()
    {
        if (Results() is { } results)
        {
            var type = CommandAnswer.FirstRefusalOf(results) is null ? "batch.completed" : "batch.refused";
            return Event(new(type, command.Ledger, LogId: null, now, results) { Cause = OwnCause });
        }

        return receipts[0] is { Rejection: null, Log: { } entry } done
            ? Event(new(done.EventType, command.Ledger, entry.Id, entry.Date, done.Show()!) { Cause = done.Cause })
            : Refusal(receipts[0], command.Id, CauseOf(receipts[0]));

        static OutgoingMessage Event(OutgoingEvent reply) =>
            OutgoingMessage.Of(LedgerEvents.ToMessage(reply, messageId: null));
    }

    private Client.CommandOutcome Outcome()
    {
        if (Results() is { } results)
        {
            var refusal = CommandAnswer.FirstRefusalOf(results);
            var type = refusal is null ? "batch.completed" : "command.refused";
            return new(type, command.Ledger, command.Id, Transfer: null, refusal?.Code, refusal?.Message)
            {
                Results = results.ConvertAll(answer => answer.ToContract()),
                Key = OwnCause.Key,
                Actor = OwnCause.Actor,
            };
        }

        var (receipt, shown, cause) = (receipts[0], receipts[0].Show(), CauseOf(receipts[0]));
        var (code, message) =
            (receipt.Rejection is { } why ? Hosting.Refusals.CodeOf(why) : null, receipt.Rejection?.Message);
        return new(receipt.EventType, command.Ledger, command.Id, shown as Client.Transfer, code, message)
        {
            Account = shown as Client.Account,
            Book = shown as Client.Book,
            Period = shown as Client.ClosedPeriod,
            Limit = shown as Client.Limit,
            Metadata = (shown as MetadataChangeData)?.Metadata,
            SetAside = command.Fault is not null,
            Key = cause.Key,
            Actor = cause.Actor,
            Reason = cause.Reason,
        };
    }

    private OutgoingMessage Response(Requester requester, (string Exchange, string RoutingKey) to)
    {
        var response = new MassTransitResponse(
            Guid.NewGuid(),
            requester.RequestId,
            requester.ConversationId,
            [global::MassTransit.MessageUrn.ForTypeString<Client.CommandOutcome>()],
            Outcome(),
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
