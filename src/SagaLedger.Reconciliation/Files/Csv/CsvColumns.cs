namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Which column holds what, by the headers and by what the caller said.</summary>
internal sealed class CsvColumns
{
    private readonly TableRow headerRow;
    private readonly KnownHeader?[] known;
    private readonly int[] mayMarkPending;
    private readonly Dictionary<int, string> claimed = [];

    public CsvColumns(CsvTable table, BankFileOptions options)
    {
        var header = table.Header;
        (headerRow, known) = (header, Array.ConvertAll(header.Cells, CsvHeaders.Find));

        // A column that the caller names has that role and no other, so those are taken first.
        var date = Claim("dateColumn", options.DateColumn);
        Amount = Claim("amountColumn", options.AmountColumn);
        Debit = Claim("debitColumn", options.DebitColumn);
        Credit = Claim("creditColumn", options.CreditColumn);
        Sign = ClaimOptional("signColumn", options.SignColumn);
        Balance = ClaimOptional("balanceColumn", options.BalanceColumn);
        var status = ClaimOptional("statusColumn", options.StatusColumn);
        var reference = ClaimSeveral("referenceColumn", options.ReferenceColumn);
        var text = ClaimSeveral("textColumn", options.TextColumn);

        Date = date
            ?? Single("dateColumn", ColumnRole.BookingDate)
            ?? Single("dateColumn", ColumnRole.Date)
            ?? Single("dateColumn", ColumnRole.TransactionDate)
            ?? Single("dateColumn", ColumnRole.ValueDate)
            ?? throw Missing("the date", "dateColumn");

        ValueDate = date is null ? First(ColumnRole.ValueDate) : null;
        ChooseAmounts();
        Sign ??= options.SignColumn is null && Amount is not null ? Single("signColumn", ColumnRole.Sign) : null;
        Balance ??= options.BalanceColumn is null ? Single("balanceColumn", ColumnRole.Balance) : null;
        var isNet = header[Amount].StartsWith("net", StringComparison.OrdinalIgnoreCase);
        Fees = Amount is not null && !isNet ? All(ColumnRole.Fee) : [];
        References = options.ReferenceColumn is null ? All(ColumnRole.Reference) : reference;
        Texts = options.TextColumn is null ? All(ColumnRole.Text) : text;
        Unnamed = table.HasHeader || options.TextColumn is not null ? [] : Where(column => !claimed.ContainsKey(column));
        Labels = [.. Texts.Union(Unnamed).Union(References).Union(All(ColumnRole.Kind))];
        Statuses = options.StatusColumn is null ? All(ColumnRole.Status) : Listed(status);
        mayMarkPending = [Date, .. Statuses, .. options.StatusColumn is null ? All(ColumnRole.Info) : []];
        Money = [.. new[] { Amount, Credit, Debit, Balance }.OfType<int>()];
        Account = First(ColumnRole.Account) ?? HoldersAccount();

        // Of several currency columns, the one beside the amount is the amount's.
        Currency = All(ColumnRole.Currency).Cast<int?>().MinBy(column => Math.Abs(column!.Value - Money[0]))
            ?? First(ColumnRole.ValueDateOrCurrency);
    }

    public int Date { get; }

    /// <summary>Dates the rows that have no booking date.</summary>
    public int? ValueDate { get; }

    public int? Amount { get; private set; }

    public int? Debit { get; private set; }

    public int? Credit { get; private set; }

    public int? Sign { get; }

    public int? Balance { get; }

    public int? Currency { get; }

    public int? Account { get; }

    public int[] Fees { get; }

    public int[] Statuses { get; }

    public int[] References { get; }

    public int[] Texts { get; }

    /// <summary>The columns of a file with no header that have no role. Words in them are text.</summary>
    public int[] Unnamed { get; }

    /// <summary>The columns that may say that a row is a total or a balance.</summary>
    public int[] Labels { get; }

    /// <summary>The columns of amounts and balances.</summary>
    public int[] Money { get; }

    /// <returns>3 if the row names a date and an amount, 2 if one of them, 1 if it is words, or else 0.</returns>
    public static int LikenessToHeader(TableRow row, BankFileOptions options)
    {
        if (row.Cells.Count(cell => cell.Length > 0) < 2 || row.Cells.Any(cell => CsvDate.Parse(cell) is not null))
            return 0;

        var roles = row.Cells.Select(cell => CsvHeaders.Find(cell)?.Role).ToList();
        var hasDate = roles.Exists(role => role <= ColumnRole.ValueDate) || Has(options.DateColumn);
        var hasAmount = roles.Exists(role => role is ColumnRole.Amount or ColumnRole.Debit or ColumnRole.Credit)
            || Has(options.AmountColumn) || Has(options.DebitColumn) || Has(options.CreditColumn);

        return hasDate && hasAmount ? 3 : hasDate || hasAmount ? 2 : roles.Exists(role => role is not null) ? 1 : 0;

        bool Has(string? name) => name is not null && row.Cells.Any(cell => IsNamed(cell, name));
    }

