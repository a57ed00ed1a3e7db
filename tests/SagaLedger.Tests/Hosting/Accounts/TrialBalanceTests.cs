using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Tests.Hosting.Accounts;

public class TrialBalanceTests : LedgerTest
{
    private static readonly TrialBalanceTerms EveryAccount = new(default, Asset: null, Depth: 9, Accounts: null);

    [Theory]
    [InlineData(1, "ON")]
    [InlineData(2, "OFF")]
    public async Task Each_way_of_summing_gives_the_models_figures_for_a_past_moment(int seed, string history)
    {
        var ledger = await Api.NewLedgerAsync(new { features = new { MOVES_HISTORY = history } });
        var random = new Random(seed);
        var (model, queries) = (new TrialBalanceModel(ledger, random), (await Node.StoredAsync(ledger)).TrialBalances);
        await model.WriteAsync(steps: 40);
        var moment = await queries.ReadMomentAsync();
        var cases = Enumerable.Range(0, 11).Select(_ => model.AnyTerms()).Append(EveryAccount)
            .Select(terms => (terms, model.LinesOf(terms), model.TotalsOf(terms))).ToList();
        await model.WriteAsync(steps: 15);

        foreach (var (terms, lines, totals) in cases)
        {
            foreach (var way in new[] { "look up", "sweep", "sweep into memory" })
            {
                queries.TransactionsPerLookUp = way == "look up" ? 0.001 : double.MaxValue;
                var swept = way == "sweep into memory" ? await queries.SweepAsync(terms, moment) : null;
                var size = random.Next(3, 15);
                var (forward, backward) =
                    await PageThroughAsync(edge => queries.ListAsync(terms, moment, new(size, edge), swept));

                Assert.True(swept is not null || way != "sweep into memory" || lines is []);
                Assert.Equal(lines, forward);
                Assert.Equal(lines, backward);
                Assert.Equal(totals, await queries.ListTotalsAsync(terms, moment, most: 10));
            }
        }
    }

    [Fact]
    public async Task Sums_too_large_to_sweep_into_memory_stay_exact()
    {
        var large = System.Numerics.BigInteger.Pow(10, 38);
        var body =
            $$"""{"postings": [{"source": "world", "destination": "ada", "asset": "ETH", "amount": {{large}}}]}""";
        await AtOnce(2, async _ => (await Ledger.PostAsync("transactions", body)).Expect());
        var queries = (await Node.StoredAsync(Ledger)).TrialBalances;

        Assert.Null(await queries.SweepAsync(EveryAccount, await queries.ReadMomentAsync()));
        Assert.Equal(
            [$"{2 * large}", $"{-2 * large}"], (await Ledger.GetAsync("trial-balance")).Rows.Column("closing"));
    }

    [Fact]
    public async Task All_pages_and_their_totals_show_one_moment_while_writes_go_on()
    {
        var (model, reads) = (new TrialBalanceModel(Ledger, new(3)), (await Node.OpenAsync(Ledger)).TrialBalances);
        await model.WriteAsync(steps: 20);
        var (lines, totals) = (model.LinesOf(EveryAccount), model.TotalsOf(EveryAccount));
        var download = await reads.OpenAsync(EveryAccount, CancellationToken.None);

        List<TrialBalanceLine> read = [];
        for (PageRequest? request = new(7); request is not null; await model.WriteAsync(steps: 3))
        {
            var part = await reads.GetAsync(EveryAccount, request);
            Assert.Equal(totals, part.Totals);
            read.AddRange(part.Lines.Items);
            request = part.Lines.Next is { } next ? new(7, next) : null;
        }

        Assert.Equal(lines, read);
        Assert.Equal(lines, await download.ToListAsync());
        Assert.NotEqual(totals, model.TotalsOf(EveryAccount));
        Assert.All(totals, total => Assert.Equal((total.Debits, Amount.Zero), (total.Credits, total.Closing)));
    }

