using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// The one way into a ledger. It takes whatever is queued, up to a bound and with no timer, and steps it as one turn;
/// so a lone request waits for nothing, and a crowd shares its commits.
/// </summary>
public sealed class LedgerWriter(ILedgerStore store, WriterServices services)
{
    /// <summary>A turn takes no further submission past this many writes. One submission is never split.</summary>
    public const int TurnWrites = 1_000;

    private const int TurnBytes = 2 << 20;

    // Below this, a turn's fixed costs outweigh what an even flow gains.
    private const int SmallTurn = 32;

    // Fifty thousand of the largest requests would not fit in memory.
    private const long WaitingBytes = 128 << 20;

    private readonly TurnRunner runner = new(store, services);
    private readonly Queue<(Submission[] Together, int Writes, long Bytes)> queue = [];
    private readonly Lock gate = new();
    private TaskCompletionSource? working;
    private TaskCompletionSource? crowded;
    private Turn? next;
    private int waitingWrites;
    private long waitingBytes;
    private (int Last, int BeforeLast) turnSizes;

    public Ledger Ledger => store.Ledger;

    public int WaitingWrites => Volatile.Read(ref waitingWrites);

    /// <summary>Completes once everything accepted so far has been answered.</summary>
    public Task Drained => Volatile.Read(ref working)?.Task ?? Task.CompletedTask;

    public Task<Outcome> WriteAsync(WriteRequest request, string? key = null, bool dryRun = false) =>
        WriteAsync(new Write(request, key), dryRun);

    public async Task<Outcome> WriteAsync(Write write, bool dryRun = false) =>
        (await SubmitAsync([write], dryRun ? SubmissionMode.DryRun : SubmissionMode.Independent))[0];

    /// <exception cref="StoreUnavailableException">The database is away, or too many writes are waiting.</exception>
    /// <exception cref="PartlyWrittenException">They took several turns, and a later one failed.</exception>
    public Task<IReadOnlyList<Outcome>> SubmitAsync(
        IReadOnlyList<Write> writes, SubmissionMode mode, BatchIdentity? batch = null)
    {
        var submission = new Submission(writes, mode) { Writer = this, Batch = batch };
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
        [
            .. parts.Select(
                part => new Submission(part.Writes, part.Mode) { Writer = this, Batch = part.Batch, Group = group }),
        ];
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
        new Recovery(store, services).ForeseeAsync(head, facts, abortId);

    private void Enqueue(Submission[] together)
    {
        var (count, bytes, movements) = (0, 0L, 0L);
        foreach (var write in together is [var only] ? only.Writes : together.SelectMany(part => part.Writes))
        {
            write.IsStrict = services.EnforcesSchemas;
            (count, bytes, movements) = (count + 1, bytes + write.Json.Length, movements + write.Movements);
        }

        if (count > 1 && movements > Limits.AtomicMovements)
        {
            Array.ForEach(together, submission => submission.Fail(WorkMeter.TooManyMovements()));
            return;
        }

        TaskCompletionSource? arrived = null;
        bool isIdle;
        lock (gate)
        {
            if (waitingWrites + count > Limits.WaitingWrites || waitingBytes > WaitingBytes)
            {
                services.Telemetry?.RecordUnavailable(Ledger, count);
                Array.ForEach(together, submission => submission.Fail(Overloaded()));
                return;
            }

            queue.Enqueue((together, count, bytes));
            (waitingWrites, waitingBytes) = (waitingWrites + count, waitingBytes + bytes);
            if (waitingWrites >= services.Crowd)
                (arrived, crowded) = (crowded, null);

            isIdle = working is null;
            working ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        // Turns serve many callers, so they must not inherit this one's trace or logging scope.
        if (isIdle || arrived is not null)
        {
            using (ExecutionContext.SuppressFlow())
                services.Start(isIdle ? WorkAsync : () => Task.FromResult(arrived!.TrySetResult()));
        }
    }

    private StoreUnavailableException Overloaded() => new(
        $"Ledger {Ledger.Name} is overloaded: it is at its limit of {Limits.WaitingWrites.Grouped()} waiting writes, "
        + $"or {WaitingBytes >> 20} MiB of them.");

    private async Task WorkAsync()
    {
        while ((Interlocked.Exchange(ref next, null) ?? TakeTurn()) is { } turn)
        {
            if (await runner.RunAsync(turn, StartNextAsync) is { } outage)
                FailWaiting(outage);
        }
    }

    // The node and the database then work at the same time, instead of waiting for each other.
    private async Task StartNextAsync(Task finalizing)
    {
        Task crowd;
        lock (gate)
            crowd = waitingWrites >= services.Crowd ? Task.CompletedTask : (crowded = new()).Task;

        await Task.WhenAny(finalizing, crowd);
        lock (gate)
            crowded = null;

        if (!finalizing.IsCompleted && next is null)
            await runner.StartEarlyAsync(next = TakeTurn()!);
    }

    private Turn? TakeTurn()
    {
        lock (gate)
        {
            if (queue.Count == 0)
            {
                working!.SetResult();
                working = null;
                return null;
            }

            List<Submission> taken = [];
            var (writes, bytes, share) = (0, 0L, EvenShare());
            while (writes < share && bytes < TurnBytes && queue.TryDequeue(out var waiting))
            {
                taken.AddRange(waiting.Together);
                (writes, bytes) = (writes + waiting.Writes, bytes + waiting.Bytes);
            }

            (waitingWrites, waitingBytes) = (waitingWrites - writes, waitingBytes - bytes);
            turnSizes = (writes, turnSizes.Last);
            return new(Ledger, taken, services.Clock);
        }
    }

    // One turn is resolved while the last is written and the one before is answered. If one turn took nearly all the
    // callers, the node and the database would idle in turn.
    private int EvenShare() =>
        Math.Clamp((waitingWrites + turnSizes.Last + turnSizes.BeforeLast) / 3, SmallTurn, TurnWrites);

    // Those who waited through an outage hear of it now, not each after retries of its own.
    private void FailWaiting(Exception outage)
    {
        var untried = outage is StoreUnavailableException
            ? new StoreUnavailableException(outage.Message, outage)
            : outage;
        if (Interlocked.Exchange(ref next, null) is { } started)
            runner.Fail(started, untried);

        lock (gate)
        {
            while (queue.TryDequeue(out var waiting))
                Array.ForEach(waiting.Together, submission => submission.Answer.TrySetException(untried));

            services.Telemetry?.RecordUnavailable(Ledger, waitingWrites);
            (waitingWrites, waitingBytes) = (0, 0);
        }
    }
}
