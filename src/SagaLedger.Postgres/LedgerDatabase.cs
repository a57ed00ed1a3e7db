using System.Collections.Concurrent;
using Npgsql;
using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Catalog;
using SagaLedger.Postgres.Migrations;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres;

/// <summary>What may be done to a schema that is not current. The rest is left to <c>sagaledger migrate</c>.</summary>
public enum SchemaChanges
{
    None,
    Create,
    CreateAndUpgrade,
}

/// <param name="Main">The server that holds <c>_system</c>, and every bucket not placed elsewhere.</param>
public sealed record DatabaseOptions(NpgsqlConnectionStringBuilder Main)
{
    /// <summary>Further servers that buckets may be placed on, by name.</summary>
    public IReadOnlyDictionary<string, NpgsqlConnectionStringBuilder> Others { get; init; } =
        ImmutableDictionary<string, NpgsqlConnectionStringBuilder>.Empty;

    /// <summary>An application's own data source, which then says how to connect to the main server.</summary>
    public NpgsqlDataSource? DataSource { get; init; }

    public SchemaChanges Allows { get; init; } = SchemaChanges.CreateAndUpgrade;

    public int MaxConnections { get; init; } = 20;

    /// <summary>Is told how far a long upgrade has come.</summary>
    public Action<string>? ReportProgress { get; init; }

    /// <summary>Leaves out the connection strings, which may hold passwords.</summary>
    public override string ToString() => $"{Main.Host}/{Main.Database}, and {Others.Count} other server(s)";
}

/// <summary>The PostgreSQL servers of one installation, and the way to each ledger on them.</summary>
public sealed class LedgerDatabase : IAsyncDisposable
{
    private readonly SchemaChanges allowed;
    private readonly ConcurrentDictionary<string, bool> preparedBuckets = new();
    private readonly ConcurrentDictionary<(PostgresServer, string Bucket, Metadata Features), ConvoyGate> gates = new();
    private readonly ConcurrentDictionary<
        (PostgresServer, string Bucket), (ConnectionShare Reads, ConnectionShare Writes)>
        shares = new();

    private readonly ConcurrentDictionary<PostgresServer, bool> checkedServers = new();
    private readonly ConcurrentDictionary<string, string?> serverOfBucket = new();
    private readonly Action<string>? reportProgress;
    private Guid? installation;

    public LedgerDatabase(DatabaseOptions options, TimeProvider clock)
    {
        (allowed, reportProgress) = (options.Allows, options.ReportProgress);
        Main = new(name: null, options.Main, options.MaxConnections, options.DataSource);
        Servers =
        [
            Main, .. options.Others.Select(other => new PostgresServer(other.Key, other.Value, options.MaxConnections)),
        ];
        Catalog = new(this, clock);
    }

    public PostgresServer Main { get; }

    public IReadOnlyList<PostgresServer> Servers { get; }

    public LedgerCatalog Catalog { get; }

    /// <summary>Whether the main server holds an installation, of any format.</summary>
    public Task<bool> ExistsAsync() => new Migrator(Main, Migrator.SystemSchema).ExistsAsync(installation: null);

    /// <summary>Checks the schemas, and creates or upgrades them if allowed. It comes before anything else.</summary>
    public async Task PrepareAsync()
    {
        await InstallationAsync();
        var buckets = await Catalog.ListBucketsAsync();
        if (buckets is [])
            Main.RequireUtf8();

        // A further server may be down. Its buckets are prepared when they are first used.
        await Task.WhenAll(Servers.Skip(1).Select(CheckIfUpAsync));
        foreach (var bucket in buckets)
        {
            if (!bucket.IsDeleted)
                serverOfBucket[bucket.Name] = bucket.Server;
            if (allowed == SchemaChanges.CreateAndUpgrade && bucket is { Server: null, IsDeleted: false })
                await PrepareBucketAsync(Main, bucket.Name, isNew: false);
        }
    }

    /// <returns>Whether the role may write to any of a server's buckets that this node knows of, and to all.</returns>
    public async Task<(bool Any, bool All)> MayWriteAsync(PostgresServer server)
    {
        string[] buckets = [.. serverOfBucket.Where(home => home.Value == server.Name).Select(home => home.Key)];
        var forbidden = await server.FindForbiddenAsync(server == Main ? [Migrator.SystemSchema, .. buckets] : buckets);
        var all = forbidden is [];
        return (all || (forbidden.Count < buckets.Length && !forbidden.Contains(Migrator.SystemSchema)), all);
    }

