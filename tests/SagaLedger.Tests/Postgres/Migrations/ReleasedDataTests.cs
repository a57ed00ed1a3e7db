using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Postgres.Migrations;

/// <summary>Upgrades what the released build itself has written, while it still runs.</summary>
[Collection(nameof(RabbitMq.BrokerTest))]
public class ReleasedDataTests
{
    private const string Lean = """
        {"features": {"MOVES_HISTORY": "OFF", "HASH_LOGS": "DISABLED", "INDEX_TRANSACTION_ACCOUNTS": "OFF"}}
        """;

    private static readonly string[] Views =
        ["accounts", "account_history", "transactions", "journal", "postings", "balances"];

    [Fact]
    public async Task A_key_replays_though_its_request_says_what_the_release_ignored()
    {
        const string flag = "--experimental-numscript-interpreter";
        var uri = await Servers.NewDatabaseAsync();
        await using var old = await NodeProcess.StartReleasedAsync(format: 1, "serve", "--postgres-uri", uri, flag);
        var ledger = await old.Api.NewLedgerAsync();
        await PayAndRevertAsync(ledger);
        await old.Process.StopAsync();

        await using var upgraded = await NodeProcess.StartAsync("serve", "--postgres-uri", uri, flag);
        await PayAndRevertAsync(ledger with { Api = upgraded.Api });

        static async Task PayAndRevertAsync(TestLedger ledger)
        {
            var script = new { plain = "send [USD 5] (source = @world destination = @ada)" };
            var paid = await ledger.PostAsync("transactions", new { script }, ("Idempotency-Key", "pay"));
            var reverted = await ledger.PostAsync(
                "transactions/1/revert", new { reason = "duplicate" }, ("Idempotency-Key", "undo"));
            Assert.Equal((1, 2), ((int)paid.Expect().Data["id"]!, (int)reverted.Expect().Data["id"]!));
        }
    }

    [Fact]
    public async Task Every_read_is_the_same_afterwards_and_the_old_node_answers_503()
    {
        var (uri, broker) = (await Servers.NewDatabaseAsync(), await Servers.RabbitUriAsync());
        await using var old = await NodeProcess.StartReleasedAsync(
            format: 1, "serve", "--postgres-uri", uri, "--rabbitmq-uri", broker);
        await using var rabbit = await Rabbit.ConnectAsync(broker);
        await rabbit.Channel.QueuePurgeAsync("sagaledger.commands_error");
        TestLedger[] ledgers = [await old.Api.NewLedgerAsync(), await old.Api.NewLedgerAsync(Lean)];
        var events = await rabbit.ListenAsync($"{ledgers[0].Name}.transfer.committed");
        foreach (var ledger in ledgers)
            await WriteHistoryAsync(ledger);

        var role = $"analyst_{Guid.NewGuid():N}";
        await Database.ExecuteAsync(uri, $"""
            create role {role}; grant usage on schema _default to {role};
            grant select on _default.report_balances to {role};
            create view public.mine as select * from _default.report_journal
            """);
        await Eventually(async () => await Database.QueryAsync(
            uri, "select from _default.heads h join _default.event_cursors using (ledger_id, last_log_id)") is [_, _]);
        var (before, viewsBefore) = (await Task.WhenAll(ledgers.Select(ReadAsync)), await ReadViewsAsync(uri));
        var rowsBefore = await Database.QueryAsync(
            uri, $"set role {role}; select count(*) from _default.report_balances");

        Assert.Contains("copying the log", (await Child.CliAsync("migrate", "--postgres-uri", uri)).Succeeded().Errors);

        await AssertOnlyUnavailableAsync(ledgers[0], before[0]);
        await rabbit.SendAsync(
            new { ledger = ledgers[0].Name, id = "waits", movements = new[] { Leg("world", "p:0", 1) } });
        await Task.Delay(TimeSpan.FromSeconds(1));
        await old.Process.StopAsync();
        await using (var reader = await Node.StartAsync(options => options with { IsWorker = false }, uri))
        {
            foreach (var (ledger, reads) in ledgers.Zip(before))
                Assert.All(reads.Zip(await ReadAsync(ledger with { Api = reader.Api })), AssertKept);
        }

        Assert.Equal(viewsBefore, await ReadViewsAsync(uri));
        Assert.Equal(
            rowsBefore,
            await Database.QueryAsync(uri, $"set role {role}; select count(*) from _default.report_balances"));

        var published = events.Messages.Count;
        await using var node = await Node.StartAsync(options => options with { Broker = new(broker) }, uri);
        Assert.Equal("waits", (await events.WaitForAsync(published + 1))[published].Data["id"]!.ToString());
        Assert.Equal(0u, await rabbit.Channel.MessageCountAsync("sagaledger.commands_error"));
        foreach (var ledger in ledgers.Select(ledger => ledger with { Api = node.Api }))
        {
            await node.AssertSoundAsync(ledger);
            await EveryFeature.ExtendAsync(ledger);
            await WriteDatedAsync(ledger, seed: 2);
            await node.AssertSoundAsync(ledger);
        }
    }

