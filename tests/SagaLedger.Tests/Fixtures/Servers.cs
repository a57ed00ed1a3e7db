using System.Net.Sockets;
using Npgsql;
using SagaLedger.Postgres;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

[assembly: AssemblyFixture(typeof(Servers))]

namespace SagaLedger.Tests.Fixtures;

/// <summary>
/// The PostgreSQL and RabbitMQ that tests share, each started when it is first needed: the ones that the environment
/// names, else containers if a Docker engine answers, else private servers from the installed programs.
/// </summary>
public sealed class Servers : IAsyncDisposable
{
    private static readonly Lazy<Task<string>> Postgres = new(StartPostgresAsync);
    private static readonly Lazy<Task<string>> Rabbit = new(StartRabbitAsync);
    private static readonly Stack<Func<Task>> CleanUps = [];

    public static Task<string> RabbitUriAsync() => Rabbit.Value;

    /// <returns>The URI of a new, empty database.</returns>
    public static async Task<string> NewDatabaseAsync()
    {
        var (server, name) = (await Postgres.Value, $"sagaledger_test_{Guid.NewGuid():N}");
        await Database.ExecuteAsync(server, $"create database {name}");
        if (Named("SAGALEDGER_TEST_POSTGRES_URI") is not null)
            AtEnd(() => Database.ExecuteAsync(server, $"drop database {name} with (force)"));

        return $"{server}{(server.Contains('?') ? '&' : '?')}dbname={name}";
    }

    public static void AtEnd(Func<Task> cleanUp)
    {
        lock (CleanUps)
            CleanUps.Push(cleanUp);
    }

    public async ValueTask DisposeAsync()
    {
        while (CleanUps.TryPop(out var cleanUp))
            await cleanUp();
    }

    private static string? Named(string variable) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value : null;

    private static async Task<string> StartPostgresAsync()
    {
        if (Named("SAGALEDGER_TEST_POSTGRES_URI") is { } named)
            return named;

        if (await HasDockerAsync())
        {
            var container = new PostgreSqlBuilder("postgres:17").WithCommand("-c", "max_connections=400").Build();
            AtEnd(async () => await container.DisposeAsync());
            await container.StartAsync();
            var settings = new NpgsqlConnectionStringBuilder(container.GetConnectionString());
            return $"postgresql://{settings.Username}:{settings.Password}"
                + $"@{settings.Host}:{settings.Port}/{settings.Database}";
        }

        var own = await Task.Run(() => new OwnPostgres("max_connections=400", "shared_buffers=128MB"));
        AtEnd(() => Task.Run(own.Dispose));
        return own.Uri;
    }

    private static async Task<string> StartRabbitAsync()
    {
        if (Named("SAGALEDGER_TEST_RABBITMQ_URI") is { } named)
            return named;

        if (await HasDockerAsync())
        {
            var container = new RabbitMqBuilder("rabbitmq:4").Build();
            AtEnd(async () => await container.DisposeAsync());
            await container.StartAsync();
            return container.GetConnectionString();
        }

        var own = new OwnRabbit();
        AtEnd(async () => await own.DisposeAsync());
        await own.StartAsync();
        return own.Uri;
    }

    private static async Task<bool> HasDockerAsync()
    {
        try
        {
            return (await Child.RunAsync("docker", ["version", "--format", "{{.Server.Version}}"])).ExitCode == 0;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }
}

/// <summary>Plain SQL, as an auditor or a careless administrator would send it.</summary>
public static class Database
{
    public static async Task<NpgsqlConnection> ConnectAsync(string uri)
    {
        var settings = PostgresUri.Parse(uri);
        (settings.Pooling, settings.Timeout, settings.ApplicationName) = (false, 30, "tests");
        var connection = new NpgsqlConnection(settings.ConnectionString);
        await connection.OpenAsync();
        return connection;
    }

    public static Task ExecuteAsync(string uri, string sql) => QueryAsync(uri, sql);

    /// <returns>Each row, with its values joined by bars.</returns>
    public static async Task<List<string>> QueryAsync(string uri, string sql)
    {
        await using var connection = await ConnectAsync(uri);
        return await connection.QueryAsync(sql);
    }

    public static async Task<List<string>> QueryAsync(this NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection)
        {
            AllResultTypesAreUnknown = true,
            CommandTimeout = 120,
        };
        await using var reader = await command.ExecuteReaderAsync();
        List<string> rows = [];
        do
        {
            while (await reader.ReadAsync())
                rows.Add(string.Join('|', Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)));
        }
        while (await reader.NextResultAsync());

        return rows;
    }

    /// <summary>Changes rows as only a superuser can, with the database's guards switched off.</summary>
    public static Task TamperAsync(string uri, string sql) =>
        ExecuteAsync(uri, $"set session_replication_role = replica; set search_path = _default; {sql}");
}

public static class Ports
{
    // Below the range that the system hands out for outgoing connections, so a restarted server finds its port free.
    private static int last = 15_000 + Random.Shared.Next(10_000);

    public static int Next()
    {
        while (true)
        {
            var port = Interlocked.Increment(ref last);
            try
            {
                using var probe = new TcpListener(System.Net.IPAddress.Loopback, port);
                probe.Start();
                return port;
            }
            catch (SocketException)
            {
                // It is taken; try the next.
            }
        }
    }
}
