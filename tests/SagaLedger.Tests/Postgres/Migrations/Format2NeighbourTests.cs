namespace SagaLedger.Tests.Postgres.Migrations;

/// <summary>The released build of format 2 writes first, and goes on running beside this one.</summary>
public class Format2NeighbourTests
{
    private static readonly object Pay = new { movements = new[] { Leg("world", "shop", 10) } };

    [Fact]
    public async Task Its_keys_still_replay_and_it_writes_until_a_ledger_has_what_it_would_miss()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var released = await NodeProcess.StartReleasedAsync(format: 2, "serve", "--postgres-uri", uri);
        var (old, untouched) = (await released.Api.NewLedgerAsync(), await released.Api.NewLedgerAsync());
        await old.OpenAsync("shop");
        await old.HoldAsync("h", "world", "shop", 100);
        var rounded =
            new { id = "p", movements = new[] { Leg("world", "shop", 1) }, timestamp = "2026-01-31T23:59:59.9999999Z" };
        (await old.PostAsync("transfers", rounded)).Expect(201);
        (await old.PostAsync("batches", new { commands = new[] { Pay } }, Key("b"))).Expect(200);
        (await old.PostAsync("transfers/h/capture", null, Key("ignored"))).Expect(200);

        await using var node = await Node.StartAsync(postgresUri: uri);
        var ledger = old with { Api = node.Api };

        Assert.Equal("2026-02-01T00:00:00Z", $"{(await ledger.PostAsync("transfers", rounded)).Data["timestamp"]}");
        (await ledger.PostAsync("transfers/h/capture", null, Key("any"))).Expect(200);
        (await ledger.PostAsync("batches", new { commands = new[] { Pay } }, Key("b"))).Expect(200);
        var shifted = new[] { new { type = "open", id = "o", address = "cy" }, Pay };
        (await ledger.PostAsync("batches", new { commands = shifted }, Key("b"))).Refused(422, "ID_REUSED");
        (await old.PayAsync("world", "shop", 1_000)).Expect(201);

        (await ledger.PostAsync("batches", new { commands = new[] { Pay } }, Key("new"))).Expect(200);
        (await old.PostAsync("batches", new { commands = shifted }, Key("new"))).Expect(503);
        await untouched.OpenAsync("shop", holding: 1);
        Assert.Equal(1_121, await ledger.BalanceAsync("shop"));
        await node.AssertSoundAsync(ledger);
    }

    [Fact]
    public async Task It_does_not_recover_a_turn_that_it_cannot_read_in_full()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var released = await NodeProcess.StartReleasedAsync(
            format: 2, "serve", "--worker=false", "--postgres-uri", uri);
        var old = await released.Api.NewLedgerAsync();
        await old.OpenAsync("shop");
        await old.HoldAsync("h", "world", "shop", 100);
        await using var node = await Node.StartAsync(options => options with { IsWorker = false }, uri);
        var ledger = old with { Api = node.Api };
        await (await node.StoreAsync(ledger)).InterruptAsync([new(new CaptureHold("h") { Key = "k" })]);

        (await old.PostAsync("sagas/recover")).Expect(503);

        (await ledger.PostAsync("transfers/h/capture", null, Key("other"))).Refused(409, "HOLD_SETTLED");
        Assert.Equal(100, await ledger.BalanceAsync("shop"));
    }

    private static (string, string) Key(string key) => ("Idempotency-Key", key);
}
