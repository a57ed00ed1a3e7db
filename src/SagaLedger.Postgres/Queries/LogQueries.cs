using System.Runtime.CompilerServices;
using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Reads a ledger's log, and follows it.</summary>
public sealed class LogQueries
{
    private const int PageRows = 1_000;

    private static readonly Sql ByClock = Sql.Raw("l.transaction_id is not null and l.timestamp is null");
    private static readonly Sql ByDate = Sql.Raw("(l.transaction_id is null or l.timestamp is not null)");

    private readonly LedgerScope scope;

    internal LogQueries(LedgerScope scope) => this.scope = scope;

    public EventSizes EventSizes => new(scope);

    public async Task<Page<LogEntry>> ListAsync(Filter filter, LogType[] types, Sort sort, PageRequest request)
    {
        var id = SortColumn<LogEntry>.Number("l.id", entry => entry.Id);
        var isByDate = sort.Field == "date";
        var keyset = new Keyset<LogEntry>(
            request, sort.Descending, isByDate ? [SortColumn<LogEntry>.Date("l.date", entry => entry.Date), id] : [id]);

        var page = Sql.Of($"""
            l.type = any({types.Select(type => (short)type).ToArray()}) and {filter.ToSql(Compare)}
            and {keyset.Beyond} {keyset.OrderAndLimit}
            """);
        if (!isByDate)
            return keyset.ToPage(await ListAsync(scope, page));

        // Two indexes hold the dates between them.
        var table = Sql.Of($"{scope.Schema}.log l where l.ledger_id = {scope.Id}");
        return keyset.ToPage(await scope.ListAsync(
            $"""
            select {RowReader.LogColumns}
            from ((select * from {table} and {ByClock} and {page})
                  union all (select * from {table} and {ByDate} and {page})) l
            {keyset.OrderAndLimit}
            """,
            RowReader.ReadLog));
    }

    /// <summary>The log up to an id, in pages. It holds no connection while its reader is busy.</summary>
    public async IAsyncEnumerable<LogEntry> StreamAsync(
        long afterId, long throughId, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        while (afterId < throughId && !cancellation.IsCancellationRequested)
        {
            var page = await scope.ReadAsync(
                connection => LogPages.ReadAsync(connection, scope, afterId, PageRows));
            foreach (var entry in page.TakeWhile(entry => entry.Id <= throughId))
                yield return entry;

            afterId = page.Count == 0 ? throughId : page[^1].Id;
        }

        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>The entries after an id: so many, or fewer if they are large.</summary>
    public Task<List<LogEntry>> ReadPageAsync(long afterId, int rows) =>
        scope.ReadAsync(connection => LogPages.ReadAsync(connection, scope, afterId, rows));

    /// <summary>
    /// A transaction's metadata just after each log entry that edited it, or as it is now if that is not kept.
    /// </summary>
    public async Task<Dictionary<long, Metadata>> ReadMetadataAfterAsync(
        IReadOnlyList<(long LogId, long TransactionId)> edits)
    {
        if (edits.Count == 0)
            return [];

        var fallback = Sql.Raw(
            scope.Features.TransactionMetadataHistory ? "t.metadata" : "t.current_metadata, t.metadata");
        return (await scope.ListAsync(
            $"""
            select edit.log_id, coalesce((
                select metadata from {scope.Schema}.transaction_metadata
                where ledger_id = t.ledger_id and transaction_id = t.transaction_id and log_id <= edit.log_id
                order by log_id desc limit 1), {fallback})
            from unnest({edits.Select(e => e.LogId).ToArray()},
                {edits.Select(e => e.TransactionId).ToArray()}) edit (log_id, id)
            join {scope.Schema}.log t on t.ledger_id = {scope.Id} and t.transaction_id = edit.id
            """,
            row => (row.Int64(), row.Metadata()))).ToDictionary();
    }

    private Sql Compare(Comparison comparison) => comparison switch
    {
        { Field: "type", Operator: Operator.Match, Value: string name } =>
            $"l.type = {(short)(LogTypeNames.TryParse(name) ?? (LogType)(-1))}",
        { Field: "type" } =>
            $"l.type in (select type from {scope.Schema}.log_types where {FilterSql.Scalar($"name", comparison)})",
        { Field: "date" } => InEitherIndex(FilterSql.Scalar($"l.date", comparison)),
        _ => FilterSql.Scalar($"l.{Sql.Identifier(comparison.Field)}", comparison),
    };

    private static Sql InEitherIndex(Sql condition) => $"({condition} and {ByClock}) or ({condition} and {ByDate})";

    internal static Task<List<LogEntry>> ListAsync(LedgerScope scope, Sql condition) => scope.ListAsync(
        $"""
        select {RowReader.LogColumns} from {scope.Schema}.log l
        where l.ledger_id = {scope.Id} and {condition}
        """,
        RowReader.ReadLog);
}
