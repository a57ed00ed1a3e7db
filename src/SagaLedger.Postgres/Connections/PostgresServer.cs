using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres;

/// <summary>
/// One PostgreSQL server, with a pool for writers and another for reads, so that neither starves the other.
/// </summary>
public sealed class PostgresServer : IAsyncDisposable
{
    // A writer's statements are all lookups by key. Their plans are made once, perhaps while the tables are empty,
    // so every other kind of plan is ruled out.
    private const string WriterSettings =
        "-c plan_cache_mode=force_generic_plan -c enable_seqscan=off -c enable_bitmapscan=off -c enable_sort=off "
        + "-c enable_hashjoin=off -c enable_mergejoin=off -c enable_memoize=off "
        + "-c lock_timeout=2s -c idle_in_transaction_session_timeout=5s";

    // Whatever is acknowledged has been flushed, also on a server that is set up otherwise.
    private const string RequireFlush =
        "select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'";

    /// <param name="name">The name that buckets know it by; null for the main server.</param>
    public PostgresServer(string? name, NpgsqlConnectionStringBuilder settings, int maxConnections = 20)
    {
        Name = name;
        var shared = new NpgsqlConnectionStringBuilder(settings.ConnectionString)
        {
            MaxPoolSize = Math.Max(4, maxConnections / 2),
            NoResetOnClose = true,
            TcpKeepAlive = true,
            Timezone = "UTC",
            Options = $"{settings.Options} -c jit=off -c default_transaction_isolation=read\\ committed".Trim(),
        };

        // A commit has no timeout, so this is what notices a server that has vanished. Unix sockets refuse the options.
        if (shared.Host is not (['/', ..] or ['@', ..]))
            (shared.TcpKeepAliveTime, shared.TcpKeepAliveInterval) = (5, 1);

        Reads = Pool(shared).Build();
        shared.Options += " " + WriterSettings;
        shared.MaxAutoPrepare = 256;
        shared.AutoPrepareMinUsages = 1;
        shared.WriteBufferSize = 64 << 10;
        Writes = Pool(shared).Build();
    }

    public string? Name { get; }

    public NpgsqlDataSource Reads { get; }

    internal NpgsqlDataSource Writes { get; }

    /// <summary>Whether a fault lies with the database or the way to it, rather than with the request.</summary>
    public static bool IsOutage(Exception fault) => fault switch
    {
        // The session has ended, as it does at idle_in_transaction_session_timeout and transaction_timeout.
        PostgresException { InvariantSeverity: "FATAL" or "PANIC" } => true,
        PostgresException { SqlState: var state } =>
            state[..2] is "08" or "28" or "3D" or "40" or "53" or "57" or "58"
            || state is PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.ReadOnlySqlTransaction
                or PostgresErrorCodes.InsufficientPrivilege,
        NpgsqlException or TimeoutException or StoreUnavailableException => true,
        System.Net.Sockets.SocketException => true,
        // Entity Framework wraps the driver's faults.
        _ => fault.InnerException is NpgsqlException cause && IsOutage(cause),
    };

    /// <returns>Null when the server answers; otherwise what is wrong.</returns>
    public async Task<string?> ProbeAsync()
    {
        try
        {
            await ReadAsync(connection => connection.ExecuteAsync($"select 1", timeoutSeconds: 2));
            return null;
        }
        catch (StoreUnavailableException outage)
        {
            return outage.Message;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Reads.DisposeAsync();
        await Writes.DisposeAsync();
    }

    /// <summary>
    /// Runs reads on a pooled connection; and again on a new one, if a restart had left that one dead.
    /// </summary>
    internal async Task<T> ReadAsync<T>(Func<NpgsqlConnection, Task<T>> read)
    {
        for (var isRetry = false; ; isRetry = true)
        {
            try
            {
                await using var connection = await Reads.OpenConnectionAsync();
                return await read(connection);
            }
            catch (Exception fault) when (IsOutage(fault))
            {
                var outage = Unavailable(fault);
                if (isRetry || outage.IsTimeout)
                    throw outage;
            }
        }
    }

    internal StoreUnavailableException Unavailable(Exception fault)
    {
        if (fault is StoreUnavailableException known)
            return known;

        var isTimeout = fault is TimeoutException or { InnerException: TimeoutException }
            or PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable };

        // One dead connection usually means that its neighbours in the pool are dead too.
        if (!isTimeout)
        {
            Reads.Clear();
            Writes.Clear();
        }

        var subject = Name is null ? "PostgreSQL" : $"The PostgreSQL server {Name}";
        return new($"{subject} is unavailable: {fault.Message}", fault) { IsTimeout = isTimeout };
    }

    private static NpgsqlDataSourceBuilder Pool(NpgsqlConnectionStringBuilder settings) =>
        new NpgsqlDataSourceBuilder(settings.ConnectionString).UsePhysicalConnectionInitializer(
            connection =>
            {
                using var command = new NpgsqlCommand(RequireFlush, connection);
                command.ExecuteNonQuery();
            },
            connection => connection.ExecuteAsync(Sql.Raw(RequireFlush)));
}
