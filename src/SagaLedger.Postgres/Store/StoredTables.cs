using System.Text.Json;
using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>A log entry as its row has it.</summary>
/// <param name="IsCopy">Whether it is a verification's, which needs the transaction alone.</param>
internal readonly record struct LogRow(LogEntry Entry, bool IsDated, bool IsCopy)
{
    public Transaction? Transaction => (Entry.Event as TransactionEvent)?.Transaction;

    public bool HasData => !IsCopy && Entry.Event is not NewTransaction { IsPlain: true };

    public bool IsPlain =>
        !HasData && !IsDated && Entry.SchemaVersion is null && Entry.Signature?.Reason is null
        && Transaction is { Reference: null, Metadata.Count: 0 };
}

/// <summary>Which column each part of a change goes to. Columns that a ledger's features leave out stay null.</summary>
internal sealed class StoredTables(LedgerFeatures features)
{
    private const string Time = "timestamptz";

    /// <summary>Most entries need only these columns, and each one that is left out saves time in every turn.</summary>
    public Table<LogRow> PlainLogs { get; } = LogsOf();

    public Table<LogRow> Logs { get; } = LogsOf()
        .Column("reference", row => row.Transaction?.Reference)
        .Column("schema_version", row => row.Entry.SchemaVersion)
        .Column("template", row => row.Transaction?.Template)
        .Column("reason", row => row.Entry.Signature?.Reason)
        .Json("data", row => row.HasData ? LogWriter.DataOf(row.Entry.Event) : null)
        .Column(
            "metadata", row => row.Transaction?.Metadata is { Count: > 0 } map ? CompactJson.Write(map) : null, "jsonb")
        .Column("timestamp", row => row.IsDated ? row.Transaction!.Timestamp : (DateTime?)null, Time)
        .Column("inserted_at", row => row.IsDated ? row.Transaction!.InsertedAt : (DateTime?)null, Time);

    public Table<Transaction> EditedTransactions { get; } = new Table<Transaction>("log", "transaction_id")
        .Column("transaction_id", transaction => transaction.Id)
        .Metadata("current_metadata", transaction => transaction.Metadata)
        .Column("updated_at", transaction => transaction.UpdatedAt)
        .Column("reverted_at", transaction => transaction.RevertedAt, Time);

    public Table<Logged<Transaction>> MetadataRevisions { get; } =
        new Table<Logged<Transaction>>("transaction_metadata", "transaction_id", "log_id")
            .Column("transaction_id", logged => logged.Row.Id)
            .Column("log_id", logged => logged.LogId)
            .Column("date", logged => logged.Date)
            .Metadata("metadata", logged => logged.Row.Metadata);

    public Table<Entry> PlainEntries { get; } = EntriesOf("plain_entries")
        .Amount("dated_input", entry => entry.Position.Dated?.Volumes.Input ?? 0)
        .Amount("dated_output", entry => entry.Position.Dated?.Volumes.Output ?? 0);

    public Table<Entry> DatedEntries { get; } = EntriesOf("dated_entries")
        .Column("timestamp", entry => entry.Timestamp)
        .Column("inserted_at", entry => entry.Transaction.InsertedAt)
        .Column("is_late", entry => entry.IsLate)
        .Column("is_unsummed", LateSum.LeavesOut)
        .Column("is_overtaken", entry => entry.IsOvertaken)
        .Amount("timely_input", entry => entry.Dated!.ByTimestamp.InOrder.Input)
        .Amount("timely_output", entry => entry.Dated!.ByTimestamp.InOrder.Output)
        .Amount("inserted_input", entry => entry.Dated!.ByInsertion.InOrder.Input)
        .Amount("inserted_output", entry => entry.Dated!.ByInsertion.InOrder.Output);

    public Table<LateSum> LateSums { get; } =
        new Table<LateSum>("late_sums", "position_id", "by_insertion", "level", "period", "block")
            .Column("position_id", sum => sum.Key.PositionId)
            .Column("by_insertion", sum => sum.Key.ByInsertion)
            .Column("level", sum => sum.Key.Level)
            .Column("period", sum => sum.Key.Number)
            .Column("block", sum => sum.Key.Block)
            .Column("entries", sum => sum.Entries)
            .Amount("input", sum => sum.Moved.Input)
            .Amount("output", sum => sum.Moved.Output);

    public Table<HoldEntry> HoldEntries { get; } = new Table<HoldEntry>("hold_entries", "position_id", "log_id")
        .Column("position_id", entry => entry.Change.Before.Id)
        .Column("log_id", entry => entry.LogId)
        .Json("consumed", entry => CompactJson.Write(entry.Change.Consumed))
        .Json("created", entry => CompactJson.Write(entry.Change.Created))
        .Column("is_emptied", entry => entry.IsEmptied);

