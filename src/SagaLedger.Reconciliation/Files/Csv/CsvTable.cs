using System.Text.RegularExpressions;
using CsvHelper;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <param name="EndsAbruptly">Whether the file ends with this row, and no line break.</param>
internal sealed record TableRow(int Line, string[] Cells, bool EndsAbruptly)
{
    /// <summary>A column that the file or the row lacks is empty.</summary>
    public string this[int? column] => column < Cells.Length ? Cells[column.Value] : "";
}

/// <summary>A CSV file's header and the rows below it, which are parsed anew each time rather than kept.</summary>
internal sealed partial class CsvTable(FileText text, char separator, TableRow header, bool hasHeader = true)
{
    public const int MaxColumns = 256;
    public const int MaxRows = 4 * BankFile.MaxLines;
    private const int MaxTitleRows = 100;

    private static readonly char[] Separators = [',', ';', '\t', '|'];

    /// <summary>Where the file has none, the columns are named by their numbers.</summary>
    public TableRow Header => header;

    public bool HasHeader => hasHeader;

    /// <summary>Finds the separator and the header together: the first row that names a date and an amount.</summary>
    public static CsvTable Find(FileText text, BankFileOptions options)
    {
        char[] declared = SeparatorLine().Match(text.Start()) is { Success: true } line ? [line.Groups[1].Value[0]] : [];
        var best = declared.Union(Separators)
            .SelectMany(separator => FirstRows(text, separator).Select(row =>
                (Table: new CsvTable(text, separator, row), Likeness: CsvColumns.LikenessToHeader(row, options))))
            .OrderByDescending(candidate => candidate.Likeness)
            .ThenBy(candidate => candidate.Table.Header.Line)
            .FirstOrDefault();

        var numbered = best.Likeness == 3 ? null : declared.Union(Separators)
            .Select(separator => WithoutHeader(text, separator, options))
            .FirstOrDefault(table => table is not null);

        if (numbered is not null && (best.Likeness == 0 || numbered.Header.Line < best.Table.Header.Line))
            return numbered;

        return best.Likeness > 0 ? best.Table : throw new InvalidInputException(
            "The file is not camt.053, MT940 or BAI2, nor CSV with a header row that names a date and an amount. "
            + "If it is CSV with other headers, give dateColumn and amountColumn. "
            + "If it has no header, give them as numbers, such as dateColumn=1 and amountColumn=2.");
    }

    /// <summary>Leaves out empty rows, and the header where it is repeated.</summary>
    public IEnumerable<TableRow> Rows() => Parse(text, separator, header.Line)
        .Where(row => row.Line > header.Line && !row.Cells.AsSpan().SequenceEqual(header.Cells))
        .Select(RefuseSwallowedRows);

    private static CsvTable? WithoutHeader(FileText text, char separator, BankFileOptions options)
    {
        var date = Days.Number(options.DateColumn) - 1;
        var amount = Days.Number(options.AmountColumn ?? options.DebitColumn ?? options.CreditColumn) - 1;
        var rows = date < 0 || amount < 0 ? [] : FirstRows(text, separator);
        if (!rows.Exists(row => row.Cells.Length > 1 && CsvDate.Parse(row[date]) is not null))
            return null;

        // A row with an amount is no title, even if its date cannot be read.
        var first = rows.First(row => CsvDate.Parse(row[date]) is not null || CsvNumber.Parse(row[amount]) is not null);
        var width = rows.Where(row => CsvDate.Parse(row[date]) is not null).Min(row => row.Cells.Length);
        string[] numbers = [.. Enumerable.Range(1, width).Select(number => $"{number}")];
        return new(text, separator, new(first.Line - 1, numbers, EndsAbruptly: false), hasHeader: false);
    }

    // Two stray quotes make one well-formed cell of all that is between them.
    private TableRow RefuseSwallowedRows(TableRow row) => Array.Exists(row.Cells, HoldsRows)
        ? throw FileFault.At(row.Line, "a quoted cell holds what looks like other rows; remove or double the stray quote")
        : row;

    private bool HoldsRows(string cell) => cell.Contains('\n')
        && cell.AsSpan().Count(separator) >= header.Cells.Count(name => name.Length > 0) - 1
        && cell.Split(separator, '\n').Any(part => CsvDate.Parse(part.Trim(' ', '"')) is not null);

    private static List<TableRow> FirstRows(FileText text, char separator)
    {
        List<TableRow> rows = [];
        try
        {
            rows.AddRange(Parse(text, separator, int.MaxValue).Take(MaxTitleRows));
        }
        catch (InvalidInputException)
        {
            // The separator may be the wrong one. If it is the right one, reading the rows reports the fault.
        }

        return rows;
    }

    private static IEnumerable<TableRow> Parse(FileText text, char separator, int headerLine)
    {
        using var reader = text.Open();
        using var parser = CsvReader.Create(reader, new CsvReaderOptions
        {
            Separator = separator,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            BufferSize = 4_096,
            OnMalformedRecord = malformed => RefuseOpenQuote(malformed, headerLine),
        });

        for (TableRow? row = null; ;)
        {
            reader.StartPiece();
            var hasMore = parser.Read();
            if (row is not null)
                yield return hasMore || reader.EndsWithLineBreak ? row : row with { EndsAbruptly = true };

            if (!hasMore)
                yield break;

            var line = (int)parser.LineNumber;
            if (parser.RowNumber > MaxRows || parser.FieldCount > MaxColumns)
                throw FileFault.At(line, $"a CSV file has at most {MaxRows.Grouped()} rows and {MaxColumns} columns");

            var cells = new string[parser.FieldCount];
            for (var column = 0; column < cells.Length; column++)
                cells[column] = Unwrap(parser[column].ToString());

            row = Array.Exists(cells, cell => cell.Length > 0) ? new(line, cells, EndsAbruptly: false) : null;
        }
    }

    // A stray quote within a cell is only text. One that opens a cell and is not closed swallows the rows below.
    private static void RefuseOpenQuote(CsvMalformedRecord malformed, int headerLine)
    {
        if (malformed.LineNumber > headerLine
            && (malformed.Reason == CsvMalformedReason.UnterminatedQuote || malformed.RawRecord.Contains('\n')))
        {
            throw FileFault.At(
                (int)malformed.LineNumber, "a quoted cell is not closed where it should be, or the file was cut short");
        }
    }

    // ="0012" is how an export keeps a spreadsheet from changing a value.
    private static string Unwrap(string cell) => (cell is ['=', '"', .. var value, '"'] ? value : cell).Trim();

    [GeneratedRegex("""\A"?sep=([!#-/:-@^~])""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();
}
