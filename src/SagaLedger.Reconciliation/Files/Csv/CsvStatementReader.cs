using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Reads a CSV export as one statement. A row with an amount is a line, a known summary, or a refusal.</summary>
internal sealed class CsvStatementReader(
    TableRow header, CsvColumns columns, CsvCells cells, StatementDrafts drafts, StatementAsset asset)
{
    private readonly Dictionary<string, Rows> accounts = [];
    private int fewestCells = header.Cells.Length;
    private BigInteger? statedOpening;
    private BigInteger? statedClosing;

    public static void Read(FileText text, StatementDrafts drafts, BankFileOptions options, StatementAsset asset)
    {
        var table = CsvTable.Find(text, options);
        var columns = new CsvColumns(table.Header, options);
        var cells = CsvCells.Survey(table, columns, options, asset);
        foreach (var column in columns.Money)
            cells.CheckCurrency(columns.CurrencyOf(column), table.Header.Line);

        var reader = new CsvStatementReader(table.Header, columns, cells, drafts, asset);
        foreach (var row in table.Rows())
            reader.Take(row);

        if (reader.accounts.Count == 0)
            throw FileFault.At(table.Header.Line, "no booked line follows the header");

        if (reader.accounts.Count > 1 && reader.accounts.TryGetValue("", out var unnamed))
            throw FileFault.At(unnamed.FirstLine, "the row names no account, but other rows do");

        foreach (var rows in reader.accounts.Values)
            reader.Finish(rows);
    }

    private void Take(TableRow row)
    {
        if (columns.IsPending(row))
            return;

        if (cells.Date(row) is not { } date)
        {
            TakeUndated(row);
            return;
        }

        CheckShape(row);
        CheckMeaning(row);
        var step = StepOf(row, date);
        drafts.Count(step.Line);
        StepsOf(row).Add(step);
    }

    private BalanceStep StepOf(TableRow row, DateOnly date)
    {
        var (amount, balance) = (cells.Amount(row), cells.Money(row, columns.Balance));
        if (amount is { } moved && !StatesBalance(row, moved, balance))
            return new(date, LineOf(row, date, moved), moved, balance);

        return (balance ?? amount) is { } stated && row.Cells.Any(cell => CsvWords.SummaryLabel(cell) != RowLabel.None)
            ? new(date, Line: null, Amount: 0, stated)
            : throw FileFault.At(row.Line, "the row has no amount");
    }

    /// <summary>Some banks write the opening or closing balance as a row, in the column of amounts.</summary>
    private bool StatesBalance(TableRow row, BigInteger amount, BigInteger? balance) =>
        (balance is null || amount == balance || amount.IsZero)
        && columns.Texts.Any(column => CsvWords.IsBalanceLabel(row[column]));

    private void TakeUndated(TableRow row)
    {
        var words = row.Cells.FirstOrDefault(cell => cell is [var first, ..] && char.IsLetter(first)) ?? "";
        var label = row[columns.Date] is [>= '0' and <= '9', ..] ? RowLabel.None : CsvWords.SummaryLabel(words);
        if (label is RowLabel.Opening)
            statedOpening ??= cells.Money(row, columns.Balance) ?? cells.Amount(row);
        else if (label is RowLabel.Closing)
            statedClosing = cells.Money(row, columns.Balance) ?? cells.Amount(row);
        else if (label is RowLabel.None && !IsRemark(row))
            throw FileFault.At(row.Line, $"{columns.Quote(row, columns.Date)} is not a date such as 2026-03-31");
    }

    /// <summary>Words with no amount, such as a footer. Digits at the start may be all that is left of a row.</summary>
    private bool IsRemark(TableRow row) =>
        !columns.Money.Any(column => row[column].Any(char.IsDigit))
        && !row.Cells.Any(cell => cell.AsSpan().ContainsAny('.', ',') && CsvNumber.Parse(cell) is not null)
        && !(row[columns.Date] is [>= '0' and <= '9', ..] date && date.Split(' ') is not [{ Length: <= 6 }, _, ..])
        && !(row.EndsAbruptly && row.Cells.Length > 1 && row.Cells.Length < fewestCells);

    private void CheckShape(TableRow row)
    {
        if (row.Cells.Skip(header.Cells.Length).Any(cell => cell.Length > 0))
            throw FileFault.At(row.Line, "the row has more cells than the header; a cell with a separator needs quotes");

        if (row.EndsAbruptly && row.Cells.Length < fewestCells)
            throw FileFault.CutShort(row.Line, "the last row has fewer cells than the others");

        fewestCells = Math.Min(fewestCells, row.Cells.Length);
    }

    private void CheckMeaning(TableRow row)
    {
        if (!row[columns.Currency].Any(char.IsDigit) || columns.RoleOf(columns.Currency!.Value) == ColumnRole.Currency)
            cells.CheckCurrency(row[columns.Currency], row.Line);

        foreach (var column in columns.Statuses)
        {
            if (row[column].Length > 0 && CsvWords.IsBooked(row[column]) is null)
            {
                throw FileFault.At(
                    row.Line,
                    $"the status {UserText.Quote(row[column])} is not known to mean booked or pending; "
                    + "if every row is booked, give statusColumn as none");
            }
        }

        foreach (var column in columns.Fees)
        {
            if (row[column].AsSpan().ContainsAnyInRange('1', '9'))
            {
                throw FileFault.At(
                    row.Line,
                    $"the amount may or may not include {columns.NameOf(column)}; "
                    + "give amountColumn as the column that has all that the bank booked");
            }
        }
    }

    private DraftLine LineOf(TableRow row, DateOnly date, BigInteger amount)
    {
        var words = new LineWords();
        foreach (var column in columns.References)
            words.AddReference(row[column]);

        foreach (var column in columns.Texts)
            words.AddText(row[column]);

        return words.ToLine(date, new(amount, asset.Scale, row.Line));
    }

    private List<BalanceStep> StepsOf(TableRow row)
    {
        var key = AccountChoice.Key(row[columns.Account]);
        if (!accounts.TryGetValue(key, out var rows))
        {
            accounts[key] = rows = new(row.Line, drafts.Start(row.Line), []);
            rows.Statement.Account = row[columns.Account];
        }

        return rows.Steps;
    }

    private void Finish(Rows rows)
    {
        var (statement, running) = (rows.Statement, RunningBalance.Of(rows.Steps));
        statement.Lines.AddRange(running.Steps.OrderBy(step => step.Date).Select(step => step.Line).OfType<DraftLine>());
        statement.LastDay = running.Steps.Max(step => step.Date);

        // A summary row does not say which account it is for.
        var (opening, closing) = accounts.Count == 1 ? (statedOpening, statedClosing) : (null, null);
        var openingDate = running.Steps[0] is { Line: null } stated ? stated.Date : (DateOnly?)null;
        if ((opening ?? running.Opening) is { } first)
            statement.Opening = new(new(first, asset.Scale, header.Line), openingDate);

        if ((closing ?? running.Closing) is { } last)
            statement.Closing = new(new(last, asset.Scale, header.Line), Date: null);

        drafts.All.Add(statement);
    }

    private sealed record Rows(int FirstLine, StatementDraft Statement, List<BalanceStep> Steps);
}
