using System.Text.Json;
using SagaLedger.WebConsole;
using static SagaLedger.Tests.Fixtures.BankFiles;
using ReconciliationReport = SagaLedger.Client.ReconciliationReport;

namespace SagaLedger.Tests.Reconciliation.Operations;

public class ReportingTests : BankTest
{
    [Fact]
    public async Task Open_items_explain_the_difference_and_what_came_before_the_first_statement_is_settled()
    {
        await Bank.BookAsync(-30, 5_000);
        await Bank.BookAsync(3, 700, "INV-1");
        await Bank.BookAsync(30, -400, "cheque");
        await Bank.BookAsync(32, 9);
        await Bank.UploadAsync(Mt940(5_000, 5_650, 1, 31, new(4, 700, "INV-1"), new(31, -50, "Fee")));

        var report = (await Bank.SendAsync("GET", "reconciliation")).Data;

        Assert.Equal((5_650, 5_300, -50, -400, 0), await Bank.FiguresAsync());
        Assert.Equal("2026-04-01T00:00:00Z", $"{report["to"]}");
        Assert.Equal("Fee", $"{Assert.Single(report["openAtBank"]!["items"]!.AsArray())!["text"]}");
        Assert.Equal("cheque", $"{Assert.Single(report["openInLedger"]!["items"]!.AsArray())!["reference"]}");
    }

    [Fact]
    public async Task A_match_across_the_end_is_open_on_its_earlier_side()
    {
        await Bank.BookAsync(-1, 100, "early");
        await Bank.BookAsync(12, 30, "late");
        await Bank.UploadAsync(Mt940(0, 130, 1, 31, new(2, 100, "early"), new(10, 30, "late")));

        Assert.Equal((0, 100, 0, 100, 0), await Bank.FiguresAsync(beforeDay: 2));
        Assert.Equal((130, 100, 30, 0, 0), await Bank.FiguresAsync(beforeDay: 12));
        Assert.Equal((130, 130, 0, 0, 0), await Bank.FiguresAsync(beforeDay: 13));
    }

    [Fact]
    public async Task A_transaction_is_marked_as_part_of_the_opening_balance()
    {
        var opening = await Bank.BookAsync(10, 5_000);
        await Bank.UploadAsync(Mt940(5_000, 5_000, 1, 31));
        Assert.Equal((5_000, 5_000, 0, 5_000, 5_000), await Bank.FiguresAsync());

        (await Bank.SendAsync("POST", "bank-matches", new { transactionIds = new[] { opening }, opening = true }))
            .Expect(201);

        Assert.Equal((5_000, 5_000, 0, 0, 0), await Bank.FiguresAsync());
        Assert.Equal((5_000, 0, 5_000, 0, 0), await Bank.FiguresAsync(beforeDay: 5));
    }

    [Fact]
    public async Task Without_a_balance_in_any_file_two_figures_are_null()
    {
        await Bank.BookAsync(5, 100);
        Assert.Equal((null, 100, 0, 100, null), await Bank.FiguresAsync());

        await Bank.UploadAsync(Csv(new Booked(5, 70)));

        Assert.Equal((null, 100, 70, 100, null), await Bank.FiguresAsync());
    }

    [Fact]
    public async Task A_missing_statement_and_one_that_does_not_add_up_are_unexplained()
    {
        await Bank.UploadAsync(Mt940(0, 107, 1, 10, new Booked(5, 100)));
        await Bank.UploadAsync(Mt940(1_107, 1_107, 21, 31));

        Assert.Equal([true, false], (await Bank.ListAsync("bank-statements")).Select(each => (bool)each!["addsUp"]!));
        Assert.Equal((107, 0, 100, 0, 7), await Bank.FiguresAsync(beforeDay: 15));
        Assert.Equal((1_107, 0, 100, 0, 1_007), await Bank.FiguresAsync());
    }

