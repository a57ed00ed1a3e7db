using System.Collections.Concurrent;

namespace SagaLedger.Tests.Cli;

public class ServeTests
{
    [Fact]
    public async Task An_exporter_of_telemetry_that_we_lack_gets_a_warning()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var node = await NodeProcess.StartAsync(bind => Child.SagaLedger(
            ["serve", "--postgres-uri", uri, "--bind", bind], new() { ["OTEL_TRACES_EXPORTER"] = "console" }));

        Assert.Contains("\"console\" is ignored", node.Process.Printed);
    }

    [Fact]
    public async Task Two_server_processes_keep_one_floor()
    {
        var uri = await Servers.NewDatabaseAsync();
        var starting = await AtOnce(2, _ => NodeProcess.StartAsync("serve", "--postgres-uri", uri));
        await using var first = starting[0];
        await using var second = starting[1];
        var ledger = await first.Api.NewLedgerAsync();
        await ledger.OpenAsync("credit", floor: -50);

        var answers = await AtOnce(
            200, i => (ledger with { Api = starting[i % 2].Api }).PayAsync("credit", "world", 1));

        Assert.Equal(
            (50, 150), (answers.Count(answer => answer.Status == 201), answers.Count(answer => answer.Status == 422)));
        Assert.Equal(-50, await ledger.BalanceAsync("credit"));
    }

    [Fact]
    public async Task After_kill_9_under_load_every_acknowledged_transfer_is_there_and_tampering_shows()
    {
        using var scratch = new Scratch();
        string[] data = ["--data-dir", Path.Combine(scratch.Folder, "data")];
        await using var node = await NodeProcess.StartAsync(["serve", .. data]);
        var ledger = await node.Api.NewLedgerAsync(name: "main");
        await ledger.OpenAsync("ada", holding: 1_000_000);
        ConcurrentBag<string> acknowledged = [];

        var load = Task.WhenAll(Enumerable.Range(0, 16).Select(async client =>
        {
            for (var i = 0; i < 10_000; i++)
                acknowledged.Add(
                    (await ledger.PayAsync("ada", "world", 1, id: $"{client}-{i}")).Data["id"]!.ToString());
        }));
        await Eventually(() => Task.FromResult(acknowledged.Count > 300));
        await node.Process.KillAsync();
        await Assert.ThrowsAsync<HttpRequestException>(() => load);
        await node.RestartAsync();

        var committed = (await ledger.ListAllAsync("transfers?state=Committed&pageSize=100")).Column("id").ToHashSet();
        Assert.Subset(committed, acknowledged.ToHashSet<string?>());
        Assert.Equal((1_000_001 - committed.Count, 1_000_001 - committed.Count), await ledger.BalancesAsync("ada"));
        Assert.Empty((await Child.CliAsync(["sagas", "list", "--json", .. data])).Json.AsArray());
        Assert.Contains("main: sound", (await Child.CliAsync(["verify", .. data])).Succeeded().Output);

        await Database.TamperAsync(
            Cluster(
                data[1]).Uri, """update log set movements = '[["ada","world","USD/2",9]]' where transaction_id = 77""");
        var verdict = await Child.CliAsync(["verify", "main", .. data]);
        Assert.Equal(1, verdict.ExitCode);
        Assert.Contains("(transaction 77)", verdict.Output);
    }

    [Fact(Explicit = true)]
    public async Task The_private_server_keeps_its_data_survives_a_stale_lock_and_stops_with_its_last_user()
    {
        using var scratch = new Scratch();
        var folder = Path.Combine(scratch.Folder, "my 'ledger' data");
        await using var node = await NodeProcess.StartAsync("serve", "--data-dir", folder);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 7);

        await node.Process.KillAsync();
        await Child.SignalAsync(Cluster(folder).ProcessId!.Value, "KILL");
        await node.RestartAsync();
        Assert.Equal(7, await ledger.BalanceAsync("ada"));

        await using var second = await NodeProcess.StartAsync("serve", "--data-dir", folder);
        (await node.Process.StopAsync()).Succeeded();
        Assert.Equal(7, await (ledger with { Api = second.Api }).BalanceAsync("ada"));

        await Child.SignalAsync(Cluster(folder).ProcessId!.Value, "KILL");
        await Eventually(async () => Cluster(folder).ProcessId is not null
            && (await second.Api.GetAsync("/_/healthcheck")).Status == 200);

        (await second.Process.StopAsync()).Succeeded();
        Assert.Null(Cluster(folder).ProcessId);
        Assert.Contains("sound", (await Child.CliAsync("verify", "--data-dir", folder)).Succeeded().Output);
        Assert.Null(Cluster(folder).ProcessId);
    }

    [Fact]
    public async Task Without_PostgreSQL_it_says_what_to_install()
    {
        using var scratch = new Scratch();
        await using var child = Child.SagaLedger(
            ["serve", "--data-dir", scratch.Folder], new() { ["SAGALEDGER_POSTGRES_BIN"] = scratch.Folder });

        var finished = await child.WaitAsync();

        Assert.Equal(1, finished.ExitCode);
        Assert.Contains("apt-get install postgresql", finished.Errors);
    }

    [Fact]
    public async Task With_auto_upgrade_off_it_waits_for_migrate()
    {
        var uri = await Servers.NewDatabaseAsync();

        Assert.Contains(
            "sagaledger migrate",
            (await Child.CliAsync("serve", "--auto-upgrade=false", "--postgres-uri", uri)).Errors);
        (await Child.CliAsync("migrate", "--postgres-uri", uri)).Succeeded();
        await using var node = await NodeProcess.StartAsync("serve", "--auto-upgrade=false", "--postgres-uri", uri);
        await (await node.Api.NewLedgerAsync()).OpenAsync("ada", holding: 1);
    }

    [Fact]
    public async Task A_command_that_inspects_fails_where_there_is_no_data_and_leaves_nothing_there()
    {
        using var scratch = new Scratch();
        var (folder, uri) = (Path.Combine(scratch.Folder, "typo"), await Servers.NewDatabaseAsync());

        foreach (var arguments in new string[][]
        {
            ["verify", "--data-dir", folder], ["verify", "--postgres-uri", uri],
            ["sagas", "list", "--postgres-uri", uri],
        })
        {
            var finished = await Child.CliAsync(arguments);
            Assert.Equal(1, finished.ExitCode);
            Assert.Contains("no SagaLedger data", finished.Errors);
        }

        Assert.False(Directory.Exists(folder));
        Assert.Empty(await Database.QueryAsync(uri, "select 1 from pg_namespace where nspname = '_system'"));
    }

    [Theory]
    [InlineData(2, "--bind: must be", "serve", "--bind", "nowhere")]
    [InlineData(2, "--help", "serve", "--postgres-url", "postgresql://me:secret@127.0.0.1/db")]
    [InlineData(2, "postgresql://", "verify", "--postgres-uri", "mysql://me:secret@127.0.0.1/db")]
    [InlineData(2, "--help", "sagas", "show")]
    [InlineData(
        3, "PostgreSQL is unavailable", "verify", "--postgres-uri", "postgresql://me:secret@/db?host=/no/such/folder")]
    public async Task Wrong_usage_and_failure_have_their_exit_codes_and_show_no_password(
        int code, string saying, params string[] arguments)
    {
        var finished = await Child.CliAsync(arguments);

        Assert.Equal(code, finished.ExitCode);
        Assert.Contains(saying, finished.Errors);
        Assert.DoesNotContain("secret", finished.Errors + finished.Output);
    }

    private static SagaLedger.Postgres.Private.PostgresCluster Cluster(string folder) => new(folder);
}
