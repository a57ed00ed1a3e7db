using System.Runtime.CompilerServices;
using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Reads a ledger's log, and follows it.</summary>
public sealed class LogQueries
{
    private const int PageRows = 1_000;

    private readonly LedgerScope scope;

    internal LogQueries(LedgerScope scope) => this.scope = scope;

    public async Task<Page<LogEntry>> ListAsync(Filter filter, LogType[] types, Sort sort, PageRequest request)
    {
        var id = SortColumn<LogEntry>.Number("l.id", entry => entry.Id);
        var isByDate = sort.Field == "date";
        var keyset = new Keyset<LogEntry>(
            request, sort.Descending, isByDate ? [SortColumn<LogEntry>.Date("l.date", entry => entry.Date), id] : [id]);

        // The comparison with infinity is always true. It lets the planner use the partial index on the date.
        return keyset.ToPage(await ListAsync(scope, $"""
            l.type = any({types.Select(type => (short)type).ToArray()}) and {filter.ToSql(Compare)}
            and {(isByDate ? $"l.date >= '-infinity'" : Sql.True)} and {keyset.Beyond} {keyset.OrderAndLimit}
            """));
    }

    /// <summary>The log up to an id, in pages. It holds no connection while its reader is busy.</summary>
    public async IAsyncEnumerable<LogEntry> StreamAsync(
        long afterId, long throughId, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        while (afterId < throughId && !cancellation.IsCancellationRequested)
        {
            var page = await scope.Server.ReadAsync(
                connection => LogPages.ReadAsync(connection, scope, afterId, PageRows));
            foreach (var entry in page.TakeWhile(entry => entry.Id <= throughId))
                yield return entry;

            afterId = page.Count == 0 ? throughId : page[^1].Id;
        }

        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Takes the right to publish this ledger's events.</summary>
    /// <returns>Null while another process has it.</returns>
    public Task<EventCursor?> TryLeaseEventsAsync() => EventCursor.TryLeaseAsync(scope);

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
        return (await scope.Server.ListAsync(
            $"""
            select edit.log_id, coalesce((
                select metadata from {scope.Schema}.transaction_metadata
                where ledger_id = t.ledger_id and transaction_id = t.id and log_id <= edit.log_id
                order by log_id desc limit 1), {fallback})
            from unnest({edits.Select(e => e.LogId).ToArray()},
                {edits.Select(e => e.TransactionId).ToArray()}) edit (log_id, id)
            join {scope.Schema}.transactions t on t.ledger_id = {scope.Id} and t.id = edit.id
            """,
            row => (row.Int64(), row.Metadata()))).ToDictionary();
    }

    private Sql Compare(Comparison comparison) => comparison switch
    {
        { Field: "type", Operator: Operator.Match, Value: string name } =>
            $"l.type = {(short)(LogTypeNames.TryParse(name) ?? (LogType)(-1))}",
        { Field: "type" } =>
            $"l.type in (select type from {scope.Schema}.log_types where {FilterSql.Scalar($"name", comparison)})",
        _ => FilterSql.Scalar($"l.{Sql.Identifier(comparison.Field)}", comparison),
    };

    internal static Task<List<LogEntry>> ListAsync(LedgerScope scope, Sql condition) => scope.Server.ListAsync(
        $"""
        select {RowReader.LogColumns} from {scope.Schema}.logs l {RowReader.JoinTransaction(scope)}
        where l.ledger_id = {scope.Id} and {condition}
        """,
        RowReader.ReadLog);
}
