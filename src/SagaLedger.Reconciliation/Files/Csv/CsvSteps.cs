using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Reads what one dated row says by itself.</summary>
internal sealed class CsvSteps(CsvColumns columns, CsvCells cells, BankFileOptions options, StatementAsset asset)
{
    /// <returns>Null for a total of both debits and credits, which no payment has.</returns>
    public BalanceStep? Of(TableRow row, DateOnly date, bool isPending)
    {
        var summary = SummaryOf(row);
        var hasDebit = cells.Money(row, columns.Debit) is { IsZero: false };
        if (summary is { Label: RowLabel.Total } && hasDebit && cells.Money(row, columns.Credit) is { IsZero: false })
            return null;

        var (written, balance) = (cells.Amount(row), cells.Money(row, columns.Balance));
        if (written is not { } amount)
        {
            return balance is not null && row.Cells.Any(cell => CsvWords.SummaryLabel(cell) != RowLabel.None)
                ? new(row.Line, date, Line: null, Amount: 0, balance) { Summary = summary }
                : throw FileFault.At(row.Line, "the row has no amount");
        }

        return new(row.Line, date, LineOf(row, date, amount), amount, balance)
        {
            Summary = summary,
            IsPending = isPending,
            Fee = cells.Fee(row),
            IsSignedDebit = hasDebit && cells.DebitsAreSigned,
        };
    }

    private SummaryWords? SummaryOf(TableRow row)
    {
        foreach (var column in columns.Labels)
        {
            var words = row[column];
            if (CsvWords.SummaryLabel(words) is not RowLabel.None and var label)
                return new(label, words, IsPlain(row, label, words), IsVouchedFor(row));
        }

        return null;
    }

    // "Total" alone is also a firm, and "Balance" beside a name is what is left to pay.
    private bool IsPlain(TableRow row, RowLabel label, string words) => label == RowLabel.Total
        ? CsvWords.Fold(words) != "total" && columns.Texts.All(column => row[column] == words || row[column] == "")
        : CsvWords.IsBalanceLabel(words);

    private bool IsVouchedFor(TableRow row) =>
        CsvColumns.IsNone(options.StatusColumn) || columns.Statuses.Any(column => row[column].Length > 0);

    private DraftLine LineOf(TableRow row, DateOnly date, BigInteger amount)
    {
        var words = new LineWords();
        foreach (var column in columns.References)
            words.AddReference(row[column]);

        foreach (var column in columns.Texts)
            words.AddText(row[column]);

        foreach (var column in columns.Unnamed.Where(column => row[column].Any(char.IsLetter)))
            words.AddText(row[column]);

        // A reference is compared whole, so the words of a longer one are found only in the text.
        foreach (var column in columns.References)
        {
            var cell = row[column];
            if (cell.Any(char.IsWhiteSpace) && !columns.Texts.Contains(column) && !LineWords.IsPlaceholder(cell))
                words.AddText(cell);
        }

        return words.ToLine(date, new(amount, asset.Scale, row.Line));
    }
}
