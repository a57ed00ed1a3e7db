using SagaLedger.Postgres.Private;

namespace SagaLedger.Tests.Fixtures;

/// <summary>A primary and its standby. After a failover, the old primary can be made the standby of the new.</summary>
public sealed class PostgresPair : IDisposable
{
    private readonly Scratch[] folders = [new(), new()];
    private readonly bool isSynchronous;

    private PostgresPair(bool isSynchronous)
    {
        this.isSynchronous = isSynchronous;
        string[] settings = ["shared_buffers=64MB", "wal_retrieve_retry_interval=200ms"];
        Servers =
        [
            .. folders.Select(scratch => new PostgresCluster(scratch.Folder) { Settings = settings }),
        ];
    }

    public PostgresCluster[] Servers { get; }

    public int PrimaryIndex { get; private set; }

    public PostgresCluster Primary => Servers[PrimaryIndex];

    public PostgresCluster Standby => Servers[1 - PrimaryIndex];

    public static async Task<PostgresPair> StartAsync(bool isSynchronous)
    {
        var pair = new PostgresPair(isSynchronous);
        Array.ForEach(pair.Servers, server => server.Start());
        await pair.RebuildStandbyAsync();
        return pair;
    }

    public static async Task RequireStandbyAsync(string uri, string names)
    {
        await Database.ExecuteAsync(uri, $"alter system set synchronous_standby_names = '{names}'");
        await Database.ExecuteAsync(uri, "select pg_reload_conf()");
        await Eventually(async () => (await Database.QueryAsync(uri, "show synchronous_standby_names"))[0] == names);
    }

    /// <summary>Makes the standby the primary, whatever the old one is doing.</summary>
    public async Task PromoteAsync()
    {
        await RequireStandbyAsync(Standby.Uri, "");
        await Database.ExecuteAsync(Standby.Uri, "select pg_promote()");
        PrimaryIndex = 1 - PrimaryIndex;
    }

    public async Task RebuildStandbyAsync()
    {
        Standby.Stop(immediately: true);
        var home = Path.Combine(folders[1 - PrimaryIndex].Folder, "postgres");
        var data = Path.Combine(home, "data");
        Directory.Delete(data, recursive: true);
        (await Child.RunAsync(
            Path.Combine(PostgresBinaries.FindFolder(), "pg_basebackup"),
            [
                "--dbname", Primary.Uri, "--pgdata", data, "--write-recovery-conf", "--checkpoint=fast", "--no-sync",
            ])).Succeeded();
        if (Environment.IsPrivilegedProcess)
            (await Child.RunAsync("chown", ["-R", $"--reference={home}", data])).Succeeded();

        Standby.Start();
        await RequireStandbyAsync(Primary.Uri, isSynchronous ? "*" : "");
        await Eventually(async () => await Database.QueryAsync(
            Primary.Uri, "select from pg_stat_replication where state = 'streaming'") is not []);
    }

    public void Dispose()
    {
        Array.ForEach(Servers, server => server.Stop(immediately: true));
        Array.ForEach(folders, scratch => scratch.Dispose());
    }
}
