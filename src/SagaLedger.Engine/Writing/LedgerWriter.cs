using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// The one way into a ledger. It takes whatever is queued, up to a bound and with no timer, and runs it as one
/// <see cref="Turn"/>. So a lone request waits for nothing, and a crowd shares its commits.
/// </summary>
public sealed partial class LedgerWriter(ILedgerStore store, WriterServices services)
{
    /// <summary>A turn takes no further submission past this many writes. One submission is never split.</summary>
    public const int TurnWrites = 1_000;

    private readonly WriteQueue queue = new(store.Ledger, services);
    private readonly CachedLedger cache = new(services.Cache);
    private readonly Recovery recovery = new(store, services);

    public Ledger Ledger => store.Ledger;

    public int WaitingWrites => queue.Writes;

    /// <inheritdoc cref="WriteQueue.Drained"/>
    public Task Drained => queue.Drained;

    public Task<Outcome> WriteAsync(WriteRequest request, string? key = null, bool dryRun = false) =>
        WriteAsync(new Write(request, key), dryRun);

    public async Task<Outcome> WriteAsync(Write write, bool dryRun = false) =>
        (await SubmitAsync([write], dryRun ? SubmissionMode.DryRun : SubmissionMode.Independent))[0];

    /// <exception cref="StoreUnavailableException">The database is away, or too many writes are waiting.</exception>
    /// <exception cref="PartlyWrittenException">They took several turns, and a later one failed.</exception>
    public Task<IReadOnlyList<Outcome>> SubmitAsync(
        IReadOnlyList<Write> writes, SubmissionMode mode, BatchIdentity? batch = null)
    {
        var submission = new Submission(writes, mode) { Batch = batch };
        if (writes.Count == 0)
            submission.Answer.SetResult([]);
        else
            Enqueue([submission]);

        return submission.Answer.Task;
    }

    /// <summary>Runs several submissions in order, in one turn. None is empty.</summary>
    /// <exception cref="InvalidInputException">
    /// They are too much for one turn, or one of them can never be stored. None took effect.
    /// </exception>
    public async Task<IReadOnlyList<Outcome>[]> SubmitTogetherAsync(
        IReadOnlyList<(IReadOnlyList<Write> Writes, SubmissionMode Mode, BatchIdentity? Batch)> parts)
    {
        var group = parts.Count > 1 ? new object() : null;
        Submission[] submissions =
            [.. parts.Select(part => new Submission(part.Writes, part.Mode) { Batch = part.Batch, Group = group })];
        Enqueue(submissions);
        return await Task.WhenAll(submissions.Select(submission => submission.Answer.Task));
    }

    /// <summary>Finishes the ledger's interrupted turn, if it has one.</summary>
    /// <param name="abortId">A saga of that turn to refuse instead.</param>
    public Task<IReadOnlyList<RecoveredSaga>> RecoverAsync(
        string? abortId = null, bool dryRun = false, Signature? aborter = null) =>
        new Recovery(store, services, aborter).RunAsync(abortId, dryRun);

    /// <inheritdoc cref="Recovery.ForeseeAsync"/>
    public Task<IReadOnlyList<RecoveredSaga>> ForeseeAsync(StoredHead head, IFactSource facts, string? abortId) =>
        recovery.ForeseeAsync(head, facts, abortId);

    private void Enqueue(Submission[] together)
    {
        var (count, bytes, movements) = (0, 0L, 0L);
        foreach (var write in together is [var only] ? only.Writes : together.SelectMany(part => part.Writes))
        {
            write.IsStrict = services.EnforcesSchemas;
            (count, bytes, movements) = (count + 1, bytes + write.Json.Length, movements + write.Movements);
        }

        if (count > 1 && movements > Limits.AtomicMovements)
            Regrouping.Split([.. together], WorkMeter.TooManyMovements(), this);
        else if (queue.Add(together, count, bytes))
            services.StartApart(WorkAsync);
    }

    private async Task WorkAsync()
    {
        var headStart = new HeadStart(store);
        while (queue.Take() is { } submissions)
            headStart = await headStart.WaitForNextAsync(RunTurnAsync(submissions, headStart), queue);
    }

    /// <summary>Gives each submission exactly one answer, whatever happens.</summary>
    /// <returns>The outage that kept the turn from running, if any.</returns>
    private async Task<Exception?> RunTurnAsync(List<Submission> submissions, HeadStart? headStart = null)
    {
        var turn = new Turn(submissions, new(headStart ?? store, cache), services, recovery);
        try
        {
            await turn.RunAsync();
            return null;
        }
        catch (Exception outage) when (outage is StoreUnavailableException or LedgerGoneException)
        {
            Fail(turn, outage);
            queue.FailAll(outage);
            return outage;
        }
        catch (Exception fault)
        {
            if (fault is not InvalidInputException)
                LogFailedTurn(services.Logger, fault, Ledger.Name);

            await (headStart?.WithdrawAsync() ?? Task.CompletedTask);
            await RunApartAsync(turn, fault);
            return null;
        }
    }

    // A request that the store can never take must fail alone, and must not stay in flight to fail every recovery.
    private async Task RunApartAsync(Turn failed, Exception fault)
    {
        cache.Clear();
        try
        {
            var progress = failed.Progress;
            if (progress.MayHaveWritten && progress.IsUnknownAt(await recovery.ReleaseAsync(failed.Id), failed.Id))
                failed.GiveUpUnrepeatable();
        }
        catch (Exception outage)
        {
            Fail(failed, outage);
            return;
        }

        foreach (var part in Regrouping.Split(failed.Submissions, fault, this))
            await RunTurnAsync(part);
    }

    private void Fail(Turn turn, Exception outage)
    {
        cache.Clear();
        services.Telemetry?.RecordUnavailable(Ledger, turn.Submissions.Sum(part => part.Writes.Count));
        turn.Submissions.ForEach(submission => submission.Fail(outage, turn.Progress.MayHaveWritten));
    }

    [LoggerMessage(LogLevel.Error, "A group of writes to ledger {Ledger} failed, and is retried in smaller groups")]
    private static partial void LogFailedTurn(ILogger logger, Exception exception, string ledger);
}
