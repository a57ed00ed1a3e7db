namespace SagaLedger.Core.Ledgers;

/// <summary>
/// What one log entry does to a hold. Each step gives up its postings, and reserves anew what remains.
/// </summary>
internal readonly struct HoldProjection(LedgerDraft ledger, LogEntry log)
{
    public void Place(HoldPlaced placed, Resolution? resolution)
    {
        var charges = new LimitProjection(ledger, log).Count(placed);
        resolution ??= Resolver.Hold(placed.Terms.Movements, ledger);
        foreach (var change in resolution.Changes)
            new AccountProjection(ledger, log).Touch(change.Before.Address, log.Date, metadata: null);

        var hold = new Hold(log.Key!, log.Id, log.Date, placed, Postings: [], Actor: log.Signature?.Actor);
        Apply(hold with { Charges = charges }, resolution);
    }

    public void Adjust(HoldAdjusted adjusted, Resolution? resolution)
    {
        var step = new HoldStep(log.Id, adjusted.Amounts, ExpiresAt: adjusted.ExpiresAt);
        var before = ledger.Facts.Holds[adjusted.Id]!;
        var charges = new LimitProjection(ledger, log).Count(adjusted, before);
        var hold = before.After(step, adjusted.IsLast) with { Charges = charges };
        Apply(hold, resolution ?? Resolve(hold, moved: []));
    }

    public void Release(HoldReleased released)
    {
        var hold = ledger.Facts.Holds[released.Id]! with { Settlement = new(released.State, log.Id) };
        Apply(hold, Resolve(hold, moved: []));
    }

    public Hold AfterCapture(TransferOrigin origin, Transaction transaction) => ledger.Facts.Holds[origin.Hold!]!
        .After(new(log.Id, origin.Amounts!.Value, transaction.Id, origin.CaptureId), isLast: !origin.KeepsRest);

    /// <param name="stepped">The hold after its step, still with the postings that it had before.</param>
    public Resolution Resolve(Hold stepped, ImmutableArray<Movement> moved) =>
        Resolver.Settle(stepped.Postings, moved, stepped.MovementsAt(stepped.RemainingAmounts()), ledger);

    public void Replace(Hold hold, Resolution resolution)
    {
        var isNew = hold.LogId == log.Id;
        var change = isNew
            ? hold.Totals()
            : hold.RemainingAmounts().Minus(ledger.Facts.Holds[hold.Id]!.RemainingAmounts());
        foreach (var (movement, amount) in hold.Placement.Terms.Movements.Zip(change))
            ledger.Changes.AddIncoming(new(movement.Destination, movement.Asset), amount);

        if (hold.Settlement is not null)
        {
            ledger.Facts.Entries[log.Id] = log;
            new LimitProjection(ledger, log).GiveBack(hold);
        }

        ledger.Facts.Holds[hold.Id] = ledger.Changes.Holds[hold.Id] = hold.Settlement is null
            ? hold with { Postings = [.. ReservedBy(resolution)] }
            : hold with { Charges = [] };
    }

    private static IEnumerable<HeldPosting> ReservedBy(Resolution resolution) =>
        from change in resolution.Changes
        where change.Reserved is not null
        select new HeldPosting(
            change.Before.Address, change.Before.Asset, change.Reserved!.Value.Id, change.Reserved.Value.Value);

    private void Apply(Hold hold, Resolution resolution)
    {
        new PostingProjection(ledger, log).Post(resolution, transaction: null);
        Replace(hold, resolution);
    }
}