    [Fact]
    public async Task What_the_release_stored_can_be_searched_captured_in_parts_and_refunded()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using (var old = await NodeProcess.StartReleasedAsync(format: 1, "serve", "--postgres-uri", uri))
        {
            await EveryFeature.WriteAsync(await old.Api.NewLedgerAsync(name: "shop"));
            var export = Repository.Read("tests/SagaLedger.Tests/Hosting/Operations/chart-defaults.jsonl");
            (await (await old.Api.NewLedgerAsync(name: "charted")).PostAsync("logs/import", export)).Expect();
        }

        await using var node = await Node.StartAsync(postgresUri: uri);
        var (shop, charted) = (new TestLedger(node.Api, "shop"), new TestLedger(node.Api, "charted"));

        Assert.Equal("60", (await shop.GetAsync("accounts/shop:1/balances")).Data[Usd]!["incoming"]!.ToString());
        Assert.Equal(
            ["refused", "voided", "captured", "open", "deposit"],
            (await shop.ListAllAsync("transfers?account=ada")).Column("id"));
        (await shop.AdjustAsync("open", "tip", 70)).Expect();
        AssertJson("[50]", (await shop.CaptureAsync("open", "1", 20)).Data["remainingAmounts"]);
        (await shop.RefundAsync("captured", "r1", 26)).Refused(422, "REFUND_EXCEEDS_TRANSFER");
        (await shop.RefundAsync("captured", "r2", 25)).Expect(201);
        (await shop.RefundAsync("backdated", "r3")).Refused(422, "REFUND_EXCEEDS_TRANSFER");
        Assert.True((await shop.PostAsync("transfers/captured/capture", new { amounts = new[] { 25 } })).IsReplay);

