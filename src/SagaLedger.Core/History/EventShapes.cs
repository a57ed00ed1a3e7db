using System.Buffers.Text;

namespace SagaLedger.Core.History;

/// <summary>
/// JSON can leave members out or fill them with anything, so our own events are checked before they are used.
/// </summary>
internal static class EventShapes
{
    public static bool IsWhole(LogEvent logEvent) => logEvent switch
    {
        AccountChanged { Account: var account } => account is { Policy: not null, Book: not null }
            && IsAddress(account.Address)
            && Enum.IsDefined(account.Policy.Type)
            && !account.Policy.Floor.IsPositive
            && (account.Policy.Floors ?? []).All(own => own is { Floor.IsPositive: false } && IsAsset(own.Asset))
            && (account.Assets is null || (!account.Assets.Only.IsDefaultOrEmpty && account.Assets.Only.All(IsAsset)))
            && (account.Limits is null || LimitForm.AreWhole(account.Limits))
            && IsStorable(account.Book)
            && IsStorable(account.Metadata)
            && IsStorable(account.BinaryMetadata)
            && account.BinaryMetadata.Values.All(value => Base64.IsValid(value)),
        BookDefined { Book: var book } => book is { Assets.IsDefault: false, Accounts.IsDefault: false }
            && IsStorable(book.Name)
            && book.Assets.All(asset => Asset.IsValid(asset.Text))
            && book.Accounts.All(IsStorable),
        HoldPlaced placed => placed.Options is not null
            && IsWhole(placed.Terms)
            && IsWhole(placed.Windows)
            && placed.Terms.Movements.All(movement => movement.Amount.IsPositive),
        HoldAdjusted adjusted =>
            IsStorable(adjusted.Id) && IsStorable(adjusted.AdjustmentId) && !adjusted.Amounts.IsDefault
            && IsWhole(adjusted.Windows),
        HoldReleased released =>
            IsStorable(released.Id) && IsStorable(released.Key ?? "")
            && released.State is TransferState.Voided or TransferState.Expired,
        TransferRejected rejected =>
            IsWhole(rejected.Request?.Terms) && IsWhole(rejected.Rejection) && IsStorable(rejected.Sender ?? ""),
        CommandRefused refused => IsStorable(refused.Command.TransferId)
            && IsStorable(refused.Command.MessageId)
            && IsStorable(refused.Key ?? "")
            && IsWhole(refused.Rejection),
        LimitSet { Limit: var limit } => LimitForm.IsWhole(limit) && !limit.IsOwn,
        LimitDeleted { Limit: var limit } => LimitForm.IsWhole(limit) && !limit.IsOwn,
        KeyClaimed claimed => IsStorable(claimed.Name),
        NewTransaction { Origin: { } origin } =>
            IsStorable($"{origin.Hold}{origin.Book}{origin.CaptureId}{origin.RefundOf}{origin.Key}")
            && IsWhole(origin.Conditions)
            && IsWhole(origin.Windows)
            && (origin.RefundOf is null || origin is { Amounts: not null, Hold: null }),
        _ => true,
    };

    private static bool IsWhole(TransferTerms? terms) => terms is { Movements.IsDefault: false }
        && terms.Movements.All(IsWhole)
        && IsStorable(terms.Metadata)
        && IsStorable(terms.Reference ?? "")
        && IsStorable($"{terms.Book}{terms.RefundOf}{terms.Template}")
        && IsWhole(terms.Conditions)
        && (terms.AccountMetadata?.All(set => IsAddress(set.Key) && IsStorable(set.Value)) ?? true);

    private static bool IsWhole(Movement? movement) => movement is { Asset.Text: not null }
        && IsAddress(movement.Source)
        && IsAddress(movement.Destination)
        && Asset.IsValid(movement.Asset.Text);

    private static bool IsWhole(ImmutableArray<BalanceCondition>? conditions) =>
        (conditions ?? []).All(
            condition => condition is not null && IsAddress(condition.Account) && IsAsset(condition.Asset));

    private static bool IsWhole(ImmutableArray<WindowEnd>? windows) =>
        (windows ?? []).All(window => IsStorable(window?.TimeZone));

    private static bool IsAsset(Asset asset) => asset.Text is not null && Asset.IsValid(asset.Text);

    private static bool IsWhole(Rejection? rejection) => IsStorable(rejection?.Code) && IsStorable(rejection?.Message);

    private static bool IsAddress(Address address) =>
        IsStorable(address.Text) && address.Text.Length <= Limits.AddressBytes;

    public static bool IsStorable(Metadata? metadata) =>
        metadata is not null && metadata.All(pair => IsStorable(pair.Key) && IsStorable(pair.Value));

    public static bool IsStorable(string? text) => text is not null && !text.Contains('\0');
}
