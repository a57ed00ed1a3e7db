using System.Security.Authentication;
using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres;

/// <summary>
/// One PostgreSQL server, with separate pools for writers and for reads, so that neither starves the other.
/// </summary>
public sealed class PostgresServer : IAsyncDisposable
{
    private const int ControlConnections = 3;
    private const int MostKeptPlans = 64;
    private const string ReadOnly = PostgresErrorCodes.ReadOnlySqlTransaction;
    private static readonly TimeSpan ProbePatience = TimeSpan.FromSeconds(3);

    private readonly SharedRun probe;
    private readonly string plain;
    private readonly Lender? lender;
    private readonly KeptPlans plans = new(MostKeptPlans);

    /// <param name="name">The name that buckets know it by; null for the main server.</param>
    /// <param name="lender">An application's own data source, whose settings these are.</param>
    public PostgresServer(
        string? name, NpgsqlConnectionStringBuilder settings, int maxConnections = 20, NpgsqlDataSource? lender = null)
    {
        this.lender = lender is null ? null : new(lender);
        var shared = new NpgsqlConnectionStringBuilder(settings.ConnectionString);

        // This is what notices that an idle connection's server has vanished. Unix sockets refuse the options.
        if (shared.Host is not (['/', ..] or ['@', ..]) && shared.TcpKeepAliveTime == 0)
            (shared.TcpKeepAlive, shared.TcpKeepAliveTime, shared.TcpKeepAliveInterval) = (true, 5, 1);

        plain = new NpgsqlConnectionStringBuilder(shared.ConnectionString) { Pooling = false }.ConnectionString;
        var others = Math.Max(5, maxConnections - ControlConnections);
        Control = Pool(ControlConnections, SessionSettings.Common);
        Reads = Pool(others - (others / 2), SessionSettings.Common);

        (shared.MaxAutoPrepare, shared.AutoPrepareMinUsages, shared.WriteBufferSize) = (256, 1, 64 << 10);
        Writes = Pool(others / 2, SessionSettings.Writer);

        (Name, Durability, Watch, probe) = (name, new(this), new(), new(() => Durability.FlushAsync(takesSpace: true)));

        ConnectionPool Pool(int size, (string, string)[] session) =>
            new(shared, size, connection => PrepareAsync(connection, session), this.lender);
    }

    public string? Name { get; }

    public int WriterConnections => Writes.Size;

    internal string Title => Name is null ? "PostgreSQL" : $"The PostgreSQL server {Name}";

    /// <summary>Of the database. It is known once there has been a connection.</summary>
    internal string? Encoding { get; private set; }

    internal ConnectionPool Reads { get; }

    /// <summary>A borrowed connection keeps none, since it must go back to its owner as it came.</summary>
    internal KeptPlans Plans => lender is { IsBorrowedFrom: true } ? KeptPlans.None : plans;

    internal ConnectionPool Writes { get; }

    /// <summary>For health and for watching commits, which must not wait behind any ledger.</summary>
    internal ConnectionPool Control { get; }

    internal Durability Durability { get; }

    internal SessionWatch Watch { get; }

    /// <summary>Whether a fault lies with the database or the way to it, rather than with the request.</summary>
    internal static bool IsOutage(Exception fault) => fault switch
    {
        // The session has ended, as it does at idle_in_transaction_session_timeout and transaction_timeout.
        PostgresException { InvariantSeverity: "FATAL" or "PANIC" } => true,
        PostgresException { SqlState: var state } =>
            state[..2] is "08" or "28" or "3D" or "40" or "53" or "57" or "58"
            || state is PostgresErrorCodes.LockNotAvailable or PostgresErrorCodes.ReadOnlySqlTransaction
                or PostgresErrorCodes.InsufficientPrivilege,
        NpgsqlException or TimeoutException or StoreUnavailableException => true,
        System.Net.Sockets.SocketException => true,
        _ => fault.InnerException is NpgsqlException cause && IsOutage(cause),
    };

