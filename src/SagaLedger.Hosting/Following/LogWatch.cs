using SagaLedger.Postgres.Following;

namespace SagaLedger.Hosting.Following;

/// <summary>
/// Tells waiting readers that a log has moved. However many wait, each bucket is asked four times a second, and at once
/// after a commit in this process.
/// </summary>
internal sealed class LogWatch
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly LedgerDatabase database;
    private readonly Lock gate = new();
    private readonly Dictionary<(string Name, string? Server), Bucket> watched = [];

    public LogWatch(LedgerDatabase database, WriterServices writers)
    {
        this.database = database;
        writers.Appended += ledger =>
        {
            lock (gate)
                watched.GetValueOrDefault((ledger.Bucket, ledger.Server))?.Nudge.TrySetResult();
        };
    }

    /// <returns>Where the log now ends; null if the wait was cancelled first.</returns>
    public async Task<LogEnd?> WaitAsync(Ledger ledger, LogEnd seen, CancellationToken cancellation)
    {
        var (waiter, key) = (new Waiter(ledger.Id, seen), (ledger.Bucket, ledger.Server));
        Bucket? bucket;
        lock (gate)
        {
            if (!watched.TryGetValue(key, out bucket))
            {
                watched[key] = bucket = new();
                ThreadPool.UnsafeQueueUserWorkItem(own => _ = PollAsync(key, own), bucket, preferLocal: false);
            }

            bucket.Waiters.Add(waiter);
        }

        await using var giveUp = cancellation.Register(() => waiter.Moved.TrySetResult(null));
        var end = await waiter.Moved.Task;
        lock (gate)
            bucket.Waiters.Remove(waiter);

        return end;
    }

    private async Task PollAsync((string Name, string? Server) key, Bucket bucket)
    {
        while (true)
        {
            Waiter[] waiters;
            lock (gate)
            {
                waiters = [.. bucket.Waiters];
                bucket.Nudge = new(TaskCreationOptions.RunContinuationsAsynchronously);
                if (waiters is [] && watched.Remove(key))
                    return;
            }

            await TellAsync(key.Name, key.Server, waiters);
            await Task.Delay(FollowerLoop.Rest);
            await bucket.Nudge.Task.WaitAsync(Interval).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task TellAsync(string bucket, string? server, Waiter[] waiters)
    {
        try
        {
            var ends = await database.ReadLogEndsAsync(bucket, server, [.. waiters.Select(w => w.LedgerId).Distinct()]);
            foreach (var waiter in waiters)
            {
                if (ends.TryGetValue(waiter.LedgerId, out var end) && end != waiter.Seen)
                    waiter.Moved.TrySetResult(end);
            }
        }
        catch (Exception)
        {
            // The readers wait on. If the fault lasts, their next request meets it and reports it.
        }
    }

    private sealed class Bucket
    {
        public HashSet<Waiter> Waiters { get; } = [];

        public TaskCompletionSource Nudge { get; set; } = new();
    }

    private sealed record Waiter(int LedgerId, LogEnd Seen)
    {
        public TaskCompletionSource<LogEnd?> Moved { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