    public Table<Logged<Account>> AccountVersions { get; } =
        new Table<Logged<Account>>("account_versions", "account_id", "version")
            .Column("account_id", logged => logged.Row.Id)
            .Column("version", logged => logged.Row.Version)
            .Column("log_id", logged => logged.LogId)
            .Column("date", logged => logged.Date)
            .Column("flags", logged => (int)logged.Row.Flags)
            .Column("address", logged => logged.Row.Address.Text)
            .Column("policy", logged => logged.Row.Policy.Type.ToString())
            .Amount("floor", logged => logged.Row.Policy.Floor)
            .Column("book", logged => logged.Row.Book)
            .Amount("user_u128", logged => new(logged.Row.UserData.U128))
            .Amount("user_u64", logged => new(logged.Row.UserData.U64))
            .Amount("user_u32", logged => logged.Row.UserData.U32)
            .Metadata("metadata", logged => logged.Row.Metadata)
            .Metadata("binary_metadata", logged => logged.Row.BinaryMetadata)
            .Column("floors", logged => CompactJson.Write(logged.Row.Policy.Floors), "jsonb")
            .Column("assets", logged => CompactJson.Write(logged.Row.Assets), "jsonb")
            .Json("limits", logged => logged.Row.Limits is { } own
                ? JsonSerializer.Serialize(own, StoredJson.Default.LimitList)
                : null);

    public Table<AccountState> Accounts { get; } = new Table<AccountState>("accounts", "address")
        .Column("address", state => state.Account.Address.Text)
        .Column("id", state => state.Account.Id)
        .Column("first_usage", state => state.FirstUsage)
        .Column("inserted_at", state => state.InsertedAt)
        .Column("updated_at", state => state.UpdatedAt)
        .Metadata("metadata", state => state.Account.Metadata)
        .Column("segments", state => SegmentsLiteral(state.Account.Address), "text[]", features.IndexAddressSegments);

    public Table<Position> Positions { get; } = PositionsOf<Position>(position => position);

    public Table<(Position Position, ImmutableArray<Posting> Former)> ChangedPositions { get; } =
        PositionsOf<(Position Position, ImmutableArray<Posting> Former)>(row => row.Position)
            .Column("expected_postings", row => CompactJson.Write(row.Former));

    public Table<Reservation> HeadsInFlight { get; } = new Table<Reservation>("ledger_heads")
        .Column("token", turn => turn.NewToken)
        .Column("reserved_at", turn => turn.Date)
        .Column("in_flight", turn => turn.Record)
        .Column("expected_token", turn => turn.ExpectedToken);

    public Table<Finalization> Heads { get; } = new Table<Finalization>("ledger_heads")
        .Column("token", turn => turn.NewToken)
        .Column("last_log_id", turn => turn.After.LastLogId)
        .Column("last_imported_log_id", turn => turn.After.LastImportedLogId)
        .Column("last_transaction_id", turn => turn.After.LastTransactionId)
        .Column("transaction_count", turn => turn.After.TransactionCount)
        .Column("last_account_id", turn => turn.After.LastAccountId)
        .Column("last_position_id", turn => turn.After.LastPositionId)
        .Column("last_posting_id", turn => turn.After.LastPostingId)
        .Column("last_date", turn => turn.After.LastDate)
        .Column("last_hash", turn => turn.After.LastHash)
        .Column("closed_before", turn => turn.After.ClosedBefore, Time)
        .Column("schema_count", turn => turn.After.SchemaCount)
        .Column("format", turn => turn.After.Format)
        .Column("expected_token", turn => turn.ExpectedToken);

    public Table<Book> Books { get; } = new Table<Book>("books", "name")
        .Column("name", book => book.Name)
        .Json("definition", book => JsonSerializer.Serialize(book, StoredJson.Default.Book));

    public Table<Limit> Limits { get; } = new Table<Limit>("limits", "name")
        .Column("name", limit => limit.Name)
        .Json("definition", limit => JsonSerializer.Serialize(limit, StoredJson.Default.Limit));

    public Table<string> DeletedLimits { get; } = new Table<string>("limits", "name").Column("name", name => name);

    public Table<KeyValuePair<PositionKey, Usage>> Usage { get; } =
        new Table<KeyValuePair<PositionKey, Usage>>("limit_usage", "address", "asset")
            .Column("address", usage => usage.Key.Address.Text)
            .Column("asset", usage => usage.Key.Asset.Text)
            .Column("counters", usage => UsageJson.Write(usage.Value));

    /// <summary>The columns that a hold's steps change.</summary>
    public Table<Hold> ChangedHolds { get; } = HoldsOf();

    public Table<Hold> Holds { get; } = HoldsOf()
        .Column("log_id", hold => hold.LogId)
        .Column("placed_at", hold => hold.PlacedAt)
        .Column("reference", hold => hold.Placement.Terms.Reference)
        .Column("actor", hold => hold.Actor)
        .Json("placement", hold => JsonSerializer.Serialize(hold.Placement, StoredJson.Default.HoldPlaced));

    public Table<KeyValuePair<string, Amount[]>> Refunds { get; } =
        new Table<KeyValuePair<string, Amount[]>>("refunds", "transfer_id")
            .Column("transfer_id", sum => sum.Key)
            .Json("amounts", sum => JsonSerializer.Serialize(sum.Value, StoredJson.Default.AmountArray));

