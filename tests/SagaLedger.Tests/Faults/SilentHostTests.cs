using System.Diagnostics;

namespace SagaLedger.Tests.Faults;

public class SilentHostTests(ITestOutputHelper output)
{
    [Theory(Explicit = true)]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1_500, false)]
    public async Task Writes_resume_within_15_seconds_when_every_pooled_connection_is_dead(
        int idleMilliseconds, bool inMidCommit)
    {
        using var postgres = new OwnPostgres();
        using var proxy = new CuttingProxy(postgres.Cluster.SocketFolder);
        await using var node = await NodeProcess.StartAsync(
            "serve", "--postgres-uri", $"postgresql://sagaledger@{proxy.Endpoint}/postgres?sslmode=disable");
        var ledgers = await AtOnce(12, _ => node.Api.NewLedgerAsync());
        await AtOnce(12, n => ledgers[n].OpenAsync("ada", holding: 1));
        await AtOnce(
            120, n => n % 2 == 0 ? ledgers[n % 12].GetAsync("accounts") : ledgers[n % 12].PayAsync("world", "ada", 1));
        await Task.Delay(idleMilliseconds);

        proxy.Strand(inMidCommit);
        var clock = Stopwatch.StartNew();
        await Eventually(async () => (await ledgers[1].PayAsync("world", "ada", 1, id: "after")).Status == 201);

        output.WriteLine($"It wrote after {clock.Elapsed.TotalSeconds:F1} s");
        clock.AssertWithin(15);
    }
}