    /// <returns>Null when the server takes a durable write; otherwise what is wrong.</returns>
    public async Task<string?> ProbeAsync()
    {
        try
        {
            await probe.JoinAsync().WaitAsync(ProbePatience);
            return null;
        }
        catch (Exception fault)
        {
            return fault is TimeoutException ? $"{Title} does not finish a commit." : fault.Message;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await Durability.DrainAsync();
        Watch.Dispose();
        await Reads.DisposeAsync();
        await Writes.DisposeAsync();
        await Control.DisposeAsync();
    }

    /// <summary>
    /// Runs reads on a pooled connection; and again on a new one, if a restart had left that one dead.
    /// </summary>
    internal async Task<T> ReadAsync<T>(Func<NpgsqlConnection, Task<T>> read, ConnectionPool? pool = null)
    {
        for (var isRetry = false; ; isRetry = true)
        {
            try
            {
                await using var connection = await (pool ?? Reads).OpenAsync();
                return await read(connection);
            }
            catch (Exception fault) when (IsOutage(fault))
            {
                var outage = Unavailable(fault);
                if (isRetry || outage.IsTimeout)
                    throw outage;
            }
            catch (PostgresException fault) when (Untranslatable(fault) is { } refused)
            {
                throw refused;
            }
        }
    }

    /// <summary>
    /// For work on a connection of its own: outside this project, nobody knows the driver's exceptions.
    /// </summary>
    internal async Task<T> TranslateAsync<T>(Task<T> work)
    {
        await TranslateAsync((Task)work);
        return await work;
    }

    internal async Task TranslateAsync(Task work)
    {
        try
        {
            await work;
        }
        catch (Exception fault) when (IsOutage(fault))
        {
            throw Unavailable(fault);
        }
    }

    /// <summary>
    /// For work that cannot be run twice. An idle connection may have died unnoticed, so it must answer first.
    /// </summary>
    internal async Task<NpgsqlConnection> OpenLiveAsync(ConnectionPool? pool = null)
    {
        for (var isRetry = false; ; isRetry = true)
        {
            NpgsqlConnection? connection = null;
            try
            {
                connection = await (pool ?? Reads).OpenAsync();
                await connection.ExecuteAsync($"select", SessionLock.AnswerTimeoutSeconds);
                return connection;
            }
            catch (Exception fault)
            {
                await (connection?.DisposeAsync() ?? default);
                if (!IsOutage(fault))
                    throw;
                if (Unavailable(fault) is var outage && (isRetry || outage.IsTimeout))
                    throw outage;
            }
        }
    }

    /// <summary>The refusal for text that a database of an old encoding cannot hold, if that is the fault.</summary>
    internal InvalidInputException? Untranslatable(PostgresException fault) =>
        fault.SqlState == PostgresErrorCodes.UntranslatableCharacter && Encoding != "UTF8" ? Untranslatable() : null;

    internal InvalidInputException Untranslatable() =>
        new($"The request has text that the database's encoding, {Encoding}, cannot store.");

    internal StoreUnavailableException Unavailable(Exception fault)
    {
        if (fault is StoreUnavailableException known)
            return known;

        var isTimeout = fault is TimeoutException or { InnerException: TimeoutException }
            or PostgresException { SqlState: PostgresErrorCodes.LockNotAvailable };

        // One dead connection usually means that its neighbours in the pool are dead too.
        if (fault is not PostgresException { InvariantSeverity: "ERROR", SqlState: not ReadOnly })
            ClearPools();

        // With several hosts, the driver's own message says only that none would do.
        var reason = fault.InnerException is AggregateException hosts
            ? string.Join("; ", hosts.InnerExceptions.Select(Describe).Distinct())
            : Describe(fault);
        return new($"{Title} is unavailable: {reason}", fault) { IsTimeout = isTimeout };

        static string Describe(Exception cause) => cause.InnerException is AuthenticationException untrusted
            ? $"{cause.Message}: {untrusted.Message} If its certificate is not a public authority's, add "
                + "sslrootcert=FILE to the URI."
            : cause.Message;
    }

    internal async Task<NpgsqlConnection> OpenPlainAsync()
    {
        var connection = lender?.Source.CreateConnection() ?? new NpgsqlConnection(plain);
        await connection.OpenAsync();
        return connection;
    }

    internal void ClearPools()
    {
        Reads.Clear();
        Writes.Clear();
        Control.Clear();
    }

    private async Task PrepareAsync(NpgsqlConnection connection, (string, string)[] settings)
    {
        var batch = new StatementBatch();

        // On a busy server, a role's short timeout could cut off the very statement that lifts it.
        batch.Add($"set statement_timeout = 0");
        batch.Add(SessionSettings.Apply(settings), StatementBatch.Ignore);
        batch.Add($"select current_setting('server_encoding'), {Durability.HasStandbySql}", row =>
        {
            Encoding = row.Text();
            Durability.NoteStandby(row.Boolean());
        });
        await batch.RunAsync(connection, timeoutSeconds: 10);
    }
}
