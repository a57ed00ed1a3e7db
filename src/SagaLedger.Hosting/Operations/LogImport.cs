using System.Buffers;
using System.IO.Pipelines;

namespace SagaLedger.Hosting.Operations;

/// <summary>
/// Streams an export into a ledger, through its writer. Every entry before a bad one is kept, and none after it, so
/// an import that stops for any reason can go on from where the ledger ends.
/// </summary>
/// <param name="open">Not called until there is an entry to import, so that bad input creates no ledger.</param>
internal sealed class LogImport(Func<Task<OpenLedger>> open)
{
    private const int BatchBytes = 2 << 20;
    private const int BatchEntries = 2_000;

    private List<LogEntry> batch = [];
    private long batchBytes;
    private long lines;
    private bool hasEntries;
    private OpenLedger? ledger;
    private LogEntry? lastSkipped;
    private Task<Rejection?> writing = Task.FromResult<Rejection?>(null);

    public int MaxLineBytes { get; init; } = Limits.RequestBytes;

    /// <summary>Entries up to this id are passed over: they were imported before.</summary>
    public long SkipThrough { get; init; } = -1;

    /// <summary>Called after each batch.</summary>
    public Action? Progressed { get; init; }

    public long Imported { get; private set; }

    /// <param name="text">UTF-8, from <see cref="TextInput.OpenAsync"/>.</param>
    /// <returns>Why an entry was refused; null if all were imported.</returns>
    public async Task<Rejection?> RunAsync(PipeReader text, CancellationToken cancellation)
    {
        try
        {
            await foreach (var line in ReadLinesAsync(text, cancellation))
            {
                Add(line);
                if ((batch.Count >= BatchEntries || batchBytes >= BatchBytes) && await HandOverAsync() is { } refusal)
                    return refusal;
            }
        }
        catch (Exception bad) when (bad is InvalidInputException or InputTooLargeException)
        {
            if (await FinishAsync() is { } earlier)
                return earlier;

            throw;
        }

        return hasEntries ? await FinishAsync() : throw new InvalidInputException("The import has no log entries.");
    }

    private async Task<Rejection?> FinishAsync() => await HandOverAsync() ?? await writing;

    // The next batch is parsed while this one is written.
    private async Task<Rejection?> HandOverAsync()
    {
        if (await writing is { } refusal)
            return refusal;

        (writing, batch, batchBytes) = (WriteAsync(batch), [], 0);
        return null;
    }

    private async Task<Rejection?> WriteAsync(List<LogEntry> entries)
    {
        if (Interlocked.Exchange(ref lastSkipped, null) is { } skipped && !await IsStoredAsync(skipped))
        {
            var message = $"Log {skipped.Id} of the import is not the ledger's, so this is another ledger's history.";
            return new(ErrorCodes.Import, message);
        }

        if (entries is [])
            return null;

        ledger ??= await open();
        var outcomes = await ledger.Commands.ImportAsync(entries);
        Imported += outcomes.Count(outcome => outcome.Rejection is null);
        Progressed?.Invoke();
        return outcomes.FirstOrDefault(outcome => outcome.Rejection is not null)?.Rejection;
    }

    private async Task<bool> IsStoredAsync(LogEntry entry)
    {
        ledger ??= await open();
        return await ledger.Log.ReadPageAsync(entry.Id - 1, rows: 1) is [var stored]
            && (stored.Id, stored.Date, stored.Event.Type) == (entry.Id, entry.Date, entry.Event.Type)
            && (stored.Hash is null || entry.Hash is null or [] || stored.Hash.SequenceEqual(entry.Hash));
    }

    private void Add(byte[] line)
    {
        // A byte-order mark turns up in the middle when exports are concatenated.
        var text = line.AsMemory(line.AsSpan().StartsWith("\uFEFF"u8) ? 3 : 0);
        if (text.Span.Trim(" \t\r\x1a"u8).IsEmpty)
            return;

        try
        {
            using var document = JsonInput.ParseDocument(TextInput.RequireUtf8(text, "it"));
            if (LogReader.ReadEntry(document.RootElement) is var entry && entry.Id > SkipThrough)
                batch.Add(entry);
            else
                lastSkipped = entry;

            batchBytes += line.Length;
            hasEntries = true;
        }
        catch (InvalidInputException bad)
        {
            throw new InvalidInputException(
                $"line {lines} of the import", bad.Message.Replace("at line 1, ", "at ", StringComparison.Ordinal));
        }
    }

    private async IAsyncEnumerable<byte[]> ReadLinesAsync(
        PipeReader text, [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var isEnd = false; !isEnd;)
        {
            cancellation.ThrowIfCancellationRequested();
            var result = await TextInput.ReadAsync(text, "the import");
            var rest = result.Buffer;
            isEnd = result.IsCompleted;
            try
            {
                while (TryTakeLine(ref rest, isEnd, out var line))
                {
                    CheckLength(line, ++lines);
                    yield return line.ToArray();
                }

                CheckLength(rest, lines + 1);
            }
            finally
            {
                text.AdvanceTo(rest.Start, rest.End);
            }
        }
    }

    // A line ends with LF, CR LF or CR. JSON cannot have either within a string.
    private static bool TryTakeLine(ref ReadOnlySequence<byte> text, bool isEnd, out ReadOnlySequence<byte> line)
    {
        var reader = new SequenceReader<byte>(text);
        if (!reader.TryReadToAny(out line, "\r\n"u8, advancePastDelimiter: false))
        {
            (line, text) = (text, isEnd ? text.Slice(text.End) : text);
            return isEnd && !line.IsEmpty;
        }

        // The LF of a pair may not have arrived yet.
        if (!isEnd && reader.Remaining == 1 && reader.IsNext((byte)'\r'))
            return false;

        reader.Advance(reader.IsNext("\r\n"u8) ? 2 : 1);
        text = text.Slice(reader.Position);
        return true;
    }

    private void CheckLength(ReadOnlySequence<byte> line, long number)
    {
        if (line.Length > MaxLineBytes)
            throw new InputTooLargeException($"line {number} of the import", MaxLineBytes);
    }
}
