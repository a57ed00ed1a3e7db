namespace SagaLedger.Tests.Postgres.Migrations;

/// <summary>A node of format 2 knows no limits, so it must not write where one has been set.</summary>
public class OldWriterLimitTests
{
    [Fact]
    public async Task Any_limit_shuts_out_a_running_node_of_format_2_for_good()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var released = await NodeProcess.StartReleasedAsync(
            format: 2, "serve", "--worker=false", "--postgres-uri", uri);
        var ledgers = await AtOnce(3, _ => released.Api.NewLedgerAsync());
        foreach (var old in ledgers)
            await old.OpenAsync("ada", holding: 100);
        await using var node = await Node.StartAsync(options => options with { IsWorker = false }, uri);
        var (shared, own, interrupted) = (Ours(0), Ours(1), Ours(2));
        var blocked = new { asset = Usd, window = "day", maxCount = 0 };

        (await shared.SendAsync("PUT", "limits/blocked", blocked)).Expect();
        (await shared.SendAsync("DELETE", "limits/blocked")).Expect();
        (await own.SendAsync("PATCH", "accounts/ada", new { limits = new { blocked } })).Expect();
        var change = new ChangeAccount(
            new("ada"), AccountAction.Update, new(Limits: [new("blocked", new(Usd), Window: Window.Day, MaxCount: 0)]));
        await (await node.StoreAsync(interrupted)).InterruptAsync([new(change), new(Payment("world", "ada", 1), "in")]);

        Assert.All(await AtOnce(3, i => ledgers[i].PayAsync("ada", "world", 1)), answer => answer.Expect(503));
        (await interrupted.PayAsync("ada", "world", 1)).Refused(422, "LIMIT_EXCEEDED");

        TestLedger Ours(int index) => ledgers[index] with { Api = node.Api };
    }
}
