using System.Numerics;
using System.Text.Json;
using BitFaster.Caching.Lru;
using SagaLedger.Core.Schemas;
using SagaLedger.Engine.Store;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Postgres.Store;

/// <summary>Each kind of row: the columns to select, and how to read them.</summary>
internal static class RowReader
{
    private static readonly ConcurrentLru<string, Schema> Schemas = new(capacity: 30);

    public static Sql HeadColumns { get; } = Sql.Raw("""
        last_log_id, last_imported_log_id, last_transaction_id, transaction_count, last_account_id,
        last_position_id, last_posting_id, last_date, last_hash, closed_before, schema_count, last_format_1_log_id,
        format, token, in_flight
        """);

    public static Sql VersionColumns { get; } = Sql.Raw("""
        v.account_id, v.address, v.version, v.policy, v.floor, v.floors, v.flags, v.book, v.user_u128, v.user_u64,
        v.user_u32, v.metadata, v.binary_metadata, v.assets, v.limits
        """);

    public static Sql AccountColumns { get; } = $"{VersionColumns}, a.first_usage, a.inserted_at, a.updated_at";

    public static Sql PositionColumns { get; } = Sql.Raw("""
        p.id, p.address, p.asset, p.postings, p.held, p.input, p.output, p.last_timestamp, p.dated
        """);

    /// <summary>From <c>log t</c>.</summary>
    public static Sql TransactionColumns { get; } = TransactionColumnsWith("coalesce(t.current_metadata, t.metadata)");

    /// <summary>For a read that does not show it. It may be megabytes.</summary>
    public static Sql TransactionColumnsButMetadata { get; } = TransactionColumnsWith("null::text");

    /// <summary>From <c>log l</c>.</summary>
    public static Sql LogColumns { get; } = Sql.Raw("""
        l.id, l.date, l.key, l.fingerprint, l.hash, l.schema_version, l.actor, l.reason, l.type, l.data, l.transaction_id,
        case when l.data is null then l.movements end, case when l.data is null then l.metadata end,
        coalesce(l.timestamp, l.date), l.reference, coalesce(l.inserted_at, l.date), coalesce(l.inserted_at, l.date),
        null::timestamptz, null::text
        """);

    public static Sql HoldColumns { get; } = Sql.Raw("""
        h.transfer_id, h.log_id, h.placed_at, h.placement, h.postings, h.actor, h.state, h.settled_log_id,
        h.transaction_id, h.amounts, h.steps, h.charges
        """);

    /// <summary>
    /// The condition that <c>log l</c> has a key. The ledger is compared so that no other index serves.
    /// </summary>
    public static Sql HasKey(LedgerScope scope, Sql key) => $"""
        hashtextextended(l.key, l.ledger_id) = hashtextextended({key}, {(long)scope.Id})
        and hashtextextended(l.key, -l.ledger_id) = hashtextextended({key}, {-(long)scope.Id})
        and l.key = {key} and l.ledger_id + 0 = {scope.Id}
        """;

    /// <summary>Joins <c>accounts a</c> to its latest version, <c>v</c>.</summary>
    public static Sql JoinLatestVersion(LedgerScope scope) => $"""
        cross join lateral (
            select * from {scope.Schema}.account_versions
            where ledger_id = a.ledger_id and account_id = a.id order by version desc limit 1) v
        """;

    /// <summary>Joins the version <c>v</c> to who wrote it and why, as <c>signed</c>.</summary>
    public static Sql JoinSignature(LedgerScope scope) => $"""
        left join lateral (
            select actor, reason from {scope.Schema}.log
            where ledger_id = v.ledger_id and id = v.log_id offset 0) signed on true
        """;

    public static StoredHead ReadHead(Row row) => new(
        new Head(
            row.Int64(), row.Int64(), row.Int64(), row.Int64(), row.Int64(), row.Int32(), row.Int64(), row.Date(),
            row.OrNull<byte[]>(), row.DateOrNull(), row.Int32(), row.Int64(), row.Int32()),
        row.Guid(),
        row.OrNull<byte[]>() is { } record ? WriteAheadRecord.FromJson(record) : null);

    public static Account ReadVersion(Row row) => new(
        row.Int64(),
        row.Address(),
        row.Int32(),
        new Policy(Enum.Parse<PolicyType>(row.Text()), row.Amount(), CompactJson.ReadFloors(row.OrNull<string>())),
        (AccountFlags)row.Int32(),
        string.Intern(row.Text()),
        new UserData((UInt128)row.Amount().Units, (ulong)row.Amount().Units, (uint)row.Amount().Units),
        row.Metadata(),
        row.Metadata(),
        CompactJson.ReadAssets(row.OrNull<string>()),
        row.OrNull<string>() is { } limits ? JsonSerializer.Deserialize(limits, StoredJson.Default.LimitList) : null);

