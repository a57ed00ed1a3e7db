using Microsoft.EntityFrameworkCore;
using Npgsql;
using SagaLedger.Postgres.Migrations;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Catalog;

/// <param name="Server">
/// The configured server for the bucket, if this ledger is its first. Null for the main one.
/// </param>
public sealed record NewLedger(
    string Name, string Bucket, LedgerFeatures Features, Metadata Metadata, string? Server = null);

/// <summary>The ledgers and buckets that <c>_system</c> lists.</summary>
public sealed class LedgerCatalog : IDisposable
{
    private static readonly string[] ReservedLedgers = ["_", "_info", "_healthcheck"];
    private static readonly string[] ReservedSchemas = [Migrator.SystemSchema, "public", "information_schema"];

    private static readonly DbContextOptions<SystemContext> Options =
        new DbContextOptionsBuilder<SystemContext>().UseNpgsql().Options;

    private readonly LedgerDatabase database;
    private readonly TimeProvider clock;

    // A change holds one connection while it needs another, so a crowd of them could empty the pool.
    private readonly SemaphoreSlim changing = new(1);

    private int highestIdSeen;

    internal LedgerCatalog(LedgerDatabase database, TimeProvider clock)
    {
        (this.database, this.clock) = (database, clock);
    }

    private DateTime Now => Timestamps.Truncate(clock.GetUtcNow());

    /// <summary>Finds a ledger, also one in a deleted bucket.</summary>
    public async Task<Ledger?> FindAsync(string name) =>
        Ledger.IsValidName(name)
            ? (await ListAsync(ledgers => ledgers.Where(ledger => ledger.Name == name))).SingleOrDefault()
            : null;

    /// <summary>Every ledger that is not deleted, oldest first.</summary>
    public Task<List<Ledger>> ListAsync() =>
        ListAsync(ledgers => ledgers.Where(ledger => ledger.Home.DeletedAt == null).OrderBy(ledger => ledger.Id));

    /// <returns>The ledger; or null if the name is taken, also by a ledger in a deleted bucket.</returns>
    public async Task<Ledger?> CreateAsync(NewLedger request)
    {
        CheckNames(request);
        try
        {
            return await ChangeBucketAsync(request.Bucket, system => CreateAsync(system, request));
        }
        catch (DbUpdateException e)
            when (e.InnerException is PostgresException { SqlState: PostgresErrorCodes.UniqueViolation })
        {
            return null;
        }
    }

    public Task EditMetadataAsync(Ledger ledger, Func<Metadata, Metadata> edit) =>
        ChangeBucketAsync(ledger.Bucket, async system =>
    {
        var row = await system.Ledgers.SingleAsync(row => row.Id == ledger.Id);
        var edited = edit(LedgerRow.Parse(row.Metadata));
        Metadata.CheckCount(edited.Count, "metadata");
        row.Metadata = CompactJson.Write(edited);
        return await system.SaveChangesAsync();
    });

    /// <summary>Hides a bucket's ledgers, or shows them again. Deleting twice keeps the first date.</summary>
    public Task SetDeletedAsync(string bucket, bool isDeleted) => ChangeBucketAsync(bucket, async system =>
    {
        if (await system.Buckets.FindAsync(bucket) is { } row)
            row.DeletedAt = isDeleted ? row.DeletedAt ?? Now : null;

        return await system.SaveChangesAsync();
    });

    /// <summary>Drops a bucket for good, if it is still deleted and has been for long enough.</summary>
    public Task<bool> PurgeAsync(string bucket, TimeSpan retention) => ChangeBucketAsync(bucket, async system =>
    {
        if (await system.Buckets.FindAsync(bucket) is not { DeletedAt: { } deletedAt } row
            || Now - deletedAt < retention)
            return false;

        await new Migrator(database.ServerNamed(row.Server), bucket).DropAsync(await database.InstallationAsync());
        system.Buckets.Remove(row);
        await system.SaveChangesAsync();
        return true;
    });

    public Task<List<(string Name, string? Server, bool IsDeleted)>> ListBucketsAsync() =>
        database.Main.ReadAsync(async connection =>
    {
        await using var system = On(connection);
        var rows = await system.Buckets.AsNoTracking().OrderBy(bucket => bucket.Name).ToListAsync();
        return rows.ConvertAll(row => (row.Name, row.Server, row.DeletedAt is not null));
    });

    public void Dispose() => changing.Dispose();

