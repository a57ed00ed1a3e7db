namespace SagaLedger.Tests.Fixtures;

/// <summary>A real PgBouncer, with its default settings but for the pool's mode.</summary>
public sealed class PgBouncer : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private readonly int port = Ports.Next();
    private readonly string mode;
    private Child? process;

    private PgBouncer(string mode) => this.mode = mode;

    public string Uri => $"postgresql://sagaledger@127.0.0.1:{port}/postgres";

    public static async Task<PgBouncer> StartAsync(string socketFolder, string mode = "session")
    {
        var pooler = new PgBouncer(mode);
        await pooler.RestartAsync(socketFolder);
        return pooler;
    }

    /// <summary>Kills it if it runs, and starts it before this server.</summary>
    public async Task RestartAsync(string socketFolder)
    {
        await StopAsync();

        // It will not run as root, and only PostgreSQL's own user can reach a private server's socket.
        var user = Environment.IsPrivilegedProcess ? "user = postgres" : "";
        var settings = scratch.Write("pgbouncer.ini", $"""
            [databases]
            postgres = host={socketFolder} port=5432 user=sagaledger
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = {mode}
            {user}
            """);
        if (Environment.IsPrivilegedProcess)
            (await Child.RunAsync("chown", ["postgres", Path.GetDirectoryName(socketFolder)!, scratch.Folder]))
                .Succeeded();

        process = new(File.Exists("/usr/sbin/pgbouncer") ? "/usr/sbin/pgbouncer" : "pgbouncer", [settings]);
        await Eventually(() => Task.FromResult(process.Printed.Contains("process up")), what: "PgBouncer starts");
    }

    public async ValueTask DisposeAsync()
    {
        await StopAsync();
        scratch.Dispose();
    }

    private async Task StopAsync()
    {
        if (Interlocked.Exchange(ref process, null) is not { } running)
            return;

        await running.KillAsync();
        await running.DisposeAsync();
    }
}
