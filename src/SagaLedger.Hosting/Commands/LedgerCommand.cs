using System.Text.Json;
using SagaLedger.Core.Schemas;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Formance;
using SagaLedger.Hosting.Transfers;
using TextMap = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace SagaLedger.Hosting.Commands;

/// <summary>
/// One write as its sender put it, checked for form. Each kind is built here and nowhere else, whichever edge it came
/// by.
/// </summary>
/// <param name="Id">The key in its body. A hold's step has none: its id names the hold.</param>
internal sealed record LedgerCommand(
    WriteRequest Request, string? Id = null, string? Reason = null, string? SchemaVersion = null)
{
    /// <summary>Adds the condition of an <c>If-Match</c> header, which only a change of an account can meet.</summary>
    public LedgerCommand IfMatch(string? tag) => (VersionTag.Parse(tag), Request) switch
    {
        (null, _) => this,
        (var version, ChangeAccount change) => (change.IfVersion ?? version) == version
            ? this with { Request = change with { IfVersion = version } }
            : throw new InvalidInputException("If-Match", "differs from ifVersion"),
        _ => throw VersionTag.NotApplicable(),
    };

    public static LedgerCommand Transfer(Client.TransferRequest body) =>
        new(body.ToRequest(), body.Id, SchemaVersion: body.SchemaVersion);

    public static LedgerCommand Refund(string? original, Client.RefundRequest body) =>
        new(TransferMapping.ToRefund(original, body), body.Id);

    public static LedgerCommand Capture(string? hold, Client.CaptureRequest body) =>
        new(HoldMapping.ToCapture(hold, body), Reason: body.Reason);

    public static LedgerCommand Adjust(string? hold, Client.AdjustRequest body) =>
        new(HoldMapping.ToAdjustment(hold, body), Reason: body.Reason);

    public static LedgerCommand Void(string? hold, Client.TransferFigures? ifUnchanged = null) =>
        new(new VoidHold(HoldMapping.CheckId(hold)) { IfUnchanged = HoldMapping.ToFigures(ifUnchanged) });

    public static LedgerCommand Expire(string hold) => new(new ExpireHold(hold));

    public static LedgerCommand Open(string? address, string? book, Client.AccountUpdate body) => new(
        new OpenAccount(Address.Parse(address, "address"), body.ToSettings(), AccountMapping.ParseBook(book)),
        Reason: body.Reason);

    public static LedgerCommand Change(
        string? address, AccountAction action, int? ifVersion = null, Client.AccountUpdate? update = null) =>
        ifVersion < 0 ? throw new InvalidInputException("ifVersion", "must not be negative") : new(
            new ChangeAccount(Address.Parse(address, "address"), action, update?.ToSettings(), ifVersion),
            Reason: update?.Reason);

    public static LedgerCommand DefineBook(string? name, Client.Book body) =>
        new(new DefineBook(BookMapping.Parse(name ?? throw new InvalidInputException("name", "is required"), body)));

    public static LedgerCommand SetLimit(string? name, Client.Limit body) =>
        new(new SetLimit(LimitMapping.ParseShared(name, body)));

    public static LedgerCommand DeleteLimit(string? name) => new(new DeleteLimit(LimitMapping.ParseName(name)));

    /// <param name="closedBefore">Null opens every period again.</param>
    public static LedgerCommand ClosePeriod(DateTimeOffset? closedBefore) =>
        new(new ClosePeriod(TransferMapping.ParseUncut(closedBefore)));

    public static LedgerCommand Revert(
        long? transactionId,
        TextMap? metadata = null,
        bool force = false,
        bool atEffectiveDate = false,
        Client.TransferFigures? ifUnchanged = null) =>
        new(new RevertTransaction(
            TransactionReads.CheckId(transactionId),
            FormanceRequests.ParseMetadata(metadata, "metadata"),
            force,
            atEffectiveDate)
        { IfUnchanged = HoldMapping.ToFigures(ifUnchanged) });

    public static LedgerCommand Create(NewTransactionBody body, ScriptRuntime usual, bool force = false) =>
        new(body.ToRequest(usual, force));

    public static LedgerCommand SetMetadata(MetadataTarget target, TextMap? metadata) =>
        new(new SetMetadata(target, FormanceRequests.ParseMetadata(metadata, "metadata")));

    public static LedgerCommand DeleteMetadata(MetadataTarget target, string? key) => new(new DeleteMetadata(
        target, Metadata.CheckKey(key ?? throw new InvalidInputException("key", "is required"), "metadata")));

    /// <param name="changes">A null value deletes its key.</param>
    public static LedgerCommand EditMetadata(long transactionId, IReadOnlyDictionary<string, string?>? changes)
    {
        if (changes is null)
            throw new InvalidInputException("metadata", "is required");
        if (changes.Count > 2 * Limits.MetadataKeys)
            throw new InvalidInputException("metadata", "has more than twice the keys that a transaction may have");

        var set = changes.Where(pair => pair.Value is not null).ToDictionary(pair => pair.Key, pair => pair.Value!);
        var deleted = changes.Keys.Except(set.Keys).Select(key => Metadata.CheckKey(key, "metadata"));
        return new(new EditMetadata(
            TransactionReads.CheckId(transactionId),
            Metadata.Parse(set, "metadata"),
            [.. deleted.Order(StringComparer.Ordinal)]));
    }

    public static LedgerCommand InsertSchema(string version, JsonElement body) => new(
        new InsertSchema(UserText.CheckId(version, "version"), SchemaJson.Normalise(body, ScriptMapping.CheckSyntax)));
}
