using Npgsql;

namespace SagaLedger.Postgres.Store;

/// <summary>Follows a log in pages of bounded size.</summary>
internal static class LogPages
{
    // Sizes are weighed at their worst, so most pages are far smaller.
    private const int PageBytes = 2 * Limits.PageBytes;

    private static readonly Sql Bytes = Sql.Of($"""
        case when l.data is null then {MostBytesOf("l.movements")} + {MostBytesOf("l.metadata")}
             else {MostBytesOf("l.data")} end
        """);

    /// <summary>A page has at least two entries if there are two, since a reader may begin with its own last.</summary>
    public static Task<List<LogEntry>> ReadAsync(
        NpgsqlConnection connection, LedgerScope scope, long afterId, int rows) =>
        connection.ListAsync(
            $"""
            select * from (
                select {RowReader.LogColumns},
                    sum({Bytes}) over (order by l.id rows between unbounded preceding and 1 preceding) as bytes_before,
                    row_number() over (order by l.id) as place
                from (select * from {scope.Schema}.log
                      where ledger_id = {scope.Id} and id > {afterId} order by id limit {rows}) l
                ) page
            where place <= 2 or bytes_before < {PageBytes}
            """,
            RowReader.ReadLog);

    /// <summary>
    /// A compressed value is not read to be weighed, so it counts as the most that its method can save.
    /// </summary>
    public static Sql MostBytesOf(string column) => Sql.Raw($"""
        coalesce(pg_column_size({column}), 0)::bigint
        * case pg_column_compression({column}) when 'lz4' then 255 when 'pglz' then 90 else 1 end
        """);
}
