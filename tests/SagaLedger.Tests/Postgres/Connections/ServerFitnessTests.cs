namespace SagaLedger.Tests.Postgres.Connections;

public class ServerFitnessTests
{
    [Fact]
    public async Task PgBouncer_works_in_session_mode_with_our_settings_in_force()
    {
        using var postgres = new OwnPostgres();
        await using var pooler = await PgBouncer.StartAsync(postgres.Cluster.SocketFolder);
        await using var node = await Node.StartAsync(postgresUri: pooler.Uri);
        var ledger = await node.Api.NewLedgerAsync();
        await Database.ExecuteAsync(postgres.Uri, """
            alter table _default.log add check (current_setting('lock_timeout') = '2s' and current_setting('jit') = 'off')
            """);

        await EveryFeature.WriteAsync(ledger);

        await node.AssertSoundAsync(ledger);
    }

    [Theory]
    [InlineData("transaction")]
    [InlineData("statement")]
    public async Task A_pooler_that_shares_sessions_stops_the_start(string mode)
    {
        using var postgres = new OwnPostgres();
        await using var pooler = await PgBouncer.StartAsync(postgres.Cluster.SocketFolder, mode);

        var refused = await Child.CliAsync("serve", "--bind", "127.0.0.1:0", "--postgres-uri", pooler.Uri);

        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("set pool_mode = session", refused.Errors);
    }

    [Theory(Explicit = true)]
    [InlineData("SQL_ASCII", "é")]
    [InlineData("LATIN1", "€")]
    public async Task An_old_encoding_is_refused_when_empty_and_otherwise_refuses_only_what_it_cannot_store(
        string encoding, string text)
    {
        using var postgres = new OwnPostgres();
        var uri = $"{postgres.Uri}&dbname=old";
        await Database.ExecuteAsync(postgres.Uri, $"create database old encoding '{encoding}' template template0");
        var refused = await Child.CliAsync("serve", "--bind", "127.0.0.1:0", "--postgres-uri", uri);
        Assert.Equal(1, refused.ExitCode);
        Assert.Contains("encoding 'UTF8'", refused.Errors);

        await using (var released = await NodeProcess.StartReleasedAsync(format: 1, "serve", "--postgres-uri", uri))
        {
            var stuck = await released.Api.NewLedgerAsync(name: "main");
            await stuck.OpenAsync("ada");
            await PayAsync(stuck);
        }

        await using var node = await Node.StartAsync(postgresUri: uri);
        var ledger = new TestLedger(node.Api, "main");
        (await PayAsync(ledger)).Invalid($"encoding, {encoding}, cannot store");
        (await ledger.PayAsync("world", "ada", 1)).Expect(201);

        Task<Answer> PayAsync(TestLedger on) =>
            on.PostAsync(
                "transfers", new { movements = new[] { Leg("world", "ada", 1) }, metadata = new { k = text } });
    }

    [Fact]
    public async Task A_node_that_cannot_write_is_not_ready()
    {
        using var postgres = new OwnPostgres();
        await using var node = await Node.StartAsync(postgresUri: postgres.Uri);
        (await node.Api.GetAsync("/_/ready")).Expect(200);

        await Database.ExecuteAsync(postgres.Uri, "alter system set default_transaction_read_only = on");
        await Database.ExecuteAsync(postgres.Uri, "select pg_reload_conf(), pg_sleep(0.2)");

        (await node.Api.GetAsync("/_/ready")).Expect(503);
    }

    [Fact]
    public async Task No_request_fails_for_a_pooled_connection_that_died_while_it_was_idle()
    {
        await using var node = await Node.StartAsync(options => options with { IsWorker = false });
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        Func<Task>[] requests =
        [
            () => node.Api.NewLedgerAsync(),
            () => node.Api.NewLedgerAsync(new { bucket = "another" }),
            async () => (await ledger.SendAsync("PUT", "metadata", new { k = "v" })).Expect(204),
            async () => (await ledger.GetAsync("_info")).Expect(200),
            async () => (await ledger.PayAsync("world", "ada", 1)).Expect(201),
            () => node.AssertSoundAsync(ledger),
        ];

        foreach (var request in requests)
        {
            await request();
            await Database.ExecuteAsync(node.PostgresUri, """
                select pg_terminate_backend(pid, 10000) from pg_stat_activity
                where datname = current_database() and pid <> pg_backend_pid() and backend_type = 'client backend'
                """);
            await request();
        }
    }

    [Fact]
    public async Task A_bucket_that_is_stuck_takes_only_its_share_of_connections()
    {
        await using var node = await Node.StartAsync();
        var stuck = await AtOnce(12, _ => node.Api.NewLedgerAsync(new { bucket = "stuck" }));
        var other = await node.Api.NewLedgerAsync();
        await Task.WhenAll(stuck.Append(other).Select(ledger => ledger.OpenAsync("ada", holding: 1)));
        await using var blocker = await Database.ConnectAsync(node.PostgresUri);
        await blocker.QueryAsync("begin; lock table stuck.account_positions, stuck.log");

        var waiting = Task.WhenAll(
            AtOnce(64, i => stuck[i % 12].GetAsync("accounts/ada/balances")),
            AtOnce(12, i => stuck[i].PayAsync("world", "ada", 1, id: "waits")));
        await Eventually(async () =>
            (await Database.QueryAsync(node.PostgresUri, "select from pg_locks where not granted")).Count >= 8);

        (await other.PayAsync("world", "ada", 1)).Expect(201);
        Assert.Equal(2, await other.BalanceAsync("ada"));
        (await node.Api.GetAsync("/_/ready")).Expect(200);
        Assert.False(waiting.IsCompleted);

        await blocker.QueryAsync("rollback");
        Assert.All((await waiting)[0], read => read.Expect(200));
    }

    [Fact]
    public async Task A_writer_that_is_alive_keeps_its_lock_through_a_long_thought()
    {
        var node = await Node.SharedAsync();
        var store = await node.StoreAsync(await node.Api.NewLedgerAsync());
        await using var locked = await store.LockAsync(new Facts());

        await Task.Delay(TimeSpan.FromSeconds(7));

        var (head, token, _) = locked.Stored;
        Assert.True(await locked.FinalizeAsync(new(token, Guid.NewGuid(), head, head, new())));
    }
}
