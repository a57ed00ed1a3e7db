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
        string[] settings =
        [
            "shared_buffers=64MB",
            "wal_retrieve_retry_interval=200ms",

            // Replay waits for a query that is in its way, such as a client's look at a host, and never cancels it.
            "max_standby_streaming_delay=-1",
            "max_standby_archive_delay=-1",

            // Otherwise the checkpoint after a crash may remove WAL that the standby has yet to fetch.
            "wal_keep_size=1GB",
        ];
        Servers =
        [
            .. folders.Select(scratch => new PostgresCluster(scratch.Folder) { Settings = settings }),
        ];
    }

    public PostgresCluster[] Servers { get; }

    public int PrimaryIndex { get; private set; }

    public PostgresCluster Primary => Servers[PrimaryIndex];

    public PostgresCluster Standby => Servers[1 - PrimaryIndex];

    private string StandbyData => Path.Combine(folders[1 - PrimaryIndex].Folder, "postgres", "data");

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
        // No SQL goes to a server that is still replaying: a query and the replay can wait for each other.
        await File.AppendAllLinesAsync(
            Path.Combine(StandbyData, "postgresql.auto.conf"), ["synchronous_standby_names = ''"]);
        ControlStandby("reload");
        ControlStandby("promote", "--wait", "--timeout=600");
        PrimaryIndex = 1 - PrimaryIndex;
    }

    public async Task RebuildStandbyAsync()
    {
        Standby.Stop(immediately: true);
        var (home, data) = (Path.GetDirectoryName(StandbyData), StandbyData);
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

        // The backup streamed too, and may still be listed.
        await Eventually(async () => await Database.QueryAsync(Primary.Uri, $"""
            select from pg_stat_replication
            where application_name <> 'pg_basebackup' and state = 'streaming'
              and sync_state = '{(isSynchronous ? "sync" : "async")}'
            """) is not []);
    }

    public void Dispose()
    {
        Array.ForEach(Servers, server => server.Stop(immediately: true));
        Array.ForEach(folders, scratch => scratch.Dispose());
    }

    private void ControlStandby(params string[] arguments)
    {
        var (exitCode, output) = new ProgramRunner(folders[1 - PrimaryIndex].Folder).RunAsOwner(
            Path.Combine(PostgresBinaries.FindFolder(), "pg_ctl"), [.. arguments, "--pgdata", StandbyData]);
        Assert.True(exitCode == 0, output);
    }
}