    public Table<KeyValuePair<PositionKey, Amount>> Incoming { get; } =
        new Table<KeyValuePair<PositionKey, Amount>>("incoming", "address", "asset")
            .Column("address", change => change.Key.Address.Text)
            .Column("asset", change => change.Key.Asset.Text)
            .Amount("amount", change => change.Value);

    public Table<TransferTerm> EndedTerms { get; } = TermsOf();

    public Table<TransferTerm> TransferTerms { get; } = TermsOf()
        .Column("log_id", term => term.LogId)
        .Column("time", term => term.Time)
        .Column("is_booked", term => term.IsBooked);

    public Table<Logged<Schema>> Schemas { get; } = new Table<Logged<Schema>>("schemas", "version")
        .Column("version", logged => logged.Row.Version)
        .Column(
            "created_at",
            logged => Timestamps.Round(
                Timestamps.TryParseUncut(logged.Row.Json.Member("createdAt").Text() ?? "") ?? logged.Date))
        .Json("definition", logged => LogWriter.DataOf(new SchemaInserted(logged.Row.Data)));

    public static string Segment(int index, string text) => $"{index}:{text}";

    private static bool IsCapturedAtOnce(Hold hold) =>
        hold is { State: TransferState.Committed, Steps: [{ CaptureId: null }] };

    private static Table<Hold> HoldsOf() => new Table<Hold>("holds", "transfer_id")
        .Column("transfer_id", hold => hold.Id)
        .Column("expires_at", hold => hold.ExpiresAt, Time)
        .Column("settled_log_id", hold => hold.Settlement?.LogId)
        .Column("transaction_id", hold => hold.Settlement?.TransactionId)
        .Column("state", hold => hold.State.ToString())
        .Column("held_log_id", hold => hold.HeldLogId)
        .Json("charges", hold => hold.Charges.IsEmpty
            ? null
            : JsonSerializer.Serialize(hold.Charges, StoredJson.Default.ImmutableArrayCharge))
        .Json("postings", hold => JsonSerializer.Serialize(hold.Postings, StoredJson.Default.ImmutableArrayHeldPosting))
        .Json("amounts", hold => IsCapturedAtOnce(hold)
            ? JsonSerializer.Serialize(hold.Steps[0].Amounts, StoredJson.Default.ImmutableArrayAmount)
            : null)
        .Json("steps", hold => hold.Steps.IsEmpty || IsCapturedAtOnce(hold)
            ? null
            : JsonSerializer.Serialize(hold.Steps, StoredJson.Default.ImmutableArrayHoldStep));

    private static Table<TransferTerm> TermsOf() => new Table<TransferTerm>("transfer_terms", "term", "place")
        .Column("term", term => term.Term)
        .Column("place", term => term.Place)
        .Column("state", term => term.State.ToString());

    private static Table<LogRow> LogsOf() => new Table<LogRow>("log", "id")
        .Column("id", row => row.Entry.Id)
        .Column("date", row => row.Entry.Date)
        .Column("transaction_id", row => row.Transaction?.Id)
        .Column("type", row => (short)row.Entry.Event.Type)
        .Column("fingerprint", row => row.Entry.Fingerprint)
        .Column("key", row => row.Entry.Key)
        .Column("hash", row => row.Entry.Hash)
        .Column("actor", row => row.Entry.Signature?.Actor)
        .Json("movements", row => row.Transaction is { } transaction ? CompactJson.Write(transaction.Movements) : null);

    private static Table<Entry> EntriesOf(string table) => new Table<Entry>(table, "position_id", "transaction_id")
        .Column("position_id", entry => entry.Position.Id)
        .Column("transaction_id", entry => entry.Transaction.Id)
        .Column(
            "created_id",
            entry => entry.Change.Created is [var first, ..] && first != entry.Change.Reserved ? first.Id : 0)
        .Column("sides", entry => (short)entry.Change.Sides)
        .Column("asset", entry => entry.Position.Asset.Text)
        .Amount("input", entry => entry.Change.Moved.Input)
        .Amount("output", entry => entry.Change.Moved.Output)
        .Json("consumed", entry => CompactJson.Write(entry.Change.Consumed))
        .Amount("total_input", entry => entry.Total.Input)
        .Amount("total_output", entry => entry.Total.Output);

    private static Table<T> PositionsOf<T>(Func<T, Position> position) =>
        new Table<T>("account_positions", "address", "asset")
            .Column("address", row => position(row).Address.Text)
            .Column("asset", row => position(row).Asset.Text)
            .Column("id", row => position(row).Id)
            .Column("last_timestamp", row => position(row).LastTimestamp, Time)
            .Amount("input", row => position(row).Volumes.Input)
            .Amount("output", row => position(row).Volumes.Output)
            .Amount("held", row => position(row).Held)
            .Column("postings", row => CompactJson.Write(position(row).Active))
            .Column("dated", row => CompactJson.Write(position(row).Dated), "numeric[]");

    private static string SegmentsLiteral(Address address)
    {
        var escaped = address.Text.Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"{{\"{string.Join("\",\"", escaped.Split(':').Select((text, index) => Segment(index, text)))}\"}}";
    }
}
