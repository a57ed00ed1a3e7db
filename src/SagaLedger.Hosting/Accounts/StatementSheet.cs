using System.Globalization;
using System.IO.Pipelines;

namespace SagaLedger.Hosting.Accounts;

/// <summary>A statement's lines as CSV, for programs: amounts are minor units.</summary>
internal static class StatementSheet
{
    private const string Headings = "transactionId,transferId,timestamp,reference,counterparties,amount,balance";

    public static Task WriteAsync(Stream output, IAsyncEnumerable<Client.StatementLine> lines) =>
        Csv.WriteAsync(output, Headings, lines.Select(Cells));

    /// <summary>A stream that fetches the lines as it is read, and throws any fault that fetching meets.</summary>
    public static Stream Open(IAsyncEnumerable<Client.StatementLine> lines)
    {
        var pipe = new Pipe(new(useSynchronizationContext: false));
        _ = Task.Run(async () =>
        {
            var writing = WriteAsync(pipe.Writer.AsStream(leaveOpen: true), lines.TakeWhile(IsStillReadAsync));
            await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await pipe.Writer.CompleteAsync(
                writing.IsCanceled ? new TaskCanceledException() : writing.Exception?.InnerException);
        });
        return pipe.Reader.AsStream();

        async ValueTask<bool> IsStillReadAsync(Client.StatementLine line, CancellationToken cancellation) =>
            !(await pipe.Writer.FlushAsync(cancellation)).IsCompleted;
    }

    private static string[] Cells(Client.StatementLine line) =>
    [
        line.TransactionId.ToString(CultureInfo.InvariantCulture),
        Csv.Text(line.TransferId),
        Timestamps.Write(line.Timestamp.UtcDateTime),
        Csv.Text(line.Reference),
        Csv.Text(string.Join(' ', line.Counterparties)),
        line.Amount.ToString(CultureInfo.InvariantCulture),
        line.Balance.ToString(CultureInfo.InvariantCulture),
    ];
}
