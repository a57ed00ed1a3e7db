using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>The submissions that wait for a ledger's writer, in arrival order, and how many a turn takes.</summary>
internal sealed class WriteQueue(Ledger ledger, WriterServices services)
{
    private const int TurnBytes = 2 << 20;

    // Below this, a turn's fixed costs outweigh what an even flow gains.
    private const int SmallTurn = 32;

    // Fifty thousand of the largest requests would not fit in memory.
    private const long MostBytes = 128 << 20;

    private readonly Queue<(Submission[] Together, int Writes, long Bytes)> waiting = [];
    private readonly Lock gate = new();
    private TaskCompletionSource? working;
    private TaskCompletionSource? crowded;
    private int writes;
    private long bytes;
    private (int Last, int BeforeLast) turnSizes;

    public int Writes => Volatile.Read(ref writes);

    /// <summary>Completes once everything accepted so far has been answered.</summary>
    public Task Drained => Volatile.Read(ref working)?.Task ?? Task.CompletedTask;

    /// <summary>Adds submissions that one turn must take together. If the queue is full, it fails them.</summary>
    /// <returns>Whether the writer was idle, and must be started.</returns>
    public bool Add(Submission[] together, int theirWrites, long theirBytes)
    {
        TaskCompletionSource? crowd = null;
        bool wasIdle;
        lock (gate)
        {
            if (writes + theirWrites > Limits.WaitingWrites || bytes > MostBytes)
            {
                Fail(together, theirWrites, Overloaded());
                return false;
            }

            waiting.Enqueue((together, theirWrites, theirBytes));
            (writes, bytes) = (writes + theirWrites, bytes + theirBytes);
            if (writes >= services.Crowd)
                (crowd, crowded) = (crowded, null);

            wasIdle = working is null;
            working ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        // The writer must not go on planning on this caller's thread.
        if (crowd is not null)
            services.StartApart(() => Task.FromResult(crowd.TrySetResult()));

        return wasIdle;
    }

    /// <returns>The next turn's submissions; or null, after which the writer counts as idle.</returns>
    public List<Submission>? Take()
    {
        lock (gate)
        {
            if (waiting.Count == 0)
            {
                working?.SetResult();
                working = null;
                return null;
            }

            List<Submission> taken = [];
            var (takenWrites, takenBytes, share) = (0, 0L, EvenShare());
            while (takenWrites < share && takenBytes < TurnBytes && waiting.TryDequeue(out var next))
            {
                taken.AddRange(next.Together);
                (takenWrites, takenBytes) = (takenWrites + next.Writes, takenBytes + next.Bytes);
            }

            (writes, bytes) = (writes - takenWrites, bytes - takenBytes);
            turnSizes = (takenWrites, turnSizes.Last);
            return taken;
        }
    }

    /// <summary>Waits until enough writes are waiting to be worth a <see cref="HeadStart"/>.</summary>
    public async Task WaitForCrowdAsync(Task orUntil)
    {
        Task crowd;
        lock (gate)
            crowd = writes >= services.Crowd ? Task.CompletedTask : (crowded = new()).Task;

        await Task.WhenAny(crowd, orUntil);
        lock (gate)
            crowded = null;
    }

    /// <summary>Those who waited through an outage hear of it now, not each after retries of its own.</summary>
    public void FailAll(Exception outage)
    {
        var untried = outage is StoreUnavailableException
            ? new StoreUnavailableException(outage.Message, outage)
            : outage;
        lock (gate)
        {
            while (waiting.TryDequeue(out var next))
                Fail(next.Together, next.Writes, untried);

            (writes, bytes) = (0, 0);
        }
    }

    private void Fail(Submission[] together, int theirWrites, Exception fault)
    {
        services.Telemetry?.RecordUnavailable(ledger, theirWrites);
        Array.ForEach(together, submission => submission.Fail(fault));
    }

    // Under load, one turn is planned while the last is written and the one before is answered. If one turn took
    // nearly all the callers, the node and the database would take it in turns to idle.
    private int EvenShare() =>
        Math.Clamp((writes + turnSizes.Last + turnSizes.BeforeLast) / 3, SmallTurn, LedgerWriter.TurnWrites);

    private StoreUnavailableException Overloaded() => new(
        $"Ledger {ledger.Name} is overloaded: it is at its limit of {Limits.WaitingWrites.Grouped()} waiting writes, "
        + $"or {MostBytes >> 20} MiB of them.");
}