        (await charted.PostAsync("accounts/crew:b/metadata?schemaVersion=v1", "{}")).Expect();
        Assert.Equal("low", (await charted.GetAsync("accounts/crew:b")).Data["metadata"]!["rank"]!.ToString());
        await node.AssertSoundAsync(shop);
        await node.AssertSoundAsync(charted);
    }

    [Fact(Explicit = true)]
    public async Task An_upgrade_that_is_killed_changes_nothing_and_can_be_run_again()
    {
        var uri = await Servers.NewDatabaseAsync();
        await Database.ExecuteAsync(uri, Repository.Read("tests/SagaLedger.Tests/Postgres/Migrations/format-1.sql"));
        var before = await ReadViewsAsync(uri);

        // A reader holds it up at its last steps, when all has been copied.
        await using (var reader = await Database.ConnectAsync(uri))
        {
            await reader.QueryAsync("begin; select count(*) from _default.positions");
            await using var upgrade = Child.SagaLedger(["migrate", "--postgres-uri", uri]);
            await Eventually(async () => await reader.QueryAsync(
                "select from pg_locks where not granted and relation = '_default.positions'::regclass") is not []);
            await upgrade.KillAsync();
        }

        Assert.Equal(before, await ReadViewsAsync(uri));
        (await Child.CliAsync("migrate", "--postgres-uri", uri)).Succeeded();
        (await Child.CliAsync("verify", "--postgres-uri", uri)).Succeeded();
    }

    // Answers may gain members, and lose none.
    private static void AssertKept(((string Path, string Text) Before, (string, string Text) After) read)
    {
        var (before, after) = (read.Before.Text, read.After.Text);
        Assert.True(
            before == after
                || Keeps(JsonNode.Parse(before), JsonNode.Parse(after)), $"{read.Before.Path}:\n{before}\n{after}");

        static bool Keeps(JsonNode? old, JsonNode? now) => (old, now) switch
        {
            (JsonObject members, JsonObject kept) =>
                members.All(member => member.Key is "next" or "previous" || Keeps(member.Value, kept[member.Key])),
            (JsonArray items, JsonArray kept) => items.Count == kept.Count && items.Zip(kept, Keeps).All(same => same),
            _ => JsonNode.DeepEquals(old, now),
        };
    }

    private static async Task AssertOnlyUnavailableAsync(TestLedger old, (string Path, string Text)[] before)
    {
        foreach (var (path, text) in before.Where(read => read.Path != "export"))
        {
            var answer = await old.GetAsync(path);
            Assert.True(answer.Status == 503 || answer.Text == text, $"{path} gave {answer.Status}: {answer.Text}");
        }

        (await old.PayAsync("world", "p:0", 1)).Expect(503);
        (await old.Api.PostAsync("/v2/another")).Expect(503);
    }

    private static async Task WriteHistoryAsync(TestLedger ledger)
    {
        await EveryFeature.WriteAsync(ledger);
        await WriteDatedAsync(ledger, seed: 1);
    }

    private static async Task WriteDatedAsync(TestLedger ledger, int seed)
    {
        var random = new Random(seed);
        var elements = Enumerable.Range(0, 90).Select(_ => new
        {
            action = "CREATE_TRANSACTION",
            data = new
            {
                force = true,
                timestamp = random.Next(3) == 0 ? null : $"{random.Next(2, 4)}025-0{random.Next(1, 10)}-01T00:00:00Z",
                postings = new[] { Leg($"p:{random.Next(3)}", $"p:{random.Next(3)}", random.Next(20)) },
            },
        });
        (await ledger.PostAsync("_bulk", elements.ToList())).Expect(200);
    }

    private static async Task<(string Path, string Text)[]> ReadAsync(TestLedger ledger)
    {
        const string pit = "pit=2025-06-01T00:00:00Z";
        var own = $"query={FormanceCalls.Match("source", "p:1")}";
        string[] paths =
        [
            .. EveryFeature.Reads, "transactions?pageSize=100&expand=volumes,effectiveVolumes&order=effective",
            $"transactions?pageSize=100&{own}", $"transactions?pageSize=100&{own}&{pit}&order=effective",
            $"volumes?{pit}",
            $"accounts?expand=effectiveVolumes&{pit}", "accounts/p:1/postings?pageSize=100", "transfers/open", "stats",
        ];
        var reads = await Task.WhenAll(paths.Select(async path => (path, (await ledger.GetAsync(path)).Text)));
        return [.. reads, ("export", (await ledger.PostAsync("logs/export")).Text)];
    }

    // Views may gain columns at their ends, so this reads those of the release.
    private static async Task<List<string>> ReadViewsAsync(string uri) => await Database.QueryAsync(
        uri,
        string.Concat(Views.Select(view => $"""
            select (to_jsonb(r) - '{"{actor,reason,floors,assets}"}'::text[])::text from _default.report_{view} r order by 1;
            """)));
}
