namespace SagaLedger.Tests.Simulation;

/// <summary>One ledger's rows in memory, with the same conditions and constraints as in PostgreSQL.</summary>
internal sealed class MemoryDatabase(int id = 1)
{
    private readonly Dictionary<Address, AccountState> accounts = [];
    private readonly Dictionary<string, Book> books = [];
    private readonly Dictionary<long, Transaction> transactions = [];
    private readonly Dictionary<string, LogEntry> keys = [];
    private readonly HashSet<string> references = [];
    private readonly Dictionary<CommandId, Rejection> refusedCommands = [];
    private readonly Dictionary<string, Amount[]> refunds = [];
    private readonly List<Entry> entries = [];
    private byte[]? record;
    private (Guid Token, byte[]? Record)? flushed;

    public Ledger Ledger { get; } = new(id, $"ledger-{id}", "memory", LedgerFeatures.Default, Metadata.Empty, default);

    public Head Head { get; private set; } = Head.Empty;

    public Guid Token { get; private set; } = Guid.NewGuid();

    public bool HasTurnInFlight => record is not null;

    /// <summary>Whether one turn's reservation has ever replaced another's, which recovery then cannot find.</summary>
    public bool HasLostReservation { get; private set; }

    public List<LogEntry> Log { get; } = [];

    public Dictionary<PositionKey, Position> Positions { get; } = [];

    /// <summary>A position whose postings someone has changed past the writers, for the time being.</summary>
    public PositionKey? Tampered { get; set; }

    /// <summary>The end of the log as the synchronous standby is known to have it.</summary>
    public long ConfirmedLogId { get; set; } = -1;

    public MemoryLock Lock { get; } = new();

    public Dictionary<string, Hold> Holds { get; } = [];

    public Dictionary<PositionKey, Amount> Incoming { get; } = [];

    public LimitList Limits { get; private set; } = LimitList.Empty;

    public Dictionary<PositionKey, Usage> Usage { get; } = [];

    public StoredHead ReadHead() => new(Head, Token, record is null ? null : WriteAheadRecord.FromJson(record));

    public Account Account(string address) => accounts[new(address)].Account;

    public void Load(Facts facts)
    {
        Supply(facts.Accounts, accounts.GetValueOrDefault);
        Supply(facts.Positions, Positions.GetValueOrDefault);
        Supply(
            facts.StoredAssets,
            address => [.. Positions.Keys.Where(key => key.Address == address).Select(key => key.Asset)]);
        Supply(facts.Books, books.GetValueOrDefault);
        Supply(facts.Holds, Holds.GetValueOrDefault);
        Supply(facts.Transactions, transactions.GetValueOrDefault);
        Supply(facts.Keys, keys.GetValueOrDefault);
        Supply(facts.Entries, id => Log.Find(log => log.Id == id));
        Supply(facts.Reverted, id => transactions.GetValueOrDefault(id)?.RevertedAt is not null);
        Supply(facts.EditedMetadata, _ => null);
        Supply(facts.FirstMetadata, _ => null);
        Supply(facts.References, references.Contains);
        Supply(facts.Refunds, refunds.GetValueOrDefault);
        Supply(facts.LedgerLimits, _ => Limits);
        Supply(facts.Usage, Usage.GetValueOrDefault);
        Supply(facts.StoredIncoming, Incoming.GetValueOrDefault);
        Supply(facts.Owners, id => Log.Find(log => (log.Event as TransactionEvent)?.Transaction.Id == id) is { } log
            ? log.HoldId ?? log.Key
            : null);

        Supply(facts.RefusedCommands, refusedCommands.GetValueOrDefault);
    }

    public Volumes EffectiveVolumes(int positionId, DateTime at) => entries
        .Where(entry => entry.Position.Id == positionId && entry.Timestamp <= at)
        .Aggregate(default(Volumes), (sum, entry) => sum + entry.Change.Moved);

