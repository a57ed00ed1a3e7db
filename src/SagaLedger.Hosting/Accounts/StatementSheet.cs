using System.Globalization;

namespace SagaLedger.Hosting.Accounts;

/// <summary>A statement's lines as CSV, for programs: amounts are minor units.</summary>
internal static class StatementSheet
{
    private const string Headings = "transactionId,transferId,timestamp,reference,counterparties,amount,balance";

    public static Task WriteAsync(Stream output, IAsyncEnumerable<Client.StatementLine> lines) =>
        Csv.WriteAsync(output, Headings, lines.Select(Cells));

    public static Stream Open(IAsyncEnumerable<Client.StatementLine> lines) => Csv.Open(Headings, lines.Select(Cells));

    private static CsvCell[] Cells(Client.StatementLine line) =>
    [
        line.TransactionId.ToString(CultureInfo.InvariantCulture),
        Csv.Text(line.TransferId),
        Timestamps.Write(line.Timestamp.UtcDateTime),
        Csv.Text(line.Reference),
        Csv.Text(string.Join(' ', line.Counterparties)),
        line.Amount.ToString(CultureInfo.InvariantCulture),
        line.Balance.ToString(CultureInfo.InvariantCulture),
    ];
}
