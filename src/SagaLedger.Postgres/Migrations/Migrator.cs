using Npgsql;

namespace SagaLedger.Postgres.Migrations;

public sealed record MigrationStatus(int Version, string Name, DateTime? AppliedAt);

/// <summary>Stored data that this binary must not touch as it stands.</summary>
public sealed class FormatMismatchException(string message) : Exception(message);

/// <summary>
/// Creates and upgrades one schema from the numbered SQL files. Any number of nodes may run it at once.
/// </summary>
internal sealed class Migrator
{
    public const string SystemSchema = "_system";

    private const string ProgressNotice = "SL002";

    private readonly PostgresServer server;
    private readonly string name;
    private readonly Sql schema;
    private readonly IReadOnlyList<Migration> migrations;

    public Migrator(PostgresServer server, string schemaName)
    {
        (this.server, name, schema) = (server, schemaName, Sql.Identifier(schemaName));
        migrations = schemaName == SystemSchema ? Migration.System : Migration.Bucket;
    }

    /// <param name="installation">
    /// Whose schema it must be, since a further server may serve several installations. Null for <c>_system</c>.
    /// </param>
    /// <returns>The installation that owns the schema, and the number of migrations applied.</returns>
    public async Task<(Guid Installation, int Applied)> UpgradeAsync(Guid? installation, Action<string>? report = null)
    {
        await using var connection = await server.OpenLiveAsync();
        connection.Notice += Report;
        try
        {
            for (var attempt = 1; ; attempt++)
            {
                try
                {
                    return await UpgradeAsync(connection, installation, report);
                }
                catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.DeadlockDetected && attempt < 5)
                {
                    report?.Invoke($"Upgrading {name}: a reader blocked the upgrade, so it is retried");
                }
                catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.LockNotAvailable)
                {
                    report?.Invoke($"Upgrading {name}: waiting for a long reader, such as a dump. Writes go on");
                    await Task.Delay(TimeSpan.FromSeconds(Math.Min(attempt, 5)));
                }
            }
        }
        catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.DependentObjectsStillExist)
        {
            throw new FormatMismatchException(
                $"The schema {name} cannot be upgraded, and is unchanged: {e.MessageText}. Drop your views of that "
                + "table, or point them at the report views.");
        }
        finally
        {
            connection.Notice -= Report;
        }

        void Report(object sender, NpgsqlNoticeEventArgs heard)
        {
            if (heard.Notice.SqlState == ProgressNotice)
                report?.Invoke($"Upgrading {name}: {heard.Notice.MessageText}");
        }
    }

    private async Task<(Guid Installation, int Applied)> UpgradeAsync(
        NpgsqlConnection connection, Guid? installation, Action<string>? report)
    {
        await using var transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync(AdvisoryLocks.ForTransaction(AdvisoryLocks.Migration, name), Sql.NoTimeout);

        var owner = await FindOwnerAsync(connection, installation) ?? await CreateAsync(connection, installation);
        var pending = Pending(await ReadStatusAsync(connection));
        await connection.ExecuteAsync($"set local search_path = {schema}");
        if (pending is [])
            return (owner, 0);

        // Without this, the server would finish a long statement, and keep its locks, for a client that was killed.
        await connection.ExecuteAsync($"""
            do $$ begin set local client_connection_check_interval = '1s'; exception when others then null; end $$
            """);
        await connection.ExecuteAsync($"set local work_mem = '32MB'");

        // Writes queue up behind a wait for a lock. Only the long upgrade to format 2 has too much to lose by giving
        // up.
        if (!pending.Exists(migration => migration.Name.StartsWith("format_2", StringComparison.Ordinal)))
            await connection.ExecuteAsync($"set local lock_timeout = '500ms'");

        var inheritance = pending.Count < migrations.Count ? new Inheritance(connection, name) : null;
        await (inheritance?.ReadAsync(migrations) ?? Task.CompletedTask);
        foreach (var migration in pending)
        {
            await connection.ExecuteAsync(Sql.Raw(migration.Script), Sql.NoTimeout);
            await connection.ExecuteAsync(
                $"insert into sagaledger_migrations values ({migration.Version}, {migration.Name}, {owner}, now())");
        }

        foreach (var loss in inheritance is null ? [] : await inheritance.HandDownAsync())
            report?.Invoke($"Upgrading {name}: {loss}");

        await transaction.CommitDurablyAsync();
        return (owner, pending.Count);
    }

    /// <returns>The installation that owns the schema.</returns>
    public async Task<Guid> RequireCurrentAsync(Guid? installation)
    {
        await using var connection = await server.OpenLiveAsync();
        return await FindOwnerAsync(connection, installation) is { } owner
            && Pending(await ReadStatusAsync(connection)).Count == 0
                ? owner
                : throw new FormatMismatchException($"The schema {name} needs upgrading. Run: sagaledger migrate");
    }

    public async Task<bool> ExistsAsync(Guid? installation) =>
        await server.ReadAsync(connection => FindOwnerAsync(connection, installation)) is not null;

    public async Task<IReadOnlyList<MigrationStatus>> ListAsync()
    {
        await using var connection = await server.OpenLiveAsync();
        var applied = await ReadStatusAsync(connection);
        return
        [
            .. applied, .. migrations.Skip(applied.Count).Select(m => new MigrationStatus(m.Version, m.Name, null)),
        ];
    }

    /// <summary>Drops the schema if it is there, and refuses if it is not ours.</summary>
    public async Task DropAsync(Guid installation)
    {
        await using var connection = await server.OpenLiveAsync();
        if (await FindOwnerAsync(connection, installation) is not null)
            await connection.ExecuteAsync($"drop schema if exists {schema} cascade", Sql.NoTimeout);
    }

    private List<Migration> Pending(List<MigrationStatus> applied) =>
        applied.TrueForAll(status => status.Version <= migrations[^1].Version)
            ? [.. migrations.Skip(applied.Count)]
            : throw new FormatMismatchException(
                $"The schema {name} is in a newer format: it has migration {applied[^1].Version}, and this sagaledger "
                + $"knows only those up to {migrations[^1].Version}. Run a newer release.");

    private Task<List<MigrationStatus>> ReadStatusAsync(NpgsqlConnection connection) => connection.ListAsync(
        $"select version, name, applied_at from {schema}.sagaledger_migrations order by version",
        row => new MigrationStatus(row.Int32(), row.Text(), row.Date()));

    /// <returns>Null if there is no such schema.</returns>
    private async Task<Guid?> FindOwnerAsync(NpgsqlConnection connection, Guid? installation)
    {
        var marked = await connection.ListAsync(
            $"""
            select exists (select from pg_class where relnamespace = n.oid and relname = 'sagaledger_migrations')
            from pg_namespace n where nspname = {name}
            """,
            row => row.Boolean());

        if (marked is [])
            return null;

        var owners = marked[0]
            ? await connection.ListAsync($"select installation from {schema}.sagaledger_migrations", row => row.Guid())
            : [];

        return owners is [var owner, ..] && owner == (installation ?? owner)
            ? owner
            : throw new InvalidInputException(
                $"The PostgreSQL schema {name} exists, and this SagaLedger did not create it.");
    }

    private async Task<Guid> CreateAsync(NpgsqlConnection connection, Guid? installation)
    {
        // Buckets may still be added to a main database that has ledgers, whatever its encoding.
        if (name == SystemSchema || server.Name is not null)
            server.RequireUtf8();

        await connection.ExecuteAsync($"""
            create schema {schema} create table sagaledger_migrations (
                version integer primary key,
                name text not null,
                installation uuid not null,
                applied_at timestamptz not null)
            """);

        return installation ?? Guid.NewGuid();
    }
}
