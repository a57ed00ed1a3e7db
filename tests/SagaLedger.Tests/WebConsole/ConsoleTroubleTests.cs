using System.Net;
using SagaLedger.Server.Access;

namespace SagaLedger.Tests.WebConsole;

/// <summary>The console is needed most when something is wrong.</summary>
public class ConsoleTroubleTests
{
    private static readonly (string, string) AsBrowser = ("Accept", "text/html,application/xhtml+xml");

    [Fact]
    public async Task An_unreadable_hold_leaves_the_rest_of_recovery_and_verify_names_it_in_words()
    {
        await using var node = await Node.StartAsync();
        var ledger = await node.Api.NewLedgerAsync();
        await ledger.OpenAsync("ada");
        await ledger.HoldAsync("h", "world", "ada", 5);
        await Database.TamperAsync(node.PostgresUri, "update _default.holds set postings = '\"torn\"'");
        await Database.TamperAsync(node.PostgresUri, "update _default.ledger_heads set transaction_count = 7");
        using var staff = new Staff(ledger);

        var anyForm = await staff.AskAsync("freeze", "ada");
        Assert.Matches("Run verify.*No write is interrupted.*could not be read", await staff.ReadAsync("/recovery"));
        Assert.Contains("Its log says why", await staff.ReadAsync("/transfer?id=h"));
        await staff.SendAsync(anyForm, ("action", "verify"));

        await Eventually(async () => (await staff.ReadAsync("/recovery")).Contains("Not sound as of"));
        Assert.Contains("its count of transactions is 7, but the log gives 0", await staff.ReadAsync("/recovery"));
    }

    [Fact]
    public async Task A_page_that_is_opened_during_an_outage_asks_to_be_loaded_again()
    {
        using var postgres = new OwnPostgres();
        await using var node = await Node.StartAsync(postgresUri: postgres.Uri);
        var ledger = await node.Api.NewLedgerAsync();
        postgres.Cluster.Stop(immediately: true);

        var page = (await node.Api.GetAsync($"/_/console/ledgers/{ledger.Name}", AsBrowser)).Expect(503);

        Assert.Contains("Something is down", page.Text);
        Assert.Equal("3", page.Header("Refresh"));
    }

    [Fact]
    public async Task A_browser_is_told_in_words_of_an_ended_session_and_of_another_ledger_and_a_program_is_not()
    {
        await using var node = await Node.StartAsync(
            options => options with { Access = new() { Keys = ApiKey.ParseAll("mine:write ledger=own") } });
        var key = ("Authorization", "Bearer mine");

        var ended = await node.Api.PostAsync("/_/console/ledgers/own/actions", body: null, AsBrowser);
        var other = await node.Api.GetAsync("/_/console/ledgers/other", AsBrowser, key);

        Assert.Contains("your session has ended. Nothing was done.", ended.Expect(401).Text);
        Assert.Contains("<h1>Not allowed</h1>", other.Expect(403).Text);
        Assert.Equal("", (await node.Api.GetAsync("/v2/own/transfers", AsBrowser)).Expect(401).Text);
    }

    [Fact]
    public async Task The_first_steps_of_an_empty_console_work_as_they_are_written()
    {
        var uri = await Servers.NewDatabaseAsync();
        await using var server = await NodeProcess.StartAsync("serve", "--postgres-uri", uri);
        var page = (await server.Api.GetAsync("/_/console")).Text;
        var steps = page.Split("<pre tabindex=\"0\">").Skip(1)
            .Select(part => WebUtility.HtmlDecode(part.Split("</pre>")[0]));

        foreach (var step in steps)
            (await Child.RunAsync("bash", ["-ec", step], new() { ["POSTGRES_URI"] = uri })).Succeeded();

        Assert.Equal("Committed", await new TestLedger(server.Api, "main").StateAsync("first"));
        Assert.Equal("Held", await new TestLedger(server.Api, "demo").StateAsync("order-in-parcels"));
    }
}
