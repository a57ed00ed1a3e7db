using SagaLedger.Postgres.Private;

namespace SagaLedger.Tests.Faults;

public class BackupTests
{
    [Fact]
    public async Task A_dump_and_a_base_backup_taken_under_load_each_restore_to_a_sound_ledger()
    {
        using var pair = await PostgresPair.StartAsync(isSynchronous: false);
        using var scratch = new Scratch();
        await using var sink = await Sink.StartAsync();
        await using var node = await StartAsync(pair.Primary.Uri, isWorker: true);
        var ledger = await node.Api.NewLedgerAsync();
        await AtOnce(PaymentLoad.Accounts, n => ledger.OpenAsync($"a:{n}", floor: PaymentLoad.Floor));
        await ledger.OpenAsync("guest", holding: 70);
        await ledger.HoldAsync("room", "guest", "a:0", 30);
        var exporter = await node.Api.PostAsync(
            "/v2/_/exporters", new { driver = "http", config = new { url = sink.Url } });
        (await ledger.PostAsync("pipelines", new { exporterID = exporter.Data["id"] })).Expect(201);
        var (load, file) = (new PaymentLoad([ledger], brokerUri: null), Path.Combine(scratch.Folder, "ledger.dump"));
        load.Start();
        const int delivered = 30;
        KeyValuePair<string, int>[] before;
        try
        {
            await Eventually(
                async () => (int?)(await ledger.GetAsync("followers")).Data[0]!["lastLogID"] > delivered);
            before = load.Answered.ToArray();

            await RunAsync("pg_dump", "--format=custom", "--file", file, pair.Primary.Uri);
            await pair.RebuildStandbyAsync();
            await pair.PromoteAsync();
        }
        finally
        {
            await load.StopAsync();
        }
        var restored = await Servers.NewDatabaseAsync();
        await RunAsync("pg_restore", "--no-owner", "--exit-on-error", "--dbname", restored, file);

        foreach (var uri in new[] { restored, pair.Primary.Uri })
        {
            await using var after = await StartAsync(uri, isWorker: false);
            var copy = ledger with { Api = after.Api };
            await after.AssertSoundAsync(copy);
            foreach (var (id, status) in before)
                Assert.Equal(status == 201 ? "Committed" : "Rejected", await copy.StateAsync(id));

            var follower = (await copy.GetAsync("followers")).Data[0]!;
            Assert.InRange((int)follower["lastLogID"]!, delivered, await LastLogIdAsync(uri));
            Assert.Equal((70, 40), await copy.BalancesAsync("guest"));
            (await copy.CaptureAsync("room", "night", 30, final: true)).Expect(200);
        }
    }

    private static async Task<int> LastLogIdAsync(string uri) =>
        int.Parse((await Database.QueryAsync(uri, "select max(id) from _default.log"))[0], provider: null);

    private static Task<Node> StartAsync(string uri, bool isWorker) => Node.StartAsync(
        options => options with { IsWorker = isWorker, Followers = new() { HasExporters = true } }, uri);

    private static async Task RunAsync(string program, params string[] arguments) =>
        (await Child.RunAsync(Path.Combine(PostgresBinaries.FindFolder(), program), arguments)).Succeeded();
}
