using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Planning;
using SagaLedger.Hosting.Formance;

namespace SagaLedger.Hosting.Commands;

/// <summary>The one way to write to a ledger: commands and their context go in, and receipts come out.</summary>
internal sealed class Dispatcher(LedgerWriter writer, TransactionReads transactions)
{
    /// <summary>About as many commands as one turn takes. Callers that have more send them in such groups.</summary>
    public const int GroupSize = LedgerWriter.TurnWrites;

    public int WaitingWrites => writer.WaitingWrites;

    /// <summary>Completes once everything that was accepted has been answered.</summary>
    public Task Drained => writer.Drained;

    /// <summary>A dry run on a ledger that does not exist yet, which it must not create.</summary>
    public static async Task<Receipt> RehearseAsync(
        LedgerCommand command, WriteContext context, WriterServices services)
    {
        var write = Dispatch.Of(command, context).Writes[0];
        var outcome = await UnwrittenLedger.TryAsync(write, services);
        return new(write, outcome, TransactionMapping.ToBody(outcome, LedgerFeatures.Default));
    }

    public async Task<Receipt> RunAsync(LedgerCommand command, WriteContext context) =>
        (await RunAsync(Dispatch.Of(command, context)))[0];

    public async Task<Answer<T>> RunAsync<T>(LedgerCommand command, WriteContext context)
        where T : class => (await RunAsync(command, context)).As<T>();

    /// <summary>An outage is thrown, also one that strikes part-way.</summary>
    public async Task<Receipt[]> RunAsync(Dispatch dispatch)
    {
        var outcomes = await writer.SubmitAsync(dispatch.Writes, dispatch.Mode, dispatch.Batch);
        return Present(dispatch, outcomes, await transactions.DescribeAsync(dispatch.Writes, outcomes));
    }

    /// <summary>Runs single commands in order, in as few turns as they fit in. None is a dry run.</summary>
    public Task<Receipt[]> RunEachAsync(IEnumerable<Dispatch> singles) =>
        RunAsync(new Dispatch([.. singles.Select(single => single.Writes.Single())], SubmissionMode.Independent));

    /// <summary>
    /// Runs commands and batches in order, in one turn. If that is too much for a turn, it throws, and nothing is done.
    /// </summary>
    /// <returns>The receipts of each.</returns>
    public async Task<List<Receipt[]>> RunTogetherAsync(IReadOnlyList<Dispatch> dispatches)
    {
        // Neighbours that have no rules in common need no submission each.
        List<(IReadOnlyList<Write> Writes, SubmissionMode Mode, BatchIdentity? Batch)> parts = [];
        List<Write>? neighbours = null;
        foreach (var (writes, mode, batch) in dispatches)
        {
            if (mode != SubmissionMode.Independent || batch is not null)
            {
                parts.Add((writes, mode, batch));
                neighbours = null;
                continue;
            }

            if (neighbours is null)
                parts.Add((neighbours = [], mode, null));

            neighbours.AddRange(writes);
        }

        var outcomes = new Queue<Outcome>((await writer.SubmitTogetherAsync(parts)).SelectMany(part => part));
        return
        [
            .. dispatches.Select(
                dispatch => dispatch.Writes.Select(write => new Receipt(write, outcomes.Dequeue())).ToArray()),
        ];
    }

    /// <summary>
    /// For an answer that must not hide the commands that are done, though an outage strikes part-way.
    /// </summary>
    public async Task<Receipt[]> RunAsFarAsPossibleAsync(Dispatch dispatch)
    {
        IReadOnlyList<Outcome> outcomes;
        try
        {
            outcomes = await writer.SubmitAsync(dispatch.Writes, dispatch.Mode, dispatch.Batch);
        }
        catch (PartlyWrittenException partly)
        {
            outcomes = partly.Outcomes;
        }

        try
        {
            return Present(dispatch, outcomes, await transactions.DescribeAsync(dispatch.Writes, outcomes));
        }
        catch (StoreUnavailableException)
        {
            // The volumes of replays cannot be read now, but each outcome is still known, and true.
            return Present(dispatch, outcomes, described: null);
        }
    }

