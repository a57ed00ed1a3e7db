using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Client;
using SagaLedger.Hosting.Events;
using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Events;

public class EventFeedTests : LedgerTest
{
    [Fact]
    public async Task Pages_of_any_size_give_each_event_once_and_pass_over_entries_that_have_none()
    {
        await Ledger.OpenAsync("ada");
        for (var i = 0; i < 5; i++)
            (await Ledger.PayAsync("ada", "world", 1, $"refused-{i}")).Expect(422);

        var accountMetadata = new { bo = new { k = "v" }, cy = new { k = "v" } };
        object[] postings = [Leg("world", "bo", 1)];
        (await Ledger.PostAsync("transactions", new { postings, accountMetadata })).Expect();
        var whole = (await Ledger.GetAsync("events")).Data;

        List<string?> paged = [];
        for (var page = await Ledger.GetAsync("events?pageSize=1"); page.Data.AsArray().Count > 0;
            page = await Ledger.GetAsync($"events?pageSize=1&after={page.Json["next"]}"))
            paged.Add(Assert.Single(page.Data.Column("id")));

        Assert.Equal(
            ["account.changed", "transfer.committed", "account.changed", "account.changed"], whole.Column("type"));
        Assert.Equal(whole.Column("id"), paged);
    }

    [Theory]
    [InlineData("accounts/ada/metadata")]
    [InlineData("transactions/1/metadata")]
    [InlineData("transfers/held/adjust")]
    public async Task Small_changes_to_something_large_come_in_short_pages(string path)
    {
        var metadata = Enumerable.Range(0, 16).ToDictionary(key => $"k{key}", _ => new string('v', 64 << 10));
        object[] movements = [Leg("world", "ada", 1)];
        (await Ledger.PostAsync("transactions", new { postings = movements, metadata })).Expect();
        (await Ledger.PostAsync("accounts/ada/metadata", metadata)).Expect();
        (await Ledger.PostAsync("transfers", new { id = "held", movements, metadata, hold = new { } })).Expect();
        var start = (await Ledger.GetAsync("events")).Json["next"];
        for (var n = 1; n <= 20; n++)
        {
            object change = path.EndsWith("adjust", StringComparison.Ordinal)
                ? new { adjustmentId = $"{n}", amounts = new[] { n + 1 } }
                : new { n = $"{n}" };
            (await Ledger.PostAsync(path, change)).Expect();
        }

        List<string?> ids = [];
        for (var page = await Ledger.GetAsync($"events?after={start}"); page.Data.AsArray().Count > 0;
            page = await Ledger.GetAsync($"events?after={page.Json["next"]}"))
        {
            Assert.InRange(page.Text.Length, 1 << 20, 10 << 20);
            ids.AddRange(page.Data.Column("id"));
        }

        Assert.Equal((20, 20), (ids.Count, ids.Distinct().Count()));
    }

    [Fact]
    public async Task A_thousand_readers_wait_on_few_connections_and_hear_of_a_commit_on_another_node()
    {
        await using var other = await Node.StartAsync(
            options => options with { Database = options.Database with { MaxConnections = 8 }, IsWorker = false },
            Node.PostgresUri);
        var (feed, ledger) = (other.Services.GetRequiredService<EventFeed>(), await other.OpenAsync(Ledger));
        var waiting = AtOnce(1_000, _ => feed.ReadAsync(ledger, after: null, pageSize: 0, waitSeconds: 60, default));

        // Connections are handed out in order, so these reads end only if the readers before them hold none.
        for (var i = 0; i < 3; i++)
            Assert.Empty((await (Ledger with { Api = other.Api }).GetAsync("events")).Data.AsArray());

        Assert.False(waiting.IsCompleted);
        await Ledger.OpenAsync("ada");
        Assert.All(await waiting, answer => Assert.Single(answer.Value!.Events));
    }

    [Fact]
    public async Task A_wait_that_nothing_ends_gives_an_empty_page_and_the_same_place()
    {
        await Ledger.OpenAsync("ada");
        var next = (await Ledger.GetAsync("events")).Json["next"];

        AssertJson($$"""{"data": [], "next": "{{next}}"}""",
            (await Ledger.GetAsync($"events?after={next}&waitSeconds=1")).Json);
    }

    [Fact]
    public async Task A_place_in_lost_history_is_refused_even_when_its_log_id_is_used_again()
    {
        await using var restored = await Node.StartAsync();
        var twin = await restored.Api.NewLedgerAsync(name: Ledger.Name);
        await Ledger.OpenAsync("ada");
        var read = await Ledger.GetAsync("events");

        (await twin.GetAsync($"events?after={read.Json["next"]}")).Refused(409, "HISTORY_CHANGED");
        await twin.OpenAsync("ada", holding: 5);
        (await twin.GetAsync($"events?after={read.Json["next"]}")).Refused(409, "HISTORY_CHANGED");

        var client = new LedgerClient(restored.Api.Http, twin.Name);
        var refused = await Assert.ThrowsAsync<RefusedException>(async () =>
            await client.ReadEventsAsync($"{read.Data[0]!["id"]}").FirstAsync());
        Assert.Equal(RefusalKind.HistoryChanged, refused.Refusal.Kind);
    }

    [Fact]
    public async Task Imported_entries_have_no_events()
    {
        (await Ledger.CreateAsync("world", "ada", 5)).Expect();
        var copy = await Api.NewLedgerAsync();
        var start = (await copy.GetAsync("events")).Json["next"];
        (await copy.PostAsync("logs/import", (await Ledger.PostAsync("logs/export")).Text)).Expect();
        (await copy.CreateAsync("world", "ada", 5)).Expect();

        Assert.Equal(["2"], (await copy.GetAsync($"events?after={start}")).Data.Column("logId"));
    }

    [Theory]
    [InlineData("after=nonsense", "after")]
    [InlineData("after=other:1", "after")]
    [InlineData("cursor=abc", "cursor")]
    [InlineData("waitSeconds=61", "waitSeconds")]
    [InlineData("waitSeconds=-1", "waitSeconds")]
    public async Task What_the_feed_cannot_do_is_refused(string query, string name) =>
        (await Ledger.GetAsync($"events?{query}")).Invalid($"{name}: ");

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_client_resumes_after_an_id_and_follows_new_events(bool isInProcess)
    {
        await using var node = await Node.StartAsync();
        var ledger = await node.Api.NewLedgerAsync();
        var services = new ServiceCollection();
        services.AddSagaLedger(ledger.Name, options => options.PostgresUri = node.PostgresUri);
        await using var provider = services.BuildServiceProvider();
        var client = isInProcess
            ? provider.GetRequiredService<ILedger>()
            : new LedgerClient(node.Api.Http, ledger.Name);
        await ledger.OpenAsync("ada", holding: 5);

        var past = await client.ReadEventsAsync(follow: false).ToListAsync();
        var following = client.ReadEventsAsync(after: past[0].Id).Take(2).ToListAsync();
        (await ledger.HoldAsync("hold", "ada", "world", 1)).Expect();

        Assert.Equal(["account.changed", "transfer.committed"], past.Select(next => next.Type));
        Assert.Equal(["transfer.committed", "transfer.held"], (await following).Select(next => next.Type));
    }
}