    public static Limit ReadLimit(string json) => JsonSerializer.Deserialize(json, StoredJson.Default.Limit)!;

    public static Signature? ReadSignature(Row row) => Signature.Of(row.OrNull<string>(), row.OrNull<string>());

    public static AccountState ReadAccount(Row row) =>
        new(ReadVersion(row), row.Date(), row.Date(), row.Date());

    public static Position ReadPosition(Row row) => new(
        row.Int32(),
        row.Address(),
        row.Asset(),
        CompactJson.ReadPostings(row.Get<byte[]>()),
        row.Amount(),
        row.Volumes(),
        row.DateOrNull(),
        row.OrNull<BigInteger[]>() is { } dated ? CompactJson.ReadDatedRun(dated) : null);

    public static Transaction ReadTransaction(Row row) => new(
        row.Int64(),
        CompactJson.ReadMovements(row.Get<byte[]>()),
        row.Metadata(),
        row.Date(),
        row.OrNull<string>(),
        row.Date(),
        row.Date(),
        row.DateOrNull(),
        row.OrNull<string>());

    public static LogEntry ReadLog(Row row)
    {
        var (id, date, key) = (row.Int64(), row.Date(), row.OrNull<string>());
        var (fingerprint, hash, schemaVersion) = (row.Get<Guid?>(), row.OrNull<byte[]>(), row.OrNull<string>());
        var signature = ReadSignature(row);
        try
        {
            return new(id, date, ReadEvent(row, date), key, fingerprint, hash, schemaVersion, signature);
        }
        catch (Exception e) when (e is InvalidInputException or JsonException or InvalidOperationException
            or IndexOutOfRangeException or FormatException or InvalidCastException or ArgumentException)
        {
            throw new Engine.Verification.UnreadableLogException(id, e);
        }
    }

    public static LogBlock ReadBlock(Row row) => new(row.Int64(), row.Int64(), row.Get<byte[]>());

    public static Hold ReadHold(Row row)
    {
        var hold = new Hold(
            row.Text(),
            row.Int64(),
            row.Date(),
            row.Json(StoredJson.Default.HoldPlaced),
            row.Json(StoredJson.Default.ImmutableArrayHeldPosting),
            Actor: row.OrNull<string>());

        var (state, settledAt, transaction) = (
            Enum.Parse<TransferState>(row.Text()), row.Get<long?>(), row.Get<long?>());
        var (amounts, steps) = (row.OrNull<byte[]>(), row.OrNull<byte[]>());
        return hold with
        {
            Charges = row.OrNull<byte[]>() is { } charges
                ? JsonSerializer.Deserialize(charges, StoredJson.Default.ImmutableArrayCharge)
                : [],
            Settlement = settledAt is { } logId ? new(state, logId, transaction) : null,
            Steps = steps is not null ? JsonSerializer.Deserialize(steps, StoredJson.Default.ImmutableArrayHoldStep)
                : amounts is null ? []
                :
                [
                    new(
                        settledAt!.Value,
                        JsonSerializer.Deserialize(amounts, StoredJson.Default.ImmutableArrayAmount),
                        transaction),
                ],
        };
    }

    /// <summary>Compiling a chart's patterns is slow, so the schemas that were last read are kept.</summary>
    public static Schema ReadSchema(Row row) => Schemas.GetOrAdd(row.Text(), Schema.Read);

    private static LogEvent ReadEvent(Row row, DateTime date)
    {
        var type = (LogType)row.Get<short>();
        if (row.OrNull<byte[]>() is { } data)
        {
            using var document = JsonDocument.Parse(data);
            return LogReader.ReadData(type, document.RootElement, date);
        }

        return type == LogType.NewTransaction && !row.IsNull
            ? new NewTransaction(ReadTransaction(row), ImmutableSortedDictionary<Address, Metadata>.Empty)
            : throw new InvalidInputException("it has neither data nor a transaction");
    }

    private static Sql TransactionColumnsWith(string metadata) => Sql.Raw($"""
        t.transaction_id, t.movements, {metadata}, coalesce(t.timestamp, t.date), t.reference,
        coalesce(t.inserted_at, t.date), coalesce(t.updated_at, t.inserted_at, t.date), t.reverted_at, t.template
        """);
}
