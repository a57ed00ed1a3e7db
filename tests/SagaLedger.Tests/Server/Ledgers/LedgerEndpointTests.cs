using SagaLedger.Hosting.Workers;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Server.Ledgers;

public class LedgerEndpointTests : LedgerTest
{
    private static readonly ScheduleOptions EverySecond = new()
    {
        BlockHasher = Schedule.Parse("* * * * * *"),
        BucketCleanUp = Schedule.Parse("@every 1s"),
        MaxBlockSize = 2,
        BucketRetention = TimeSpan.Zero,
    };

    [Fact]
    public async Task A_ledger_keeps_its_features_and_metadata_and_is_found_by_them()
    {
        var ledger = await Api.NewLedgerAsync(
            new { features = new { HASH_LOGS = "DISABLED" }, metadata = new { team = Ledger.Name, old = "x" } });
        (await ledger.SendAsync("PUT", "metadata", new { region = "eu" })).Expect(204);
        (await ledger.SendAsync("DELETE", "metadata/old")).Expect(204);

        var filter =
            $$"""{"$and": [{{FormanceCalls.Match("metadata[team]", Ledger.Name)}},"""
            + $$"""{{FormanceCalls.Match("features[HASH_LOGS]", "DISABLED")}}]}""";
        var found = Assert.Single((await Api.SendAsync("GET", "/v2", filter)).Rows)!;

        AssertJson($$"""{"team":"{{Ledger.Name}}","region":"eu"}""", found["metadata"]);
        Assert.Equal(
            (7, "ON"), (found["features"]!.AsObject().Count, found["features"]!["INDEX_ADDRESS_SEGMENTS"]!.ToString()));
        (await Api.PostAsync($"/v2/{ledger.Name}")).Refused(400, "LEDGER_ALREADY_EXISTS");
        (await Api.PostAsync("/v2/odd", new { features = new { HASH_LOGS = "MAYBE" } }))
            .Invalid("SYNC or ASYNC or DISABLED");
        (await Api.PostAsync("/v2/_info")).Invalid("reserved");
    }

    [Fact]
    public async Task A_bucket_never_takes_a_schema_that_is_not_ours()
    {
        await Database.ExecuteAsync(Node.PostgresUri, $"create schema {Ledger.Name} create table precious (id int)");

        foreach (var bucket in new[] { "public", "_system", "pg_temp", "information_schema", "a\"b", Ledger.Name })
            (await Api.PostAsync($"/v2/in{Ledger.Name}", new { bucket })).Invalid("");

        (await Api.SendAsync("DELETE", $"/v2/_/buckets/{Ledger.Name}")).Expect(204);
        Assert.Empty(await Database.QueryAsync(Node.PostgresUri, $"select from {Ledger.Name}.precious"));
    }

    [Fact]
    public async Task A_deleted_bucket_hides_its_ledgers_until_it_is_restored_or_purged()
    {
        await using var node = await Node.StartAsync(options => options with { IsWorker = false });
        var (gone, kept) = (await node.Api.NewLedgerAsync(new { bucket = "Old-1" }), await node.Api.NewLedgerAsync());
        await gone.CreateAsync("world", "a", 5);

        await node.Api.SendAsync("DELETE", "/v2/_/buckets/Old-1");
        (await gone.GetAsync("accounts")).Refused(404, "LEDGER_NOT_FOUND");
        (await node.Api.PostAsync($"/v2/{gone.Name}")).Refused(400, "LEDGER_ALREADY_EXISTS");
        Assert.Equal([kept.Name], (await node.Api.GetAsync("/v2")).Rows.Column("name"));
        Assert.NotNull((await node.Api.GetAsync("/v2?includeDeleted=true")).Rows[0]!["deletedAt"]);
        await node.Api.PostAsync("/v2/_/buckets/Old-1/restore");
        Assert.Equal(5, await gone.BalanceAsync("a"));

        await node.Api.SendAsync("DELETE", "/v2/_/buckets/Old-1");
        await using var worker = await Node.StartAsync(
            options => options with { Schedules = EverySecond }, node.PostgresUri);
        await Eventually(async () => (await node.Api.GetAsync("/v2?includeDeleted=true")).Rows.Count == 1);

        Assert.Empty(await Database.QueryAsync(node.PostgresUri, "select from pg_namespace where nspname = 'Old-1'"));
        Assert.Empty(
            (await (await node.Api.NewLedgerAsync(new { bucket = "Old-1" }, gone.Name)).GetAsync("accounts")).Rows);
    }