    public ColumnRole? RoleOf(int column) => known[column]?.Role;

    public string? CurrencyOf(int column) => known[column]?.Currency;

    public string NameOf(int column) => UserText.Quote(headerRow[column]);

    public string Quote(TableRow row, int column) => $"{UserText.Quote(row[column])} in {NameOf(column)}";

    /// <summary>Some banks write "pending" in place of the date.</summary>
    public bool IsPending(TableRow row) => mayMarkPending.Any(column => CsvWords.IsBooked(row[column]) == false);

    public static bool IsNone(string? name) => "none".Equals(name, StringComparison.OrdinalIgnoreCase);

    private static bool IsNamed(string header, string name) =>
        header.Equals(name, StringComparison.OrdinalIgnoreCase)
        || (CsvWords.Fold(name) is { Length: > 0 } folded && CsvWords.Fold(header) == folded);

    private static int[] Listed(int? column) => column is { } only ? [only] : [];

    private void ChooseAmounts()
    {
        if (Amount is not null && (Debit ?? Credit) is not null)
            throw new InvalidInputException("amountColumn", "cannot be given with debitColumn or creditColumn");

        if (Amount is not null)
            return;

        Amount = (Debit ?? Credit) is null ? Single("amountColumn", ColumnRole.Amount) : null;
        Debit ??= Single("debitColumn", ColumnRole.Debit);
        Credit ??= Single("creditColumn", ColumnRole.Credit);
        if (Amount is { } amount && (Debit ?? Credit) is { } other)
        {
            throw FileFault.At(
                headerRow.Line,
                $"the amount may be in {NameOf(amount)} or in {NameOf(other)}; "
                + "give amountColumn, or debitColumn and creditColumn");
        }

        if (Amount is null && (Debit ?? Credit) is null)
            throw Missing("the amount", "amountColumn, or debitColumn and creditColumn");

        if (Amount is null && (Debit is null || Credit is null))
            throw Debit is null ? Missing("money out", "debitColumn") : Missing("money in", "creditColumn");

        if (Amount is null && Sign is not null)
            throw new InvalidInputException("signColumn", "applies only to a file with one column of amounts");
    }

    private int? HoldersAccount()
    {
        var firstDetail = Texts.Concat(Money).Min();
        return All(ColumnRole.LikelyAccount).Where(column => column == 0 || !CsvHeaders.IsParty(headerRow[column - 1]))
            .Concat(All(ColumnRole.PossibleAccount).Where(column => column < firstDetail))
            .Cast<int?>()
            .FirstOrDefault();
    }

    private int? ClaimOptional(string parameter, string? name) => IsNone(name) ? null : Claim(parameter, name);

    /// <summary>Commas separate the names, unless one header has them all.</summary>
    private int[] ClaimSeveral(string parameter, string? names)
    {
        if (names is null || IsNone(names))
            return [];

        var each = headerRow.Cells.Contains(names, StringComparer.OrdinalIgnoreCase)
            ? [names]
            : names.Split(',', StringSplitOptions.TrimEntries);

        return [.. each.Select(name => Claim(parameter, name, mayShare: true)!.Value).Distinct()];
    }

    private int? Claim(string parameter, string? name, bool mayShare = false)
    {
        if (name is null)
            return null;

        var named = Where(column => headerRow[column] == name) is { Length: > 0 } exact
            ? exact
            : Where(column => IsNamed(headerRow[column], name));

        var chosen = named switch
        {
            [var only] => only,
            [] when Days.Number(name) is > 0 and var place && place <= known.Length => place - 1,
            [] => throw new InvalidInputException(
                parameter, $"the file has no column {UserText.Quote(name)}; it has {FileFault.List(headerRow.Cells)}"),
            _ => throw new InvalidInputException(
                parameter, $"several columns are named {UserText.Quote(name)}; give the number of one, counted from 1"),
        };

        return claimed.TryAdd(chosen, parameter) || mayShare
            ? chosen
            : throw new InvalidInputException(parameter, $"names the same column as {claimed[chosen]}");
    }

    private int? Single(string parameter, ColumnRole role) => All(role) switch
    {
        [] => null,
        [var only] => only,
        var several => throw FileFault.At(
            headerRow.Line,
            $"the columns {string.Join(" and ", several.Take(5).Select(NameOf))} may mean the same; give {parameter}"),
    };

    private int? First(ColumnRole role) => All(role) is [var first, ..] ? first : null;

    private int[] All(ColumnRole role) =>
    [
        .. Where(column => RoleOf(column) == role && !claimed.ContainsKey(column))
            .OrderBy(column => known[column]!.Rank),
    ];

    private int[] Where(Func<int, bool> test) => [.. Enumerable.Range(0, known.Length).Where(test)];

    private InvalidInputException Missing(string what, string parameters) => FileFault.At(
        headerRow.Line, $"no column of {FileFault.List(headerRow.Cells)} is known to hold {what}; give {parameters}");
}
