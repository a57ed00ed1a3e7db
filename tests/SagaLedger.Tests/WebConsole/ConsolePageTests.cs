using SagaLedger.Server.Access;

namespace SagaLedger.Tests.WebConsole;

[Collection(nameof(Browser))]
public class ConsolePageTests
{
    [Fact]
    public async Task An_operator_finds_their_way_from_an_empty_server_through_the_demo()
    {
        await using var node = await Node.StartAsync();
        await using var browser = await Browser.OpenAsync(node.Api.Address, "/");
        await browser.SeesAsync("There are no ledgers yet", "curl");
        await browser.InspectAsync("empty");

        (await Child.CliAsync("demo", "--postgres-uri", node.PostgresUri)).Succeeded();
        await browser.Page.ReloadAsync();
        await browser.InspectAsync("ledgers");
        await browser.FollowAsync("demo");
        await browser.SeesAsync("Transfers a second", "Open holds", "Stuck sagas", "Event lag", "INSUFFICIENT_FUND");
        await browser.InspectAsync("overview");

        await browser.FollowAsync("Accounts");
        await browser.SeesAsync("buyers:1001");
        await browser.InspectAsync("accounts");
        await browser.FollowAsync("buyers:1003");
        await browser.SeesAsync("Room to its floor", "Balance over time", "Statement", "Live postings", "Opened as");
        await browser.InspectAsync("account");

        await browser.SearchAsync("INV-5806");
        await browser.SeesAsync("States it went through", "Finalizing", "platform:commission");
        await browser.InspectAsync("transfer");
        await browser.SearchAsync("order-in-parcels");
        await browser.SeesAsync("parcel-2", "Torn cover", "Net paid", "36.00 USD/2");
        await browser.InspectAsync("parcels");
        await browser.SearchAsync("nothing like this");
        await browser.SeesAsync("Nothing");
        await browser.InspectAsync("search");

        await browser.SearchAsync("bank:operating");
        await browser.FollowAsync("reconcile it with the bank");
        await browser.SeesAsync("Open at the bank (3)", "Account fee", "cheque-104", "explain the difference");

        await browser.FollowAsync("Recovery");
        await browser.PressAsync("Run verify");
        await browser.SeesAsync("Sound as of");
        await browser.InspectAsync("recovery");
        await browser.Page.GotoAsync("/_/console/ledgers/missing");
        await browser.InspectAsync("problem");
    }

    [Fact]
    public async Task The_overview_refreshes_and_one_box_finds_everything_with_text_left_as_text()
    {
        const string markup = "<script>document.title='run'</script>";
        var ledger = await Node.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        await using var browser = await Browser.OpenAsync(ledger.Api.Address, $"/_/console/ledgers/{ledger.Name}");

        var movements = new[] { Leg("world", "ada", 123_456) };
        await ledger.PostAsync(
            "transfers", new { id = "pay/1", reference = "inv-9", movements, metadata = new { note = markup } });
        await ledger.PayAsync("ada", "world", 999_999, id: "too-much");

        await browser.SeesAsync("1,234.56 USD");
        foreach (var (query, shown) in
            new[]
            {
                ("pay/1", markup),
                ("ada", "Ledger balance"),
                ("inv-9", markup),
                ("too-much", "INSUFFICIENT_FUND"),
                ("1", markup),
            })
        {
            await browser.SearchAsync(query);
            await browser.SeesAsync(shown);
        }

        Assert.DoesNotContain("run", await browser.Page.TitleAsync());
    }

    [Fact]
    public async Task A_statement_can_be_read_as_of_a_date_and_downloads_without_formulas()
    {
        var ledger = await Node.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        foreach (var (day, reference) in new[] { ("2025-01-01", "=1+1"), ("2025-03-01", "a,\"b\"") })
        {
            var movements = new[] { Leg("world", "ada", 1_050) };
            await ledger.PostAsync("transfers", new { id = day, timestamp = $"{day}T12:00:00Z", reference, movements });
        }

        await using var browser =
            await Browser.OpenAsync(ledger.Api.Address, $"/_/console/ledgers/{ledger.Name}/account?address=ada");
        var download = await browser.Page.RunAndWaitForDownloadAsync(() => browser.Page.GetByText("CSV").ClickAsync());
        await browser.Page.GetByLabel("As of").FillAsync("2025-02-01");
        await browser.PressAsync("Show");

        await browser.SeesAsync("did not exist yet at 2025-02-01", "dated back", "10.50 USD");
        Assert.DoesNotContain("21.00", await browser.Page.InnerTextAsync("main"));
        Assert.Equal(
            [
                "date,transaction,transfer id,reference,counterparties,asset,in,out,balance",
                """2025-01-01T12:00:00Z,1,"2025-01-01","'=1+1","world","USD",10.50,0.00,10.50""",
                """"2025-03-01T12:00:00Z,2,"2025-03-01","a,""b""","world","USD",10.50,0.00,21.00"""",
            ],
            await File.ReadAllLinesAsync(await download.PathAsync()));
    }

    [Fact]
    public async Task With_authentication_on_it_asks_for_a_key_and_a_read_only_one_sees_no_actions()
    {
        await using var node = await Node.StartAsync(
            options => options with { Access = new() { Keys = ApiKey.ParseAll("look:read,touch:write") } });
        node.Api.Http.DefaultRequestHeaders.Authorization = new("Bearer", "touch");
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        var account = $"/_/console/ledgers/{ledger.Name}/account?address=ada";
        await using var browser = await Browser.OpenAsync(node.Api.Address, account);

        await SignInAsync("wrong");
        await browser.SeesAsync("not accepted");
        await browser.InspectAsync("sign-in");
        await SignInAsync("look");
        await browser.SeesAsync("Read only", "Versions");
        Assert.DoesNotContain("Freeze", await browser.Page.InnerTextAsync("main"));

        await browser.PressAsync("Sign out");
        await browser.SeesAsync("API key or access token");
        await browser.Page.GotoAsync(account);
        await SignInAsync("touch");
        await browser.FollowAsync("Freeze");
        await browser.ConfirmAsync("Freeze");
        await browser.SeesAsync("FROZEN");

        async Task SignInAsync(string key)
        {
            await browser.Page.GetByLabel("API key").FillAsync(key);
            await browser.PressAsync("Sign in");
        }
    }

    [Fact]
    public async Task The_api_reference_needs_nothing_from_elsewhere()
    {
        await using var browser = await Browser.OpenAsync((await Node.SharedAsync()).Api.Address, "/_/docs");

        await browser.SeesAsync("Transfers", "Accounts");
    }
}