    [Fact]
    public async Task Ten_ledgers_made_at_once_by_two_nodes_without_a_superuser_each_start_their_own_chain()
    {
        var (uri, role) = (await Servers.NewDatabaseAsync(), $"plain_{Ledger.Name}");
        await Database.ExecuteAsync(
            uri,
            $"create role {role} login password 'pw'; grant create on database {uri.Split("dbname=")[1]} to {role}");
        var nodes = await AtOnce(2, _ => Node.StartAsync(postgresUri: $"{uri}&user={role}&password=pw"));
        await using var first = nodes[0];
        await using var second = nodes[1];

        await AtOnce(10, async i =>
        {
            var ledger = await nodes[i % 2].Api.NewLedgerAsync(new { bucket = "fresh" });
            Assert.Equal(1, (int)(await ledger.CreateAsync("world", "a", 1)).Data["id"]!);
            await first.AssertSoundAsync(ledger);
            return ledger;
        });
    }

    [Fact]
    public async Task An_ASYNC_ledger_is_hashed_in_chained_blocks_that_verify_checks()
    {
        await using var node = await Node.StartAsync(options => options with { Schedules = EverySecond });
        await using var rival = await Node.StartAsync(
            options => options with { Schedules = EverySecond }, node.PostgresUri);
        var ledger = await node.Api.NewLedgerAsync(new { features = new { HASH_LOGS = "ASYNC" } });
        await ledger.PostAsync(
            "_bulk", Enumerable.Range(1, 5).Select(amount => BulkTests.Create("world", "a", amount)));

        Task<List<string>> Blocks() =>
            Database.QueryAsync(node.PostgresUri, "select last_log_id from _default.log_blocks order by 1");
        await Eventually(async () => (await Blocks()).Contains("5"));

        Assert.Equal(["2", "4", "5"], await Blocks());
        Assert.All((await ledger.GetAsync("logs")).Rows.Column("hash"), hash => Assert.Equal("", hash));
        await node.AssertSoundAsync(ledger);
        await Database.TamperAsync(
            node.PostgresUri, "update log set key = 'forged', fingerprint = gen_random_uuid() where id = 3");
        Assert.StartsWith("block of logs 3 to 4", (await node.VerifyAsync(ledger)).Findings[0].ToString());
    }

    [Theory]
    [InlineData("HASH_LOGS", "DISABLED", "log where hash is not null")]
    [InlineData("TRANSACTION_METADATA_HISTORY", "DISABLED", "transaction_metadata where true")]
    [InlineData("INDEX_ADDRESS_SEGMENTS", "OFF", "accounts where segments is not null")]
    public async Task A_feature_that_is_off_stores_nothing_for_itself(string feature, string off, string rows)
    {
        foreach (var ledger in new[]
        {
            Ledger,
            await Api.NewLedgerAsync(new { features = new Dictionary<string, string> { [feature] = off } }),
        })
        {
            await ledger.CreateAsync("world", "a", 1);
            await ledger.PostAsync("transactions/1/metadata", new { k = "v" });

            var id = (await Node.StoredAsync(ledger)).Ledger.Id;
            Assert.Equal(ledger == Ledger, await Database.QueryAsync(
                Node.PostgresUri, $"select from _default.{rows} and ledger_id = {id}") is not []);
        }
    }
}
