using System.IO.Pipelines;
using CsvHelper;

namespace SagaLedger.Hosting.Accounts;

/// <summary>One field. A string becomes a bare field, so use <see cref="Csv.Text"/> for a user's text.</summary>
internal readonly record struct CsvCell(string Content, bool IsQuoted)
{
    public static implicit operator CsvCell(string numberOrDate) => new(numberOrDate, IsQuoted: false);
}

/// <summary>Rows as a spreadsheet reads them.</summary>
internal static class Csv
{
    public const string MediaType = "text/csv; charset=utf-8";

    // The byte-order mark is what makes a spreadsheet read it as UTF-8.
    private static readonly CsvWriterOptions Options = new() { WriteByteOrderMark = true };

    /// <summary>It has the whole asset, since the same number is another sum in USD/2 than in USD/6.</summary>
    public static string FileNameOf(PositionKey position) => string.Concat(
        position.Address.Text.Take(100).Concat($"-{position.Asset}")
            .Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-')) + ".csv";

    /// <param name="headings">Joined by commas.</param>
    public static async Task WriteAsync(Stream output, string headings, IAsyncEnumerable<CsvCell[]> rows)
    {
        await using var csv = CsvWriter.Create(output, Options, leaveOpen: true);
        await csv.WriteRecordAsync(headings.Split(','));
        await foreach (var cells in rows)
        {
            foreach (var cell in cells)
                csv.WriteField(cell.Content, cell.IsQuoted ? CsvQuoting.Always : Options.Quoting);

            await csv.EndRecordAsync();
        }
    }

    /// <summary>A stream that fetches the rows as it is read, and throws any fault that fetching meets.</summary>
    public static Stream Open(string headings, IAsyncEnumerable<CsvCell[]> rows)
    {
        var pipe = new Pipe(new(useSynchronizationContext: false));
        _ = Task.Run(async () =>
        {
            var writing = WriteAsync(pipe.Writer.AsStream(leaveOpen: true), headings, rows.TakeWhile(IsStillReadAsync));
            await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await pipe.Writer.CompleteAsync(
                writing.IsCanceled ? new TaskCanceledException() : writing.Exception?.InnerException);
        });
        return pipe.Reader.AsStream();

        async ValueTask<bool> IsStillReadAsync(CsvCell[] row, CancellationToken cancellation) =>
            !(await pipe.Writer.FlushAsync(cancellation)).IsCompleted;
    }

    /// <summary>
    /// A leading apostrophe keeps a spreadsheet from running a user's text as a formula. CsvHelper's own guard would
    /// also mark negative amounts, which reach it as text.
    /// </summary>
    public static CsvCell Text(string? text)
    {
        var isFormula = text is ['\t' or '\r' or '\n', ..]
            || text?.TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..];
        return new(isFormula ? $"'{text}" : text ?? "", IsQuoted: !string.IsNullOrEmpty(text));
    }
}
