namespace SagaLedger.Tests.Engine.Writing;

/// <summary>Each limit is tried with the costliest input that it admits, in a process whose heap is 1 GB.</summary>
public sealed class WorkLimitTests : IAsyncLifetime
{
    private static readonly Dictionary<string, string> SmallHeap = new() { ["DOTNET_GCHeapHardLimit"] = "0x40000000" };

    private string database = null!;
    private NodeProcess node = null!;
    private TestLedger ledger = null!;

    public async ValueTask InitializeAsync()
    {
        database = await Servers.NewDatabaseAsync();
        node = await NodeProcess.StartAsync(
            bind => Child.SagaLedger(["serve", "--postgres-uri", database, "--bind", bind], SmallHeap));
        ledger = await node.Api.NewLedgerAsync();
    }

    public ValueTask DisposeAsync() => node.DisposeAsync();

    [Fact]
    public async Task Rewriting_wide_metadata_is_refused_at_once_if_atomic_and_otherwise_done_in_parts()
    {
        var accounts = Enumerable.Range(0, 10).Select(i => $"wide:{i}").ToList();
        var wide = Enumerable.Range(0, 1_000).ToDictionary(i => $"k{i}", _ => "");
        foreach (var account in accounts)
            (await ledger.PostAsync($"accounts/{account}/metadata", wide)).Expect();

        var elements = Enumerable.Range(0, 2_000).Select(i => new
        {
            action = "CREATE_TRANSACTION",
            data = new
            {
                postings = new[] { Leg("world", "a", 1) },
                accountMetadata = accounts.ToDictionary(account => account, _ => new { k0 = $"{i}" }),
            },
        });

        (await ledger.PostAsync("_bulk?atomic=true", elements)).Invalid("limit of 64 MiB of metadata");
        (await ledger.PostAsync("_bulk", elements.Take(260))).Expect(200);
        Assert.Equal(260, await ledger.BalanceAsync("a"));
    }

    [Fact(Explicit = true)]
    public async Task The_largest_atomic_bulk_commits_and_a_larger_one_is_refused()
    {
        // Every posting is to a new account, which adds an entry and a version.
        static object Bulk(int transactions, int postings) => Enumerable.Range(0, transactions).Select(i => new
        {
            action = "CREATE_TRANSACTION",
            data = new { postings = Enumerable.Range(0, postings).Select(j => Leg("world", $"a:{i}:{j}", 1, "U")) },
        });

        (await ledger.PostAsync("_bulk?atomic=true", Bulk(10_000, 45))).Invalid("limit of 100,000 movements");
        (await ledger.PostAsync("_bulk?atomic=true", Bulk(10_000, 10)))
            .Invalid("limit of 200,000 entries and versions");
        (await ledger.PostAsync("_bulk?atomic=true", Bulk(10_000, 9))).Expect(200);
        Assert.Equal(-90_000, await ledger.BalanceAsync("world", "U"));
    }

    [Fact(Explicit = true)]
    public async Task Small_edits_of_large_metadata_import_and_verify()
    {
        var large = Enumerable.Range(0, 10).ToDictionary(i => $"k{i}", _ => new string('x', 60_000));
        var lines = Enumerable.Range(0, 2_001).Select(id => Api.Serialize(new
        {
            id,
            type = "SET_METADATA",
            date = "2025-01-01T00:00:00Z",
            data = new
            {
                targetType = "ACCOUNT",
                targetId = "a",
                metadata = id == 0 ? large : new() { ["n"] = $"{id}" },
            },
        }));

        (await ledger.PostAsync("logs/import", string.Join('\n', lines))).Expect(204);

        await using var verify = Child.SagaLedger(["verify", "--postgres-uri", database], SmallHeap);
        Assert.Contains("sound (2,001 log entries", (await verify.WaitAsync()).Succeeded().Output);
    }
}
