using System.Numerics;
using SagaLedger.Hosting.Banks;
using SagaLedger.WebConsole;

namespace SagaLedger.Cli.Commands;

/// <summary>Prints a reconciliation for people, in major units.</summary>
internal sealed class ReconciliationPrinter(Asset asset)
{
    private const int MostShownCharacters = 80;

    public void Print(FilesOutcome outcome, bool isDryRun)
    {
        var (upload, report) = outcome;
        Console.WriteLine(
            $"Lines: {upload.Added.Grouped()} added, {upload.Repeated.Grouped()} repeated, "
            + $"{upload.Matched.Grouped()} matched.{(isDryRun ? " This is a dry run, so nothing was stored." : "")}");
        foreach (var statement in upload.Statements.Where(statement => statement.AddsUp is false))
        {
            Console.WriteLine(
                $"The statement from {BankWording.Day(statement.From)} does not add up: it opens with "
                + $"{Number(statement.Opening)}, its lines make {Number(statement.Sum)}, "
                + $"and it closes with {Number(statement.Closing)}.");
        }

        Console.WriteLine($"\n{BankWording.Moment(report.To)}, in {asset}:");
        PrintFigure("Bank balance", report.BankBalance);
        PrintFigure("Ledger balance", report.LedgerBalance);
        PrintFigure($"Open at the bank ({report.OpenAtBank.Count.Grouped()})", report.OpenAtBank.Amount);
        PrintFigure($"Open in the ledger ({report.OpenInLedger.Count.Grouped()})", report.OpenInLedger.Amount);
        PrintFigure("Unexplained", report.Unexplained);

        PrintItems("Open at the bank", report.OpenAtBank, line =>
            ($"line {line.Id}", line.Date, line.Amount, string.Join(' ', line.References.Append(line.Text))));
        PrintItems("Open in the ledger", report.OpenInLedger, each =>
            ($"transaction {each.TransactionId}", BankWording.DayOf(each), each.Amount, BankWording.NameOf(each)));
        Console.WriteLine($"\n{BankWording.Verdict(report)}");
    }

    private string Number(BigInteger? amount) => amount is { } units ? Display.Number(new(units), asset) : "unknown";

    private void PrintFigure(string name, BigInteger? amount) => Console.WriteLine($"  {name,-28} {Number(amount),16}");

    private void PrintItems<T>(
        string title,
        Client.OpenItems<T> open,
        Func<T, (string Name, DateOnly Day, BigInteger Amount, string Text)> describe)
    {
        if (open.Count == 0)
            return;

        Console.WriteLine($"\n{title}:");
        foreach (var (name, day, amount, text) in open.Items.Select(describe))
        {
            var shown = Terminal.Printable(BankWording.Shorten(text.Trim(), MostShownCharacters));
            Console.WriteLine($"  {BankWording.Day(day)}  {name,-16} {Number(amount),16}  {shown}".TrimEnd());
        }

        if (open.Count > open.Items.Count)
            Console.WriteLine($"  and {(open.Count - open.Items.Count).Grouped()} more");
    }
}
