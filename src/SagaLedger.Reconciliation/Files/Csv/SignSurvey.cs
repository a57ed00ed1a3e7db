namespace SagaLedger.Reconciliation.Files.Csv;

/// <param name="Column">The column that marks each amount as a debit or a credit, if the amounts need one.</param>
/// <param name="MustAgree">Whether the amounts have signs too, which that column must not contradict.</param>
/// <param name="DebitsAreSigned">Whether the debit column writes money out with a minus.</param>
internal sealed record SignRule(int? Column, bool MustAgree, bool DebitsAreSigned);

/// <summary>Settles how a file tells money out from money in, or refuses to.</summary>
internal sealed class SignSurvey(CsvColumns columns, int width, BankFileOptions options)
{
    private readonly Marks[] columnMarks = [.. Enumerable.Range(0, width).Select(_ => new Marks())];
    private int? negativeLine;
    private int? positiveLine;

    public void Note(TableRow row)
    {
        if (CsvNumber.Parse(row[columns.Amount ?? columns.Debit]) is not { } number
            || !number.Body.AsSpan().ContainsAnyInRange('1', '9'))
        {
            return;
        }

        if (number.IsNegative)
            negativeLine ??= row.Line;
        else
            positiveLine ??= row.Line;

        if (!MayHaveUnknownSignColumn())
            return;

        for (var column = 0; column < width; column++)
            columnMarks[column].Note(row[column], columns.RoleOf(column));
    }

    public SignRule Settle()
    {
        if (columns.Amount is not null)
        {
            var column = MayHaveUnknownSignColumn() ? FindSignColumn() : columns.Sign;
            return new(column, MustAgree: negativeLine is not null && options.SignColumn is null, false);
        }

        if (negativeLine is { } line && positiveLine is not null && options.DebitColumn is null)
        {
            throw FileFault.At(
                line,
                $"{columns.NameOf(columns.Debit!.Value)} has amounts with a minus and without; "
                + "give debitColumn if those with a minus are money that came back");
        }

        return new(Column: null, MustAgree: false, DebitsAreSigned: positiveLine is null);
    }

    private bool MayHaveUnknownSignColumn() =>
        columns is { Amount: not null, Sign: null } && options.SignColumn is null && negativeLine is null;

    // With no minus anywhere, a column that says "debit" is all that keeps money out from being read as money in.
    private int? FindSignColumn()
    {
        var suspects = Enumerable.Range(0, width).Where(column => columnMarks[column].IsSuspect).ToList();
        if (suspects is [var only] && columnMarks[only] is { HasOther: false } marks
            && (marks.HasCredit || columns.RoleOf(only) == ColumnRole.Kind))
        {
            return only;
        }

        return suspects.Count == 0 ? null : throw new InvalidInputException(
            $"No amount has a minus, and the column {columns.NameOf(suspects[0])} may tell debits from credits. "
            + "Give signColumn as the column that does, or as none if every line is money in.");
    }

    /// <summary>What one column's cells look like.</summary>
    private sealed class Marks
    {
        private const int CodeLength = 2;

        private bool hasDebit;
        private bool hasDash;
        private bool isKind;
        private bool hasLongCell;
        private bool varies;
        private string? first;

        public bool HasCredit { get; private set; }

        public bool HasOther { get; private set; }

        public bool IsSuspect => hasDebit || (hasDash && HasCredit) || (isKind && varies && !hasLongCell);

        public void Note(string cell, ColumnRole? role)
        {
            isKind = role == ColumnRole.Kind;
            if (role is not (null or ColumnRole.Kind or ColumnRole.Text))
                return;

            var isDebit = CsvWords.IsDebit(cell);
            hasDash |= cell == "-";
            HasCredit |= isDebit == false;
            HasOther |= isDebit is null;
            hasLongCell |= cell.Length > CodeLength;
            varies |= (first ??= cell) != cell;

            // Text may say "Withdrawal", but a single letter there is a name.
            hasDebit |= (isDebit == true && cell != "-" && (role != ColumnRole.Text || cell.Length > CodeLength))
                || (isKind && cell.Split(' ', '_').Any(IsDebitWord));
        }

        private static bool IsDebitWord(string word) => word.Length > CodeLength && CsvWords.IsDebit(word) == true;
    }
}
