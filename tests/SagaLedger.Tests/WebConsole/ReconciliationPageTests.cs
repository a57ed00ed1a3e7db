using System.Text;
using Microsoft.Playwright;
using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.WebConsole;

[Collection(nameof(Browser))]
public class ReconciliationPageTests : BankTest
{
    [Fact]
    public async Task A_file_is_uploaded_and_its_open_lines_are_matched_with_a_click_or_by_ticking()
    {
        const string markup = "<img src=x onerror=alert(1)>";
        var (first, second) =
            (await Bank.BookAsync(4, 4_900, id: "domain"), await Bank.BookAsync(5, 4_900, id: "mail"));
        var (part, rest) = (await Bank.BookAsync(9, 100), await Bank.BookAsync(9, 200));
        await using var browser =
            await Browser.OpenAsync(Api.Address, $"/_/console/ledgers/{Ledger.Name}/account?address=bank");
        await browser.FollowAsync("reconcile it with the bank");

        await UploadAsync("Date,Amount\n03/04/2026,1.00");
        await browser.SeesAsync("dateOrder", "Nothing was done", "no bank statement");
        await UploadAsync(Mt940(0, 10_100, 1, 31, new(5, 4_900, markup), new(5, 4_900, "Card"), new(9, 300, "Batch")));
        await browser.SeesAsync("3 added", markup, "101.00 USD/2", "the open items explain the difference");
        var lines = await Bank.IdsAsync("bank-lines");

        await browser.PressAsync($"Match line {lines[0]} with transaction {first}");
        await browser.SeesAsync("was made");
        await browser.InspectAsync("reconciliation");
        await browser.PressAsync("Match again");
        await browser.SeesAsync("matched again");
        await TickAsync($"line {lines[2]}", $"transaction {part}");
        await browser.SeesAsync("do not add up");
        await TickAsync($"line {lines[2]}", $"transaction {part}", $"transaction {rest}");
        await browser.SeesAsync("the bank and the ledger agree");

        var line = (await Bank.ListAsync("bank-lines"))[1]!;
        Assert.Equal(second, (long)line["transactionIds"]![0]!);
        await browser.PressAsync($"Unmatch {line["matchId"]}");
        await browser.SeesAsync("was removed", "Open at the bank (1)");

        await browser.Page.GetByText("Delete statement").ClickAsync();
        await browser.PressAsync("Delete it");
        await browser.SeesAsync("was deleted", "no bank statement");

        async Task UploadAsync(string file)
        {
            await browser.Page.Locator("[type=file]").SetInputFilesAsync(
                new FilePayload { Name = "march", MimeType = "text/plain", Buffer = Encoding.UTF8.GetBytes(file) });
            await browser.PressAsync("Upload");
        }

        async Task TickAsync(params string[] items)
        {
            foreach (var item in items)
                await browser.Page.GetByLabel($"Tick {item}", new() { Exact = true }).CheckAsync();
            await browser.PressAsync("Match the ticked items");
        }
    }

    [Fact]
    public async Task A_file_that_is_too_large_for_the_console_is_refused_before_it_is_sent()
    {
        using var patient =
            new Api(Api.Address, new SocketsHttpHandler { Expect100ContinueTimeout = Timeout.InfiniteTimeSpan });
        using var form = new MultipartFormDataContent { { new ByteArrayContent(new byte[32 << 20]), "file", "march" } };

        var answer = await patient.PostAsync(
            $"/_/console/ledgers/{Ledger.Name}/reconciliation", form, ("Expect", "100-continue"));

        Assert.Contains("at most 32 MiB", answer.Expect(413).Text);
    }

    [Fact]
    public async Task Every_open_line_can_be_reached_and_a_last_day_moves_the_figures()
    {
        await Bank.UploadAsync(
            Mt940(0, [.. Enumerable.Range(1, 27).Select(day => new Booked(day, 100, $"Day {day}."))]));
        using var staff = new Staff(Ledger);
        const string page = $"/reconciliation?address=bank&asset={Usd}";

        var (later, earlier) =
            (await staff.ReadAsync($"{page}&bank.after=25"), await staff.ReadAsync($"{page}&until={Day(2)}"));

        Assert.Matches(@"Open at the bank \(27\).*Day 26\..*Day 27\.", later);
        Assert.DoesNotContain("Day 25.", later);
        Assert.Contains("Bank balance 2.00 USD/2", earlier);
        Assert.Contains("does not exist", await staff.ReadAsync($"/reconciliation?address=nobody&asset={Usd}"));
    }
}
