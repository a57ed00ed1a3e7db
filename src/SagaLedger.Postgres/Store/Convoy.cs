using System.Diagnostics;
using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>One call of a locked ledger. With nothing set, it gives up the lock.</summary>
internal sealed class StoreCall(LedgerScope scope)
{
    public LedgerScope Scope => scope;

    public Batch? Reads { get; init; }

    public Reservation? Reservation { get; init; }

    public Finalization? Finalization { get; init; }

    public bool IsLast => Reads is null && Reservation is null;

    public List<Account> NewerVersions { get; } = [];

    /// <summary>False when a conditional write fell short.</summary>
    public bool IsWritten { get; set; }

    public Exception? Fault { get; set; }

    public TaskCompletionSource Done { get; } = new();
}

/// <summary>
/// The turns that share one connection, which holds all their locks; usually there is just one. Once each has made
/// its next call, the calls of one kind go as one set of statements. So many quiet ledgers cost about as much as one
/// busy one, and their writers know nothing of each other.
/// </summary>
internal sealed class Convoy(SessionLock session, RowWriter writer, int members, Action ended)
{
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private List<StoreCall> calls = [];
    private long lastSpoke = Stopwatch.GetTimestamp();
    private Exception? outage;
    private bool isEnded;

    /// <summary>Whether the session has been idle for long enough to risk its locks.</summary>
    public bool IsQuiet => Stopwatch.GetElapsedTime(lastSpoke) > KeepAliveInterval;

    /// <summary>Says what a fault means to the engine.</summary>
    public static Exception Translate(Exception fault, LedgerScope scope) => fault switch
    {
        PostgresException { SqlState: PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName } =>
            new LedgerGoneException(scope.Ledger.Name),
        _ when PostgresServer.IsOutage(fault) => scope.Server.Unavailable(fault),
        _ => fault,
    };

    public async Task<bool> CallAsync(StoreCall call)
    {
        List<StoreCall>? round = null;
        lock (gate)
        {
            calls.Add(call);
            if (calls.Count == members)
                (round, calls, members) = (calls, [], members - calls.Count(waiting => waiting.IsLast));
        }

        if (round is not null)
            await RunAsync(round, except: call);
        else
            await call.Done.Task;

        if (call.Fault is not null)
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(call.Fault);

        return call.IsWritten;
    }

    private async Task RunAsync(List<StoreCall> round, StoreCall except)
    {
        foreach (var read in round.Where(call => call.Reads is not null))
            await TryAsync([read], _ => read.Reads!.RunAsync(session.Connection));

        await TryAsync(round.FindAll(call => call.Reservation is not null), ReserveAsync);
        await TryAsync(
            round.FindAll(call => call.Finalization is not null), together => FinalizeAsync(together, round.Count));
        if (members == 0)
            await EndAsync();
        else
            await TryAsync(round.FindAll(call => call is { IsLast: true, IsWritten: false }), UnlockAsync);

        lastSpoke = Stopwatch.GetTimestamp();
        foreach (var call in round.Where(call => call != except))
            ThreadPool.UnsafeQueueUserWorkItem(waiting => waiting.Done.SetResult(), call, preferLocal: false);
    }

    /// <summary>
    /// Runs calls together; and if that fails for any reason but an outage, one by one, so each gets its own result.
    /// </summary>
    private async Task TryAsync(List<StoreCall> together, Func<List<StoreCall>, Task> run)
    {
        try
        {
            if (together is not [] && outage is null)
                await run(together);
        }
        catch (Exception fault)
        {
            await (PostgresServer.IsOutage(fault)
                ? FailAsync(fault, together[0].Scope)
                : RollBackAsync(together[0].Scope));
            foreach (var call in outage is null && together.Count > 1 ? together : [])
                await TryAsync([call], run);

            if (together is [var only] && fault is not PostgresException { SqlState: RowWriter.ShortRowCount })
                only.Fault ??= outage ?? Translate(fault, only.Scope);
        }

        // A lock that went with its session has been given up as asked.
        foreach (var call in outage is null ? [] : together.Where(call => !call.IsWritten))
            call.Fault ??= call is { IsLast: true, Finalization: null } ? null : outage;
    }

    private async Task ReserveAsync(List<StoreCall> together)
    {
        var turns = together.ConvertAll(call => (call.Scope.Id, call.Reservation!));
        var batch = new Batch();
        batch.Add($"select set_config('synchronous_commit', 'off', true)", Batch.Ignore);
        writer.Reserve(batch, turns);
        batch.Add(writer.NewerVersions(turns), row =>
        {
            var ledgerId = row.Int32();
            together.Single(call => call.Scope.Id == ledgerId).NewerVersions.Add(RowReader.ReadVersion(row));
        });

        await batch.RunAsync(session.Connection);
        together.ForEach(call => call.IsWritten = true);
    }

    private async Task FinalizeAsync(List<StoreCall> together, int callsInRound)
    {
        var isLastOfAll = members == 0 && together.Count == callsInRound;
        var batch = new Batch();
        batch.Add($"begin");
        writer.Finalize(batch, together.ConvertAll(call => (call.Scope.Id, call.Finalization!)));
        batch.Add($"commit");
        batch.Add(isLastOfAll ? SessionLock.Release : Unlock(together));

        // A timeout cancels, and a commit cancelled while it waits for a synchronous standby reports success.
        session.MayBeInTransaction = true;
        await batch.RunAsync(session.Connection, Sql.NoTimeout);
        session.MayBeInTransaction = false;
        together.ForEach(call => call.IsWritten = true);
        if (isLastOfAll)
            session.MarkReleased();
    }

    private static Sql Unlock(List<StoreCall> leaving) =>
        $"select pg_advisory_unlock({AdvisoryLocks.Writer}, unnest({leaving.Select(call => call.Scope.Id).ToArray()}))";

    private Task UnlockAsync(List<StoreCall> leaving) => session.Connection.ExecuteAsync(Unlock(leaving));

    private async Task RollBackAsync(LedgerScope scope)
    {
        try
        {
            if (session.MayBeInTransaction)
                await session.Connection.ExecuteAsync($"rollback");

            session.MayBeInTransaction = false;
        }
        catch (Exception fault)
        {
            await FailAsync(fault, scope);
        }
    }

    private Task FailAsync(Exception fault, LedgerScope scope)
    {
        outage = scope.Server.Unavailable(fault);
        return EndAsync();
    }

    private async Task EndAsync()
    {
        if (Interlocked.Exchange(ref isEnded, true))
            return;

        await session.DisposeAsync();
        ended();
    }
}
