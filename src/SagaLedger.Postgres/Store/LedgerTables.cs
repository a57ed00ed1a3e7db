using System.Text;
using System.Text.Json;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>Which column each part of a change goes to. Columns that a ledger's features leave out stay null.</summary>
internal sealed class LedgerTables(LedgerFeatures features)
{
    private const string Time = "timestamptz";

    public Table<LogEntry> Logs { get; } = new Table<LogEntry>("logs", "id")
        .Column("id", log => log.Id)
        .Column("date", log => log.Date)
        .Column("transaction_id", log => (log.Event as TransactionEvent)?.Transaction.Id)
        .Column("type", log => (short)log.Event.Type)
        .Column("fingerprint", log => log.Fingerprint)
        .Column("key", log => log.Key)
        .Column("hash", log => log.Hash)
        .Json("data", log => log.Event is NewTransaction { IsPlain: true } ? null : LogWriter.DataOf(log.Event))
        .Column("schema_version", log => log.SchemaVersion);

    public Table<Logged<Transaction>> Transactions { get; } = new Table<Logged<Transaction>>("transactions", "id")
        .Column("id", logged => logged.Row.Id)
        .Column("log_id", logged => logged.LogId)
        .Column("timestamp", logged => logged.Row.Timestamp)
        .Column("inserted_at", logged => logged.Row.InsertedAt)
        .Json("movements", logged => CompactJson.Write(logged.Row.Movements))
        .Metadata("metadata", logged => logged.Row.Metadata)
        .Column("reference", logged => logged.Row.Reference);

    public Table<Transaction> EditedTransactions { get; } = new Table<Transaction>("transactions", "id")
        .Column("id", transaction => transaction.Id)
        .Metadata("current_metadata", transaction => transaction.Metadata)
        .Column("updated_at", transaction => transaction.UpdatedAt)
        .Column("reverted_at", transaction => transaction.RevertedAt, Time);

    public Table<Logged<Transaction>> MetadataRevisions { get; } =
        new Table<Logged<Transaction>>("transaction_metadata", "transaction_id", "log_id")
            .Column("transaction_id", logged => logged.Row.Id)
            .Column("log_id", logged => logged.LogId)
            .Column("date", logged => logged.Date)
            .Metadata("metadata", logged => logged.Row.Metadata);

    public Table<Entry> Entries { get; } = new Table<Entry>("entries", "position_id", "transaction_id")
        .Column("position_id", entry => entry.Position.Id)
        .Column("transaction_id", entry => entry.TransactionId)
        .Column("timestamp", entry => entry.Timestamp)
        .Column("sides", entry => (short)entry.Change.Sides, when: features.IndexTransactionAccounts)
        .Column("asset", entry => entry.Position.Asset.Text)
        .Amount("input", entry => entry.Change.Moved.Input)
        .Amount("output", entry => entry.Change.Moved.Output)
        .Json("consumed", entry => CompactJson.Write(entry.Change.Consumed))
        .Json("created", entry => CompactJson.Write(entry.Change.Created))
        .Amount("total_input", entry => entry.Total.Input, when: features.MovesHistory)
        .Amount("total_output", entry => entry.Total.Output, when: features.MovesHistory)
        .Amount("effective_input", entry => entry.Effective.Input, when: features.EffectiveVolumes)
        .Amount("effective_output", entry => entry.Effective.Output, when: features.EffectiveVolumes);

    public Table<HoldEntry> HoldEntries { get; } = new Table<HoldEntry>("hold_entries", "position_id", "log_id")
        .Column("position_id", entry => entry.Change.Before.Id)
        .Column("log_id", entry => entry.LogId)
        .Json("consumed", entry => CompactJson.Write(entry.Change.Consumed))
        .Json("created", entry => CompactJson.Write(entry.Change.Created));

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
            .Metadata("binary_metadata", logged => logged.Row.BinaryMetadata);

