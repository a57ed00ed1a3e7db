using System.Diagnostics;
using Npgsql;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Private;

namespace SagaLedger.Testing;

/// <summary>The one PostgreSQL server of a test run. It ends with the process, however that ends.</summary>
internal sealed class TestServer
{
    private const string Template = "ledger_template";

    // It waits for the end of its input, which comes even if this process is killed. SIGQUIT stops PostgreSQL at once.
    private const string Watchdog = """
        trap '' INT TERM HUP; read -r _
        pid=$(head -n 1 "$0/postgres/data/postmaster.pid" 2>/dev/null) && kill -QUIT "$pid"
        for _ in $(seq 100); do [ -f "$0/postgres/data/postmaster.pid" ] && sleep 0.1; done
        rm -rf "$0"
        """;

    private static readonly Lazy<Task<TestServer>> Started = new(() => Task.Run(StartAsync));

    private readonly string connectionString;
    private int databases;

    private TestServer(string connectionString) => this.connectionString = connectionString;

    public static Task<TestServer> SharedAsync() => Started.Value;

    /// <returns>The connection string of a new database, which holds an installation with no ledger.</returns>
    public async Task<string> CreateDatabaseAsync()
    {
        var name = $"test_{Interlocked.Increment(ref databases)}";
        await ExecuteAsync($"create database {name} template {Template}");
        return ConnectionStringOf(name);
    }

    public Task DropDatabaseAsync(string database) =>
        ExecuteAsync($"drop database {new NpgsqlConnectionStringBuilder(database).Database} with (force)");

    private static async Task<TestServer> StartAsync()
    {
        var folder = Directory.CreateTempSubdirectory("sagaledger-test-").FullName;

        // For root, PostgreSQL runs as another user, who must be able to enter.
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(folder, File.GetUnixFileMode(folder) | UnixFileMode.OtherExecute);

        Guard(folder);
        var cluster = new PostgresCluster(folder)
        {
            Settings = ["fsync=off", "full_page_writes=off", "shared_buffers=64MB", "max_connections=1000"],
        };
        cluster.Start();

        var server = new TestServer(PostgresUri.Parse(cluster.Uri).ConnectionString);
        await server.ExecuteAsync($"create database {Template}");
        var options = new DatabaseOptions(new(server.ConnectionStringOf(Template)));
        await using var template = new LedgerDatabase(options, TimeProvider.System);
        await template.PrepareAsync();
        return server;
    }

    // Its own output goes nowhere, or a test runner would wait for it after a kill.
    private static void Guard(string folder)
    {
        var start = new ProcessStartInfo("sh", ["-c", Watchdog, folder])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        var watchdog = Process.Start(start) ?? throw new PrivateServerException("The program sh did not start.");
        AppDomain.CurrentDomain.ProcessExit += (_, _) =>
        {
            watchdog.StandardInput.Close();
            watchdog.WaitForExit();
        };
    }

    private string ConnectionStringOf(string database) =>
        new NpgsqlConnectionStringBuilder(connectionString) { Database = database }.ConnectionString;

    private async Task ExecuteAsync(string sql)
    {
        await using var connection = new NpgsqlConnection($"{connectionString};Enlist=false");
        await connection.OpenAsync();
        await using var command = new NpgsqlCommand(sql, connection);
        await command.ExecuteNonQueryAsync();
    }
}
