namespace SagaLedger.Tests.Postgres.Connections;

public class DurabilityTests
{
    private const string Waiting =
        "select pid from pg_stat_activity where wait_event = 'SyncRep' and query !~ 'emit_message'";

    [Theory]
    [InlineData("restart")]
    [InlineData("pg_cancel_backend")]
    public async Task A_commit_that_never_reached_the_standby_is_not_told_of_until_it_has(string interruption)
    {
        using var postgres = new OwnPostgres();
        await using var node = await Node.StartAsync(postgresUri: postgres.Uri);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        await PostgresPair.RequireStandbyAsync(postgres.Uri, "absent");
        await Task.Delay(TimeSpan.FromSeconds(1.1));

        var first = ledger.PayAsync("world", "ada", 5, id: "once");
        await Eventually(async () => await Database.QueryAsync(postgres.Uri, Waiting) is not []);
        (await node.Api.GetAsync("/_/ready")).Expect(503);
        if (interruption == "restart")
        {
            postgres.Cluster.Stop(immediately: true);
            postgres.Cluster.Start();
        }
        else
        {
            await Database.ExecuteAsync(postgres.Uri, $"select {interruption}(pid) from ({Waiting}) waiting");
        }

        Answer[] answers = await Task.WhenAll(
            first, ledger.PayAsync("world", "ada", 5, id: "once"), ledger.GetAsync("transfers/once"));
        Assert.All(answers, answer => answer.Expect(503));
        Assert.Equal(
            ["1"], await Database.QueryAsync(postgres.Uri, "select count(*) from _default.report_transactions"));

        await PostgresPair.RequireStandbyAsync(postgres.Uri, "");
        Assert.True((await ledger.PayAsync("world", "ada", 5, id: "once")).Expect(201).IsReplay);

        // As if a failover had lost the last entry, and then perhaps given its id to another.
        var stored = await node.StoredAsync(ledger);
        var head = (await stored.Transfers.ReadHeadAsync()).Head;
        Head[] lost = [head with { LastLogId = head.NextLogId }, head with { LastDate = DateTime.UnixEpoch }];
        foreach (var seen in lost)
            await Assert.ThrowsAsync<StoreUnavailableException>(() => stored.Store.ConfirmAsync(seen));
    }

    [Theory]
    [InlineData("off", "on")]
    [InlineData("local", "on")]
    [InlineData("remote_apply", "remote_apply")]
    public async Task A_reload_cannot_weaken_our_commits(string configured, string used)
    {
        using var postgres = new OwnPostgres();
        await using var node = await Node.StartAsync(postgresUri: postgres.Uri);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada", holding: 1);
        await Database.ExecuteAsync(postgres.Uri, """
            create table seen (setting text);
            create function see() returns trigger language plpgsql as $$
                begin insert into public.seen values (current_setting('synchronous_commit')); return null; end $$;
            create constraint trigger see after insert on _default.log initially deferred
                for each row execute function see();
            create constraint trigger see after insert on _system.ledgers initially deferred
                for each row execute function see();
            """);
        await Database.ExecuteAsync(postgres.Uri, $"alter system set synchronous_commit = {configured}");
        await Database.ExecuteAsync(postgres.Uri, "select pg_reload_conf(), pg_sleep(0.2)");

        (await ledger.PayAsync("world", "ada", 1)).Expect(201);
        await node.Api.NewLedgerAsync();

        Assert.Equal([used, used], await Database.QueryAsync(postgres.Uri, "select * from seen"));
    }
}
