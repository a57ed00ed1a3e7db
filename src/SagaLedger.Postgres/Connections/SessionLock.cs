using System.Data;
using System.Diagnostics;
using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>
/// A pooled connection that holds an advisory lock. A holder that hangs loses it after five seconds, and the lock
/// never goes back into the pool with the connection.
/// </summary>
internal sealed class SessionLock(ConnectionPool pool, NpgsqlConnection connection) : IAsyncDisposable
{
    public const int AnswerTimeoutSeconds = 8;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(7);

    private bool isReleased;

    public static Sql Release { get; } =
        Sql.Raw("select pg_advisory_unlock_all(), set_config('idle_session_timeout', '0', false)");

    public NpgsqlConnection Connection => connection;

    /// <summary>Set before sending <c>begin</c>. A needless rollback would put a warning in the server's log.</summary>
    public bool MayBeInTransaction { get; set; }

    /// <summary>Selects the id of the server's process, once it has the lock.</summary>
    public static Sql Acquire(int kind, int id) =>
        $"select pg_backend_pid(), set_config('idle_session_timeout', '5s', false), pg_advisory_lock({kind}, {id})";

    /// <summary>Runs a batch that begins with <see cref="Acquire"/>, for as long as a hung holder can last.</summary>
    public async Task AcquireAsync(int kind, int id, StatementBatch batch)
    {
        for (var start = Stopwatch.GetTimestamp(); ;)
        {
            try
            {
                await batch.RunAsync(connection, AnswerTimeoutSeconds);
                return;
            }
            catch (PostgresException e)
                when (e.SqlState == PostgresErrorCodes.LockNotAvailable && Stopwatch.GetElapsedTime(start) < Patience)
            {
                await EvictStalledHolderAsync(kind, id);
            }
        }
    }

    /// <returns>The ids whose locks were free, and are now held.</returns>
    public async Task<HashSet<int>> TryAcquireAsync(int kind, int[] ids) =>
    [
        .. await connection.ListAsync(
            $"select id, set_config('idle_session_timeout', '5s', false) from unnest({ids}) id where "
            + $"pg_try_advisory_lock({kind}, id)",
            row => row.Int32(),
            AnswerTimeoutSeconds),
    ];

    public void MarkReleased() => isReleased = true;

    public async ValueTask DisposeAsync()
    {
        try
        {
            if (!isReleased && connection.State == ConnectionState.Open)
            {
                var batch = new StatementBatch();
                if (MayBeInTransaction)
                    batch.Add($"rollback");

                batch.Add(Release);
                await batch.RunAsync(connection, AnswerTimeoutSeconds);
            }
        }
        catch (NpgsqlException)
        {
            // A cleared pool closes its connections as they return, and the lock goes with the session.
            pool.Clear();
        }
        finally
        {
            await connection.DisposeAsync();
        }
    }

    /// <summary>
    /// The idle timeouts miss a client that stops halfway through sending a batch, or reading its results.
    /// </summary>
    public Task EvictStalledHolderAsync(int kind, int id)
    {
        var batch = new StatementBatch();
        batch.Add(SessionSettings.AsLoginRole);
        batch.Add($"""
            select pg_terminate_backend(a.pid)
            from pg_locks l join pg_stat_activity a using (pid)
            where l.locktype = 'advisory' and l.granted and l.classid = {kind}::oid and l.objid = {id}::oid
              and a.datname = current_database() and a.usename = session_user
              and a.wait_event in ('ClientRead', 'ClientWrite') and a.state_change < now() - interval '5 seconds'
            """);
        return batch.RunAsync(connection, AnswerTimeoutSeconds);
    }
}
