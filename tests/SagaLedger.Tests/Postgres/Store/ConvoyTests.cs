namespace SagaLedger.Tests.Postgres.Store;

public class ConvoyTests
{
    [Fact]
    public async Task Ledgers_that_share_commits_keep_their_own_outcomes_whatever_befalls_their_neighbours()
    {
        await using var node = await Node.StartAsync(
            options => options with { IsWorker = false, LogLevel = Microsoft.Extensions.Logging.LogLevel.Critical });
        var ledgers = await AtOnce(24, _ => node.Api.NewLedgerAsync());
        var writers = await AtOnce(24, async i => await node.WriterAsync(ledgers[i]));
        await AtOnce(24, i => ledgers[i].OpenAsync("ada", holding: 10 + i));
        // These are the same postings, but not as any writer would have stored them, so its condition fails.
        await Database.TamperAsync(
            node.PostgresUri,
            $"update account_positions set postings = postings || ' ' where ledger_id = {writers[0].Ledger.Id}");
        var unstorable = new SubmitTransfer(
            Payment("ada", "world", 1).Terms with { Metadata = Metadata.Of("k", "\0") });

        var committed = await AtOnce(24, async i =>
        {
            var count = 0;
            for (var round = 0; round < (i < 2 ? 4 : 40); round++)
            {
                var rival = writers[i].RecoverAsync();
                var write = writers[i].WriteAsync(i == 1 ? unstorable : Payment("ada", "world", 1));
                count += await Record.ExceptionAsync(() => Task.WhenAll(write, rival)) is null
                    && write.Result.Rejection is null ? 1 : 0;
            }

            return count;
        });

        Assert.Equal(Enumerable.Range(0, 24).Select(i => i < 2 ? 0 : 10 + i), committed);
        Assert.NotEmpty(await Database.QueryAsync(
            node.PostgresUri, "select from _default.log group by xmin::text having count(distinct ledger_id) > 1"));
        Assert.Empty(await Database.QueryAsync(
            node.PostgresUri,
            "select from pg_locks where locktype = 'advisory' and database = (select oid from pg_database where "
            + "datname = current_database())"));
        foreach (var ledger in ledgers[1..])
            await node.AssertSoundAsync(ledger);
    }
}
