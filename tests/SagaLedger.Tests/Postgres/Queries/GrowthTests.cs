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

    [Theory]
    [InlineData("select")]
    [InlineData("vacuum analyze")]
    public async Task Reads_that_were_planned_for_a_tiny_ledger_read_a_few_rows_once_it_has_grown(string upkeep)
    {
        const int Grown = 4_000;
        const string Early = "2020-01-01T00:00:00Z";
        var uri = await Servers.NewDatabaseAsync();
        var before = await WithNodeAsync(uri, async node =>
        {
            var ledger = await node.Api.NewLedgerAsync();
            foreach (var table in History.Replace("'", "", StringComparison.Ordinal).Split(", "))
                await Database.ExecuteAsync(uri, $"alter table _default.{table} set (autovacuum_enabled = off)");

            await GrowAsync(ledger, 12);
            await Database.ExecuteAsync(uri, upkeep);
            await ReadAsync(ledger);
            await WithNodeAsync(uri, other => GrowAsync(ledger with { Api = other.Api }, Grown), name: "other");
            var soFar = await RowsReadAsync(uri);
            await ReadAsync(ledger);
            return soFar;
        });

        Assert.InRange(await RowsReadAsync(uri) - before, 20, Grown / 8);

        static async Task<Answer> GrowAsync(TestLedger ledger, int transactions)
        {
            var bulk = Enumerable.Range(0, transactions).Select(i => new
            {
                action = "CREATE_TRANSACTION",
                data = new
                {
                    postings = new[] { Leg("world", $"a:{i % 2}", 1) },
                    timestamp = i % 3 == 0 ? Early : null,
                },
            });
            return (await ledger.PostAsync("_bulk", bulk)).Expect();
        }

        static async Task ReadAsync(TestLedger ledger)
        {
            var pit = $"pit={(await ledger.GetAsync("transactions/12")).Data["timestamp"]}";
            var list = $"transactions?pageSize=2&query={FormanceCalls.Match("account", "a:1")}";
            foreach (var first in new[] { list, $"{list}&order=effective", $"{list}&order=effective&{pit}" })
                (await ledger.GetAsync($"transactions?cursor={(await ledger.GetAsync(first)).Next}")).Expect();

            var account = await ledger.GetAsync($"accounts/a:1?expand=volumes,effectiveVolumes&{pit}");
            Assert.Equal(6, (int)account.Data["volumes"]!["USD/2"]!["input"]!);
        }
    }

    // A session reports what it has read when it ends.
    private static async Task<T> WithNodeAsync<T>(string uri, Func<Node, Task<T>> use, string name = "sagaledger")
    {
        T result;
        var named = $"{uri}{(uri.Contains('?') ? '&' : '?')}application_name={name}";
        await using (var node = await Node.StartAsync(options => options with { IsWorker = false }, named))
            result = await use(node);

        await Eventually(async () =>
            await Database.QueryAsync(
                uri,
                $"select from pg_stat_activity where datname = current_database() and application_name = '{name}'")
                    is []);

        return result;
    }

    private static async Task<long> RowsReadAsync(string uri, string tables = History)
    {
        var sum = $"select sum(seq_tup_read + idx_tup_fetch) from pg_stat_user_tables where relname in ({tables})";
        return long.Parse((await Database.QueryAsync(uri, sum))[0], provider: null);
    }
}
