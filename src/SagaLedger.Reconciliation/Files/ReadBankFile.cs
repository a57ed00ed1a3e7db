namespace SagaLedger.Reconciliation.Files;

/// <summary>A bank's file that has been read.</summary>
/// <param name="Format">Banks word the same line differently in each format, so it is stored with the lines.</param>
public sealed record ReadBankFile(string Format, IReadOnlyList<FileStatement> Statements)
{
    /// <exception cref="InvalidInputException">The file cannot be read as asked.</exception>
    public static ReadBankFile Of(ReadOnlyMemory<byte> content, BankFileOptions options)
    {
        var statements = BankFile.Read(content, options);

        // Days are counted around a statement's, and must stay within the calendar.
        return statements.Any(statement => statement.From.Year < 3 || statement.LastDay.Year > 9997)
            ? throw new InvalidInputException("The file has a date outside the years 3 to 9997.")
            : new(BankFile.FormatOf(FileText.Of(content, options.Encoding).Start()), statements);
    }
}

public static partial class BankFile
{
    internal static string FormatOf(string start) => XmlStart().IsMatch(start) ? "camt.053"
        : Bai2Header().IsMatch(start) ? "BAI2"
        : Mt940Start().IsMatch(start) ? "MT940"
        : "CSV";
}
