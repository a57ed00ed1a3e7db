namespace SagaLedger.Postgres.Following;

/// <summary>Where a log ends. After a failover its id may be used again, but not with its date.</summary>
public sealed record LogEnd(long LogId, DateTime Date);

/// <summary>Looks at many ledgers of a bucket in one statement, so that idle ones cost next to nothing.</summary>
public static class BucketSurveys
{
    public static Task<List<StoredFollower>> ListFollowersAsync(
        this LedgerDatabase database, string bucket, string? server) =>
        database.ServerNamed(server)
            .ListAsync(FollowerQueries.Select(Sql.Identifier(bucket), Sql.True), FollowerQueries.Read);

    /// <summary>Gives the HTTP publisher a cursor on each ledger that has none.</summary>
    public static Task AddPublishersAsync(this LedgerDatabase database, string bucket, string? server)
    {
        var schema = Sql.Identifier(bucket);
        return database.ServerNamed(server).ReadAsync(connection => connection.ExecuteAsync($"""
            insert into {schema}.followers (ledger_id, exporter_id)
            select ledger_id, {StoredFollower.Publisher} from {schema}.ledger_heads order by ledger_id
            on conflict do nothing
            """));
    }

    public static async Task<Dictionary<int, LogEnd>> ReadLogEndsAsync(
        this LedgerDatabase database, string bucket, string? server, int[] ledgerIds) =>
        (await database.ServerNamed(server).ListAsync(
            $"""
            select ledger_id, last_log_id, last_date from {Sql.Identifier(bucket)}.ledger_heads
            where ledger_id = any({ledgerIds})
            """,
            row => (row.Int32(), new LogEnd(row.Int64(), row.Date())))).ToDictionary();
}
