namespace SagaLedger.Hosting.Accounts;

/// <summary>A trial balance's rows as CSV. It has no row of totals, so a column's sum is its total.</summary>
internal static class TrialBalanceSheet
{
    public const string FileName = "trial-balance.csv";

    private const string Headings = "account,asset,opening,debits,credits,closing";

    /// <param name="number">Writes an amount. By default it is in minor units.</param>
    public static Task WriteAsync(
        Stream output, IAsyncEnumerable<TrialBalanceLine> lines, Func<Amount, Asset, string>? number = null) =>
        Csv.WriteAsync(output, Headings, lines.Select(line => Cells(line, number ?? MinorUnits)));

    public static Stream Open(IAsyncEnumerable<TrialBalanceLine> lines) =>
        Csv.Open(Headings, lines.Select(line => Cells(line, MinorUnits)));

    private static string MinorUnits(Amount amount, Asset asset) => amount.ToString();

    private static CsvCell[] Cells(TrialBalanceLine line, Func<Amount, Asset, string> number)
    {
        var (asset, opening, debits, credits) = line.Figures;
        return
        [
            Csv.Text(line.Account),
            Csv.Text(asset.Text),
            number(opening, asset),
            number(debits, asset),
            number(credits, asset),
            number(line.Figures.Closing, asset),
        ];
    }
}
