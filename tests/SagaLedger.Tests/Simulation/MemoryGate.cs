namespace SagaLedger.Tests.Simulation;

/// <summary>
/// One node's way to the ledgers in memory. Those that ask for their locks together travel as a convoy.
/// </summary>
/// <param name="pause">
/// Awaited before and after every call. It is where a simulation interleaves writers and fails them.
/// </param>
internal sealed class MemoryGate(Func<MemorySession, string, Task> pause)
{
    private readonly List<Request> waiting = [];

    public int SharedSessions { get; private set; }

    public ILedgerStore StoreOf(MemoryDatabase database) => new Store(this, database);

    private Task<ILockedLedger> LockAsync(Request request)
    {
        waiting.Add(request);
        if (waiting.Count == 1)
            _ = StartAsync(only: null);

        return request.Locked.Task;
    }

    private async Task StartAsync(Request? only)
    {
        var (session, wasSent) = (new MemorySession(this, pause), false);
        await pause(session, "before lock");
        List<Request> requests = only is null ? [.. waiting] : [only];
        waiting.RemoveAll(requests.Contains);
        try
        {
            session.RequireOpen("before lock");
            await TakeLocksAsync(session, requests);
            wasSent = true;
            var found = await session.CallAsync("read", () => requests.ConvertAll(request => request.ReadAndPropose()));

            SharedSessions += requests.Count > 1 ? 1 : 0;
            var convoy = new Convoy(session, requests.Count, wake: member => member.SetResult());
            foreach (var ((database, _, _, locked), (head, proposed)) in requests.Zip(found))
                locked.SetResult(convoy.Member(database.Ledger, head, session.ReaderOf(database), proposed));
        }
        catch (StoreUnavailableException lost)
        {
            session.Close();
            foreach (var request in requests)
            {
                request.Locked.SetException(
                    new StoreUnavailableException(lost.Message)
                    {
                        MayHaveTakenEffect = wasSent && request.Proposal is not null,
                    });
            }
        }
    }

    // A convoy never waits for a lock.
    private async Task TakeLocksAsync(MemorySession session, List<Request> requests)
    {
        var isAlone = requests.Count == 1;
        foreach (var request in requests.ToArray())
        {
            if (isAlone || request.Database.Lock.IsFree)
            {
                await session.LockAsync(request.Database);
                continue;
            }

            requests.Remove(request);
            _ = StartAsync(request);
        }
    }

    private sealed record Request(
        MemoryDatabase Database, Facts Facts, Reservation? Proposal, TaskCompletionSource<ILockedLedger> Locked)
    {
        public (StoredHead Head, IReadOnlyList<Account>? Proposed) ReadAndPropose()
        {
            Database.Load(Facts);
            return (Database.ReadHead(), Proposal is null ? null : Database.Reserve(Proposal));
        }
    }

    private sealed class Store(MemoryGate gate, MemoryDatabase database) : ILedgerStore
    {
        public Ledger Ledger => database.Ledger;

        public Task<ILockedLedger> LockAsync(Facts facts, Reservation? proposal = null) =>
            gate.LockAsync(new(database, facts, proposal, new()));

        public Task ConfirmAsync(Head seen)
        {
            database.ConfirmedLogId = Math.Max(database.ConfirmedLogId, seen.LastLogId);
            return Task.CompletedTask;
        }
    }
}
