namespace SagaLedger.Tests.Simulation;

/// <summary>The ledger's lock: first come, first served, and lost with the session that holds it.</summary>
internal sealed class MemoryLock
{
    private readonly List<(MemorySession Session, TaskCompletionSource Granted)> queue = [];

    public bool IsFree => queue.Count == 0;

    public IEnumerable<MemorySession> Sessions => queue.Select(waiter => waiter.Session);

    public Task AcquireAsync(MemorySession session)
    {
        queue.Add((session, new()));
        if (queue.Count == 1)
            queue[0].Granted.SetResult();

        return queue[^1].Granted.Task;
    }

    public void Release(MemorySession session)
    {
        var left = queue.FindAll(waiter => waiter.Session == session);
        queue.RemoveAll(waiter => waiter.Session == session);
        left.ForEach(waiter => waiter.Granted.TrySetResult());
        if (queue.Count > 0)
            queue[0].Granted.TrySetResult();
    }
}
