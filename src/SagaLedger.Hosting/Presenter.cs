using System.Numerics;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Hosting;

/// <summary>Makes what callers see of a transfer, and of a log entry: in answers, batches, events and reads.</summary>
internal static class Presenter
{
    /// <summary>The name of an entry's event. A hold that stays open is not committed, whatever was captured.</summary>
    /// <param name="state">Of the entry's transfer, as the entry left it.</param>
    public static string TypeOf(LogEvent happened, TransferState? state) => (happened, state) switch
    {
        (NewTransaction, TransferState.Held) => "transfer.captured",
        (HoldAdjusted, TransferState.Held) => "transfer.adjusted",
        (_, TransferState.Held) => "transfer.held",
        (_, TransferState.Committed) => "transfer.committed",
        (_, TransferState.Voided) => "transfer.voided",
        (_, TransferState.Expired) => "transfer.expired",
        (_, TransferState.Rejected) => "transfer.rejected",
        (AccountChanged, _) => "account.changed",
        (PeriodClosed, _) => "period.closed",
        (LimitSet, _) => "limit.set",
        (LimitDeleted, _) => "limit.deleted",
        (BookDefined, _) => "book.defined",
        (CommandRefused, _) => "command.refused",
        _ => "transaction.metadata_changed",
    };

    /// <summary>What an entry that is no transfer's has made; null if it shows nothing.</summary>
    public static object? DataOf(LogEntry entry) => entry.Event switch
    {
        AccountChanged changed => changed.Account.ToContract(entry.Date, entry.Signature),
        BookDefined defined => defined.Book.ToContract(),
        LimitSet set => set.Limit.ToContract(),
        LimitDeleted deleted => deleted.Limit.ToContract(),
        PeriodClosed period => new Client.ClosedPeriod(period.ClosedBefore),
        _ => null,
    };

    public static Client.Transfer ToContract(
        this Transfer transfer, IReadOnlyList<PositionBalance>? balances = null) => new()
        {
            Id = transfer.Id,
            State = (Client.TransferState)transfer.State,
            Movements = [.. transfer.Terms.Movements.Select(ToContract)],
            Snapshots = transfer.Terms.Snapshots?.ToDictionary(pair => pair.Key.Text, pair => pair.Value),
            Hold = transfer.Hold is { } hold ? new(hold.ExpiresInSeconds) : null,
            Book = transfer.Terms.Book ?? Book.DefaultName,
            Reference = transfer.Terms.Reference,
            Timestamp = transfer.Terms.Timestamp,
            Metadata = transfer.Terms.Metadata,
            CreatedAt = transfer.Since,
            ExpiresAt = transfer.ExpiresAt,
            CapturedAmounts = Units(transfer.CapturedAmounts),
            RemainingAmounts = Units(transfer.RemainingAmounts),
            Captures = transfer.Captures?.Select(capture => ToContract(capture, transfer)).ToList(),
            RefundedAmounts = Units(transfer.RefundedAmounts),
            RefundOf = transfer.Terms.RefundOf,
            RevertOf = transfer.RevertOf,
            Conditions = transfer.Terms.Conditions?.Select(ConditionMapping.ToContract).ToList(),
            Actor = transfer.Actor,
            TransactionId = transfer.TransactionId,
            ErrorCode = transfer.Rejection?.Code,
            ErrorMessage = transfer.Rejection?.Message,
            Balances = balances?.GroupBy(balance => balance.Key.Address.Text).ToDictionary(owner => owner.Key, ByAsset),
        };

    public static Client.Movement ToContract(Movement movement) =>
        new(movement.Source.Text, movement.Destination.Text, movement.Asset.Text, movement.Amount.Units);

    // A hold may have a thousand captures, so only the latest shows its metadata.
    private static Client.Capture ToContract(HoldStep capture, Transfer hold) =>
        new(capture.CaptureId, Units(capture.Amounts)!, capture.TransactionId!.Value)
        {
            Metadata = capture.LogId == hold.Captures!.Value[^1].LogId
                && hold.CaptureMetadata?.SequenceEqual(hold.Terms.Metadata) is false ? hold.CaptureMetadata : null,
        };

    private static IReadOnlyDictionary<string, Client.Balance> ByAsset(IEnumerable<PositionBalance> balances) =>
        balances.ToDictionary(
            balance => balance.Key.Asset.Text,
            balance => new Client.Balance(balance.Ledger.Units, balance.Available.Units)
            {
                Incoming = balance.Incoming.Units,
            });

    private static List<BigInteger>? Units(ImmutableArray<Amount>? amounts) =>
        amounts?.Select(amount => amount.Units).ToList();
}
