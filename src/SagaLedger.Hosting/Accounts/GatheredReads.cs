namespace SagaLedger.Hosting.Accounts;

/// <summary>
/// Answers the reads that are waiting with one query, as a turn does for writes. A read joins only a query that has not
/// been sent, so it sees every write that was answered before it began, on any node.
/// </summary>
/// <param name="query">
/// Leaves out any account that would be slow to read. Its caller then reads alone, and delays nobody.
/// </param>
internal sealed class GatheredReads<T>(Func<Address[], Task<Dictionary<Address, T>>> query)
    where T : class
{
    private const int MostAccounts = 256;

    private readonly Queue<Gathering> waiting = [];
    private Gathering? open;
    private bool isReading;

    /// <returns>Null if the shared query has no answer for this account, which must then be read alone.</returns>
    public async Task<T?> TryReadAsync(Address address) => (await JoinAsync(address)).GetValueOrDefault(address);

    private Task<Dictionary<Address, T>> JoinAsync(Address address)
    {
        lock (waiting)
        {
            if (open is not { Addresses.Count: < MostAccounts })
                waiting.Enqueue(open = new());

            open.Addresses.Add(address);
            if (!isReading)
            {
                // The query serves many callers, so it must not inherit this one's trace or budget.
                isReading = true;
                ThreadPool.UnsafeQueueUserWorkItem(reads => _ = reads.ReadAllAsync(), this, preferLocal: false);
            }

            return open.Found.Task;
        }
    }

    private async Task ReadAllAsync()
    {
        while (TakeNext() is { } next)
        {
            try
            {
                next.Found.SetResult(await query([.. next.Addresses]));
            }
            catch (Exception fault) when (Fault.Of(fault).IsPassing)
            {
                // Those who waited through an outage hear of it now, not each after a timeout of its own.
                next.Found.SetException(fault);
                FailWaiting(fault);
            }
            catch (Exception)
            {
                // The fault may be one account's. Each is read alone next, and that read reports its own fault.
                next.Found.SetResult([]);
            }
        }
    }

    private Gathering? TakeNext()
    {
        lock (waiting)
        {
            isReading = waiting.TryDequeue(out var next);
            open = next == open ? null : open;
            return next;
        }
    }

    private void FailWaiting(Exception outage)
    {
        lock (waiting)
        {
            while (waiting.TryDequeue(out var untried))
                untried.Found.SetException(outage);

            open = null;
        }
    }

    private sealed class Gathering
    {
        public HashSet<Address> Addresses { get; } = [];

        public TaskCompletionSource<Dictionary<Address, T>> Found { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
