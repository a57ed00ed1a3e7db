using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.History;

/// <summary>
/// Whether an entry from an export, or from storage, can follow the history before it. Floors play no part.
/// </summary>
public static class HistoryRules
{
    /// <summary>Decides an imported entry, giving it its hash if the ledger keeps hashes and it has none.</summary>
    public static (LogEntry Entry, Rejection? Rejection) Import(LogEntry entry, LedgerDraft ledger)
    {
        if (ledger.Features.HashLogs == HashMode.Sync && entry.Hash is null && EventShapes.IsWhole(entry.Event))
            entry = entry with { Hash = LogHash.Of(entry, ledger.Head.LastHash) };

        if (entry is { Event: SchemaInserted inserted, Hash: not null } && ledger.Features.HashLogs == HashMode.Sync)
        {
            var spellings = SchemaSpellings.Of(inserted.Json)
                .Select(json => entry with { Event = new SchemaInserted(json) });
            entry = spellings.FirstOrDefault(spelled => LogHash.IsValid(spelled, ledger.Head.LastHash)) ?? entry;
        }

        // Older exports name the reverted transaction by its id alone.
        if (entry.Event is TransactionReverted { Original: null } reverted
            && ledger.Facts.Transactions[reverted.OriginalId] is { } original)
        {
            var marked = original with { RevertedAt = entry.Date, UpdatedAt = entry.Date };
            entry = entry with { Event = reverted with { Original = marked } };
        }

        var fault = FindObstacle(entry, ledger) ?? FindFault(entry, ledger)
            ?? FindDuplicate(entry, ledger.Facts) ?? FindRefundFault(entry.Event, ledger.Facts);
        return (entry, fault is null ? null : new(ErrorCodes.Import, $"Log {entry.Id} cannot be imported: {fault}."));
    }

    public static string? FindFault(LogEntry entry, LedgerDraft ledger)
    {
        if (entry.Id <= ledger.Head.LastLogId)
            return $"its id does not follow the ledger's last, {ledger.Head.LastLogId}";

        if (FindFault(entry.Event, entry.Key, ledger) is { } fault)
            return fault;

        var isChained = ledger.Features.HashLogs != HashMode.Sync || LogHash.IsValid(entry, ledger.Head.LastHash);
        return isChained ? null : "its hash does not match its content and the entry before it";
    }

    private static string? FindFault(LogEvent logEvent, string? key, LedgerDraft ledger) => logEvent switch
    {
        _ when !EventShapes.IsWhole(logEvent) => "its data lacks a member, or holds a value that no request could have",
        HoldPlaced or TransferRejected when key is null => "it has no transfer id",
        KeyClaimed when key is null => "it has no key",
        AccountChanged { Account: var account } => FindVersionFault(account, ledger),
        HoldPlaced placed => FindMissingSource(placed, ledger),
        HoldAdjusted adjusted =>
            FindClosedHold(adjusted.Id, ledger) ?? FindAdjustmentFault(ledger.Facts.Holds[adjusted.Id]!, adjusted),
        HoldReleased released => FindClosedHold(released.Id, ledger),
        NewTransaction { Origin: { Hold: { } id } origin } captured =>
            FindClosedHold(id, ledger) ?? FindCaptureFault(ledger.Facts.Holds[id]!, origin, captured.Transaction),
        TransactionReverted reverted => FindRevertFault(reverted.OriginalId, ledger),
        MetadataSet { Target.TransactionId: { } id } => FindMissingTransaction(id, ledger),
        MetadataDeleted { Target.TransactionId: { } id } => FindMissingTransaction(id, ledger),
        _ => null,
    };

    private static string? FindObstacle(LogEntry entry, LedgerDraft ledger)
    {
        if (ledger.Head.LastLogId != ledger.Head.LastImportedLogId)
            return "the ledger has been written to; import needs a new ledger, or one that was only imported into";

        // Dates never fall, so every later write would be dated after this one.
        return entry.Date > ledger.Now.AddDays(1) ? "its date is in the future" : null;
    }

    private static string? FindDuplicate(LogEntry entry, Facts facts)
    {
        if (entry.Key is not null && facts.Keys[entry.Key] is not null)
            return $"its idempotency key {UserText.Quote(entry.Key)} is in use";

        if (entry.Event.ClaimedReference() is { } reference && facts.References[reference])
            return $"its reference {UserText.Quote(reference)} is in use";

        return entry.Event is TransactionEvent { Transaction.Id: var id } && facts.Transactions[id] is not null
            ? $"transaction {id} exists already"
            : null;
    }

    private static string? FindVersionFault(Account account, LedgerDraft ledger)
    {
        var current = ledger.FindAccount(account.Address);
        var (id, version) = current is null ? (ledger.Head.LastAccountId + 1, 1) : (current.Id, current.Version + 1);
        return account.Id == id && account.Version == version
            ? null
            : $"account {account.Address} should have id {id} and version {version} next";
    }

    private static string? FindCaptureFault(Hold hold, TransferOrigin origin, Transaction transaction) =>
        origin.Amounts is { } amounts
        && amounts.Length == hold.Terms.Movements.Length
        && amounts.FirstAbove(hold.RemainingAmounts()) is null
        && !amounts.Any(amount => amount.IsNegative)
        && !(origin.KeepsRest && amounts.SequenceEqual(hold.RemainingAmounts()))
        && hold.MovementsAt(amounts).SequenceEqual(transaction.Movements)
            ? null
            : $"it captures other movements than hold {UserText.Quote(hold.Id)} reserves";

    private static string? FindAdjustmentFault(Hold hold, HoldAdjusted adjusted) =>
        adjusted.Amounts.Length == hold.Terms.Movements.Length
        && !adjusted.Amounts.AreZero()
        && hold.CapturedAmounts().FirstAbove(adjusted.Amounts) is null
        && adjusted.IsLast == adjusted.Amounts.SequenceEqual(hold.CapturedAmounts())
            ? null
            : $"its amounts are not valid for hold {UserText.Quote(hold.Id)}";

    private static string? FindRefundFault(LogEvent logEvent, Facts facts)
    {
        if (logEvent is not NewTransaction { Origin: { RefundOf: { } id } origin, Transaction: var transaction })
            return null;

        var request = new SubmitTransfer(new([], Metadata.Empty, RefundOf: id), RefundAmounts: origin.Amounts);
        var (terms, amounts, rejection) = RefundRules.Resolve(request, facts);
        return rejection is null && !amounts.Any(amount => amount.IsNegative)
            && terms.Movements.SequenceEqual(transaction.Movements)
            ? null
            : $"it is not a valid refund of transfer {UserText.Quote(id)}";
    }

    private static string? FindMissingSource(HoldPlaced placed, LedgerDraft ledger) => placed.Terms.Movements
        .Where(movement => movement.Source != Address.World && ledger.FindAccount(movement.Source) is null)
        .Select(movement => $"account {movement.Source} does not exist")
        .FirstOrDefault();

    private static string? FindClosedHold(string id, LedgerDraft ledger) =>
        ledger.Facts.Holds[id] is { Settlement: null } ? null : $"there is no open hold {UserText.Quote(id)}";

    private static string? FindRevertFault(long id, LedgerDraft ledger) =>
        ledger.Facts.Transactions[id] is { RevertedAt: not null }
            ? $"transaction {id} is reverted already"
            : FindMissingTransaction(id, ledger);

    private static string? FindMissingTransaction(long id, LedgerDraft ledger) =>
        ledger.Facts.Transactions[id] is null ? $"transaction {id} does not exist" : null;
}
