namespace SagaLedger.Core.Ledgers;

/// <summary>
/// What one log entry does to a ledger. New writes, recovery, import and verification all come through here, which
/// is why a replay of the log gives the same accounts, postings and ids.
/// </summary>
public readonly struct Projection(LedgerDraft ledger, LogEntry log)
{
    private Facts Facts => ledger.Facts;

    private ChangeSet Changes => ledger.Changes;

    /// <summary>Asks for what applying an entry will read. It is called again after each load.</summary>
    public static void Want(LogEntry entry, Facts facts)
    {
        if (!EventShapes.IsWhole(entry.Event))
            return;

        switch (entry.Event)
        {
            case NewTransaction created:
                facts.WantAccountsOf(created.Transaction.Movements);
                facts.Accounts.Want(created.AccountMetadata?.Keys ?? []);
                if (created.Origin?.Hold is { } captured)
                    WantHold(captured);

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
            case HoldReleased released:
                WantHold(released.Id);
                break;
        }

        void WantHold(string id) => facts.WantAccountsOf(facts.Holds.Want(id)?.Terms.Movements ?? []);
    }

    internal void Apply(Resolution? resolution)
    {
        ApplyEvent(resolution);
        Changes.Logs.Add(log);
        if (log.Key is not null)
            Facts.Keys[log.Key] = log;

        if (log.Event.ClaimedReference() is { } reference)
            Facts.References[reference] = true;

        var lastDate = log.Date > ledger.Head.LastDate ? log.Date : ledger.Head.LastDate;
        ledger.Head = ledger.Head with { LastLogId = log.Id, LastDate = lastDate, LastHash = log.Hash };
    }

    private void ApplyEvent(Resolution? resolution)
    {
        var accounts = new AccountProjection(ledger, log);
        switch (log.Event)
        {
            case NewTransaction created:
                Commit(created.Transaction, created.AccountMetadata, created.Origin, resolution);
                break;
            case TransactionReverted reverted:
                var revertedAt = reverted.Original?.RevertedAt ?? log.Date;
                var original = Facts.Transactions[reverted.OriginalId]!;
                Replace(original with { RevertedAt = revertedAt, UpdatedAt = revertedAt });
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
                Place(placed, resolution ?? Resolver.Hold(placed.Terms.Movements, ledger));
                break;
            case HoldReleased released:
                var hold = Facts.Holds[released.Id]!;
                Post(Resolver.Settle(hold.Postings, [], ledger), transaction: null);
                Replace(hold with { Settlement = new(released.State, log.Id) });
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
        var hold = origin?.Hold is { } id ? Facts.Holds[id] : null;
        resolution ??= Resolver.Settle(hold?.Postings ?? [], transaction.Movements, ledger);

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

        Post(resolution, transaction);
        if (hold is not null)
            Replace(hold with { Settlement = new(TransferState.Committed, log.Id, transaction.Id, origin!.Amounts) });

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

    private void Place(HoldPlaced placed, Resolution resolution)
    {
        var held = ImmutableArray.CreateBuilder<HeldPosting>(resolution.Changes.Length);
        foreach (var change in resolution.Changes)
        {
            var (position, (id, value)) = (change.Before, change.Reserved!.Value);
            new AccountProjection(ledger, log).Touch(position.Address, log.Date, metadata: null);
            held.Add(new(position.Address, position.Asset, id, value));
        }

        Post(resolution, transaction: null);
        Replace(new Hold(log.Key!, log.Id, log.Date, placed, held.MoveToImmutable()));
    }

    private void Post(Resolution resolution, Transaction? transaction)
    {
        foreach (var change in resolution.Changes)
        {
            var before = change.Before;
            var (volumes, lastTimestamp, dated) = (before.Volumes + change.Moved, before.LastTimestamp, before.Dated);
            if (transaction is not null && change.Sides != Sides.None)
            {
                var isDated = Changes.DatedTransactions.Contains(transaction.Id);
                dated = isDated ? (dated ?? DatedRun.Empty).With(transaction, change.Moved) : dated;
                lastTimestamp = lastTimestamp > transaction.Timestamp ? lastTimestamp : transaction.Timestamp;
                Changes.Entries.Add(new(transaction, change, volumes, isDated ? dated : null));
            }
            else
            {
                Changes.HoldEntries.Add(new(log.Id, change));
            }

            if (before.Id > ledger.Head.LastPositionId)
                Facts.AddAsset(before.Address, before.Asset);

            Changes.FormerPostings.TryAdd(before.Id, before.Active);
            Facts.Positions[before.Key] = Changes.Positions[before.Id] = before with
            {
                Active = change.Active,
                Held = before.Held + (change.Reserved?.Value ?? 0) - (change.Released?.Value ?? 0),
                Volumes = volumes,
                LastTimestamp = lastTimestamp,
                Dated = dated,
            };
        }

        ledger.Head = ledger.Head with
        {
            LastPostingId = resolution.LastPostingId,
            LastPositionId = resolution.LastPositionId,
        };
    }

    private void Revise(MetadataTarget target, Func<Metadata, Metadata> edit)
    {
        var current = Facts.Transactions[target.TransactionId!.Value]!;
        var revised = current with { Metadata = edit(current.Metadata), UpdatedAt = log.Date };
        if (revised.Metadata.Equals(current.Metadata))
            return;

        Replace(revised);
        if (ledger.Features.TransactionMetadataHistory)
            Changes.MetadataRevisions.Add(new(log.Id, log.Date, revised));
    }

    private void Replace(Transaction transaction) =>
        Facts.Transactions[transaction.Id] = Changes.EditedTransactions[transaction.Id] = transaction;

    private void Replace(Hold hold) => Facts.Holds[hold.Id] = Changes.Holds[hold.Id] = hold;
}
