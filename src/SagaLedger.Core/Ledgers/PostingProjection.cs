namespace SagaLedger.Core.Ledgers;

/// <summary>What one log entry does to positions, and the entries that say so.</summary>
internal readonly struct PostingProjection(LedgerDraft ledger, LogEntry log)
{
    private ChangeSet Changes => ledger.Changes;

    /// <param name="transaction">Null for a step of a hold that moves nothing.</param>
    public void Post(Resolution resolution, Transaction? transaction)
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
                if (change.Reserved is { } kept)
                    Changes.HoldEntries.Add(new(log.Id, change with { Consumed = [], Created = [kept] }));
            }
            else
            {
                var isEmptied = change.Reserved is null && log.Event is HoldAdjusted { IsLast: false };
                Changes.HoldEntries.Add(new(log.Id, change, isEmptied));
            }

            if (before.Id > ledger.Head.LastPositionId)
                ledger.Facts.AddAsset(before.Address, before.Asset);

            Changes.FormerPostings.TryAdd(before.Id, before.Active);
            ledger.Facts.Positions[before.Key] = Changes.Positions[before.Id] = before with
            {
                Active = change.Active,
                Held = change.Held,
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
}
