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

/// <param name="pause">
/// Awaited before and after every call. It is where a simulation interleaves writers and fails them.
/// </param>
internal sealed class MemoryStore(
    MemoryDatabase database, MemoryLock ledgerLock, Func<MemorySession, string, Task> pause)
    : ILedgerStore
{
    public Ledger Ledger => database.Ledger;

    public async Task<ILockedLedger> LockAsync(Facts facts)
    {
        var session = new MemorySession(this, database, ledgerLock, pause);
        await session.LockAsync(facts);
        return session;
    }
}

internal sealed class MemorySession(
    MemoryStore owner, MemoryDatabase database, MemoryLock ledgerLock, Func<MemorySession, string, Task> pause)
        : ILockedLedger
{
    private bool isClosed;

    public MemoryStore Owner => owner;

    public StoredHead Stored { get; private set; } = null!;

    public async Task LockAsync(Facts facts)
    {
        await PauseAsync("before lock");
        await ledgerLock.AcquireAsync(this);
        Stored = await CallAsync("read", () =>
        {
            database.Load(facts);
            return database.ReadHead();
        });
    }

    public Task LoadAsync(Facts facts) => CallAsync("load", () =>
    {
        database.Load(facts);
        return facts;
    });

    public ValueTask KeepAliveAsync() => default;

    public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
        IReadOnlyList<(int PositionId, DateTime At)> moments) =>
        CallAsync<IReadOnlyList<Volumes>>(
            "volumes", () => [.. moments.Select(m => database.EffectiveVolumes(m.PositionId, m.At))]);

    public Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation) =>
        CallAsync("reserve", () => database.Reserve(reservation));

    public async Task<bool> FinalizeAsync(Finalization finalization)
    {
        await PauseAsync("before finalize");
        var isWritten = database.Finalize(finalization);

        // The commit releases the lock, so another writer can go on before this one hears of it.
        ledgerLock.Release(this);
        await PauseAsync("after finalize");
        Close();
        return isWritten;
    }

    public void Close()
    {
        isClosed = true;
        ledgerLock.Release(this);
    }

    public ValueTask DisposeAsync()
    {
        Close();
        return default;
    }

    private async Task<T> CallAsync<T>(string name, Func<T> call)
    {
        await PauseAsync($"before {name}");
        var result = call();
        await PauseAsync($"after {name}");
        return result;
    }

    private async Task PauseAsync(string point)
    {
        await pause(this, point);
        if (isClosed)
            throw new StoreUnavailableException($"The connection was lost {point}.");
    }
}
