using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Refuses rows whose cells may not stand under the headers that they belong to.</summary>
internal sealed partial class RowShapes(TableRow header, CsvColumns columns, BankFileOptions options)
{
    private readonly string[] names = NamesIn(header);
    private int fewestCells = int.MaxValue;
    private TableRow? widest;

    public bool IsCutShort(TableRow row) =>
        row.EndsAbruptly && row.Cells.Length < Math.Min(fewestCells, header.Cells.Length);

    public void CheckDated(TableRow row)
    {
        if (IsCutShort(row))
            throw FileFault.CutShort(row.Line, "the last row has fewer cells than the others");

        fewestCells = Math.Min(fewestCells, row.Cells.Length);
        if (row.Cells.Length > (widest ?? header).Cells.Length)
            widest = row;

        if (row.Cells.Length > header.Cells.Length
            && (row.Cells.Skip(header.Cells.Length).Any(cell => cell.Length > 0) || HasSplitAmount(row)))
        {
            throw TooWide(row);
        }

        // Some banks end every row with a separator. Where only some rows do, a cell of theirs may have been split.
        if (widest?.Cells.Length > fewestCells)
            throw TooWide(widest);
    }

    public void CheckUndated(TableRow row)
    {
        var words = NamesIn(row);
        var isHeader = CsvColumns.LikenessToHeader(row, options) == 3
            || words.Where(word => word.Any(char.IsLetter)).Intersect(names).Count() > Math.Max(1, names.Length / 2);

        if (isHeader && !words.SequenceEqual(names))
            throw FileFault.At(row.Line, "a second header has other columns, or another order; send each part by itself");
    }

    private static string[] NamesIn(TableRow row) =>
        [.. row.Cells.Select(cell => CsvWords.Fold(cell)).Reverse().SkipWhile(name => name.Length == 0).Reverse()];

    private static InvalidInputException TooWide(TableRow row) =>
        FileFault.At(row.Line, "the row has more cells than the header; a cell with a separator needs quotes");

    private bool HasSplitAmount(TableRow row) =>
        columns.Money.Any(column => SplitAmount().IsMatch($"{row[column]},{row[column + 1]}"));

    [GeneratedRegex(@"^[^0-9]{0,4}[1-9][0-9]{0,2},[0-9]{3}\.[0-9]")]
    private static partial Regex SplitAmount();
}
