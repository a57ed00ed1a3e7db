using Npgsql;

namespace SagaLedger.Postgres.Store;

/// <summary>Follows a log in pages of bounded size.</summary>
internal static class LogPages
{
    private const int PageBytes = 4 << 20;

    // Entries may be megabytes each, so a page ends at a number of bytes too. The sizes are of stored, compressed
    // values; the cap on large ones bounds what those can expand to.
    private const int LargeEntryBytes = 1_500;
    private const int LargeEntryShare = PageBytes / 32;

    public static Task<List<LogEntry>> ReadAsync(
        NpgsqlConnection connection, LedgerScope scope, long afterId, int rows) =>
        connection.ListAsync(
            $"""
            select * from (
                select {RowReader.LogColumns},
                    sum(case when s.bytes < {LargeEntryBytes} then s.bytes else {LargeEntryShare} end)
                    over (order by l.id rows between unbounded preceding and 1 preceding) as bytes_before
                from (select * from {scope.Schema}.log
                      where ledger_id = {scope.Id} and id > {afterId} order by id limit {rows}) l
                cross join lateral (
                    select coalesce(
                        pg_column_size(l.data), pg_column_size(l.movements) + coalesce(pg_column_size(l.metadata), 0),
                        0)) s (bytes)
                ) page
            where coalesce(bytes_before, 0) < {PageBytes}
            """,
            RowReader.ReadLog);
}