    private static void CheckNames(NewLedger request)
    {
        if (ReservedLedgers.Contains(Ledger.CheckName(request.Name, "ledger")))
            throw new InvalidInputException("ledger", $"the name {request.Name} is reserved");

        var bucket = Ledger.CheckName(request.Bucket, "bucket");
        if (ReservedSchemas.Contains(bucket) || bucket.StartsWith("pg_", StringComparison.Ordinal))
            throw new InvalidInputException("bucket", $"the schema {bucket} is reserved");
    }

    private async Task<Ledger?> CreateAsync(SystemContext system, NewLedger request)
    {
        if (await system.Ledgers.AnyAsync(ledger => ledger.Name == request.Name))
            return null;

        var home = await system.Buckets.FindAsync(request.Bucket)
            ?? system.Buckets.Add(new() { Name = request.Bucket, Server = request.Server, AddedAt = Now }).Entity;

        if (home.DeletedAt is not null)
            throw new InvalidInputException("bucket", $"{home.Name} is deleted; restore it, or choose another");

        if (request.Server is not null && request.Server != home.Server)
            throw new InvalidInputException(
                "server", $"the bucket {home.Name} is on {home.Server ?? "the main server"}");

        var server = database.ServerNamed(home.Server);
        await database.PrepareBucketAsync(server, home.Name, isNew: system.Entry(home).State == EntityState.Added);
        await SkipLostIdsAsync((NpgsqlConnection)system.Database.GetDbConnection());
        var row = system.Ledgers.Add(new()
        {
            Name = request.Name,
            Bucket = home.Name,
            Home = home,
            Features = CompactJson.Write(request.Features.Values),
            Metadata = CompactJson.Write(request.Metadata),
            AddedAt = Now,
        }).Entity;

        // The head comes before the catalog's commit, so a listed ledger always has one. An unlisted head is harmless.
        await system.SaveChangesAsync();
        await using var connection = await server.OpenLiveAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync(
            $"insert into {Sql.Identifier(home.Name)}.ledger_heads (ledger_id, ledger) values ({row.Id}, {row.Name})");
        await transaction.CommitDurablyAsync();
        return Seen(row);
    }

    // After a failover or a restore, the next ids may have been given before, to ledgers that nodes still remember and
    // further servers still hold. The count of seconds is past them all.
    private async Task SkipLostIdsAsync(NpgsqlConnection connection) => await connection.ExecuteAsync($"""
        with changed as (
            select from _system.ledgers_id_seq
            where last_value < {Volatile.Read(ref highestIdSeen)}
               or not exists (select from _system.incarnation where value = _system.current_incarnation())),
        forgotten as (delete from _system.incarnation where exists (select from changed)),
        noted as (insert into _system.incarnation select _system.current_incarnation() from changed)
        select setval('_system.ledgers_id_seq', greatest(
            last_value, {Volatile.Read(ref highestIdSeen)}, extract(epoch from now() - '2026-01-01Z')::bigint))
        from _system.ledgers_id_seq, changed
        """);

    private Ledger Seen(LedgerRow row)
    {
        if (row.Id > Volatile.Read(ref highestIdSeen))
            Volatile.Write(ref highestIdSeen, row.Id);

        return row.ToLedger();
    }

    private Task<List<Ledger>> ListAsync(Func<IQueryable<LedgerRow>, IQueryable<LedgerRow>> select) =>
        database.Main.ReadAsync(async connection =>
        {
            await using var system = On(connection);
            var rows = await select(system.Ledgers.AsNoTracking().Include(ledger => ledger.Home)).ToListAsync();
            return rows.ConvertAll(Seen);
        });

    private async Task<T> ChangeBucketAsync<T>(string bucket, Func<SystemContext, Task<T>> change)
    {
        await changing.WaitAsync();
        try
        {
            await using var connection = await database.Main.OpenLiveAsync();
            await using var system = On(connection);
            await using var transaction = await connection.BeginTransactionAsync();
            await system.Database.UseTransactionAsync(transaction);
            await connection.ExecuteAsync($"set local idle_in_transaction_session_timeout = 0");
            await connection.ExecuteAsync(AdvisoryLocks.ForTransaction(AdvisoryLocks.Bucket, bucket));
            var result = await change(system);
            await transaction.CommitDurablyAsync();
            return result;
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            throw database.Main.Unavailable(fault);
        }
        finally
        {
            changing.Release();
        }
    }

    private static SystemContext On(NpgsqlConnection connection)
    {
        var system = new SystemContext(Options);
        system.Database.SetDbConnection(connection);
        return system;
    }
}
