namespace SagaLedger.Postgres.Queries;

public static class BacklogQueries
{
    /// <summary>
    /// How many transactions have begun since the oldest open snapshot. None of their old rows can go.
    /// </summary>
    public static async Task<long> ReadOldestSnapshotAgeAsync(this PostgresServer server) => (await server.ListAsync(
        $"""
        select greatest(0, (select max(age(xmin)) from pg_replication_slots), (
            select max(age(backend_xmin)) from pg_stat_activity
            where datname is null or datname = current_database()))::bigint
        """,
        row => row.Int64()))[0];

    /// <summary>Surveys every ledger of a bucket in one statement, so that idle ledgers cost next to nothing.</summary>
    public static Task<List<Backlog>> ReadBacklogsAsync(this LedgerDatabase database, string bucket, string? server)
    {
        var schema = Sql.Identifier(bucket);
        return database.ServerNamed(server).ListAsync(
            $"""
            select h.ledger_id, h.ledger, h.reserved_at,
                   (select min(expires_at) from {schema}.holds
                    where ledger_id = h.ledger_id and state = 'Held' and expires_at is not null),
                   h.last_log_id - greatest(h.last_imported_log_id, c.last_log_id, least(h.last_log_id, 0))
            from {schema}.ledger_heads h left join {schema}.event_cursors c using (ledger_id)
            """,
            row => new Backlog(row.Int32(), row.Text(), row.DateOrNull(), row.DateOrNull(), row.Int64()));
    }
}
