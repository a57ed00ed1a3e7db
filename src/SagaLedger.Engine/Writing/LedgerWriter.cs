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

    // Fifty thousand of the largest requests would not fit in memory.
    private const long WaitingBytes = 128 << 20;

    private readonly TurnRunner runner = new(store, services);
    private readonly Queue<(Submission Submission, long Bytes)> queue = [];
    private readonly Lock gate = new();
    private TaskCompletionSource? working;
    private int waitingWrites;
    private long waitingBytes;

    public Ledger Ledger => store.Ledger;

    public int WaitingWrites => Volatile.Read(ref waitingWrites);

    /// <summary>Completes once everything accepted so far has been answered.</summary>
    public Task Drained => Volatile.Read(ref working)?.Task ?? Task.CompletedTask;

    public async Task<Outcome> WriteAsync(WriteRequest request, string? key = null, bool dryRun = false)
    {
        var mode = dryRun ? SubmissionMode.DryRun : SubmissionMode.Independent;
        return (await SubmitAsync([new Write(request, key)], mode))[0];
    }

    /// <exception cref="StoreUnavailableException">The database is away, or too many writes are waiting.</exception>
    public Task<IReadOnlyList<Outcome>> SubmitAsync(IReadOnlyList<Write> writes, SubmissionMode mode)
    {
        if (writes.Count == 0)
            return Task.FromResult<IReadOnlyList<Outcome>>([]);

        var submission = new Submission(writes, mode);
        var bytes = writes.Sum(write => (long)write.Json.Length);
        lock (gate)
        {
            if (waitingWrites + writes.Count > Limits.WaitingWrites || waitingBytes > WaitingBytes)
            {
                services.Telemetry?.RecordUnavailable(Ledger, writes.Count);
                return Task.FromException<IReadOnlyList<Outcome>>(Overloaded());
            }

            queue.Enqueue((submission, bytes));
            (waitingWrites, waitingBytes) = (waitingWrites + writes.Count, waitingBytes + bytes);
            if (working is not null)
                return submission.Answer.Task;

            working = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        // Turns serve many callers, so they must not inherit this one's trace or logging scope.
        using (ExecutionContext.SuppressFlow())
            services.Start(WorkAsync);

        return submission.Answer.Task;
    }

    /// <summary>Finishes the ledger's interrupted turn, if it has one.</summary>
    /// <param name="abortId">A saga of that turn to refuse instead.</param>
    public Task<IReadOnlyList<RecoveredSaga>> RecoverAsync(string? abortId = null, bool dryRun = false) =>
        new Recovery(store, services).RunAsync(abortId, dryRun);

    private StoreUnavailableException Overloaded() => new(
        $"Ledger {Ledger.Name} is overloaded: it is at its limit of {Limits.WaitingWrites:N0} waiting writes, "
        + $"or {WaitingBytes >> 20} MiB of them.");

    private async Task WorkAsync()
    {
        while (TakeTurn() is { } submissions)
        {
            if (await runner.RunAsync(submissions) is { } outage)
                FailWaiting(outage);
        }
    }

    private List<Submission>? TakeTurn()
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
            var (writes, bytes) = (0, 0L);
            while (writes < TurnWrites && bytes < TurnBytes && queue.TryDequeue(out var next))
            {
                taken.Add(next.Submission);
                (writes, bytes) = (writes + next.Submission.Writes.Count, bytes + next.Bytes);
            }

            (waitingWrites, waitingBytes) = (waitingWrites - writes, waitingBytes - bytes);
            return taken;
        }
    }

    // Those who waited through an outage hear of it now, not each after retries of its own.
    private void FailWaiting(Exception outage)
    {
        lock (gate)
        {
            while (queue.TryDequeue(out var next))
                next.Submission.Answer.TrySetException(outage);

            services.Telemetry?.RecordUnavailable(Ledger, waitingWrites);
            (waitingWrites, waitingBytes) = (0, 0);
        }
    }
}
