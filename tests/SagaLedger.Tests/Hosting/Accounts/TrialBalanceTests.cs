using SagaLedger.Hosting.Accounts;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Tests.Hosting.Accounts;

public class TrialBalanceTests : LedgerTest
{
    private static readonly TrialBalanceTerms EveryAccount = new(default, Asset: null, Depth: 9, Accounts: null);

    [Theory]
    [InlineData(1, "ON")]
    [InlineData(2, "OFF")]
    public async Task Both_ways_of_summing_give_the_models_figures_for_a_past_moment(int seed, string history)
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
            foreach (var transactionsPerLookUp in new[] { 0.001, double.MaxValue })
            {
                queries.TransactionsPerLookUp = transactionsPerLookUp;
                var (forward, backward) = await PageThroughAsync(queries, terms, moment, random.Next(3, 12));
                Assert.Equal(lines, forward);
                Assert.Equal(lines, backward);
                Assert.Equal(totals, await queries.ListTotalsAsync(terms, moment, most: 10));
            }
        }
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

        // Downloads beyond the first few go on in small parts, and give the same rows.
        var reads = (await Node.OpenAsync(Ledger)).TrialBalances;
        var adas = EveryAccount with { Accounts = new("ada") };
        var stalled = await AtOnce(3, async _ => (await reads.OpenAsync(adas, default)).GetAsyncEnumerator());
        foreach (var download in stalled)
            Assert.True(await download.MoveNextAsync());

        var assets = await (await reads.OpenAsync(adas, default)).Select(line => line.Figures.Asset.Text).ToListAsync();
        await Task.WhenAll(stalled.Select(download => download.DisposeAsync().AsTask()));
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
        TrialBalanceQueries queries, TrialBalanceTerms terms, LedgerMoment moment, int size)
    {
        var page = await queries.ListAsync(terms, moment, new(size));
        var forward = page.Items.ToList();
        while (page.Next is not null)
            forward.AddRange((page = await queries.ListAsync(terms, moment, new(size, page.Next))).Items);

        var backward = page.Items.ToList();
        while (page.Previous is not null)
            backward.InsertRange(0, (page = await queries.ListAsync(terms, moment, new(size, page.Previous))).Items);

        return (forward, backward);
    }
}
