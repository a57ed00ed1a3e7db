using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using SagaLedger.Engine.Keys;

namespace SagaLedger.Hosting.Commands;

/// <summary>
/// Commands with their context applied, ready for a ledger's writer. This is the one place that gives a write its key,
/// its actor, its reason and its mode, so no operation and no edge can overlook one of them.
/// </summary>
internal sealed record Dispatch(IReadOnlyList<Write> Writes, SubmissionMode Mode, BatchIdentity? Batch = null)
{
    public int Count => Writes.Count;

    /// <summary>The id that each command is known by: its key, or the hold that it names.</summary>
    public IEnumerable<string?> Ids => Writes.Select(write => (write.Request as SettleHold)?.TransferId ?? write.Key);

    public static Dispatch Of(LedgerCommand command, WriteContext context)
    {
        var naming = new Naming(OneKey(context.Key, command.Id), context.Delivery?.MessageId)
        {
            KeepsRefusal = context.Delivery is not null
                || command.Request is OpenAccount or ChangeAccount or (ILedgerSetting and not InsertSchema),
            KeepsAnyRefusal = context.Delivery is { } delivery
                && (delivery.MessageId is null || command.Request is not SettleHold),
        };

        return new(
            [ToWrite(command, context, naming)], context.IsDryRun ? SubmissionMode.DryRun : SubmissionMode.Independent);
    }

    public static Dispatch Of(CommandBatch batch, WriteContext context)
    {
        var (given, delivery) = (OneKey(context.Key, batch.Id), context.Delivery);
        var key = given ?? delivery?.MessageId;
        context = context with { SchemaVersion = Same(context.SchemaVersion, batch.SchemaVersion, "schemaVersion") };
        Write[] writes =
            [.. batch.Commands.Select((command, index) => CommandBatch.At(index, () => ToWriteAt(command, index)))];

        var message = batch.Mode == BatchMode.Atomic && delivery is not null
            ? new CommandId(
                "batch", Sha256([.. delivery.Body.Span, .. Encoding.UTF8.GetBytes($"{key}")]), IsCapture: false)
            : (CommandId?)null;
        var identity = key is null && message is null ? null : BatchIdentity.Of(key, isMessageId: given is null, writes)
            with
        { Message = message, IsRedelivered = delivery is { IsRedelivered: true } };
        return new(writes, ModeOf(batch.Mode, context), identity);

        Write ToWriteAt(LedgerCommand command, int index)
        {
            var place = key is null
                ? null
                : $"{(key.Length < Limits.IdCharacters - 10 ? key : Sha256(key))}/{index + 1}";

            // A key that nobody chose says nothing about what its sender meant, so it makes no repeat a second step.
            var namesStep = given is not null && !Client.MadeUpKeys.IsOne(given)
                && command.Request is CaptureHold { CaptureId: null } or VoidHold;
            return ToWrite(command, context, new(namesStep ? place : CheckId(command.Id), place)
            {
                Place = place,
                ReplaysIfSkipped = true,
                KeepsRefusal = delivery is not null || command.Request is not SubmitTransfer,
                KeepsAnyRefusal = batch.Mode != BatchMode.Atomic && (place is not null || delivery is not null),
            });
        }
    }

    /// <summary>An element of one of Formance's bulks, whose refusal leaves no trace.</summary>
    public static Write ToBulkWrite(LedgerCommand command, int index, WriteContext context)
    {
        var place = context.Key is null ? null : $"{context.Key}/{index + 1}";
        if (place?.EnumerateRunes().Count() > Limits.IdCharacters)
            place = $"{Sha256(context.Key!)}/{index + 1}";

        return ToWrite(command, context, new(command.Id, place) { Place = place });
    }

    public static SubmissionMode ModeOf(BatchMode mode, WriteContext context) => (mode, context.IsDryRun) switch
    {
        (BatchMode.Independent, true) => SubmissionMode.IndependentDryRun,
        (_, true) => SubmissionMode.DryRun,
        (BatchMode.Atomic, _) => SubmissionMode.Atomic,
        (BatchMode.StopOnRefusal, _) => SubmissionMode.StopOnRefusal,
        _ => SubmissionMode.Independent,
    };

    public static Signature? SignatureOf(WriteContext context) =>
        Signature.Of(CheckOptional(context.Actor, "actor"), UserText.CheckReason(context.Reason));

    private static Write ToWrite(LedgerCommand command, WriteContext context, Naming naming)
    {
        var request = Explained(command.Request, Same(context.Reason, command.Reason, "reason"));
        var (name, isMessage) = (naming.Key ?? naming.StandIn, context.Delivery is not null);
        var hasOwnId = command.Id is not null || request is SettleHold { OwnId: not (null or "") };
        if (isMessage && name is null && request is AdjustHold { AdjustmentId: "" } or not SettleHold)
        {
            throw new InvalidInputException(
                request is AdjustHold ? "adjustmentId" : "id", "is required, unless the message has a message id");
        }

        if (request is AdjustHold { AdjustmentId: "" } adjustment)
            request = adjustment with { AdjustmentId = name ?? Guid.NewGuid().ToString("N") };
        if (request is SettleHold step)
            request = step with { Key = naming.Key, MessageId = isMessage ? naming.StandIn : null };

        return new(request, name)
        {
            Actor = CheckOptional(context.Actor, "actor"),
            SchemaVersion = CheckOptional(
                Same(context.SchemaVersion, command.SchemaVersion, "schemaVersion"), "schemaVersion"),
            ShowsBalances = context.ShowsBalances,
            KeepsRefusal = naming.KeepsRefusal,
            KeepsAnyRefusal = naming.KeepsAnyRefusal,
            IsFirstDelivery = context.Delivery is { IsRedelivered: false } && naming.Place is null
                && request is not SettleHold,
            Place = naming.Place,
            ReplaysIfSkipped = naming.ReplaysIfSkipped,
            IsUnnamed = naming.Place is not null && !hasOwnId,
            Trace = context.Trace ?? Activity.Current?.Context ?? default,
        };
    }

    private static WriteRequest Explained(WriteRequest request, string? given) =>
        UserText.CheckReason(given) is not { } reason ? request
        : request is ExplainedRequest explained ? explained with { Reason = reason }
        : throw new InvalidInputException("reason", "does not apply to this request; use its metadata");

    private static string? OneKey(string? key, string? id) => CheckId(id) is not null && key is not null && key != id
        ? throw new InvalidInputException("id", "differs from the Idempotency-Key; they are the same thing")
        : id ?? CheckId(key);

    private static string? Same(string? given, string? again, string field) =>
        string.IsNullOrEmpty(again) ? given
        : string.IsNullOrEmpty(given) || given == again ? again
        : throw new InvalidInputException(field, "is given twice, with different values");

    private static string? CheckId(string? id) => id is null ? null : UserText.CheckId(id, "id");

    private static string? CheckOptional(string? text, string field) =>
        string.IsNullOrEmpty(text) ? null : UserText.CheckId(text, field);

    private static string Sha256(string text) => Sha256(Encoding.UTF8.GetBytes(text));

    private static string Sha256(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <param name="Key">What the sender named the write.</param>
    /// <param name="StandIn">What names it otherwise: its message id, or its place in a batch.</param>
    private readonly record struct Naming(string? Key, string? StandIn)
    {
        public string? Place { get; init; }

        public bool ReplaysIfSkipped { get; init; }

        public bool KeepsRefusal { get; init; }

        public bool KeepsAnyRefusal { get; init; }
    }
}
