namespace SagaLedger.Tests.Server.Transfers;

public class SearchTests : ShopTest
{
    [Fact]
    public async Task Every_search_and_statement_agrees_with_a_plain_list()
    {
        await WriteHistoryAsync(new Random(7));
        var all = (await Ledger.ListAllAsync("transfers?pageSize=100")).Select(transfer => transfer!).ToList();

        foreach (var account in new[] { "", "ada", "bo" })
        {
            foreach (var state in new[] { "", "Committed", "Held", "Rejected", "Voided" })
            {
                foreach (
                    var (book, from, to) in new[]
                    {
                        ("", "2020-01-01", ""),
                        ("eu", "", ""),
                        ("default", "2020-02-01", "2020-03-01"),
                    })
                {
                    var found = await Ledger.ListAllAsync(
                        $"transfers?pageSize=4&account={account}&state={state}&book={book}&from={from}&to={to}");
                    var expected = all.Where(transfer =>
                        (account == "" || transfer["movements"]!.ToJsonString().Contains($"\"{account}\""))
                        && (state == "" || transfer["state"]!.ToString() == state)
                        && (book == "" || transfer["book"]!.ToString() == book)
                        && string.CompareOrdinal(TimeOf(transfer), from) >= 0
                        && (to == "" || string.CompareOrdinal(TimeOf(transfer), to) < 0));

                    Assert.Equal(
                        expected.Select(transfer => transfer["id"]!.ToString()).Order(), found.Column("id").Order());
                    var times = found.Select(transfer => DateTimeOffset.Parse(TimeOf(transfer!), provider: null))
                        .ToList();
                    Assert.Equal(times.OrderDescending(), times);
                }
            }
        }

        await AssertMonthsTileAsync();
    }

    [Fact]
    public async Task A_statement_leads_with_the_largest_leg_and_its_csv_keeps_text_as_text()
    {
        await Ledger.OpenAsync("fees");
        var movements = new[] { Leg("ada", "fees", 8), Leg("ada", "shop", 92) };
        (await Ledger.PostAsync("transfers", new { id = "=1+1", reference = "a,\"b\"", movements })).Expect();

        var line = (await Ledger.GetAsync("accounts/ada/statement?asset=USD/2")).Rows[1]!;
        var csv = await Ledger.GetAsync("accounts/ada/statement?asset=USD/2&format=csv");

        AssertJson("""["shop", "fees"]""", line["counterparties"]);
        Assert.EndsWith($"2,\"'=1+1\",{line["timestamp"]},\"a,\"\"b\"\"\",\"shop fees\",-100,900\r\n", csv.Text);
        (await Ledger.GetAsync("accounts/ada/statement")).Invalid("asset: is required");
        (await Ledger.GetAsync("accounts/ada/statement?asset=USD/2&from=2020-02-01&to=2020-01-01")).Invalid("from");
        (await Ledger.GetAsync("accounts/nobody/statement?asset=USD/2")).Refused(404, "NOT_FOUND");
    }

    [Fact]
    public async Task A_counterparty_is_another_account_that_something_moved_to_or_from()
    {
        object[] postings = [Leg("world", "z", 10), Leg("z", "z", 500), Leg("z", "y", 0), Leg("z", "w", 3)];
        (await Ledger.PostAsync("transactions?force=true", new { postings })).Expect();

        var line = (await Ledger.GetAsync("accounts/z/statement?asset=USD/2")).Rows[0]!;

        AssertJson("""["world", "w"]""", line["counterparties"]);
    }

    [Fact]
    public async Task A_past_balance_takes_a_bare_date_as_its_midnight()
    {
        var movements = new[] { Leg("world", "shop", 7) };
        (await Ledger.PostAsync("transfers", new { movements, timestamp = "2020-02-01T12:00:00Z" })).Expect();

        var balances = await Ledger.GetAsync("accounts/shop/balances?pit=2020-02-02");

        AssertJson("""{"USD/2": {"ledger": 7}}""", balances.Data);
    }

    [Fact]
    public async Task An_empty_metadata_filter_of_v1_still_narrows()
    {
        var postings = new[] { Leg("world", "shop", 1) };
        (await Ledger.PostAsync("transactions", new { postings, metadata = new { note = "" } })).Expect();

        Assert.Single((await Api.GetAsync($"/{Ledger.Name}/transactions?metadata[note]=")).Rows);
    }

    private static string TimeOf(JsonNode transfer) => (transfer["timestamp"] ?? transfer["createdAt"])!.ToString();

    private async Task AssertMonthsTileAsync()
    {
        var balance = 0L;
        foreach (var (from, to) in new[] { ("", "2020-02-01"), ("2020-02-01", "2020-03-01"), ("2020-03-01", "") })
        {
            var path = $"accounts/ada/statement?asset=USD/2&from={from}&to={to}&pageSize=3";
            var month = (await Ledger.GetAsync(path)).Json;
            Assert.Equal(balance, (long)month["opening"]!);
            foreach (var line in await Ledger.ListAllAsync(path))
                Assert.Equal(balance += (long)line!["amount"]!, (long)line["balance"]!);

            Assert.Equal(balance, (long)month["closing"]!);
            if (to == "2020-03-01")
                AssertJson(
                    $$$"""{"USD/2": {"ledger": {{{balance}}}}}""",
                    (await Ledger.GetAsync("accounts/ada/balances?pit=2020-02-29T00:00:00Z")).Data);
        }

        Assert.Equal(balance, await Ledger.BalanceAsync("ada"));
    }

    private async Task WriteHistoryAsync(Random random)
    {
        await Ledger.OpenAsync("bo", holding: 1_000);
        await Ledger.SendAsync("PUT", "books/eu");
        for (var i = 0; i < 80; i++)
        {
            var (id, isHold) = ($"t{i}", random.Next(2) == 0);
            await Ledger.PostAsync("transfers", new
            {
                id,
                movements = new[] { Leg(random.Next(2) == 0 ? "ada" : "bo", "shop", random.Next(6) == 0 ? 5_000 : 10) },
                timestamp = random.Next(4) is > 0 and var month ? $"2020-0{month}-01T00:00:00Z" : null,
                book = random.Next(4) == 0 ? "eu" : null,
                hold = isHold ? new { } : null,
            });

            if (random.Next(2) == 0 && isHold)
                await Ledger.CaptureAsync(id, "1", 3, final: random.Next(2) == 0);
            if (random.Next(3) == 0)
                await (isHold ? Ledger.PostAsync($"transfers/{id}/void") : Ledger.RefundAsync(id, $"r{i}", 1));
        }
    }
}
