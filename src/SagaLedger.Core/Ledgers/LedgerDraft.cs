namespace SagaLedger.Core.Ledgers;

/// <summary>A ledger in memory as it would stand after some log entries, with the rows that would make it so.</summary>
/// <param name="now">The time at which requests are decided.</param>
public sealed class LedgerDraft(LedgerFeatures features, Head head, Facts facts, DateTime now)
{
    private LedgerDraft? trunk;

    public LedgerFeatures Features { get; } = features;

    public Head Head { get; internal set; } = head;

    public Facts Facts { get; } = facts;

    public DateTime Now { get; } = now;

    public ChangeSet Changes { get; } = new();

    /// <summary>Dates rise with the log, whatever the clocks of the nodes that write it say.</summary>
    public DateTime NextDate => Now > Head.LastDate ? Now : Timestamps.Round(Head.LastDate).AddMicroseconds(1);

    public Account? FindAccount(Address address) => Facts.Accounts[address]?.Account;

    public Position? FindPosition(PositionKey key) => Facts.Positions[key];

    public Book? FindBook(string? name) => name is null ? Book.Default : Facts.Books[name];

    public PositionBalance BalanceOf(PositionKey key)
    {
        var (available, held) = FindPosition(key) is { } position ? (position.Available, position.Held) : default;
        var change = Changes.Incoming.GetValueOrDefault(key) + (trunk?.Changes.Incoming.GetValueOrDefault(key) ?? 0);
        return new(key, available + held, available, Facts.StoredIncoming[key] + change);
    }

    /// <summary>A copy for writes that may be thrown away: a dry run, or an atomic bulk.</summary>
    public LedgerDraft Branch() => new(Features, Head, new Facts(Facts), Now) { trunk = this };

    public void MergeIntoTrunk()
    {
        Facts.MergeDown();
        Changes.MoveTo(trunk!.Changes);
        trunk.Head = Head;
    }

    /// <summary>Gives an event the next id, date and hash, and applies it.</summary>
    /// <param name="resolution">The postings that were validated, which saves resolving them again.</param>
    public LogEntry Append(LogEvent logEvent, Provenance source = default, Resolution? resolution = null)
    {
        var (key, fingerprint, schemaVersion, signature) = source;
        var entry = new LogEntry(Head.NextLogId, NextDate, logEvent, key, fingerprint, null, schemaVersion, signature);
        if (Features.HashLogs == HashMode.Sync)
            entry = entry with { Hash = LogHash.Of(entry, Head.LastHash) };

        new Projection(this, entry).Apply(resolution);
        return entry;
    }

    /// <summary>Applies an entry that has its id, date and hash already.</summary>
    public void Replay(LogEntry entry)
    {
        new Projection(this, entry).Apply(resolution: null);
        Head = Head with { LastImportedLogId = entry.Id };
    }
}
