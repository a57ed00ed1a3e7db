using System.Text.RegularExpressions;
using SagaLedger.Reconciliation.Files.Bai2;
using SagaLedger.Reconciliation.Files.Camt;
using SagaLedger.Reconciliation.Files.Csv;
using SagaLedger.Reconciliation.Files.Mt940;

namespace SagaLedger.Reconciliation.Files;

/// <summary>A camt.053, MT940, BAI2 or CSV file that has been read. Its content shows which it is.</summary>
/// <param name="Format">Banks word the same line differently in each format, so it is stored with the lines.</param>
/// <param name="Statements">Those of one bank account, oldest first. There is at least one.</param>
public sealed partial record BankFile(string Format, IReadOnlyList<FileStatement> Statements)
{
    public const int MaxBytes = 128 << 20;

    /// <summary>The booked entries of one file, over all its accounts.</summary>
    public const int MaxLines = 250_000;

    /// <summary>The statements of one file, over all its accounts. Each page of a statement counts.</summary>
    public const int MaxStatements = 50_000;

    /// <exception cref="InvalidInputException">The file cannot be read as asked.</exception>
    public static BankFile Read(ReadOnlyMemory<byte> content, BankFileOptions options)
    {
        options.Check();
        var asset = new StatementAsset(Asset.Parse(options.Asset, "asset"));
        if (content.Length > MaxBytes)
            throw new InvalidInputException($"The file is larger than the limit of {MaxBytes >> 20} MiB.");

        var drafts = new StatementDrafts();
        var format = ReadInto(drafts, FileText.Of(content, options.Encoding), options, asset);
        var chosen = AccountChoice.Choose(drafts.All, options.BankAccount, asset);

        IReadOnlyList<FileStatement> statements =
        [
            .. StatementCopies.LeaveOut(chosen.Select(draft => (draft.Finish(asset), draft.Number)))
                .OrderBy(statement => statement.LastDay)
                .ThenBy(statement => statement.From),
        ];

        // Days are counted around a statement's, and must stay within the calendar.
        return statements.Any(statement => statement.From.Year < 3 || statement.LastDay.Year > 9997)
            ? throw new InvalidInputException("The file has a date outside the years 3 to 9997.")
            : new(format, statements);
    }

    /// <returns>The format's name.</returns>
    private static string ReadInto(
        StatementDrafts drafts, FileText text, BankFileOptions options, StatementAsset asset)
    {
        var start = text.Start();
        if (string.IsNullOrWhiteSpace(start))
            throw new InvalidInputException("The file is empty.");

        if (XmlStart().IsMatch(start))
        {
            options.RefuseCsvParameters("XML");
            CamtReader.Read(text, drafts);
            return "camt.053";
        }

        if (Bai2Header().IsMatch(start))
        {
            options.RefuseCsvParameters("BAI2");
            Bai2Reader.Read(text, drafts);
            return "BAI2";
        }

        if (Mt940Start().IsMatch(start))
        {
            options.RefuseCsvParameters("MT940");
            Mt940Reader.Read(text, drafts);
            return "MT940";
        }

        CsvStatementReader.Read(text, drafts, options, asset);
        return "CSV";
    }

    [GeneratedRegex(@"\A\s*<[?!A-Za-z_]")]
    private static partial Regex XmlStart();

    [GeneratedRegex(@"^ *01,[^,\n]*,[^,\n]*,[0-9]{6},[0-9]{0,6},", RegexOptions.Multiline)]
    private static partial Regex Bai2Header();

    [GeneratedRegex(@"^ *(@@)?(:(20|25|60[FM]):|\{1:[FA])", RegexOptions.Multiline)]
    private static partial Regex Mt940Start();
}
