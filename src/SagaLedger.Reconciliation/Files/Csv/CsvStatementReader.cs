using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Reads a CSV export as one statement. A row with an amount is a line, a known summary, or a refusal.</summary>
internal sealed class CsvStatementReader(
    TableRow header, CsvColumns columns, CsvCells cells, StatementDrafts drafts, StatementAsset asset)
{
    private readonly Dictionary<string, Rows> _accounts = [];
    private int _fewestCells = header.Cells.Length;
    private BigInteger? _opening;
    private BigInteger? _closing;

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

        if (reader._accounts.Count == 0)
            throw FileFault.At(table.Header.Line, "no booked line follows the header");

        foreach (var rows in reader._accounts.Values)
            reader.Finish(rows);
    }

    private void Take(TableRow row)
    {
        if (columns.Statuses.Any(column => CsvWords.IsBooked(row[column]) == false) || CsvWords.IsBooked(row[columns.Date]) == false)
            return;

        if (cells.Date(row) is not { } date)
        {
            TakeUndated(row);
            return;
        }

        CheckShape(row);
        CheckMeaning(row);
        var (amount, balance) = (cells.Amount(row), cells.Money(row, columns.Balance));
        var isBalanceRow = columns.Texts.Any(column => CsvWords.BalanceLabel(row[column]) != RowLabel.None)
            && (balance is null || amount == balance || amount == 0);

        drafts.CountLine();
        if (amount is { } moved && !isBalanceRow)
            StepsOf(row).Add(new(date, LineOf(row, date, moved), moved, balance));
        else
            StepsOf(row).Add(new(date, Line: null, 0, balance ?? amount ?? throw FileFault.At(row.Line, "the row has no amount")));
    }

    private void TakeUndated(TableRow row)
    {
        var dateCell = row[columns.Date];
        var label = dateCell is [>= '0' and <= '9', ..]
            ? RowLabel.None
            : CsvWords.SummaryLabel(row.Cells.FirstOrDefault(cell => cell is [var first, ..] && char.IsLetter(first)) ?? "");

        if (label is RowLabel.Opening)
            _opening ??= cells.Money(row, columns.Balance) ?? cells.Amount(row);
        else if (label is RowLabel.Closing)
            _closing = cells.Money(row, columns.Balance) ?? cells.Amount(row);
        else if (label is RowLabel.None && !IsRemark(row))
            throw FileFault.At(row.Line, $"{UserText.Quote(dateCell)} in {columns.NameOf(columns.Date)} is not a date such as 2026-03-31");
    }

    /// <summary>Words with no amount, such as a footer. Digits at the start may be all that is left of a row.</summary>
    private bool IsRemark(TableRow row) =>
        !columns.Money.Any(column => row[column].Any(char.IsDigit))
        && !row.Cells.Any(cell => cell.AsSpan().ContainsAny('.', ',') && CsvNumber.Parse(cell) is not null)
        && !(row[columns.Date] is [>= '0' and <= '9', ..] date && date.Split(' ') is not [{ Length: <= 6 }, _, ..])
        && !(row.EndsAbruptly && row.Cells.Length > 1 && row.Cells.Length < _fewestCells);

    private void CheckShape(TableRow row)
    {
        if (row.Cells.Skip(header.Cells.Length).Any(cell => cell.Length > 0))
            throw FileFault.At(row.Line, "the row has more cells than the header; a cell with a separator needs quotes");

        if (row.EndsAbruptly && row.Cells.Length < _fewestCells)
            throw FileFault.CutShort(row.Line, "the last row has fewer cells than the others");

        _fewestCells = Math.Min(_fewestCells, row.Cells.Length);
    }

    private void CheckMeaning(TableRow row)
    {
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
        if (!_accounts.TryGetValue(key, out var rows))
        {
            _accounts[key] = rows = new(drafts.Start(row.Line), []);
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
        var (opening, closing) = _accounts.Count == 1 ? (_opening, _closing) : (null, null);
        var openingDate = running.Steps[0] is { Line: null } stated ? stated.Date : (DateOnly?)null;
        if ((opening ?? running.Opening) is { } first)
            statement.Opening = new(new(first, asset.Scale, header.Line), openingDate);

        if ((closing ?? running.Closing) is { } last)
            statement.Closing = new(new(last, asset.Scale, header.Line), Date: null);

        drafts.All.Add(statement);
    }

    private sealed record Rows(StatementDraft Statement, List<BalanceStep> Steps);
}
