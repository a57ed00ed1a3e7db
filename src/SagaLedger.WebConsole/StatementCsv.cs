using System.Text;

namespace SagaLedger.WebConsole;

/// <summary>A statement as a spreadsheet reads it, oldest line first, and streamed page by page.</summary>
internal static class StatementCsv
{
    public static async Task<IResult> DownloadAsync(Visit visit)
    {
        var position = new PositionKey(new(visit["address"] ?? ""), new(visit["asset"] ?? ""));
        var (statements, asOf) = (visit.Ledger.Stored.Statements, visit.AsOf);
        if (await visit.Ledger.Stored.Accounts.FindAsync(position.Address) is null)
            throw new MissingPageException($"There is no account {UserText.Quote(position.Address.Text)}.");

        var name = string.Concat(
            $"{position.Address}-{position.Asset.Code}".Take(100).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-'));
        return Results.Stream(WriteAsync, "text/csv; charset=utf-8", $"{name}.csv");

        async Task WriteAsync(Stream body)
        {
            // The byte-order mark is what makes a spreadsheet read it as UTF-8.
            await using var csv = new StreamWriter(body, new UTF8Encoding(true), 64 << 10, leaveOpen: true)
            {
                NewLine = "\r\n",
            };
            await csv.WriteLineAsync("date,transaction,transfer id,reference,counterparties,asset,in,out,balance");
            for (PageRequest? request = new(1_000);
                request is not null && !visit.Http.RequestAborted.IsCancellationRequested;)
            {
                var page = await statements.ListAsync(position, new(To: asOf), request, newestFirst: false);
                foreach (var line in page.Items)
                    await csv.WriteLineAsync(string.Join(',', Cells(line, line.Transaction.Timestamp, position)));

                request = page.Next is null ? null : request with { From = page.Next };
            }
        }
    }

    public static IEnumerable<Address> Counterparties(StatementLine line, PositionKey position) =>
        line.Transaction.Movements
        .Where(movement => movement.Asset == position.Asset
            && (movement.Source == position.Address || movement.Destination == position.Address))
        .Select(movement => movement.Source == position.Address ? movement.Destination : movement.Source)
        .Distinct();

    private static string[] Cells(StatementLine line, DateTime date, PositionKey position) =>
    [
        Timestamps.Write(date),
        $"{line.Transaction.Id}",
        Text(line.TransferId),
        Text(line.Transaction.Reference),
        Text(string.Join(' ', Counterparties(line, position))),
        Text(position.Asset.Code),
        .. new[] { line.Moved.Input, line.Moved.Output, line.Balance }.Select(
            amount => Display.Number(amount, position.Asset, grouped: false)),
    ];

    // A leading apostrophe keeps a spreadsheet from running a user's text as a formula.
    private static string Text(string? text)
    {
        var isFormula = text is ['\t' or '\r' or '\n', ..]
            || text?.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];
        return string.IsNullOrEmpty(text)
            ? ""
            : $"\"{(isFormula ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
