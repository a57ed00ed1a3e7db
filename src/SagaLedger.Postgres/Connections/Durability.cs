using System.Collections.Concurrent;
using Npgsql;
using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Following;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres;

/// <summary>
/// Keeps answers within what the server has made durable. A commit is hidden while it waits for a synchronous standby.
/// But if that wait is cut off, by a restart or by an operator, its rows appear, and a failover can still lose them.
/// Any later commit that completes proves that they have arrived.
/// </summary>
internal sealed class Durability
{
    private const int RecheckMilliseconds = 1_000;
    private const int FlushSeconds = 3;

    private readonly PostgresServer server;
    private readonly SharedRun flush;
    private readonly SharedRun record;
    private readonly ConcurrentDictionary<int, LogEnd> confirmed = new();
    private readonly ConcurrentDictionary<int, LedgerScope> unrecorded = new();
    private volatile bool hasStandby;
    private volatile bool hasHadStandby;
    private long recheckAt;

    public Durability(PostgresServer server) =>
        (this.server, flush, record) = (server, new(() => FlushAsync(takesSpace: false)), new(RecordAsync));

    public static Sql HasStandbySql { get; } = Sql.Raw("current_setting('synchronous_standby_names') <> ''");

    /// <summary>Writes to the server's log, which makes a commit wait even if it changes no row.</summary>
    public static Sql Witness { get; } = Sql.Raw("pg_logical_emit_message(true, 'sagaledger', '')");

    public void NoteStandby(bool isConfigured)
    {
        hasStandby = isConfigured;
        if (isConfigured)
            hasHadStandby = true;

        Volatile.Write(ref recheckAt, Environment.TickCount64 + RecheckMilliseconds);
    }

    /// <summary>Notes that a commit has completed, so that reads need no proof of their own, on any node.</summary>
    public void NoteCommit(LedgerScope bucket, int ledgerId, Head head)
    {
        if (hasStandby)
            Note(bucket, ledgerId, new(head.LastLogId, head.LastDate));
    }

    /// <summary>Returns once all that could be read of a ledger before the call is durable.</summary>
    public async ValueTask ConfirmAsync(LedgerScope scope)
    {
        if (!hasStandby && Environment.TickCount64 < Volatile.Read(ref recheckAt))
            return;

        var rows = await ListAsync(
            $"""
            select {HasStandbySql}, h.last_log_id, h.last_date,
                   (h.last_log_id, h.last_date) is not distinct from (c.last_log_id, c.last_date)
            from {scope.Schema}.ledger_heads h left join {scope.Schema}.confirmations c using (ledger_id)
            where ledger_id = {scope.Id}
            """,
            row => (HasStandby: row.Boolean(), End: new LogEnd(row.Int64(), row.Date()), IsRecorded: row.Boolean()));
        if (rows is not [var (isConfigured, end, isRecorded)])
            return;

        NoteStandby(isConfigured);
        if (!isConfigured || isRecorded || end.LogId < 0 || confirmed.GetValueOrDefault(scope.Id) == end)
            return;

        await flush.JoinAsync();
        Note(scope, scope.Id, end);
    }

    /// <summary>The same, and fails if the log was read on a primary that has since failed over without it.</summary>
    public async Task ConfirmAsync(LedgerScope scope, Head seen)
    {
        await ConfirmAsync(scope);
        if (!hasHadStandby || seen.LastLogId == seen.LastImportedLogId)
            return;

        var last = await ListAsync(
            $"select date from {scope.Schema}.log where ledger_id = {scope.Id} and id = {seen.LastLogId}",
            row => row.Date());
        if (last is not [var date] || date != seen.LastDate)
            throw new StoreUnavailableException($"{server.Title} has failed over without its latest commits.");
    }

    /// <summary>Commits a record of no meaning, and waits for it as for any other.</summary>
    /// <param name="takesSpace">Whether to grow a file as well, which fails on a full disk.</param>
    public Task FlushAsync(bool takesSpace) => server.ReadAsync(
        async connection =>
        {
            var batch = new StatementBatch();
            if (takesSpace)
            {
                batch.Add($"create temporary table if not exists probe (filler integer) on commit delete rows");
                batch.Add($"insert into probe select generate_series(1, 1000)");
            }

            batch.Add($"select {SessionSettings.DurableCommit}, {Witness}");
            using var commit = new CommitWatch(connection);
            await batch.RunAsync(connection, FlushSeconds);
            commit.RequireReplicated();
            return true;
        },
        server.Control);

    public Task DrainAsync() => unrecorded.IsEmpty ? Task.CompletedTask : record.JoinAsync();

    // Answers wait for these lookups, so they must not wait long for a host that has fallen silent.
    private Task<List<T>> ListAsync<T>(Sql sql, Func<Row, T> read) =>
        server.ReadAsync(connection => connection.ListAsync(sql, read, SessionLock.AnswerTimeoutSeconds));

    private void Note(LedgerScope bucket, int ledgerId, LogEnd end)
    {
        confirmed[ledgerId] = end;
        unrecorded[ledgerId] = bucket;
        _ = record.JoinAsync();
    }

    private async Task RecordAsync()
    {
        var batch = new StatementBatch();
        batch.Add($"select {SessionSettings.UnflushedCommit}");
        foreach (var id in unrecorded.Keys.Order())
        {
            unrecorded.TryRemove(id, out var scope);
            var (logId, date) = confirmed[id];
            batch.Add($"""
                insert into {scope!.Schema}.confirmations as c values ({id}, {logId}, {date})
                on conflict (ledger_id) do update set last_log_id = excluded.last_log_id, last_date = excluded.last_date
                where c.last_log_id <= excluded.last_log_id
                """);
        }

        try
        {
            await using var connection = await server.Control.OpenAsync();
            await batch.RunAsync(connection, FlushSeconds);
        }
        catch (Exception fault) when (fault is NpgsqlException or ObjectDisposedException
            || PostgresServer.IsOutage(fault))
        {
            // The record only saves other nodes a flush.
        }
    }
}
