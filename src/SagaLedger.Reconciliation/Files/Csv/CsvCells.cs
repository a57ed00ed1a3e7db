using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Reads dates and money from rows, once the file's conventions are settled.</summary>
internal sealed class CsvCells(
    CsvColumns columns, StatementAsset asset, DateOrder order, char decimalMark, SignRule signs)
{
    /// <summary>Looks at every dated row first, since the last may settle how to read them all.</summary>
    public static CsvCells Survey(CsvTable table, CsvColumns columns, BankFileOptions options, StatementAsset asset)
    {
        var dates = new DateOrderSurvey(options.DateOrder);
        var marks = new DecimalMarkSurvey(options.DecimalMark);
        var signs = new SignSurvey(columns, table.Header.Cells.Length, options);
        foreach (var row in table.Rows())
        {
            foreach (var column in columns.Money)
                marks.Note(row[column], row.Line);

            var cell = DateCell(row, columns);
            if (CsvDate.Parse(cell) is not { } date)
                continue;

            dates.Note(date, cell, row.Line);
            if (!columns.IsPending(row))
                signs.Note(row);
        }

        return new(columns, asset, dates.Settle(), marks.Settle(), signs.Settle());
    }

    /// <returns>Null if the cell does not look like a date.</returns>
    public DateOnly? Date(TableRow row)
    {
        var cell = DateCell(row, columns);
        return CsvDate.Parse(cell) is not { } date ? null : date.In(order) ?? throw FileFault.At(
            row.Line,
            $"{UserText.Quote(cell)} is not a date"
            + (date.Order is null ? $" when dateOrder is {order.ToString().ToLowerInvariant()}" : ""));
    }

    /// <returns>The amount with the bank's sign, or null if the row has none.</returns>
    public BigInteger? Amount(TableRow row)
    {
        if (columns.Amount is not null)
            return Money(row, columns.Amount) is { } amount ? Signed(amount, row) : null;

        var (debit, credit) = (Money(row, columns.Debit), Money(row, columns.Credit));
        if (debit is { IsZero: false } && credit is { IsZero: false })
            throw FileFault.At(row.Line, "the row has both a debit and a credit");

        return (debit ?? credit) is null ? null : (credit ?? 0) + (signs.DebitsAreSigned ? debit ?? 0 : -debit ?? 0);
    }

    /// <returns>Minor units, or null if the cell is empty.</returns>
    public BigInteger? Money(TableRow row, int? column)
    {
        var cell = row[column];
        if (CsvNumber.IsBlank(cell))
            return null;

        var number = CsvNumber.Parse(cell);
        var figure = number?.With(decimalMark, row.Line) ?? throw FileFault.At(
            row.Line,
            $"{columns.Quote(row, column!.Value)} is not an amount"
            + (number is null ? "" : $" when decimalMark is {(decimalMark == '.' ? "point" : "comma")}"));

        CheckCurrency(number!.Value.Currency, row.Line);
        return asset.MinorUnits(figure);
    }

    /// <summary>Whether every debit has a minus, which may then mean money out or money that came back.</summary>
    public bool DebitsAreSigned => signs.DebitsAreSigned;

    /// <returns>The row's fees as they are written, without those that are no amount of the asset.</returns>
    public BigInteger Fee(TableRow row) => columns.Fees
        .Select(column => CsvNumber.Parse(row[column])?.With(decimalMark, row.Line))
        .Aggregate(BigInteger.Zero, (sum, fee) => fee?.Decimals <= asset.Scale ? sum + asset.MinorUnits(fee.Value) : sum);

    public void CheckCurrency(string? written, int line)
    {
        if (!string.IsNullOrEmpty(written) && !CsvNumber.CanMean(written, asset.Currency))
            throw asset.OtherCurrency(written, line);
    }

    private static string DateCell(TableRow row, CsvColumns columns) =>
        row[columns.Date] is { Length: > 0 } booked ? booked : row[columns.ValueDate];

    private BigInteger Signed(BigInteger amount, TableRow row)
    {
        if (signs.Column is not { } column || amount.IsZero || (signs.MustAgree && row[column].Length == 0))
            return amount;

        var isDebit = CsvWords.IsDebit(row[column]) ?? throw FileFault.At(
            row.Line,
            $"{columns.Quote(row, column)} is no known mark of a debit or a credit, "
            + "such as D or C; give signColumn as another column, or as none if the amounts have their own signs");

        if (signs.MustAgree && isDebit != amount.Sign < 0)
        {
            throw FileFault.At(
                row.Line,
                $"the amount's sign contradicts {columns.NameOf(column)}; "
                + "give signColumn as that column if it decides, or as none if the sign does");
        }

        return isDebit ? -BigInteger.Abs(amount) : BigInteger.Abs(amount);
    }
}
