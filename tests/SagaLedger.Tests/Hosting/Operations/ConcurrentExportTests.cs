using SagaLedger.Tests.Server.Formance;

namespace SagaLedger.Tests.Hosting.Operations;

/// <summary>
/// Formance commits concurrently, so in its exports only the log's ids are sure to rise. These are made so, imported,
/// and read beside a plain list of their transactions.
/// </summary>
public class ConcurrentExportTests : LedgerTest
{
    private static readonly string[] Accounts = ["world", "a", "b"];
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly List<Tx> model = [];
    private Random random = null!;

    [Fact]
    public async Task A_transaction_that_was_overtaken_counts_at_its_own_time()
    {
        (await Ledger.PostAsync("logs/import", Sample("overtaken-bulk"))).Expect(204);

        var account = (await Ledger.GetAsync("accounts/a?expand=volumes&pit=2025-06-01T00:00:00Z")).Data;
        Assert.Equal(101, (int)account["volumes"]!["USD"]!["balance"]!);
    }

    [Fact]
    public async Task A_revert_that_names_its_original_by_id_alone_is_imported_whole()
    {
        (await Ledger.PostAsync("logs/import", Sample("revert-from-2.1"))).Expect(204);

        Assert.Equal("2024-12-01T10:00:01Z", (await Ledger.GetAsync("transactions/0")).Data["revertedAt"]!.ToString());
        Assert.Equal("0", (await Ledger.GetAsync("logs")).Rows[0]!["data"]!["revertedTransaction"]!["id"]!.ToString());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Every_read_agrees_with_a_plain_model(int seed)
    {
        random = new(seed);
        (await Ledger.PostAsync("logs/import", string.Join('\n', Export()))).Expect(204);
        var moments = model.SelectMany(tx => new[] { tx.Timestamp, tx.InsertedAt, tx.Timestamp.AddMicroseconds(-1) })
            .ToList();

        for (var i = 0; i < 25; i++)
            await CheckVolumesAsync(moments[random.Next(moments.Count)], moments[random.Next(moments.Count)]);
        for (var i = 0; i < 4; i++)
            await CheckListsAsync(Accounts[i % 3], i == 0 ? moments.Max() : moments[random.Next(moments.Count)]);
    }

    private static string Sample(string name) =>
        Repository.Read($"tests/SagaLedger.Tests/Hosting/Operations/{name}.jsonl");

    private static long BalanceOf(string account, IEnumerable<Tx> counted) =>
        counted.Sum(tx => (tx.To == account ? tx.Amount : 0) - (tx.From == account ? tx.Amount : 0));

    // Ids cross, also between the blocks that ties are summed in. Dates tie, and lie from a microsecond to years apart.
    private IEnumerable<string> Export()
    {
        var ids = Enumerable.Range(0, 120).Select(i => (long)i * 37).OrderBy(id => id + random.Next(150));
        foreach (var (index, id) in ids.Index())
        {
            var date = Start.AddMilliseconds(index + random.Next(-3, 1));
            var (insertedAt, timestamp) = random.Next(3) == 0 ? (date, date) : (Near(date), Near(date));
            var tx = new Tx(
                id, Accounts[random.Next(3)], Accounts[random.Next(3)], random.Next(50), timestamp, insertedAt, date);
            model.Add(tx);
            var transaction = new
            {
                id,
                postings = new[] { Leg(tx.From, tx.To, tx.Amount) },
                timestamp = Timestamps.Write(timestamp),
                insertedAt = Timestamps.Write(insertedAt),
                metadata = new { },
            };
            yield return Api.Serialize(new
            {
                id = 2 * index,
                type = "NEW_TRANSACTION",
                date = Timestamps.Write(date),
                data = new { transaction, accountMetadata = new { } },
            });
        }
    }

    private DateTime Near(DateTime date) => random.Next(4) switch
    {
        0 => Start,
        1 => date.AddMilliseconds(-random.Next(4)),
        _ => date.AddMicroseconds(random.NextInt64(-1, 2) * random.NextInt64(1L << random.Next(1, 52))),
    };

    private async Task CheckVolumesAsync(DateTime from, DateTime to)
    {
        foreach (var byInsertion in new[] { false, true })
        {
            var counted =
                model.FindAll(tx => (byInsertion ? tx.InsertedAt : tx.Timestamp) is var at && at >= from && at <= to);
            var rows = await Ledger.ListAllAsync(
                $"volumes?startTime={Timestamps.Write(from)}&endTime={Timestamps.Write(to)}&insertionDate={byInsertion}");

            Assert.Equal(
                Accounts.Order().Where(a => counted.Exists(tx => tx.Names(a)))
                    .Select(a => $"{a} {BalanceOf(a, counted)}"),
                rows.Select(row => $"{row!["account"]} {row["balance"]}"));
        }
    }

    private async Task CheckListsAsync(string account, DateTime pit)
    {
        var visible = model.FindAll(tx => tx.Timestamp <= pit);
        (string Sort, Func<Tx, (DateTime, long)> Key)[] sorts =
        [
            ("id", tx => (default, tx.Id)), ("timestamp", tx => (tx.Timestamp, tx.Id)),
            ("insertedAt", tx => (tx.InsertedAt, tx.Id)),
        ];
        foreach (var ((sort, key), direction) in sorts.SelectMany(sort => new[] { (sort, "asc"), (sort, "desc") }))
        {
            var path = $"transactions?pageSize=17&pit={Timestamps.Write(pit)}&sort={sort}:{direction}";
            var expected = (direction == "asc" ? visible.OrderBy(key) : visible.OrderByDescending(key)).ToList();

            Assert.Equal(expected.Select(tx => $"{tx.Id}"), (await Ledger.ListAllAsync(path)).Column("id"));
            var own = await Ledger.ListAllAsync(
                $"{path}&expand=volumes,effectiveVolumes", FormanceCalls.Match("account", account));
            Assert.Equal(
                expected.Where(tx => tx.Names(account)).Select(tx => (
                    tx.Id,
                    BalanceOf(account, model.Take(model.IndexOf(tx) + 1)),
                    BalanceOf(
                        account,
                        model.Where(other => (other.Timestamp, other.Id).CompareTo((tx.Timestamp, tx.Id)) <= 0)))),
                own.Select(tx => (
                    (long)tx!["id"]!, tx.BalanceIn("postCommitVolumes", account), tx.BalanceIn(
                        "postCommitEffectiveVolumes", account))));
        }

        Assert.Equal(
            model.Index().Where(tx => tx.Item.Date <= pit).OrderBy(tx => (tx.Item.Date, tx.Index))
                .Select(tx => $"{2 * tx.Index}"),
            (await Ledger.ListAllAsync($"logs?sort=date:asc&pageSize=17&pit={Timestamps.Write(pit)}")).Column("id"));
    }

    private sealed record Tx(
        long Id, string From, string To, long Amount, DateTime Timestamp, DateTime InsertedAt, DateTime Date)
    {
        public bool Names(string account) => From == account || To == account;
    }
}
