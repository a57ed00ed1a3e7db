using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Reads a CSV export as one statement. A row with an amount is a line, a known summary, or a refusal.</summary>
internal sealed class CsvStatementReader(
    TableRow header,
    CsvColumns columns,
    CsvCells cells,
    StatementDrafts drafts,
    BankFileOptions options,
    StatementAsset asset)
{
    private readonly RowShapes shapes = new(header, columns, options);
    private readonly CsvSteps steps = new(columns, cells, options, asset);
    private readonly Dictionary<string, Rows> accounts = [];
    private readonly List<(RowLabel Label, int FileLine, BigInteger Amount)> undatedBalances = [];
    private readonly string? askedAccount =
        options.BankAccount is { } asked ? AccountChoice.Key(LineWords.Clean(asked)) : null;

    public static void Read(FileText text, StatementDrafts drafts, BankFileOptions options, StatementAsset asset)
    {
        var table = CsvTable.Find(text, options);
        var columns = new CsvColumns(table, options);
        var cells = CsvCells.Survey(table, columns, options, asset);
        foreach (var column in columns.Money)
            cells.CheckCurrency(columns.CurrencyOf(column), table.Header.Line);

        var reader = new CsvStatementReader(table.Header, columns, cells, drafts, options, asset);
        foreach (var row in table.Rows())
            reader.Take(row);

        reader.Finish();
    }

    private void Take(TableRow row)
    {
        // Whether a pending row with a balance has moved that balance shows only among the other rows.
        var isPending = columns.IsPending(row);
        if (isPending && !(HasNumber(row, columns.Balance) && columns.Money.Count(c => HasNumber(row, c)) > 1))
            return;

        if (cells.Date(row) is not { } date)
        {
            if (!isPending)
                TakeUndated(row);

            return;
        }

        shapes.CheckDated(row);
        var key = AccountChoice.Key(row[columns.Account]);
        var rows = RowsOf(key, row);
        if (askedAccount is not null && key.Length > 0 && key != askedAccount)
        {
            drafts.Count(null);
            return;
        }

        CheckMeaning(row);
        if (steps.Of(row, date, isPending) is not { } step)
            return;

        drafts.Count(step.Line);
        rows.Steps.Add(step);
        if (!isPending && options.AmountColumn is null)
            rows.FeeInDoubt ??= FeeInDoubt(row);
    }

    private static bool HasNumber(TableRow row, int? column) => CsvNumber.Parse(row[column]) is not null;

    private void TakeUndated(TableRow row)
    {
        // A title or a footer of words alone can be no line and no balance, and a file may have very many.
        if (row.Cells is [var only] && !only.Any(char.IsDigit))
            return;

        shapes.CheckUndated(row);
        var words = row.Cells.FirstOrDefault(cell => cell is [var first, ..] && char.IsLetter(first)) ?? "";
        var label = row[columns.Date] is [>= '0' and <= '9', ..] ? RowLabel.None : CsvWords.SummaryLabel(words);
        if (label is RowLabel.Opening or RowLabel.Closing
            && (cells.Money(row, columns.Balance) ?? cells.Amount(row)) is { } stated)
        {
            undatedBalances.Add((label, row.Line, stated));
        }
        else if (label is RowLabel.None && !IsRemark(row))
        {
            throw FileFault.At(row.Line, $"{columns.Quote(row, columns.Date)} is not a date such as 2026-03-31");
        }
    }

    /// <summary>Words with no amount, such as a footer. Digits at the start may be all that is left of a row.</summary>
    private bool IsRemark(TableRow row) =>
        !columns.Money.Any(column => row[column].Any(char.IsDigit))
        && !row.Cells.Any(cell => cell.AsSpan().ContainsAny('.', ',') && CsvNumber.Parse(cell) is not null)
        && !(row[columns.Date] is [>= '0' and <= '9', ..] date && date.Split(' ') is not [{ Length: <= 6 }, _, ..])
        && !(row.Cells.Length > 1 && shapes.IsCutShort(row));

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
    }

    private InvalidInputException? FeeInDoubt(TableRow row) => columns.Fees
        .Where(column => row[column].AsSpan().ContainsAnyInRange('1', '9'))
        .Select(column => FileFault.At(
            row.Line,
            $"the amount may or may not include {columns.NameOf(column)}; "
            + "give amountColumn as the column that has all that the bank booked"))
        .FirstOrDefault();

    private Rows RowsOf(string key, TableRow row)
    {
        if (!accounts.TryGetValue(key, out var rows))
        {
            accounts[key] = rows = new(row.Line, drafts.Start(row.Line));
            rows.Statement.Account = row[columns.Account];
        }

        return rows;
    }

    private void Finish()
    {
        if (accounts.Count > 1 && accounts.Remove("", out var unnamed))
        {
            // A summary row need not name the account if there is only one.
            if (accounts.Count > 1 || unnamed.Steps.Exists(step => step.Summary is null))
            {
                throw FileFault.At(
                    unnamed.FirstLine,
                    "the row names no account, but other rows do; "
                    + $"if {columns.NameOf(columns.Account!.Value)} is the other party's, list it in textColumn");
            }

            var only = accounts.Values.Single().Steps;
            only.AddRange(unnamed.Steps);
            only.Sort((x, y) => x.FileLine.CompareTo(y.FileLine));
        }

        foreach (var (key, rows) in accounts)
        {
            // An account that was not asked for is only named, for the refusal that lists the accounts.
            if ((askedAccount is not null && key.Length > 0 && key != askedAccount) || Fill(rows))
                drafts.All.Add(rows.Statement);
            else if (askedAccount is not null)
                throw NoLine();
        }

        if (drafts.All.Count == 0)
            throw NoLine();
    }

    private InvalidInputException NoLine() => FileFault.At(Math.Max(1, header.Line), "no booked line follows the header");

    /// <returns>False if the account has no booked row.</returns>
    private bool Fill(Rows rows)
    {
        var signed = BalanceEvidence.SettleDebits(rows.Steps);
        var charged = BalanceEvidence.SettleFees(signed) ?? (rows.FeeInDoubt is { } doubt ? throw doubt : signed);
        var booked = SummaryRows.Settle(BalanceEvidence.SettlePending(charged));
        if (booked.Count == 0)
            return false;

        var (statement, running) = (rows.Statement, RunningBalance.Of(booked));
        statement.LastDay = running.Steps.Max(step => step.Date);
        statement.Lines.AddRange(running.Steps
            .Where(step => step.Line is not null)
            .OrderBy(step => step.Date)
            .Select(step => step.Line! with { Amount = new(step.Amount, asset.Scale, step.FileLine) }));

        var openingDate = running.Steps[0] is { Line: null } stated ? stated.Date : (DateOnly?)null;
        if ((Undated(RowLabel.Opening, booked) ?? running.Opening) is { } first)
            statement.Opening = new(new(first, asset.Scale, header.Line), openingDate);

        if ((Undated(RowLabel.Closing, booked) ?? running.Closing) is { } last)
            statement.Closing = new(new(last, asset.Scale, header.Line), Date: null);

        return true;
    }

    /// <summary>A balance with no date names no account, and one between the rows is only that of a page.</summary>
    private BigInteger? Undated(RowLabel label, List<BalanceStep> booked)
    {
        if (accounts.Count > 1)
            return null;

        var stated = undatedBalances
            .Where(row => row.Label == label && (row.FileLine < booked[0].FileLine || row.FileLine > booked[^1].FileLine))
            .Select(row => (BigInteger?)row.Amount);

        return label == RowLabel.Opening ? stated.FirstOrDefault() : stated.LastOrDefault();
    }

    private sealed record Rows(int FirstLine, StatementDraft Statement)
    {
        public List<BalanceStep> Steps { get; } = [];

        /// <summary>The refusal to give unless the running balance shows whether fees were charged.</summary>
        public InvalidInputException? FeeInDoubt { get; set; }
    }
}