    public Table<AccountState> Accounts { get; } = new Table<AccountState>("accounts", "address")
        .Column("address", state => state.Account.Address.Text)
        .Column("id", state => state.Account.Id)
        .Column("first_usage", state => state.FirstUsage)
        .Column("inserted_at", state => state.InsertedAt)
        .Column("updated_at", state => state.UpdatedAt)
        .Metadata("metadata", state => state.Account.Metadata)
        .Column("segments", state => SegmentsLiteral(state.Account.Address), "text[]", features.IndexAddressSegments);

    public Table<Position> Positions { get; } = PositionsOf<Position>(position => position);

    public Table<(Position Position, bool IsOurs)> ChangedPositions { get; } =
        PositionsOf<(Position Position, bool IsOurs)>(row => row.Position)
            .Column("expected_reserved", row => row.IsOurs);

    public Table<Reservation> HeadsInFlight { get; } = new Table<Reservation>("heads")
        .Column("token", turn => turn.NewToken)
        .Json("in_flight", turn => Encoding.UTF8.GetString(turn.Record.Span))
        .Column("expected_token", turn => turn.ExpectedToken);

    public Table<Finalization> Heads { get; } = new Table<Finalization>("heads")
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
        .Column("expected_token", turn => turn.ExpectedToken);

    public Table<KeyValuePair<PositionKey, List<long>>> Reservations { get; } =
        new Table<KeyValuePair<PositionKey, List<long>>>("positions", "address", "asset")
            .Column("address", reservation => reservation.Key.Address.Text)
            .Column("asset", reservation => reservation.Key.Asset.Text)
            .Column("reserved", reservation => CompactJson.ArrayLiteral(reservation.Value, id => id), "bigint[]");

    public Table<PositionKey> PositionKeys { get; } = new Table<PositionKey>("positions", "address", "asset")
        .Column("address", key => key.Address.Text)
        .Column("asset", key => key.Asset.Text);

    public Table<Book> Books { get; } = new Table<Book>("books", "name")
        .Column("name", book => book.Name)
        .Json("definition", book => JsonSerializer.Serialize(book, StoredJson.Default.Book));

    public Table<Hold> Holds { get; } = new Table<Hold>("holds", "transfer_id")
        .Column("transfer_id", hold => hold.Id)
        .Column("log_id", hold => hold.LogId)
        .Column("placed_at", hold => hold.PlacedAt)
        .Column("expires_at", hold => hold.Placement.ExpiresAt, Time)
        .Column("settled_log_id", hold => hold.Settlement?.LogId)
        .Column("transaction_id", hold => hold.Settlement?.TransactionId)
        .Column("state", hold => hold.State.ToString())
        .Column("reference", hold => hold.Terms.Reference)
        .Json("placement", hold => JsonSerializer.Serialize(hold.Placement, StoredJson.Default.HoldPlaced))
        .Json("postings", hold => JsonSerializer.Serialize(hold.Postings, StoredJson.Default.ImmutableArrayHeldPosting))
        .Json("amounts", hold => hold.Settlement?.Amounts is { } amounts
            ? JsonSerializer.Serialize(amounts, StoredJson.Default.ImmutableArrayAmount)
            : null);

    public static string Segment(int index, string text) => $"{index}:{text}";

    private static Table<T> PositionsOf<T>(Func<T, Position> position) => new Table<T>("positions", "address", "asset")
        .Column("address", row => position(row).Address.Text)
        .Column("asset", row => position(row).Asset.Text)
        .Column("id", row => position(row).Id)
        .Column("last_transaction_id", row => position(row).LastEntry?.TransactionId)
        .Column("last_timestamp", row => position(row).LastEntry?.Timestamp, Time)
        .Amount("input", row => position(row).Volumes.Input)
        .Amount("output", row => position(row).Volumes.Output)
        .Amount("held", row => position(row).Held)
        .Column("posting_ids", row => CompactJson.ArrayLiteral(position(row).Active, p => p.Id), "bigint[]")
        .Column("posting_values", row => CompactJson.ArrayLiteral(position(row).Active, p => p.Value), "numeric[]");

    private static string SegmentsLiteral(Address address)
    {
        var escaped = address.Text.Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return $"{{\"{string.Join("\",\"", escaped.Split(':').Select((text, index) => Segment(index, text)))}\"}}";
    }
}
