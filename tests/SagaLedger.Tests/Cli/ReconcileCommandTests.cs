using static SagaLedger.Tests.Fixtures.BankFiles;

namespace SagaLedger.Tests.Cli;

public sealed class ReconcileCommandTests : BankTest
{
    [Fact]
    public async Task It_exits_with_1_while_something_is_open_and_with_0_once_nothing_is()
    {
        using var scratch = new Scratch();
        await Bank.BookAsync(4, 100, "INV-1");

        // Alone, the first file's line would take the transaction by its amount.
        string[] files =
        [
            scratch.Write("1.sta", Mt940(0, new Booked(3, 100, "Cash\u001b[2J"))),
            scratch.Write("2.sta", Mt940(100, new Booked(4, 100, "INV-1"))),
        ];
        var rehearsed = await RunAsync([.. files, "--dry-run", "--json"]);
        Assert.Equal(2, (int)JsonNode.Parse(rehearsed.Output)!["upload"]!["added"]!);
        Assert.Empty(await Bank.ListAsync("bank-lines"));

        var open = await RunAsync(files);

        Assert.Equal((1, 1), (rehearsed.ExitCode, open.ExitCode));
        Assert.Matches(@"2 added, 0 repeated, 1 matched[^$]*2026-03-03 +line \d+ +1\.00 +Cash", open.Output);
        Assert.DoesNotContain('\u001b', open.Output);

        await Bank.BookAsync(3, 100);
        Assert.Contains("Reconciled", (await RunAsync()).Succeeded().Output);
    }

    [Fact]
    public async Task It_exits_with_3_and_stores_no_file_when_it_cannot_read_one()
    {
        using var scratch = new Scratch();
        var (good, doubtful) =
            (scratch.Write("a.csv", Csv(new Booked(3, 1))), scratch.Write("b.csv", "Date,Amount\n03/04/2026,1"));

        var (unread, missing) = (await RunAsync(good, doubtful), await RunAsync(good, "no-such-file"));

        Assert.Equal((3, 3), (unread.ExitCode, missing.ExitCode));
        Assert.Matches(@"b\.csv[^$]*--date-order", unread.Errors);
        Assert.Empty(await Bank.ListAsync("bank-lines"));
    }

    private Task<Finished> RunAsync(params string[] more) =>
        Child.CliAsync(["reconcile", Ledger.Name, "bank", .. more, "--asset", Usd, "--postgres-uri", Node.PostgresUri]);
}
