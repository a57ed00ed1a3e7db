using SagaLedger.Postgres.Migrations;
using SagaLedger.Tests.Faults;

namespace SagaLedger.Tests.Postgres.Migrations;

/// <summary>A released node takes payments throughout, while an upgrade is killed and a second one finishes.</summary>
public class InterruptedUpgradeTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_killed_upgrade_leaves_the_old_node_writing_and_the_next_one_loses_nothing(int format)
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var released = await NodeProcess.StartReleasedAsync(format, "serve", "--postgres-uri", uri);
        var (old, quiet) = (await released.Api.NewLedgerAsync(), await released.Api.NewLedgerAsync());
        await EveryFeature.WriteAsync(quiet);
        await AtOnce(PaymentLoad.Accounts, n => old.OpenAsync($"a:{n}", floor: PaymentLoad.Floor));
        var (export, layout) = ((await quiet.PostAsync("logs/export")).Expect().Text, await ReadLayoutAsync(uri));
        var load = new PaymentLoad([old], brokerUri: null);
        load.Start();
        try
        {
            await GoesOnAsync(load);
            await KillAnUpgradeBeforeItsCommitAsync(uri);
            Assert.Equal(layout, await ReadLayoutAsync(uri));
            await GoesOnAsync(load);

            await using var node = await Node.StartAsync(postgresUri: uri);
            var ledger = old with { Api = node.Api };
            Assert.NotEqual(layout, await ReadLayoutAsync(uri));
            TestLedger[] beside = [ledger];
            (await beside.InsistAsync(0, server => server.PayAsync("world", "a:0", 1, id: "new"))).Expect(201);

            // Format 2 can write beside this build. Format 1 must refuse, since its tables are gone.
            if (format == 2)
                await GoesOnAsync(load);
            else
                (await old.PayAsync("world", "a:0", 1)).Expect(503);

            await load.StopAsync();
            var transfers = await ledger.ListAllAsync("transfers?pageSize=100");
            var states = transfers.ToDictionary(row => $"{row!["id"]}", row => $"{row!["state"]}");
            Assert.All(
                load.Answered, told => Assert.Equal(told.Value == 201 ? "Committed" : "Rejected", states[told.Key]));
            Assert.Equal(export, (await (quiet with { Api = node.Api }).PostAsync("logs/export")).Text);
            await EveryFeature.ExtendAsync(quiet with { Api = node.Api });
            await node.AssertSoundAsync(ledger);
            await node.AssertSoundAsync(quiet);
        }
        finally
        {
            await load.StopAsync();
        }
    }

    private static Task GoesOnAsync(PaymentLoad load)
    {
        var answered = load.Answered.Count;
        return Eventually(() => Task.FromResult(load.Answered.Count > answered + 10), seconds: 120);
    }

    // The trigger holds the upgrade when its last script has run, as it notes that script's number.
    private static async Task KillAnUpgradeBeforeItsCommitAsync(string uri)
    {
        await Database.ExecuteAsync(uri, $"""
            create function public.stall() returns trigger language plpgsql
            as 'begin perform pg_sleep(600); return new; end';
            create trigger stall before insert on _default.sagaledger_migrations for each row
            when (new.version = {Migration.Bucket[^1].Version}) execute function public.stall();
            """);

        await using var upgrade = Child.SagaLedger(["migrate", "--postgres-uri", uri]);
        await Eventually(
            async () =>
            {
                Assert.False(upgrade.HasExited, upgrade.Printed);
                return await Database.QueryAsync(
                    uri, "select from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'")
                    is not [];
            },
            seconds: 300);
        await upgrade.KillAsync();

        // This waits until PostgreSQL has noticed the kill by itself, and has rolled back.
        await Database.ExecuteAsync(uri, "drop function public.stall cascade");
    }

    private static Task<List<string>> ReadLayoutAsync(string uri) => Database.QueryAsync(uri, """
        select table_name, column_name from information_schema.columns where table_schema = '_default' order by 1, 2;
        select version from _default.sagaledger_migrations order by 1
        """);
}
