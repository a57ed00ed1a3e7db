using Npgsql;
using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Migrations;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Catalog;

/// <summary>The ledgers and buckets that <c>_system</c> lists.</summary>
public sealed class LedgerCatalog : IDisposable
{
    private static readonly string[] ReservedLedgers = ["_", "_info", "_healthcheck"];
    private static readonly string[] ReservedSchemas = [Migrator.SystemSchema, "public", "information_schema"];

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
        Ledger.IsValidName(name) && await database.Main.ReadAsync(system => system.FindLedgerAsync(name)) is { } found
            ? Seen(found)
            : null;

    /// <summary>Every ledger that is not deleted, oldest first.</summary>
    public Task<List<Ledger>> ListAsync() => database.Main.ListAsync(
        $"{CatalogRows.SelectLedgers} where b.deleted_at is null order by l.id",
        row => Seen(CatalogRows.ReadLedger(row)));

    /// <returns>The ledger; or null if the name is taken, also by a ledger in a deleted bucket.</returns>
    public async Task<Ledger?> CreateAsync(NewLedger request)
    {
        CheckNames(request);
        try
        {
            return await ChangeBucketAsync(request.Bucket, system => CreateAsync(system, request));
        }
        catch (PostgresException taken) when (taken.ConstraintName == "ledgers_name_key")
        {
            return null;
        }
    }

    public Task EditMetadataAsync(Ledger ledger, Func<Metadata, Metadata> edit) =>
        ChangeBucketAsync(ledger.Bucket, async system =>
        {
            if (await system.FindLedgerAsync(ledger.Name) is not { } stored || stored.Id != ledger.Id)
                throw new LedgerGoneException(ledger.Name);

            var edited = edit(stored.Metadata);
            Metadata.CheckCount(edited.Count, "metadata");
            return await system.ExecuteAsync(
                $"update _system.ledgers set metadata = {CompactJson.Write(edited)}::jsonb where id = {ledger.Id}");
        });

    /// <summary>Hides a bucket's ledgers, or shows them again. Deleting twice keeps the first date.</summary>
    public Task SetDeletedAsync(string bucket, bool isDeleted) => ChangeBucketAsync(bucket, system =>
        system.ExecuteAsync($"""
            update _system.bucket_homes set deleted_at = case when {isDeleted} then coalesce(deleted_at, {Now}) end
            where name = {bucket}
            """));

    /// <summary>Drops a bucket for good, if it is still deleted and has been for long enough.</summary>
    public Task<bool> PurgeAsync(string bucket, TimeSpan retention) => ChangeBucketAsync(bucket, async system =>
    {
        if (await system.FindBucketAsync(bucket) is not { DeletedAt: { } deletedAt } row || Now - deletedAt < retention)
            return false;

        await new Migrator(database.ServerNamed(row.Server), bucket).DropAsync(await database.InstallationAsync());
        await system.ExecuteAsync($"delete from _system.bucket_homes where name = {bucket}");
        return true;
    });

    public async Task<List<(string Name, string? Server, bool IsDeleted)>> ListBucketsAsync() =>
        (await database.Main.ListAsync($"{CatalogRows.SelectBuckets} order by name", CatalogRows.ReadBucket))
        .ConvertAll(row => (row.Name, row.Server, row.DeletedAt is not null));

    public void Dispose() => changing.Dispose();

    private static void CheckNames(NewLedger request)
    {
        if (ReservedLedgers.Contains(Ledger.CheckName(request.Name, "ledger")))
            throw new InvalidInputException("ledger", $"the name {request.Name} is reserved");

        var bucket = Ledger.CheckName(request.Bucket, "bucket");
        if (ReservedSchemas.Contains(bucket) || bucket.StartsWith("pg_", StringComparison.Ordinal))
            throw new InvalidInputException("bucket", $"the schema {bucket} is reserved");
    }

    private async Task<Ledger?> CreateAsync(NpgsqlConnection system, NewLedger request)
    {
        if (await system.FindLedgerAsync(request.Name) is not null)
            return null;

        var server = await PrepareHomeAsync(system, request);
        await SkipLostIdsAsync(system);
        await system.ExecuteAsync($"""
            insert into _system.ledgers (name, bucket, features, metadata, added_at)
            values ({request.Name}, {request.Bucket}, {CompactJson.Write(request.Features.Values)}::jsonb,
                    {CompactJson.Write(request.Metadata)}::jsonb, {Now})
            """);
        var ledger = (await system.FindLedgerAsync(request.Name))!;

        // The head comes before the catalog's commit, so a listed ledger always has one. An unlisted head is harmless.
        await server.ChangeDurablyAsync($"""
            insert into {Sql.Identifier(ledger.Bucket)}.ledger_heads (ledger_id, ledger)
            values ({ledger.Id}, {ledger.Name})
            """);
        return Seen(ledger);
    }

    /// <returns>The server of the ledger's bucket, which by then exists and is current.</returns>
    private async Task<PostgresServer> PrepareHomeAsync(NpgsqlConnection system, NewLedger request)
    {
        var existing = await system.FindBucketAsync(request.Bucket);
        var (name, serverName, deletedAt) = existing ?? new(request.Bucket, request.Server, DeletedAt: null);
        if (deletedAt is not null)
            throw new InvalidInputException("bucket", $"{name} is deleted; restore it, or choose another");

        if (request.Server is not null && request.Server != serverName)
            throw new InvalidInputException("server", $"the bucket {name} is on {serverName ?? "the main server"}");

        var server = database.ServerNamed(serverName);
        await database.PrepareBucketAsync(server, name, isNew: existing is null);
        if (existing is null)
            await system.ExecuteAsync($"insert into _system.bucket_homes values ({name}, {serverName}, {Now})");

        return server;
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

    private Ledger Seen(Ledger ledger)
    {
        if (ledger.Id > Volatile.Read(ref highestIdSeen))
            Volatile.Write(ref highestIdSeen, ledger.Id);

        return ledger;
    }

    private async Task<T> ChangeBucketAsync<T>(string bucket, Func<NpgsqlConnection, Task<T>> change)
    {
        await changing.WaitAsync();
        try
        {
            await using var connection = await database.Main.OpenLiveAsync();
            await using var transaction = await connection.BeginTransactionAsync();
            await connection.ExecuteAsync($"set local idle_in_transaction_session_timeout = 0");
            await connection.ExecuteAsync(AdvisoryLocks.ForTransaction(AdvisoryLocks.Bucket, bucket));
            var result = await change(connection);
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
}