    /// <summary>
    /// Runs one of Formance's bulks, which may be too long to keep in memory, a turn's worth at a time.
    /// </summary>
    /// <param name="elements">With a key, they are read twice.</param>
    public async IAsyncEnumerable<(BulkElement Element, Receipt Receipt)> RunBulkAsync(
        IEnumerable<BulkElement> elements, BatchMode batchMode, WriteContext context)
    {
        var mode = Dispatch.ModeOf(batchMode, context);
        var parts = elements.Select((element, index) => (
            Element: element,
            Write: element.Command is { } command ? Dispatch.ToBulkWrite(command, index, context) : null));
        var identity = context.Key is null
            ? null
            : BatchIdentity.Of(context.Key, isMessageId: false, parts.Select(part => part.Write).OfType<Write>());

        var (hasWritten, isStopped, isCutOff) = (false, false, false);
        foreach (var chunk in mode.MayBeUndone() ? [[.. parts]] : parts.Chunk(GroupSize))
        {
            var runnable = mode.StopsOnRefusal() ? chunk.TakeWhile(part => part.Write is not null) : chunk;
            Write[] writes = isStopped || isCutOff ? [] : [.. runnable.Select(part => part.Write).OfType<Write>()];

            // An atomic bulk with a malformed element cannot commit, but the elements before it still get their
            // answers.
            var isDoomed = mode == SubmissionMode.Atomic && writes.Length < chunk.Length;
            var receipts = await RunChunkAsync(
                new(writes, isDoomed ? SubmissionMode.DryRun : mode, identity), hasWritten);
            hasWritten |= writes.Length > 0;
            isCutOff |= Array.Exists(receipts, receipt => receipt.IsUnknown || receipt.IsSkipped);

            var next = 0;
            foreach (var (element, write) in chunk)
            {
                var receipt = next < writes.Length && writes[next] == write ? receipts[next++]
                    : isStopped || element.Fault is null ? new(write: null, Outcome.Skipped)
                    : Receipt.Refused(element.Fault);
                isStopped |= mode.StopsOnRefusal() && receipt.Rejection is not null;
                yield return (element, receipt);
            }
        }
    }

    /// <summary>Appends entries of an export, up to the first that is refused.</summary>
    public Task<IReadOnlyList<Outcome>> ImportAsync(IEnumerable<LogEntry> entries) => writer.SubmitAsync(
        [.. entries.Select(entry => new Write(new ImportEntry(entry)) { Trace = default })],
        SubmissionMode.StopOnRefusal);

    /// <summary>Finishes the ledger's interrupted turn, if it has one.</summary>
    /// <param name="abortId">A saga of that turn to refuse instead.</param>
    public Task<IReadOnlyList<RecoveredSaga>> RecoverAsync(WriteContext context, string? abortId = null) =>
        writer.RecoverAsync(abortId, context.IsDryRun, Dispatch.SignatureOf(context));

    /// <summary>What recovery would do with the turn that is in flight in a snapshot. It takes no lock.</summary>
    public Task<IReadOnlyList<RecoveredSaga>> ForeseeAsync(StoredLedger snapshot, StoredHead head, string? abortId) =>
        writer.ForeseeAsync(head, snapshot.Facts, abortId);

    private static Receipt[] Present(
        Dispatch dispatch, IReadOnlyList<Outcome> outcomes, TransactionBody?[]? described) =>
        [.. outcomes.Select((outcome, i) => new Receipt(dispatch.Writes[i], outcome, described?[i]))];

    private async Task<Receipt[]> RunChunkAsync(Dispatch chunk, bool hasWritten)
    {
        try
        {
            return await RunAsFarAsPossibleAsync(chunk);
        }
        catch (InvalidInputException refused) when (!chunk.Mode.MayBeUndone())
        {
            return [.. chunk.Writes.Select(_ => Receipt.Refused(new(refused.Code, refused.Message)))];
        }
        catch (Exception fault) when (hasWritten)
        {
            // A bare error would hide the elements that are committed already.
            return [.. chunk.Writes.Select(write => new Receipt(write, Outcome.Of(fault)))];
        }
    }
}

/// <summary>One element of a bulk: the command that it holds, or why it holds none.</summary>
internal sealed record BulkElement(string? Action, LedgerCommand? Command, Rejection? Fault = null);