    [Fact]
    public async Task A_periods_closing_is_the_next_ones_opening_and_agrees_with_statements_and_the_journal()
    {
        await new TrialBalanceModel(Ledger, new(4)).WriteAsync(steps: 30);

        var first = await Ledger.ListAllAsync("trial-balance?depth=9&from=2020-01-03&to=2020-01-06");
        var second = await Ledger.ListAllAsync("trial-balance?depth=9&from=2020-01-06");

        Assert.NotEmpty(Nonzero(first, "closing"));
        Assert.Equal(Nonzero(first, "closing"), Nonzero(second, "opening"));
        Assert.Equal(await JournalAsync("debit"), Nonzero(first, "debits"));
        Assert.Equal(await JournalAsync("credit"), Nonzero(first, "credits"));
        foreach (var row in first)
        {
            var statement = await Ledger.GetAsync(
                $"accounts/{row!["account"]}/statement?asset={row["asset"]}&from=2020-01-03&to=2020-01-06");
            Assert.Equal(
                $"{statement.Json["opening"]} {statement.Json["closing"]}", $"{row["opening"]} {row["closing"]}");
        }

        static List<string> Nonzero(JsonArray rows, string figure) =>
        [
            .. rows.Where(row => (long)row![figure]! != 0)
                .Select(row => $"{row!["account"]}|{row["asset"]}|{row[figure]}"),
        ];

        async Task<List<string>> JournalAsync(string direction) =>
        [
            .. await Database.QueryAsync(Node.PostgresUri, $"""
                select address, asset, sum(value) from _default.report_journal
                where ledger = '{Ledger.Name}' and direction = '{direction}'
                  and timestamp >= '2020-01-03Z' and timestamp < '2020-01-06Z'
                group by 1, 2 order by 1, 2
                """),
        ];
    }

    [Fact]
    public async Task Totals_too_long_for_a_cursor_are_summed_again_and_too_many_are_refused()
    {
        await FundAsync(0, 200);
        var first = await Ledger.GetAsync("trial-balance?pageSize=2");
        await FundAsync(200, TrialBalanceReads.MostAssets + 1 - 200);
        var second = await Ledger.GetAsync($"trial-balance?cursor={first.Next}");

        Assert.InRange(first.Next!.Length, 1, 300);
        Assert.Equal(200, first.Json["totals"]!.AsArray().Count);
        AssertJson(first.Json["totals"]!.ToJsonString(), second.Json["totals"]);
        (await Ledger.GetAsync("trial-balance")).Invalid("limit of 10,000 assets");
        Assert.Equal(2, (await Ledger.GetAsync("trial-balance?asset=A7")).Rows.Count);

        var csv = await Ledger.GetAsync("trial-balance?account=ada&format=csv");
        var assets = csv.Text.Split("\r\n")[1..^1].Select(line => line.Split('"')[3]);
        Assert.Equal(Enumerable.Range(0, 10_001).Select(n => $"A{n}").Order(StringComparer.Ordinal), assets);

        async Task FundAsync(int start, int count)
        {
            var postings = Enumerable.Range(start, count).Select(n => Leg("world", "ada", 1, $"A{n}"));
            (await Ledger.PostAsync("transactions", new { postings })).Expect();
        }
    }

    [Fact]
    public async Task A_cursor_is_refused_once_an_import_has_brought_an_earlier_transaction()
    {
        var ledger = await Api.NewLedgerAsync(new { features = new { HASH_LOGS = "DISABLED" } });
        await ImportAsync(log: 0, transaction: 5);
        var cursor = (await ledger.GetAsync("trial-balance?pageSize=1")).Next;

        await ImportAsync(log: 1, transaction: 6);
        Assert.Equal(["-1"], (await ledger.GetAsync($"trial-balance?cursor={cursor}")).Rows.Column("closing"));
        await ImportAsync(log: 2, transaction: 4);
        (await ledger.GetAsync($"trial-balance?cursor={cursor}")).Invalid("Read it again from its first page");

        async Task ImportAsync(int log, int transaction)
        {
            const string date = "2024-12-01T10:00:00Z";
            var postings = new[] { Leg("world", "ada", 1) };
            var data = new { transaction = new { id = transaction, timestamp = date, postings, metadata = new { } } };
            (await ledger.PostAsync("logs/import", new { id = log, type = "NEW_TRANSACTION", date, data })).Expect(204);
        }
    }

    private static async Task<(List<TrialBalanceLine> Forward, List<TrialBalanceLine> Backward)> PageThroughAsync(
        Func<PageEdge?, Task<Page<TrialBalanceLine>>> read)
    {
        var page = await read(null);
        var forward = page.Items.ToList();
        while (page.Next is not null)
            forward.AddRange((page = await read(page.Next)).Items);

        var backward = page.Items.ToList();
        while (page.Previous is not null)
            backward.InsertRange(0, (page = await read(page.Previous)).Items);

        return (forward, backward);
    }
}
