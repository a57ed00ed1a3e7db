using System.Text;
using Microsoft.Extensions.DependencyInjection;
using SagaLedger.Tests.WebConsole;

namespace SagaLedger.Tests.Server.Accounts;

/// <summary>In January ada gets 100.00. In February she pays 30.00 to "-shop", and bo gets 5.00 in savings.</summary>
public class TrialBalanceEndpointTests : LedgerTest
{
    private const string February = "from=2020-02-01&to=2020-03-01";

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await BookAsync("2020-01-31T23:59:59.999999Z", Leg("world", "users:ada:main", 10_000));
        await BookAsync("2020-03-01T00:00:00Z", Leg("world", "users:cy:main", 7));
        await BookAsync(
            "2020-02-01T00:00:00Z", Leg("users:ada:main", "-shop", 3_000), Leg("world", "users:bo:savings", 500));
    }

    [Fact]
    public async Task A_month_has_a_row_for_each_group_and_totals_that_balance()
    {
        var month = await Ledger.GetAsync($"trial-balance?{February}");
        var inside = await Ledger.GetAsync($"trial-balance?{February}&account=users::main&depth=2");

        AssertJson("""
            [{"account": "-shop", "asset": "USD/2", "opening": 0, "debits": 0, "credits": 3000, "closing": 3000},
             {"account": "users", "asset": "USD/2", "opening": 10000, "debits": 3000, "credits": 500, "closing": 7500},
             {"account": "world", "asset": "USD/2", "opening": -10000, "debits": 500, "credits": 0, "closing": -10500}]
            """, month.Rows);
        AssertJson(
            """[{"asset": "USD/2", "opening": 0, "debits": 3500, "credits": 3500, "closing": 0}]""",
            month.Json["totals"]);
        Assert.Equal(["users:ada"], inside.Rows.Column("account"));
        Assert.Equal(["7000"], inside.Json["totals"].Column("closing"));
        Assert.Empty((await (await Api.NewLedgerAsync()).GetAsync("trial-balance")).Rows);
    }

    [Fact]
    public async Task The_CSV_has_every_row_and_no_formula()
    {
        var csv = await Api.Http.GetByteArrayAsync($"/v2/{Ledger.Name}/trial-balance?{February}&format=csv&pageSize=1");

        Assert.Equal(
            "\uFEFFaccount,asset,opening,debits,credits,closing\r\n"
            + "\"'-shop\",\"USD/2\",0,0,3000,3000\r\n"
            + "\"users\",\"USD/2\",10000,3000,500,7500\r\n"
            + "\"world\",\"USD/2\",-10000,500,0,-10500\r\n",
            Encoding.UTF8.GetString(csv));
    }

    [Fact]
    public async Task What_cannot_be_done_as_asked_is_refused_by_name()
    {
        var cursor = (await Ledger.GetAsync("trial-balance?pageSize=1")).Next;
        var foreign = (await Ledger.GetAsync("accounts/world/statement?asset=USD/2&pageSize=1")).Next;
        (string Query, string Cause)[] mistakes =
        [
            ("depth=0", "depth"), ("depth=-1", "depth"), ("depth=two", "depth"), ("depth=1&depth=2", "depth"),
            ("asset=usd", "asset"), ("account=a b", "account"), ("from=2020-02-01&to=2020-01-01", "from"),
            ("to=yesterday", "to"), ("format=xml", "format"), ("pit=2020-01-01T00:00:00Z", "pit"),
            ("groupBy=2", "groupBy"), ($"cursor={cursor}&depth=2", "depth"), ($"cursor={foreign}", "cursor"),
        ];

        foreach (var (query, cause) in mistakes)
            (await Ledger.GetAsync($"trial-balance?{query}")).Invalid(cause);

        Assert.Equal(5, (await Ledger.GetAsync("trial-balance?depth=99999999999999999999")).Rows.Count);
        Assert.Empty((await Ledger.GetAsync("trial-balance?from=0001-01-01&to=0001-01-02")).Rows);
    }

    [Fact]
    public async Task An_embedded_ledger_gives_what_a_remote_one_does_over_several_pages()
    {
        var node = await Node.BesideApplicationsAsync();
        var ledger = await node.Api.NewLedgerAsync();
        var postings = Enumerable.Range(1, 600).Select(n => Leg("world", $"users:{n}", n));
        (await ledger.PostAsync("transactions", new { postings })).Expect();
        await using var remote =
            await Application.StartAsync(services => services.AddLedgerClient(node.Api.Address, ledger.Name));
        await using var embedded = await Application.EmbeddingAsync(ledger.Name, node.PostgresUri);
        var query = new Client.TrialBalanceQuery { Depth = 2, Asset = Usd, From = DateTimeOffset.UnixEpoch };
        var csv = await node.Api.Http.GetStringAsync($"/v2/{ledger.Name}/trial-balance?depth=2&format=csv");

        foreach (var books in new[] { remote.Ledger, embedded.Ledger })
        {
            var (totals, rows) = (await books.GetTrialBalanceAsync(query)).OrThrow();
            using var download = new StreamReader((await books.GetTrialBalanceCsvAsync(query)).OrThrow());

            Assert.Equal((180_300, 180_300), ((int)totals.Single().Debits, (int)totals.Single().Credits));
            Assert.Equal(
                csv.Replace("\"", "").Split("\r\n")[1..^1],
                await rows.Select(r => $"{r.Account},{r.Asset},{r.Opening},{r.Debits},{r.Credits},{r.Closing}")
                    .ToArrayAsync());
            Assert.Equal(csv, await download.ReadToEndAsync());
            Assert.Equal(2, await (await books.GetTrialBalanceAsync()).OrThrow().Rows.CountAsync());
            Assert.Equal("VALIDATION", (await books.GetTrialBalanceAsync(new() { Depth = 0 })).Refusal?.Code);
            Assert.Equal("VALIDATION", (await books.GetTrialBalanceCsvAsync(new() { Account = "a b" })).Refusal?.Code);
        }
    }

    [Fact]
    public async Task In_the_console_a_group_opens_to_its_accounts_and_an_account_to_its_statement()
    {
        using var staff = new Staff(Ledger);
        var page = "/trial-balance?from=2020-02-01&until=2020-02-29";

        Assert.Matches(
            "users:… USD/2 100.00 30.00 5.00 75.00 .* USD/2 0.00 35.00 35.00 0.00", await staff.ReadAsync(page));
        Assert.Contains("users:bo:… USD/2 0.00 0.00 5.00 5.00", await FollowAsync("users:…"));
        Assert.DoesNotContain("users:bo", await FollowAsync("users:ada:…"));
        var csv = await Api.GetAsync(await LinkAsync("Download CSV"));
        Assert.EndsWith("closing\r\n\"users:ada:main\",\"USD/2\",100.00,30.00,0.00,70.00\r\n", csv.Text);
        Assert.Contains("Opening balance 100.00 USD/2 , closing balance 70.00", await FollowAsync("users:ada:main"));

        page = "/trial-balance?account=users::savings";
        Assert.DoesNotContain("users:ada", await FollowAsync("users:…"));
        Assert.DoesNotContain("Totals", await staff.ReadAsync("/trial-balance?from=soon"));

        async Task<string> LinkAsync(string text)
        {
            var html = (await Api.GetAsync($"/_/console/ledgers/{Ledger.Name}{page}")).Expect(200).Text;
            return System.Net.WebUtility.HtmlDecode(html).Split($"\">{text}</a>")[0].Split("href=\"")[^1];
        }

        async Task<string> FollowAsync(string text) =>
            await staff.ReadAsync(page = (await LinkAsync(text)).Split(Ledger.Name)[1]);
    }

    private async Task BookAsync(string timestamp, params object[] postings) =>
        (await Ledger.PostAsync("transactions", new { timestamp, postings })).Expect();
}
