namespace SagaLedger.Tests.Simulation;

/// <summary>A connection to the ledgers in memory.</summary>
internal sealed class MemorySession(MemoryGate owner, Func<MemorySession, string, Task> pause) : IConvoySession
{
    private readonly List<MemoryDatabase> databases = [];
    private bool isClosed;

    public MemoryGate Owner => owner;

    public Task LockAsync(MemoryDatabase database)
    {
        databases.Add(database);
        return database.Lock.AcquireAsync(this);
    }

    public ITurnReader ReaderOf(MemoryDatabase database) => new Reader(this, database);

    public Task ReserveAsync(IReadOnlyList<ReserveCall> together) => CallAsync(
        "reserve", () => together.Select(call => call.NewerVersions = Of(call).Reserve(call.Reservation)).ToList());

    public async Task FinalizeAsync(IReadOnlyList<FinalizeCall> together)
    {
        var isWritten = await CallAsync("finalize", () =>
        {
            if (!together.All(call => Of(call).Admits(call.Finalization)))
                return false;

            // The commit releases the locks, so another writer can go on before this one hears of it.
            foreach (var call in together)
            {
                Of(call).Finalize(call.Finalization);
                Of(call).Lock.Release(this);
            }

            return true;
        });
        if (!isWritten)
            throw new ConditionFailedException();

        // Only a commit that is answered is known to have reached the standby.
        foreach (var call in together)
            Of(call).ConfirmedLogId = Math.Max(Of(call).ConfirmedLogId, call.Finalization.After.LastLogId);
    }

    public Task UnlockAsync(IReadOnlyList<LeaveCall> together)
    {
        foreach (var call in together)
            Of(call).Lock.Release(this);

        return Task.CompletedTask;
    }

    public void Close()
    {
        isClosed = true;
        foreach (var database in databases.ToArray())
            database.Lock.Release(this);
    }

    public ValueTask DisposeAsync()
    {
        Close();
        return default;
    }

    public async Task<T> CallAsync<T>(string name, Func<T> call)
    {
        await pause(this, $"before {name}");
        RequireOpen($"before {name}");
        var result = call();
        await pause(this, $"after {name}");
        RequireOpen($"after {name}");
        return result;
    }

    public void RequireOpen(string point)
    {
        if (isClosed)
            throw new StoreUnavailableException($"The connection was lost {point}.");
    }

    private MemoryDatabase Of(StoreCall call) => databases.Find(database => database.Ledger == call.Ledger)!;

    private sealed class Reader(MemorySession session, MemoryDatabase database) : ITurnReader
    {
        public Task LoadAsync(Facts facts) => session.CallAsync("load", () =>
        {
            database.Load(facts);
            return facts;
        });

        public Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
            IReadOnlyList<(int PositionId, DateTime At)> moments) =>
            session.CallAsync<IReadOnlyList<Volumes>>(
                "volumes", () => [.. moments.Select(m => database.EffectiveVolumes(m.PositionId, m.At))]);
    }
}
