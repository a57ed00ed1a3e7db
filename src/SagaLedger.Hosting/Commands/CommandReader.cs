using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using SagaLedger.Core.Schemas;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting.Commands;

/// <param name="Id">The transfer that it is about, or an account command's own id.</param>
internal sealed record LedgerCommand(Write Write, string? Id);

/// <summary>Reads the one JSON form of a command, which RabbitMQ and batches share.</summary>
internal static class CommandReader
{
    private const string Types =
        "transfer, capture, void, adjust, refund, open, update, freeze, unfreeze, close or batch";

    public static string? TypeOf(JsonElement json) => TextOf(json, "type")?.ToLowerInvariant();

    public static string? TextOf(JsonElement json, string name) => JsonInput.FindMember(json, name)?.Text();

    /// <param name="context">Its key stands in for an id that the command does not have.</param>
    public static LedgerCommand Read(JsonElement json, WriteContext context)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException("the command must be a JSON object");

        return TypeOf(json) switch
        {
            null or "transfer" => Transfer(Parse(ApiJson.Default.SubmitTransfer), context),
            "capture" => Capture(Parse(ApiJson.Default.CaptureHold), context),
            "void" => Void(Parse(ApiJson.Default.VoidHold), context),
            "adjust" => Adjust(Parse(ApiJson.Default.AdjustHold), context),
            "refund" => Refund(Parse(ApiJson.Default.RefundTransfer), context),
            "open" => Open(Parse(ApiJson.Default.OpenAccount), context),
            "update" => Update(Parse(ApiJson.Default.UpdateAccount), context),
            "freeze" => Change(AccountAction.Freeze),
            "unfreeze" => Change(AccountAction.Unfreeze),
            "close" => Change(AccountAction.Close),
            "batch" => throw new InvalidInputException("type", "a batch cannot hold another"),
            var other => throw new InvalidInputException("type", $"{UserText.Quote(other)} is not {Types}"),
        };

        T Parse<T>(JsonTypeInfo<T> type)
            where T : class => JsonInput.Parse(json, type)!;

        // The three have the same members.
        LedgerCommand Change(AccountAction action)
        {
            var body = Parse(ApiJson.Default.FreezeAccount);
            var change = AccountMapping.ToChange(body.Address, action, ifVersion: null);
            return Keyed(change, body.Id, context.Also(body.SchemaVersion, body.Reason));
        }
    }

    private static LedgerCommand Transfer(Client.SubmitTransfer body, WriteContext context) =>
        Keyed(body.ToRequest(), body.Id, context.Also(body.SchemaVersion));

    private static LedgerCommand Refund(Client.RefundTransfer body, WriteContext context) =>
        Keyed(TransferMapping.ToRefund(body.RefundOf, body), body.Id, context.Also(body.SchemaVersion));

    private static LedgerCommand Capture(Client.CaptureHold body, WriteContext context)
    {
        var capture = new Client.CaptureRequest(body.Amounts)
        {
            CaptureId = body.CaptureId,
            Final = body.Final,
            Metadata = body.Metadata,
        };
        var request = HoldMapping.ToCapture(body.Id ?? MessageIdOf(context), capture);
        return Step(request, context.Also(body.SchemaVersion, body.Reason));
    }

    private static LedgerCommand Void(Client.VoidHold body, WriteContext context) =>
        Step(new VoidHold(HoldMapping.CheckId(body.Id ?? MessageIdOf(context))), context.Also(reason: body.Reason));

    private static LedgerCommand Adjust(Client.AdjustHold body, WriteContext context) =>
        context is { MayBeRedelivered: true, Key: null } && body.AdjustmentId is null
            ? throw Unnamed("adjustmentId")
            : Step(HoldMapping.ToAdjustment(body.Id, body, context.Key), context.Also(body.SchemaVersion, body.Reason));

    private static LedgerCommand Open(Client.OpenAccount body, WriteContext context) =>
        Keyed(
            AccountMapping.ToOpening(body.Address, body.Book, body),
            body.Id,
            context.Also(body.SchemaVersion, body.Reason));

    private static LedgerCommand Update(Client.UpdateAccount body, WriteContext context) => Keyed(
        AccountMapping.ToChange(body.Address, AccountAction.Update, ifVersion: null, body),
        body.Id,
        context.Also(body.SchemaVersion, body.Reason));

    private static LedgerCommand Step(SettleHold request, WriteContext context) =>
        new(context.ToWrite(request with { MessageId = MessageIdOf(context) }, key: null), request.TransferId);

    private static LedgerCommand Keyed(WriteRequest request, string? id, WriteContext context)
    {
        if (context.MayBeRedelivered && (id ?? context.Key) is null)
            throw Unnamed("id");

        var write = context.ToWrite(request, id ?? context.Key);
        return new(write, write.Key);
    }

    private static string? MessageIdOf(WriteContext context) => context.MayBeRedelivered ? context.Key : null;

    private static InvalidInputException Unnamed(string field) =>
        new(field, "is required, unless the message has a message id");
}
