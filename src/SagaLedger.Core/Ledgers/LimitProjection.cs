namespace SagaLedger.Core.Ledgers;

/// <summary>
/// What one log entry does to limits and their counts. It must run before the entry changes any account, since a write
/// is counted by the accounts as they stood before it. It never refuses.
/// </summary>
internal readonly struct LimitProjection(LedgerDraft ledger, LogEntry log)
{
    private Facts Facts => ledger.Facts;

    public void Set(Limit limit)
    {
        Facts.LimitsOfLedger = Facts.LimitsOfLedger.With(limit);
        ledger.Changes.Limits[limit.Name] = limit;
    }

    public void Delete(string name)
    {
        Facts.LimitsOfLedger = Facts.LimitsOfLedger.Without(name);
        ledger.Changes.Limits[name] = null;
    }

    /// <summary>A capture was counted with its hold, and a refund counts for nothing.</summary>
    public void Count(NewTransaction created)
    {
        if (created.Origin is null or { Hold: null, RefundOf: null }
            && Facts.MayBeLimited(created.Transaction.Movements))
            Count(created.Transaction.Movements, created.AccountMetadata, created.Origin?.Windows);
    }

    /// <returns>The new hold's charges.</returns>
    public ImmutableArray<Charge> Count(HoldPlaced placed) => Facts.MayBeLimited(placed.Terms.Movements)
        ? [.. Count(placed.Terms.Movements, accountMetadata: null, placed.Windows)]
        : [];

    /// <param name="hold">As it stood before.</param>
    /// <returns>The hold's charges from now on.</returns>
    public ImmutableArray<Charge> Count(HoldAdjusted adjusted, Hold hold) =>
        !hold.Charges.IsEmpty || Facts.MayBeLimited(hold.Placement.Terms.Movements)
            ? [.. Tally.OfAdjustment(hold, adjusted.Amounts, Facts, log.Date).CountInto(ledger, adjusted.Windows)]
            : [];

    public void GiveBack(Hold ended)
    {
        if (!ended.Charges.IsEmpty)
            Tally.OfEnd(ended, Facts, log.Date).CountInto(ledger, opened: null);
    }

    private List<Charge> Count(
        ImmutableArray<Movement> movements,
        ImmutableSortedDictionary<Address, Metadata>? accountMetadata,
        ImmutableArray<WindowEnd>? opened)
    {
        var chart = new AccountProjection(ledger, log).Chart;
        return Tally.OfTransfer(movements, Facts, log.Date, chart, accountMetadata).CountInto(ledger, opened);
    }
}
