using System.Text;

namespace SagaLedger.Hosting.Accounts;

/// <summary>Rows as a spreadsheet reads them.</summary>
internal static class Csv
{
    public const string MediaType = "text/csv; charset=utf-8";

    /// <summary>It has the whole asset, since the same number is another sum in USD/2 than in USD/6.</summary>
    public static string FileNameOf(PositionKey position) => string.Concat(
        position.Address.Text.Take(100).Concat($"-{position.Asset}")
            .Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-')) + ".csv";

    public static async Task WriteAsync(Stream output, string headings, IAsyncEnumerable<string[]> rows)
    {
        // The byte-order mark is what makes a spreadsheet read it as UTF-8.
        await using var csv = new StreamWriter(
            output, new UTF8Encoding(true), 64 << 10, leaveOpen: true)
        { NewLine = "\r\n" };
        await csv.WriteLineAsync(headings);
        await foreach (var cells in rows)
            await csv.WriteLineAsync(string.Join(',', cells));
    }

    /// <summary>A leading apostrophe keeps a spreadsheet from running a user's text as a formula.</summary>
    public static string Text(string? text)
    {
        var isFormula = text is ['\t' or '\r' or '\n', ..]
            || text?.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];

        return string.IsNullOrEmpty(text)
            ? ""
            : $"\"{(isFormula ? "'" : "")}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
