using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// Starts the turns of ledgers that share a bucket and a set of features. While few are running, each starts at once
/// and alone. Past that, the ones that come meanwhile start together, as a <see cref="Convoy"/>.
/// </summary>
/// <param name="any">Any of those ledgers.</param>
internal sealed class ConvoyGate(LedgerScope any) : IDisposable
{
    private const int LargestConvoy = 256;

    // A turn that waits for a lock, or is very large, must not hold the others back for long.
    private const int PatienceMilliseconds = 25;

    private readonly SemaphoreSlim lanes = new(Math.Clamp(Environment.ProcessorCount, 2, 4));
    private readonly RowWriter writer = new(any);
    private readonly Queue<Request> waiting = [];
    private bool isDispatching;

    public Task<ILockedLedger> LockAsync(LedgerScope scope, Facts facts)
    {
        var request = new Request(scope, facts);
        lock (waiting)
        {
            waiting.Enqueue(request);
            if (isDispatching)
                return request.Locked.Task;

            isDispatching = true;
        }

        _ = DispatchAsync();
        return request.Locked.Task;
    }

    public void Dispose() => lanes.Dispose();

    private async Task DispatchAsync()
    {
        for (var hasMore = true; hasMore;)
        {
            var hasLane = await lanes.WaitAsync(PatienceMilliseconds);
            List<Request> requests = [];
            lock (waiting)
            {
                while (requests.Count < LargestConvoy && waiting.TryDequeue(out var next))
                    requests.Add(next);

                hasMore = isDispatching = waiting.Count > 0;
            }

            _ = StartAsync(requests, ended: hasLane ? () => lanes.Release() : () => { });
        }
    }

    private async Task StartAsync(List<Request> requests, Action ended)
    {
        SessionLock? session = null;
        var isUnderWay = false;
        try
        {
            session = new(any.Server.Writes, await any.Server.Writes.OpenConnectionAsync());
            var heads = requests is [var only]
                ? await LockOneAsync(session, only)
                : await LockManyAsync(session, requests);
            foreach (var purged in requests.Where(request => !heads.ContainsKey(request.Scope.Id)))
                purged.Locked.SetException(new LedgerGoneException(purged.Scope.Ledger.Name));

            requests.RemoveAll(request => request.Locked.Task.IsCompleted);
            var convoy = new Convoy(session, writer, requests.Count, ended);
            isUnderWay = requests is not [];
            foreach (var request in requests)
                request.Locked.SetResult(new LockedLedger(request.Scope, convoy, heads[request.Scope.Id]));
        }
        catch (Exception fault)
        {
            var outage = PostgresServer.IsOutage(fault) ? any.Server.Unavailable(fault) : null;
            requests.ForEach(
                request => request.Locked.TrySetException(outage ?? Convoy.Translate(fault, request.Scope)));
        }

        if (isUnderWay)
            return;

        await (session?.DisposeAsync() ?? default);
        ended();
    }

    private Task<Dictionary<int, StoredHead>> LockOneAsync(SessionLock session, Request request)
    {
        var batch = new Batch();
        batch.Add(SessionLock.Acquire(AdvisoryLocks.Writer, request.Scope.Id), Batch.Ignore);
        return ReadAsync([request], batch, () => session.AcquireAsync(AdvisoryLocks.Writer, request.Scope.Id, batch));
    }

    // A convoy never waits for a lock. Whoever finds theirs taken waits for it alone, as does a second request for one
    // ledger, since a session would be granted its own lock twice.
    private async Task<Dictionary<int, StoredHead>> LockManyAsync(SessionLock session, List<Request> requests)
    {
        var granted = await session.TryAcquireAsync(
            AdvisoryLocks.Writer, [.. requests.Select(request => request.Scope.Id).Distinct()]);
        foreach (var request in requests.ToArray().Where(request => !granted.Remove(request.Scope.Id)))
        {
            requests.Remove(request);
            _ = StartAsync([request], ended: () => { });
        }

        var batch = new Batch();
        return await ReadAsync(requests, batch, () => batch.RunAsync(session.Connection));
    }

    private async Task<Dictionary<int, StoredHead>> ReadAsync(List<Request> requests, Batch batch, Func<Task> run)
    {
        Dictionary<int, StoredHead> heads = [];
        batch.Add(
            $"""
            select ledger_id, {RowReader.HeadColumns} from {any.Schema}.heads
            where ledger_id = any({requests.Select(request => request.Scope.Id).ToArray()})
            """,
            row => heads[row.Int32()] = RowReader.ReadHead(row));

        var supplies = requests.ConvertAll(request => new FactLoader(request.Scope).Load(batch, request.Facts));
        await run();
        supplies.ForEach(supply => supply());
        return heads;
    }

    private sealed record Request(LedgerScope Scope, Facts Facts)
    {
        public TaskCompletionSource<ILockedLedger> Locked { get; } = new(
            TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
