using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Postgres.Queries;

public class GrowthTests
{
    private const int Transactions = 20_000;
    private const string History = "'log', 'plain_entries', 'dated_entries', 'late_sums'";

    // It counts the rows that PostgreSQL reads, which no machine's speed can change.
    [Fact]
    public async Task Pages_edits_and_writes_read_a_few_rows_of_a_large_ledger()
    {
        var uri = await Servers.NewDatabaseAsync();
        var name = await WithNodeAsync(uri, async node =>
        {
            var ledger = await node.Api.NewLedgerAsync();
            for (var bulk = 0; bulk < 4; bulk++)
                (await ledger.PostAsync("_bulk", Enumerable.Range(0, Transactions / 4)
                    .Select(i => BulkTests.Create("world", $"a:{i % 4}", 1, $"{bulk}-{i}")))).Expect();

            return ledger.Name;
        });

        await Database.ExecuteAsync(uri, "analyze");
        var before = await RowsReadAsync(uri);
        await WithNodeAsync(uri, async node =>
        {
            var ledger = new TestLedger(node.Api, name);
            var middle = (await ledger.GetAsync($"transactions/{Transactions / 2}")).Data["timestamp"];
            var recent = (await ledger.GetAsync($"transactions/{Transactions - 10}")).Data["timestamp"];
            var account = $"query={FormanceCalls.Match("account", "a:1")}";
            string[] lists =
            [
                "transactions?expand=volumes", $"transactions?order=effective&pit={middle}",
                "transactions?sort=insertedAt:asc",
                "transactions?sort=updatedAt", "transactions?sort=revertedAt", $"transactions?{account}",
                $"transactions?{account}&order=effective&pit={middle}", "logs?sort=date", "transfers?state=Committed",
                "accounts/a:1/postings",
            ];

            foreach (var list in lists)
                (await ledger.GetAsync($"{list.Split('?')[0]}?cursor={(await ledger.GetAsync(list)).Next}")).Expect();

            (await ledger.GetAsync($"accounts/a:1?expand=volumes,effectiveVolumes&pit={middle}")).Expect();
            (await ledger.GetAsync("transfers/2-17")).Expect();
            (await ledger.PostAsync("transactions/77/metadata", new { k = "v" })).Expect();
            Assert.Single((await ledger.FilterAsync("transactions", FormanceCalls.Match("metadata[k]", "v"))).Rows);
            return (await ledger.CreateAsync("world", "a:1", 1, $"{recent}", key: "backdated")).Expect();
        });

        Assert.InRange(await RowsReadAsync(uri) - before, 100, Transactions / 8);
    }

    [Fact]
    public async Task A_plan_that_was_made_for_a_tiny_ledger_still_looks_up_each_position()
    {
        const int Accounts = 2_000;
        var uri = await Servers.NewDatabaseAsync();
        await WithNodeAsync(uri, async node =>
        {
            var ledger = await node.Api.NewLedgerAsync();
            await ledger.OpenAsync("ada", holding: 1);
            await Database.ExecuteAsync(uri, "alter table _default.account_positions set (autovacuum_enabled = off)");
            await Database.ExecuteAsync(uri, "vacuum analyze _default.account_positions");
            (await ledger.PayAsync("world", "ada", 1)).Expect(201);

            var openings = Enumerable.Range(0, Accounts).Select(i => BulkTests.Create("world", $"a:{i}", 1));
            (await ledger.PostAsync("_bulk", openings)).Expect();
            for (var i = 0; i < 10; i++)
                (await ledger.PayAsync("world", "ada", 1)).Expect(201);

            return ledger;
        });

        Assert.InRange(await RowsReadAsync(uri, "'account_positions'"), 20, Accounts / 2);
    }

    // A session reports what it has read when it ends.
    private static async Task<T> WithNodeAsync<T>(string uri, Func<Node, Task<T>> use)
    {
        T result;
        await using (var node = await Node.StartAsync(options => options with { IsWorker = false }, uri))
            result = await use(node);

        await Eventually(async () =>
            await Database.QueryAsync(
                uri,
                "select from pg_stat_activity where datname = current_database() and application_name = 'sagaledger'")
                    is []);

        return result;
    }

    private static async Task<long> RowsReadAsync(string uri, string tables = History)
    {
        var sum = $"select sum(seq_tup_read + idx_tup_fetch) from pg_stat_user_tables where relname in ({tables})";
        return long.Parse((await Database.QueryAsync(uri, sum))[0], provider: null);
    }
}
