using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// Starts the turns of ledgers that share a bucket and a set of features. While few are running, each starts at once
/// and alone. Past that, the ones that come meanwhile start together, as a <see cref="Convoy"/>.
/// </summary>
/// <param name="any">Any of those ledgers.</param>
/// <param name="share">Their bucket's share of the writers' connections.</param>
internal sealed class ConvoyGate(LedgerScope any, ConnectionShare share) : IDisposable
{
    private const int LargestConvoy = 256;

    // A turn that waits for a lock, or is very large, must not hold the others back for long.
    private const int PatienceMilliseconds = 25;

    private readonly SemaphoreSlim lanes = new(Math.Clamp(Environment.ProcessorCount, 2, 4));
    private readonly RowWriter writer = new(any);
    private readonly Queue<Request> waiting = [];
    private bool isDispatching;

    public Task<ILockedLedger> LockAsync(LedgerScope scope, Facts facts, Reservation? proposal)
    {
        var request = new Request(scope, facts, proposal is null ? null : new(scope.Ledger, proposal));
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
        try
        {
            await share.TakeAsync();
            ended += share.GiveBack;
            session = new(any.Server.Writes, await any.Server.Writes.OpenAsync());
            var backend = requests is [var only]
                ? await LockOneAsync(session, only)
                : await LockManyAsync(session, requests);
            if (Launch(session, backend, requests, ended))
                return;
        }
        catch (Exception fault)
        {
            requests.ForEach(request => request.Fail(fault, wasSent: session is not null));
        }

        await (session?.DisposeAsync() ?? default);
        ended();
    }

    /// <returns>False if none of the ledgers is there any more.</returns>
    private bool Launch(SessionLock session, int backend, List<Request> requests, Action ended)
    {
        foreach (var gone in requests.Where(request => request.Head is null))
            gone.Locked.TrySetException(new LedgerGoneException(gone.Scope.Ledger.Name));

        var members = requests.FindAll(request => request.Head is not null);
        if (members is [])
            return false;

        var shared = new ConvoySession(new(any.Server, session, backend), any, writer, requests.Count, ended);
        var convoy = new Convoy(shared, members.Count);
        foreach (var member in members)
        {
            member.Facts.MarkRestAbsent();
            member.Locked.SetResult(convoy.Member(
                member.Scope.Ledger, member.Head!, shared.ReaderOf(member.Scope), member.Proposal?.NewerVersions));
        }

        return true;
    }

    /// <returns>The id of the server's process.</returns>
    private async Task<int> LockOneAsync(SessionLock session, Request request)
    {
        var (batch, backend) = (new StatementBatch(), 0);
        batch.Add(
            $"{SessionLock.Acquire(AdvisoryLocks.Writer, request.Scope.Id)}, {SessionSettings.UnflushedCommit}",
            row => backend = row.Int32());
        AddReadsAndProposals(batch, [request]);
        await session.AcquireAsync(AdvisoryLocks.Writer, request.Scope.Id, batch);
        return backend;
    }

    // A convoy never waits for a lock. Whoever finds theirs taken waits for it alone, as does a second request for one
    // ledger, since a session would be granted its own lock twice.
    private async Task<int> LockManyAsync(SessionLock session, List<Request> requests)
    {
        var granted = await session.TryAcquireAsync(
            AdvisoryLocks.Writer, [.. requests.Select(request => request.Scope.Id).Distinct()]);
        foreach (var request in requests.ToArray().Where(request => !granted.Remove(request.Scope.Id)))
        {
            requests.Remove(request);
            _ = StartAsync([request], ended: () => { });
        }

        var backend = 0;
        foreach (var (request, fault) in await SharedCalls.SendAsync(requests, ReadAsync))
        {
            request.Head = null;
            request.Fail(fault, wasSent: true);
        }

        return backend;

        async Task ReadAsync(List<Request> together)
        {
            var batch = new StatementBatch();
            batch.Add($"select pg_backend_pid(), {SessionSettings.UnflushedCommit}", row => backend = row.Int32());
            AddReadsAndProposals(batch, together);
            try
            {
                await batch.RunAsync(session.Connection, SessionLock.AnswerTimeoutSeconds);
            }
            catch (Exception fault) when (PostgresServer.IsOutage(fault))
            {
                throw any.Server.Unavailable(fault);
            }
        }
    }

    private void AddReadsAndProposals(StatementBatch batch, List<Request> requests)
    {
        batch.Add(
            $"""
            select ledger_id, ledger, {RowReader.HeadColumns} from {any.Schema}.ledger_heads
            where ledger_id = any({requests.Select(request => request.Scope.Id).ToArray()})
            """,
            row =>
            {
                // The id of a ledger that a restore has lost must never lead to another.
                var (id, name) = (row.Int32(), row.Text());
                if (requests.Find(request => request.Scope.Id == id && request.Scope.Ledger.Name == name) is { } owner)
                    owner.Head = RowReader.ReadHead(row);
            });
        foreach (var request in requests)
            new FactLoader(request.Scope).Load(batch, request.Facts);

        if (requests.Select(request => request.Proposal).OfType<ReserveCall>().ToList() is [_, ..] proposals)
            writer.Reserve(batch, proposals);
    }

    private sealed record Request(LedgerScope Scope, Facts Facts, ReserveCall? Proposal)
    {
        public StoredHead? Head { get; set; }

        public TaskCompletionSource<ILockedLedger> Locked { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Fail(Exception fault, bool wasSent)
        {
            // An error that the server reports has rolled the batch back. Any other may have come after its commit.
            var mayHaveReserved =
                Proposal is not null && wasSent && fault is not PostgresException { InvariantSeverity: "ERROR" };
            var told = ConvoySession.Translate(fault, Scope);
            Locked.TrySetException(mayHaveReserved
                ? new StoreUnavailableException(told.Message, told)
                {
                    IsTimeout = told is StoreUnavailableException { IsTimeout: true },
                    MayHaveTakenEffect = true,
                }
                : told);
        }
    }
}
