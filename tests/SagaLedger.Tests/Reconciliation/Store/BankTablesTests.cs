using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Reconciliation.Store;

public class BankTablesTests
{
    [Fact]
    public async Task A_running_node_of_format_2_goes_on_writing_beside_them_and_purges_them_with_their_bucket()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var released = await NodeProcess.StartReleasedAsync(
            format: 2,
            [
                "serve", "--postgres-uri", uri, "--worker-bucket-cleanup-schedule", "* * * * * *",
                "--worker-bucket-cleanup-retention-period", "0s",
            ]);
        var old = await new TestBank(await released.Api.NewLedgerAsync(new { bucket = "old" })).OpenAsync();
        await using var node = await Node.StartAsync(options => options with { IsWorker = false }, uri);
        var bank = old with { Ledger = old.Ledger with { Api = node.Api } };
        await bank.UploadAsync(Csv(new Booked(5, 100)));
        await old.BookAsync(5, 100);
        Assert.Equal((null, 100, 0, 0, null), await bank.FiguresAsync(method: "POST"));
        const string tables = "select from pg_tables where schemaname = 'old' and tablename like 'bank%'";
        Assert.NotEmpty(await Database.QueryAsync(uri, tables));

        (await released.Api.SendAsync("DELETE", "/v2/_/buckets/old")).Expect();

        await Eventually(async () => await Database.QueryAsync(uri, tables) is []);
    }
}
