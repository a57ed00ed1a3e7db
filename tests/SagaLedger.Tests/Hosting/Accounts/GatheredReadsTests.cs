using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Tests.Hosting.Accounts;

public class GatheredReadsTests
{
    [Fact]
    public async Task A_read_never_joins_a_query_that_has_been_sent()
    {
        var (sent, finish) = (new TaskCompletionSource(), new TaskCompletionSource());
        List<string> queries = [];
        var reads = new GatheredReads<string>(async addresses =>
        {
            queries.Add(string.Join(' ', addresses));
            sent.TrySetResult();
            await finish.Task;
            return addresses.ToDictionary(address => address, _ => $"query {queries.Count}");
        });

        var first = reads.TryReadAsync(new("ada"));
        await sent.Task;
        var later = Task.WhenAll(reads.TryReadAsync(new("ada")), reads.TryReadAsync(new("bob")));
        finish.SetResult();

        Assert.Equal(("query 1", "query 2,query 2"), (await first, string.Join(',', await later)));
        Assert.Equal(["ada", "ada bob"], queries);
    }

    [Fact]
    public async Task After_a_fault_each_account_is_read_alone_and_an_outage_is_told_at_once()
    {
        Exception fault = new InvalidInputException("address", "cannot be stored");
        var reads = new GatheredReads<string>(_ => throw fault);

        Assert.Null(await reads.TryReadAsync(new("ada")));

        fault = new StoreUnavailableException("away");
        await Assert.ThrowsAsync<StoreUnavailableException>(() => reads.TryReadAsync(new("ada")));
    }

    [Fact]
    public async Task A_read_on_one_server_sees_the_write_that_another_has_just_answered()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var first = await Node.StartAsync(options => options, uri);
        await using var second = await Node.StartAsync(options => options, uri);
        var ledger = await first.Api.NewLedgerAsync();
        TestLedger[] servers = [ledger, ledger with { Api = second.Api }];

        await AtOnce(16, async client =>
        {
            await ledger.OpenAsync($"w:{client}");
            for (var paid = 1; paid <= 25; paid++)
            {
                var (writer, reader) = (servers[(client + paid) % 2], servers[(client + paid + 1) % 2]);
                (await writer.PayAsync("world", $"w:{client}", 1)).Expect(201);
                var account = reader.GetAsync($"accounts/w:{client}?expand=volumes");
                var statement = reader.GetAsync($"accounts/w:{client}/statement?asset={Usd}");

                Assert.Equal(paid, await reader.BalanceAsync($"w:{client}"));
                Assert.Equal(paid, (int)(await account).Data["volumes"]![Usd]!["balance"]!);
                Assert.Equal(paid, (int)(await statement).Json["closing"]!);
            }

            return client;
        });
    }

    [Fact]
    public async Task A_large_account_stays_out_of_the_shared_query_and_is_still_answered_in_full()
    {
        var node = await Node.SharedAsync();
        var ledger = await node.Api.NewLedgerAsync();
        var note = string.Concat(Enumerable.Range(0, 400).Select(_ => Guid.NewGuid()));
        await ledger.OpenAsync("small", holding: 1);
        await ledger.OpenAsync("assets");
        (await ledger.PostAsync("accounts", new { address = "notes", metadata = new { note } })).Expect(201);
        var movements = Enumerable.Range(0, 100).Select(i => Leg("world", "assets", 1, $"A{i}"));
        (await ledger.PostAsync("transfers", new { movements })).Expect(201);

        var stored = await node.StoredAsync(ledger);
        Address[] all = [new("small"), new("assets"), new("notes")];

        Assert.Equal([all[0]], (await stored.AccountSearch.FindSmallAsync(all)).Keys);
        Assert.Equal([all[0]], (await stored.Postings.ListShortBalancesAsync(all)).Keys);
        Assert.Equal(100, (await ledger.GetAsync("accounts/assets/balances")).Data.AsObject().Count);
        Assert.Equal(100, (await ledger.GetAsync("accounts/assets?expand=volumes")).Data["volumes"]!.AsObject().Count);
        Assert.Equal(note, (string?)(await ledger.GetAsync("accounts/notes")).Data["metadata"]!["note"]);
    }
}
