using SagaLedger.Core.Schemas;

namespace SagaLedger.Core.Ledgers;

/// <summary>
/// What one log entry does to a ledger. New writes, recovery, import and verification all come through here, which
/// is why a replay of the log gives the same accounts, postings and ids.
/// </summary>
public readonly struct Projection(LedgerDraft ledger, LogEntry log)
{
    private Facts Facts => ledger.Facts;

    private ChangeSet Changes => ledger.Changes;

    private HoldProjection Holds => new(ledger, log);

    /// <summary>Asks for what applying an entry will read. It is called again after each load.</summary>
    public static void Want(LogEntry entry, Facts facts)
    {
        if (!EventShapes.IsWhole(entry.Event))
            return;

        if (entry.SchemaVersion is { } version)
            facts.Schemas.Want(version);

        switch (entry.Event)
        {
            case NewTransaction created:
                facts.WantAccountsOf(created.Transaction.Movements);
                facts.Accounts.Want(created.AccountMetadata?.Keys ?? []);
                if (created.Origin?.Hold is { } captured)
                    WantHold(captured);
                if (created.Origin?.RefundOf is { } original)
                    facts.Refunds.Want(original);

                break;
            case TransactionReverted reverted:
                facts.WantAccountsOf(reverted.Transaction.Movements);
                facts.Transactions.Want(reverted.OriginalId);
                break;
            case MetadataSet set:
                set.Target.Want(facts);
                break;
            case MetadataDeleted deleted:
                deleted.Target.Want(facts);
                break;
            case AccountChanged changed:
                facts.Accounts.Want(changed.Account.Address);
                break;
            case HoldPlaced placed:
                facts.WantAccountsOf(placed.Terms.Movements);
                break;
            case HoldReleased or HoldAdjusted:
                WantHold(entry.HoldId!);
                break;
            case LimitSet or LimitDeleted:
                facts.WantLimitsOfLedger();
                break;
            case SchemaInserted inserted when Schema.VersionOf(inserted.Json) is { } inserting:
                facts.Schemas.Want(inserting);
                break;
        }

        void WantHold(string id)
        {
            var hold = facts.Holds.Want(id);
            facts.WantAccountsOf(hold?.Placement.Terms.Movements ?? []);
            facts.WantChargesOf(hold);
        }
    }

    internal void Apply(Resolution? resolution)
    {
        ApplyEvent(resolution);
        Changes.Logs.Add(log);
        if (log.Key is not null)
            Facts.Keys[log.Key] = log;

        if (log.Event.ClaimedReference() is { } reference)
            Facts.References[reference] = true;

        if (log.Event.NeedsFormat3())
            ledger.Head = ledger.Head with { Format = 3 };

        var lastDate = log.Date > ledger.Head.LastDate ? log.Date : ledger.Head.LastDate;
        ledger.Head = ledger.Head with { LastLogId = log.Id, LastDate = lastDate, LastHash = log.Hash };
    }

    private void ApplyEvent(Resolution? resolution)
    {
        var accounts = new AccountProjection(ledger, log);
        switch (log.Event)
        {
            case NewTransaction created:
                new LimitProjection(ledger, log).Count(created);
                Commit(created.Transaction, created.AccountMetadata, created.Origin, resolution);
                break;
            case TransactionReverted reverted:
                var revertedAt = reverted.Original?.RevertedAt ?? log.Date;
                var original = Facts.Transactions[reverted.OriginalId]!;
                Replace(original with { RevertedAt = revertedAt, UpdatedAt = revertedAt });
                Facts.Reverted[original.Id] = true;
                Commit(reverted.Transaction, accountMetadata: null, origin: null, resolution);
                break;
            case MetadataSet { Target.Account: { } address } set:
                accounts.Touch(address, log.Date, set.Metadata);
                break;
            case MetadataSet set:
                Revise(set.Target, metadata => metadata.With(set.Metadata));
                break;
            case MetadataDeleted { Target.Account: { } address } deleted:
                accounts.RemoveMetadata(address, deleted.Key);
                break;
            case MetadataDeleted deleted:
                Revise(deleted.Target, metadata => metadata.Without([deleted.Key]));
                break;
            case AccountChanged changed:
                accounts.AppendVersion(changed.Account, log.Date);
                break;
            case BookDefined { Book: var book }:
                Facts.Books[book.Name] = Changes.Books[book.Name] = book;
                break;
            case HoldPlaced placed:
                Holds.Place(placed, resolution);
                break;
            case HoldAdjusted adjusted:
                Holds.Adjust(adjusted, resolution);
                break;
            case HoldReleased released:
                Holds.Release(released);
                break;
            case LimitSet set:
                new LimitProjection(ledger, log).Set(set.Limit);
                break;
            case LimitDeleted deleted:
                new LimitProjection(ledger, log).Delete(deleted.Limit.Name);
                break;
            case PeriodClosed closed:
                ledger.Head = ledger.Head with { ClosedBefore = closed.ClosedBefore };
                break;
            case SchemaInserted inserted:
                ledger.Head = ledger.Head with { SchemaCount = ledger.Head.SchemaCount + 1 };
                if (Schema.VersionOf(inserted.Json) is { } version && Facts.Schemas[version] is null)
                    Changes.Schemas.Add(new(log.Id, log.Date, Facts.Schemas[version] = Schema.Read(inserted.Json)));

                break;
            case CommandRefused refused:
                Facts.RefusedCommands[refused.Command] = refused.Rejection;
                break;
        }
    }

    private void Commit(
        Transaction transaction,
        ImmutableSortedDictionary<Address, Metadata>? accountMetadata,
        TransferOrigin? origin,
        Resolution? resolution)
    {
        var capture = origin?.Hold is null ? null : Holds.AfterCapture(origin, transaction);
        resolution ??= capture is null
            ? Resolver.Transfer(transaction.Movements, ledger)
            : Holds.Resolve(capture, transaction.Movements);

        var accounts = new AccountProjection(ledger, log);
        foreach (var change in resolution.Changes)
        {
            var address = change.Before.Address;
            accounts.Touch(address, transaction.Timestamp, accountMetadata?.GetValueOrDefault(address));
        }

        if (accountMetadata is { Count: > 0 })
        {
            foreach (var (address, metadata) in accountMetadata)
                accounts.Touch(address, transaction.Timestamp, metadata);
        }

        if (!FollowsTheClock(transaction))
            Changes.DatedTransactions.Add(transaction.Id);

        new PostingProjection(ledger, log).Post(resolution, transaction);
        if (capture is not null)
        {
            Holds.Replace(capture, resolution);
            Facts.Owners[transaction.Id] = capture.Id;
            Aftermath.NoteNoneYet(capture, transaction, Facts);
        }

        if (origin?.RefundOf is { } original)
            Refund(original, origin.Amounts!.Value);

        Facts.Transactions[transaction.Id] = transaction;
        ledger.Head = ledger.Head with
        {
            LastTransactionId = Math.Max(ledger.Head.LastTransactionId, transaction.Id),
            TransactionCount = ledger.Head.TransactionCount + 1,
        };
    }

    // Among such transactions, the order of ids is the order of time, by either clock.
    private bool FollowsTheClock(Transaction transaction) =>
        transaction.Timestamp == log.Date && transaction.InsertedAt == log.Date
        && log.Date > ledger.Head.LastDate && transaction.Id > ledger.Head.LastTransactionId;

    private void Refund(string original, ImmutableArray<Amount> amounts)
    {
        Facts.Refunds[original] = Changes.Refunds[original] =
            [.. Facts.Refunds[original] is { } earlier ? amounts.Plus(earlier) : amounts];

        if (Facts.Keys.TryGet(original, out var claim) && claim?.Event is TransactionEvent paid)
            Facts.Owners[paid.Transaction.Id] = original;
    }

    private void Revise(MetadataTarget target, Func<Metadata, Metadata> edit)
    {
        var current = Facts.Transactions[target.TransactionId!.Value]!;
        var revised = current with { Metadata = edit(current.Metadata), UpdatedAt = log.Date };
        if (revised.Metadata.Equals(current.Metadata))
            return;

        Replace(revised);
        Facts.EditedMetadata[revised.Id] = revised.Metadata;
        if (ledger.Features.TransactionMetadataHistory)
            Changes.MetadataRevisions.Add(new(log.Id, log.Date, revised));
    }

    private void Replace(Transaction transaction) =>
        Facts.Transactions[transaction.Id] = Changes.EditedTransactions[transaction.Id] = transaction;
}
