using SagaLedger.Hosting.Accounts;

namespace SagaLedger.WebConsole;

/// <summary>A statement for people: in major units, with what came in beside what went out.</summary>
internal static class StatementCsv
{
    private const string Headings = "date,transaction,transfer id,reference,counterparties,asset,in,out,balance";

    public static async Task<IResult> DownloadAsync(Visit visit)
    {
        var position = new PositionKey(new(visit["address"] ?? ""), new(visit["asset"] ?? ""));
        if (await visit.Ledger.Accounts.GetAsync(position.Address.Text) is { Value: null })
            throw new MissingPageException($"There is no account {UserText.Quote(position.Address.Text)}.");

        var period = visit.Period;
        if (visit.Mistakes.Count > 0)
            throw new InvalidInputException(string.Join(' ', visit.Mistakes.Values));

        var lines = visit.Ledger.Statements.StreamAsync(position, period, visit.Http.RequestAborted);
        var rows = lines.Select(line => Cells(line, position));
        return Results.Stream(body => Csv.WriteAsync(body, Headings, rows), Csv.MediaType, Csv.FileNameOf(position));
    }

    private static CsvCell[] Cells(StatementLine line, PositionKey position) =>
    [
        Timestamps.Write(line.Transaction.Timestamp),
        $"{line.Transaction.Id}",
        Csv.Text(line.TransferId),
        Csv.Text(line.Reference),
        Csv.Text(string.Join(' ', line.CounterpartiesOf(position))),
        Csv.Text(position.Asset.Code),
        .. new[] { line.Moved.Input, line.Moved.Output, line.Balance }.Select(
            amount => Display.Number(amount, position.Asset, grouped: false)),
    ];
}