    [Fact]
    public async Task The_latest_statement_of_a_day_is_known_by_its_balances_whatever_the_order_of_uploads()
    {
        await Bank.UploadAsync(Mt940(200, new(5, 100, "Paid"), new(9, 1)));
        await Bank.UploadAsync(Mt940(100, new Booked(5, 100, "Paid")));
        await Bank.UploadAsync(Mt940(0, new Booked(5, 100, "Paid")));

        Assert.Equal((0, 0, 0, 0, 0), await Bank.FiguresAsync(beforeDay: 5));
        Assert.Equal((300, 0, 300, 0, 0), await Bank.FiguresAsync(beforeDay: 7));
        Assert.Equal((301, 0, 301, 0, 0), await Bank.FiguresAsync());
    }

    [Fact]
    public async Task Transactions_that_are_not_backdated_are_open_too_and_any_end_can_be_asked_for()
    {
        await Bank.UploadAsync(Mt940(0, 0, -9_000, -9_000));
        (await Ledger.PayAsync("bank", "world", 100)).Expect(201);

        var report = (await Bank.SendAsync("GET", "reconciliation?to=9999-12-31T23:59:59Z")).Data;

        Assert.Equal(100, (long)Assert.Single(report["openInLedger"]!["items"]!.AsArray())!["amount"]!);
        Assert.Equal((0, 0, 0, 0, 0), await Bank.FiguresAsync());
        Assert.True((bool)(await Bank.SendAsync("GET", "reconciliation?to=0001-01-01T00:00:01Z")).Data["reconciled"]!);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(31, 1)]
    [InlineData(31, 2)]
    public async Task A_corrected_statement_gives_the_balance_until_it_is_deleted(int lineDay, int firstDay)
    {
        await Bank.UploadAsync(Mt940(0, 500, 1, 31, new Booked(lineDay, 500)));
        await Bank.UploadAsync(Mt940(0, 550, firstDay, 31, new Booked(lineDay, 550)));

        Assert.Equal((550, 0, 1_050, 0, -500), await Bank.FiguresAsync());
        Assert.Equal(0, (await Bank.FiguresAsync(beforeDay: 1)).Bank);

        (await Bank.SendAsync("DELETE", $"bank-statements/{(await Bank.IdsAsync("bank-statements")).Max()}")).Expect();
        Assert.Equal(500, (await Bank.FiguresAsync()).Bank);
    }

    [Fact]
    public async Task A_later_file_that_has_less_of_its_first_and_last_days_corrects_nothing()
    {
        await Bank.UploadAsync(Mt940(0, [new(1, 1), new(1, 20), new(9, 300), new(9, 4_000)]));
        await Bank.UploadAsync(Mt940(1, new(1, 20), new(9, 300)));

        Assert.Equal((4_321, 0, 4_321, 0, 0), await Bank.FiguresAsync());
        Assert.Equal((21, 0, 21, 0, 0), await Bank.FiguresAsync(beforeDay: 5));
    }

    [Fact]
    public async Task A_report_says_what_it_has_no_evidence_for()
    {
        Assert.False((bool)(await Bank.SendAsync("GET", "reconciliation")).Data["reconciled"]!);
        await Bank.BookAsync(5, 100);
        await Bank.UploadAsync(Csv(new Booked(5, 100)));
        Assert.Equal("Nothing is open. No file gave a balance to compare.", await VerdictAsync(beforeDay: 6));

        await Bank.BookAsync(-9, 700);
        Assert.Contains("from before 2026-03-05 is taken as settled", await VerdictAsync(beforeDay: 6));

        await Bank.UploadAsync(Mt940(700, 800, 1, 31, new Booked(5, 100)));
        Assert.Equal("Reconciled: the bank and the ledger agree.", await VerdictAsync(beforeDay: 32));
        Assert.Equal(
            "Nothing is open or unexplained. The statements end on 2026-03-31, so later days are not checked.",
            await VerdictAsync(beforeDay: 33));
        Assert.Contains("The statements begin on 2026-03-01", await VerdictAsync(beforeDay: 0));

        async Task<string> VerdictAsync(int beforeDay)
        {
            var report = (await Bank.SendAsync("GET", $"reconciliation?to={Day(beforeDay)}")).Data;
            return BankWording.Verdict(report.Deserialize<ReconciliationReport>(JsonSerializerOptions.Web)!);
        }
    }
}