    public List<Account>? Reserve(Reservation reservation)
    {
        if (reservation.ExpectedToken != Token)
            return null;

        HasLostReservation |= record is not null && TurnOf(record) != TurnOf(reservation.Record);
        flushed ??= (Token, record);
        (Token, record) = (reservation.NewToken, reservation.Record);
        return [.. reservation.ReliedOn.Select(seen => accounts[seen.Address].Account).Except(reservation.ReliedOn)];
    }

    public bool Admits(Finalization finalization)
    {
        var (changes, before) = (finalization.Changes, finalization.Before);
        var arePostingsThere = changes.Positions.Values.Where(position => position.Id <= before.LastPositionId).All(
            position => position.Key != Tampered
                && Positions[position.Key].Active.SequenceEqual(changes.FormerPostings[position.Id]));
        return finalization.ExpectedToken == Token && arePostingsThere;
    }

    public void Finalize(Finalization finalization)
    {
        Write(finalization.After, finalization.Changes);
        (Token, record, flushed) = (finalization.NewToken, null, null);
    }

    /// <summary>Writes rows without looking at the token, or replacing it.</summary>
    public void Write(Head after, ChangeSet changes)
    {
        CheckConstraints(changes);
        Head = after;
        Log.AddRange(changes.Logs);
        entries.AddRange(changes.Entries);
        foreach (var log in changes.Logs)
        {
            if (log.Key is not null)
                keys[log.Key] = log;

            if (log.Event.ClaimedReference() is { } reference)
                references.Add(reference);

            if (log.Event is CommandRefused refused)
                refusedCommands[refused.Command] = refused.Rejection;
        }

        var committed = changes.Logs.Select(log => log.Event).OfType<TransactionEvent>().Select(e => e.Transaction);
        Put(transactions, committed.Concat(changes.EditedTransactions.Values), transaction => transaction.Id);
        Put(accounts, changes.Accounts.Values, state => state.Account.Address);
        Put(Positions, changes.Positions.Values, position => position.Key);
        Put(books, changes.Books.Values, book => book.Name);
        Put(Holds, changes.Holds.Values, hold => hold.Id);
        foreach (var (name, limit) in changes.Limits)
            Limits = limit is null ? Limits.Without(name) : Limits.With(limit);
        foreach (var (key, usage) in changes.Usage)
            Usage[key] = usage;
        foreach (var (id, sum) in changes.Refunds)
            refunds[id] = sum;
        foreach (var (key, change) in changes.Incoming)
            Incoming[key] = Incoming.GetValueOrDefault(key) + change;
    }

    /// <summary>A crash loses the reservations that no flush has followed.</summary>
    public void LoseUnflushed()
    {
        if (flushed is { } durable)
            (Token, record, flushed) = (durable.Token, durable.Record, null);
    }

    private void CheckConstraints(ChangeSet changes)
    {
        var claimed = changes.Logs.Select(log => log.Key).OfType<string>().ToList();
        if (claimed.Any(keys.ContainsKey) || claimed.Distinct().Count() < claimed.Count)
            throw new InvalidOperationException("A key is claimed twice.");

        if (changes.Logs.Any(log => log.Id <= Head.LastLogId))
            throw new InvalidOperationException("A log id is used twice.");

        foreach (var versions in
            changes.AccountVersions.GroupBy(logged => logged.Row.Address, logged => logged.Row.Version))
        {
            var current = accounts.GetValueOrDefault(versions.Key)?.Account.Version ?? 0;
            if (!versions.SequenceEqual(Enumerable.Range(current + 1, versions.Count())))
                throw new InvalidOperationException($"The versions of {versions.Key} are not consecutive.");
        }
    }

    private static Guid TurnOf(byte[] record) => WriteAheadRecord.FromJson(record).TurnId;

    private static void Supply<TKey, TValue>(FactTable<TKey, TValue> table, Func<TKey, TValue?> find)
        where TKey : notnull
    {
        foreach (var key in table.Wanted.ToArray())
            table.Supply(key, find(key));
    }

    private static void Put<TKey, TValue>(
        Dictionary<TKey, TValue> table, IEnumerable<TValue> rows, Func<TValue, TKey> key)
        where TKey : notnull
    {
        foreach (var row in rows)
            table[key(row)] = row;
    }
}