    /// <returns>Each schema, with the number of migrations applied to it.</returns>
    public async IAsyncEnumerable<(string Schema, int Applied)> MigrateAsync(string? onlyBucket = null)
    {
        var (owner, applied) = await Main.TranslateAsync(
            new Migrator(Main, Migrator.SystemSchema).UpgradeAsync(null, reportProgress));
        yield return (Migrator.SystemSchema, applied);
        var buckets = (await Catalog.ListBucketsAsync()).FindAll(b => !b.IsDeleted && b.Name == (onlyBucket ?? b.Name));
        if (onlyBucket is not null && buckets is [])
            throw new InvalidInputException($"There is no bucket {UserText.Quote(onlyBucket)}.");

        foreach (var (bucket, server, _) in buckets)
        {
            var upgrade = await ServerNamed(server).TranslateAsync(
                new Migrator(ServerNamed(server), bucket).UpgradeAsync(owner, reportProgress));
            yield return (bucket, upgrade.Applied);
        }
    }

    /// <exception cref="FormatMismatchException">The ledger's bucket is too old or too new for this binary.</exception>
    public async Task<StoredLedger> OpenAsync(Ledger ledger)
    {
        var server = Servers.FirstOrDefault(server => server.Name == ledger.Server)
            ?? throw new StoreUnavailableException(
                $"The bucket {ledger.Bucket} is on the PostgreSQL server {ledger.Server}, which this node is not "
                + "configured for.");

        if (!preparedBuckets.ContainsKey(ledger.Bucket))
            await PrepareBucketAsync(server, ledger.Bucket, isNew: false);

        var (reads, writes) = shares.GetOrAdd((server, ledger.Bucket), _ => (
            new(server.Reads.Size * 3 / 4, $"The bucket {ledger.Bucket}"),
            new(server.Writes.Size * 3 / 4, $"The bucket {ledger.Bucket}")));
        var scope = new LedgerScope(server, ledger)
        {
            Shares = [new(server.Reads.Size / 2, $"The ledger {ledger.Name}"), reads],
        };
        var gate = gates.GetOrAdd((server, ledger.Bucket, ledger.Features.Values), _ => new(scope, writes));
        var lastOldIds = await server.ListAsync(
            $"select last_format_1_log_id from {scope.Schema}.ledger_heads where ledger_id = {ledger.Id}",
            row => row.Int64());
        return new(scope, gate) { LastFormat1LogId = lastOldIds is [var id] ? id : -1 };
    }

    public async ValueTask DisposeAsync()
    {
        Catalog.Dispose();
        foreach (var server in Servers)
            await server.DisposeAsync();

        foreach (var gate in gates.Values)
            gate.Dispose();
    }

    internal PostgresServer ServerNamed(string? name) => Servers.FirstOrDefault(server => server.Name == name)
        ?? throw new InvalidInputException("server", $"{UserText.Quote(name!)} is not named by --postgres-servers");

    internal async Task<Guid> InstallationAsync() =>
        installation ??= await PrepareAsync(Main, Migrator.SystemSchema, null, allowed);

    internal async Task PrepareBucketAsync(PostgresServer server, string bucket, bool isNew)
    {
        await PrepareAsync(server, bucket, await InstallationAsync(), isNew ? SchemaChanges.CreateAndUpgrade : allowed);
        (preparedBuckets[bucket], serverOfBucket[bucket]) = (true, server.Name);
    }

    private async Task CheckIfUpAsync(PostgresServer server)
    {
        try
        {
            await CheckAsync(server).WaitAsync(TimeSpan.FromSeconds(3));
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            // It is checked when it is first used.
        }
    }

    private async Task CheckAsync(PostgresServer server)
    {
        if (checkedServers.ContainsKey(server))
            return;

        await server.RequireOwnSessionsAsync();
        checkedServers[server] = true;
    }

    private async Task<Guid> PrepareAsync(PostgresServer server, string schema, Guid? owner, SchemaChanges changes)
    {
        try
        {
            await CheckAsync(server);
            var migrator = new Migrator(server, schema);
            var mayUpgrade = changes == SchemaChanges.CreateAndUpgrade
                || (changes == SchemaChanges.Create && !await migrator.ExistsAsync(owner));

            return mayUpgrade
                ? (await migrator.UpgradeAsync(owner, reportProgress)).Installation
                : await migrator.RequireCurrentAsync(owner);
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            throw server.Unavailable(fault);
        }
    }
}
