using System.Diagnostics;

namespace SagaLedger.Tests.Faults;

/// <summary>One server, with a primary and a standby in its URI.</summary>
[Collection(nameof(FaultTests))]
public sealed class FailoverTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Writes_resume_soon_after_an_ended_session_or_a_promotion_and_nothing_lost_lends_its_identity()
    {
        using var pair = await PostgresPair.StartAsync(isSynchronous: false);
        var uri =
            $"postgresql://sagaledger@/postgres?host={string.Join(',', pair.Servers.Select(s => s.SocketFolder))}";
        var broker = await Servers.RabbitUriAsync();
        await using var node = await NodeProcess.StartAsync("serve", "--postgres-uri", uri, "--rabbitmq-uri", broker);
        await using var rabbit = await Rabbit.ConnectAsync(broker);
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        var events = await rabbit.ListenAsync($"{ledger.Name}.transfer.committed");

        await Database.ExecuteAsync(
            pair.Primary.Uri,
            "select pg_terminate_backend(pid) from pg_stat_activity where application_name = 'sagaledger'");
        await AssertWritesWithinAsync(ledger, seconds: 3, "after its sessions were ended");

        for (var round = 1; round <= FaultTests.Rounds; round++)
        {
            await Eventually(async () => await Database.QueryAsync(
                pair.Primary.Uri, "select from pg_stat_replication where replay_lsn = pg_current_wal_lsn()") is not []);
            pair.Standby.Stop();
            var lost = await node.Api.NewLedgerAsync();
            await lost.OpenAsync("ada", holding: 500);
            var lostId = await IdOfAsync(lost);
            (await ledger.PayAsync("world", "ada", 1_000, id: $"lost-{round}")).Expect(201);
            var lostEvent = await EventOfAsync(events, $"lost-{round}");

            pair.Primary.Stop(immediately: true);
            pair.Standby.Start();
            await pair.PromoteAsync();
            var next = await EventOfAsync(
                events, await AssertWritesWithinAsync(ledger, seconds: 3, "after a promotion"));

            Assert.Equal(lostEvent.Json["logId"]!.ToString(), next.Json["logId"]!.ToString());
            Assert.NotEqual(lostEvent.Properties.MessageId, next.Properties.MessageId);
            Assert.Equal(round + 1, await ledger.BalanceAsync("ada"));
            var fresh = await node.Api.NewLedgerAsync();
            Assert.True(await IdOfAsync(fresh) > lostId);
            (await fresh.PayAsync("ada", "world", 500)).Refused(422, "ACCOUNT_NOT_FOUND");
            await pair.RebuildStandbyAsync();
        }

        (await Child.CliAsync("verify", "--postgres-uri", pair.Primary.Uri)).Succeeded();
        output.WriteLine($"Survived {FaultTests.Rounds + 1} faults");
    }

    [Fact(Explicit = true)]
    public async Task Writes_resume_after_the_primarys_host_falls_silent_in_mid_commit()
    {
        using var pair = await PostgresPair.StartAsync(isSynchronous: true);
        await using var first = await RemoteHost.TryStartAsync(pair.Servers[0].SocketFolder);
        await using var second = await RemoteHost.TryStartAsync(pair.Servers[1].SocketFolder);
        Assert.SkipWhen(first is null || second is null, "It needs network namespaces, and so root on Linux.");
        RemoteHost[] hosts = [first, second];
        await using var node = await NodeProcess.StartAsync(
            "serve", "--postgres-uri", $"postgresql://sagaledger@{first.Endpoint},{second.Endpoint}/postgres");
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");

        var rounds = (FaultTests.Rounds + 3) / 4;
        for (var round = 1; round <= rounds; round++)
        {
            // With its standby away, a commit waits: for longer than any watch, and without being called a failure.
            pair.Standby.Stop();
            var waiting = ledger.PayAsync("world", "ada", 1_000, id: $"waiting-{round}");
            await Task.Delay(TimeSpan.FromSeconds(round == 1 ? 13 : 1));
            Assert.False(waiting.IsCompleted);

            var silent = hosts[pair.PrimaryIndex];
            await silent.FallSilentAsync();
            var clock = Stopwatch.StartNew();
            pair.Primary.Stop(immediately: true);
            pair.Standby.Start();
            await pair.PromoteAsync();
            await AssertWritesWithinAsync(ledger, seconds: 30, "after the primary fell silent", clock);

            Assert.Contains((await waiting).Status, new[] { 201, 503 });
            (await ledger.PayAsync("world", "ada", 1_000, id: $"waiting-{round}")).Expect(201);
            Assert.Equal(1_001 * round, await ledger.BalanceAsync("ada"));
            await pair.RebuildStandbyAsync();
            await silent.ComeBackAsync();
        }

        output.WriteLine($"Survived {rounds} faults");
    }

    private static async Task<int> IdOfAsync(TestLedger ledger) =>
        (int)(await ledger.Api.GetAsync($"/v2/{ledger.Name}")).Data["id"]!;

    private static async Task<Received> EventOfAsync(Inbox events, string id)
    {
        await Eventually(() => Task.FromResult(events.Messages.Any(IsIt)));
        return events.Messages.First(IsIt);

        bool IsIt(Received message) => message.Data["id"]!.ToString() == id;
    }

    /// <returns>The id of the transfer that it made.</returns>
    private async Task<string> AssertWritesWithinAsync(
        TestLedger ledger, int seconds, string when, Stopwatch? clock = null)
    {
        var id = $"{Guid.NewGuid()}";
        clock ??= Stopwatch.StartNew();
        await Eventually(async () => (await ledger.PayAsync("world", "ada", 1, id)).Status == 201);
        output.WriteLine($"It wrote {clock.Elapsed.TotalSeconds:F2} s {when}");
        clock.AssertWithin(seconds);
        return id;
    }
}
