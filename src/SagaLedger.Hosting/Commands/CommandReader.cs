using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using SagaLedger.Core.Schemas;

namespace SagaLedger.Hosting.Commands;

/// <summary>Reads the one JSON form of a command, which RabbitMQ and batches share.</summary>
internal static class CommandReader
{
    private static readonly Dictionary<string, Reader> Readers = new()
    {
        ["transfer"] = Of(ApiJson.Default.SubmitTransfer, (body, _) => LedgerCommand.Transfer(body)),
        ["capture"] = Of(ApiJson.Default.CaptureHold, Capture),
        ["void"] = Of(ApiJson.Default.VoidHold, (body, messageId) =>
            LedgerCommand.Void(body.Id ?? messageId, body.IfUnchanged) with { Reason = body.Reason }),
        ["adjust"] = Of(ApiJson.Default.AdjustHold, (body, _) =>
            LedgerCommand.Adjust(body.Id, body) with { SchemaVersion = body.SchemaVersion }),
        ["refund"] = Of(ApiJson.Default.RefundTransfer, (body, _) =>
            LedgerCommand.Refund(body.RefundOf, body) with { SchemaVersion = body.SchemaVersion }),
        ["open"] = Of(ApiJson.Default.OpenAccount, (body, _) =>
            LedgerCommand.Open(body.Address, body.Book, body)
                with
            { Id = body.Id, SchemaVersion = body.SchemaVersion }),
        ["update"] = Of(ApiJson.Default.UpdateAccount, (body, _) =>
            LedgerCommand.Change(body.Address, AccountAction.Update, body.IfVersion, body)
                with
            { Id = body.Id, SchemaVersion = body.SchemaVersion }),
        ["freeze"] = Change(AccountAction.Freeze),
        ["unfreeze"] = Change(AccountAction.Unfreeze),
        ["close"] = Change(AccountAction.Close),
        ["revert"] = Needs("transactionId", Of(ApiJson.Default.RevertTransaction, (body, _) =>
            LedgerCommand.Revert(
                body.TransactionId, body.Metadata, body.Force is true, body.AtEffectiveDate is true, body.IfUnchanged)
                with
            { Id = body.Id, Reason = body.Reason, SchemaVersion = body.SchemaVersion })),
        ["metadata"] = Needs("transactionId", Of(ApiJson.Default.EditTransactionMetadata, (body, _) =>
            LedgerCommand.EditMetadata(body.TransactionId, body.Metadata)
                with
            { Id = body.Id, SchemaVersion = body.SchemaVersion })),
        ["book"] = Of(ApiJson.Default.DefineBook, (body, _) =>
            LedgerCommand.DefineBook(body.Name, new(Assets: body.Assets, Accounts: body.Accounts))
                with
            { Id = body.Id }),
        ["period"] = Needs("closedBefore", Of(ApiJson.Default.ClosePeriod, (body, _) =>
            LedgerCommand.ClosePeriod(body.ClosedBefore) with { Id = body.Id })),
        ["limit"] = Of(ApiJson.Default.SetLimit, (body, _) =>
            LedgerCommand.SetLimit(body.Name, body) with { Id = body.Id, Reason = body.Reason }),
        ["unlimit"] = Of(ApiJson.Default.DeleteLimit, (body, _) =>
            LedgerCommand.DeleteLimit(body.Name) with { Id = body.Id, Reason = body.Reason }),
    };

    private static readonly HashSet<string> Members = new(
        Contracts.SelectMany(contract => contract.GetProperties()).Select(member => member.Name),
        StringComparer.OrdinalIgnoreCase);

    private delegate LedgerCommand Reader(JsonElement json, string? messageId);

    /// <summary>Every type that a batch may hold.</summary>
    public static IEnumerable<string> Types => Readers.Keys;

    /// <summary>The client's classes for them.</summary>
    public static IEnumerable<Type> Contracts => typeof(Client.ILedgerCommand).Assembly.GetExportedTypes()
        .Where(type => type.IsClass && type.IsAssignableTo(typeof(Client.ILedgerCommand)))
        .Except([typeof(Client.SubmitBatch)]);

    public static string? TypeOf(JsonElement json) => TextOf(json, "type")?.ToLowerInvariant();

    public static string? TextOf(JsonElement json, string name) => JsonInput.FindMember(json, name)?.Text();

    /// <param name="messageId">It names the hold of a capture or a void that has no id.</param>
    public static LedgerCommand Read(JsonElement json, string? messageId = null)
    {
        if (json.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException("the command must be a JSON object");
        if (JsonMarshal.GetRawUtf8Value(json).Length > Limits.RequestBytes)
            throw new InputTooLargeException("the command", Limits.RequestBytes);

        var type = TypeOf(json) ?? "transfer";
        return Readers.TryGetValue(type, out var read)
            ? read(json, messageId)
            : throw new InvalidInputException("type", type == "batch"
                ? "a batch cannot hold another"
                : $"{UserText.Quote(type)} is not {string.Join(", ", Types)} or batch");
    }

    private static Reader Of<T>(JsonTypeInfo<T> contract, Func<T, string?, LedgerCommand> build)
        where T : class => (json, messageId) =>
        build(JsonInput.Parse(WithoutOthersNulls(json, contract), contract)!, messageId);

    // A generated client has one class for all commands, and writes null for each member that was not set.
    private static JsonElement WithoutOthersNulls(JsonElement json, JsonTypeInfo contract)
    {
        if (!json.EnumerateObject().Any(IsOthersNull))
            return json;

        var kept = json.EnumerateObject().Where(member => !IsOthersNull(member));
        return JsonElement.Parse($"{{{string.Join(',', kept)}}}");

        bool IsOthersNull(JsonProperty member) => member.Value.ValueKind == JsonValueKind.Null
            && Members.Contains(member.Name)
            && !contract.Properties.Any(own => own.Name.Equals(member.Name, StringComparison.OrdinalIgnoreCase));
    }

    // For a member whose default would mean something: transaction 0, or opening every period.
    private static Reader Needs(string member, Reader read) => (json, messageId) =>
        json.EnumerateObject().Any(given => given.Name.Equals(member, StringComparison.OrdinalIgnoreCase))
            ? read(json, messageId)
            : throw new InvalidInputException(member, "is required");

    // The three have the same members.
    private static Reader Change(AccountAction action) => Of(ApiJson.Default.FreezeAccount, (body, _) =>
        LedgerCommand.Change(body.Address, action, body.IfVersion)
            with
        { Id = body.Id, Reason = body.Reason, SchemaVersion = body.SchemaVersion });

    private static LedgerCommand Capture(Client.CaptureHold body, string? messageId)
    {
        var capture = new Client.CaptureRequest(body.Amounts)
        {
            CaptureId = body.CaptureId,
            Final = body.Final,
            Metadata = body.Metadata,
            Reason = body.Reason,
            IfUnchanged = body.IfUnchanged,
        };
        return LedgerCommand.Capture(body.Id ?? messageId, capture) with { SchemaVersion = body.SchemaVersion };
    }
}
