namespace SagaLedger.Core.Ledgers;

/// <summary>Measures what writing some changes will cost, as they grow.</summary>
public sealed class WorkMeter(ChangeSet changes)
{
    private int logs;
    private int versions;
    private int revisions;

    public long Movements { get; private set; }

    public long MetadataBytes { get; private set; }

    public int Rows => changes.Entries.Count + changes.HoldEntries.Count + changes.AccountVersions.Count;

    private long CounterUpdates => changes.CounterUpdates;

    /// <summary>Counts what has been added since it last looked.</summary>
    public WorkMeter Read()
    {
        for (; logs < changes.Logs.Count; logs++)
            Count(changes.Logs[logs]);

        for (; versions < changes.AccountVersions.Count; versions++)
            MetadataBytes += changes.AccountVersions[versions].Row.StoredBytes;

        for (; revisions < changes.MetadataRevisions.Count; revisions++)
            MetadataBytes += changes.MetadataRevisions[revisions].Row.Metadata.StoredBytes;

        return this;
    }

    /// <param name="beside">Changes that will be written with these.</param>
    public void RequireWithinLimits(WorkMeter? beside = null)
    {
        if (Movements + (beside?.Movements ?? 0) > Limits.AtomicMovements)
            throw TooManyMovements();
        if (Rows + (beside?.Rows ?? 0) > Limits.AtomicRows)
            throw new TooMuchWorkException(
                $"add more than the limit of {Limits.AtomicRows.Grouped()} entries and versions");

        if (CounterUpdates + (beside?.CounterUpdates ?? 0) > Limits.AtomicCounterUpdates)
        {
            throw new TooMuchWorkException(
                $"change the counts of accounts' limits more than {Limits.AtomicCounterUpdates.Grouped()} times");
        }

        if (MetadataBytes + (beside?.MetadataBytes ?? 0) > Limits.RewrittenMetadata)
        {
            throw new TooMuchWorkException(
                $"store more than the limit of {Limits.RewrittenMetadata >> 20} MiB of metadata: "
                + "each change keeps the whole metadata of its account or transaction");
        }
    }

    public static TooMuchWorkException TooManyMovements() =>
        new($"commit more than the limit of {Limits.AtomicMovements.Grouped()} movements at once");

    private void Count(LogEntry entry)
    {
        var logEvent = entry.Event;
        if (logEvent is TransactionEvent { Transaction: var transaction })
            Count(transaction.Movements, transaction.Metadata);
        if (logEvent is TransactionReverted { Original: { } original })
            Count([], original.Metadata);
        if (logEvent is TransferRejected { Request.Terms: var refused })
            Count(refused.Movements, refused.Metadata);

        // Each step of a hold stores all of it again.
        if (entry.HoldId is { } id && changes.Holds[id].Placement.Terms is var terms)
            Count(terms.Movements, terms.Metadata);
    }

    private void Count(ImmutableArray<Movement> movements, Metadata metadata)
    {
        Movements += movements.Length;
        MetadataBytes += metadata.StoredBytes;
    }
}
