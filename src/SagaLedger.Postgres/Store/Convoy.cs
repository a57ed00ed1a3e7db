using System.Runtime.ExceptionServices;
using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// The turns that share one connection, which holds all their locks; usually there is just one. Once each has made
/// its next call, the calls of one kind go as one set of statements. So many quiet ledgers cost about as much as one
/// busy one, and their writers know nothing of each other.
/// </summary>
internal sealed class Convoy(WriterSession session, RowWriter writer, int members, int locksHeld, Action ended)
{
    private readonly Lock gate = new();
    private List<StoreCall> calls = [];
    private Exception? outage;
    private bool isEnded;

    /// <summary>Says what a fault means to the engine.</summary>
    public static Exception Translate(Exception fault, LedgerScope scope) => fault switch
    {
        PostgresException { SqlState: PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName } =>
            new LedgerGoneException(scope.Ledger.Name),
        PostgresException refused when scope.Server.Untranslatable(refused) is { } invalid => invalid,
        _ when PostgresServer.IsOutage(fault) => scope.Server.Unavailable(fault),
        _ => fault,
    };

    public async Task CallAsync(StoreCall call)
    {
        if (Join(call) is { } round)
            await RunAsync(round, runner: call);
        else
            await call.Done.Task;

        if (call.Fault is not null)
            ExceptionDispatchInfo.Throw(call.Fault);
    }

    /// <returns>The whole round, if this call is its last.</returns>
    private List<StoreCall>? Join(StoreCall call)
    {
        lock (gate)
        {
            calls.Add(call);
            if (calls.Count < members)
                return null;

            var round = calls;
            calls = [];
            members -= round.Count(waiting => waiting is LeaveCall);
            return round;
        }
    }

    private async Task RunAsync(List<StoreCall> round, StoreCall runner)
    {
        foreach (var read in round.OfType<ReadCall>())
            await SendAsync([read], _ => session.RunAsync(read.Reads));

        await SendAsync([.. round.OfType<ReserveCall>()], ReserveAsync);
        await SendAsync([.. round.OfType<FinalizeCall>()], FinalizeAsync);
        if (members == 0)
            await EndAsync();
        else
            await UnlockAsync([.. round.OfType<LeaveCall>().Where(call => !call.HasLeft)]);

        foreach (var call in round.Where(call => call != runner))
            ThreadPool.UnsafeQueueUserWorkItem(waiting => waiting.Done.SetResult(), call, preferLocal: false);
    }

    /// <summary>Sends calls together. If one of them is at fault, each is sent alone, and gets its own result.</summary>
    private async Task SendAsync<TCall>(List<TCall> together, Func<List<TCall>, Task> send)
        where TCall : StoreCall
    {
        if (together is [] || await TrySendAsync(together, send) is not { } fault)
            return;

        if (outage is not null)
        {
            together.ForEach(call => call.Fault = outage);
            return;
        }

        if (together.Count > 1)
        {
            foreach (var call in together)
                await SendAsync([call], send);
            return;
        }

        var fellShort = fault is PostgresException { SqlState: RowWriter.ShortRowCount };
        together[0].Fault = fellShort ? null : Translate(fault, together[0].Scope);
    }

    /// <returns>The fault, if there was one. An outage ends the convoy.</returns>
    private async Task<Exception?> TrySendAsync<TCall>(List<TCall> together, Func<List<TCall>, Task> send)
        where TCall : StoreCall
    {
        if (outage is not null)
            return outage;

        try
        {
            await send(together);
            return null;
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            outage = together[0].Scope.Server.Unavailable(fault);
            await EndAsync();
            return outage;
        }
        catch (Exception fault)
        {
            return fault;
        }
    }

    private Task ReserveAsync(List<ReserveCall> together)
    {
        var batch = new Batch();
        batch.Add($"select {SessionSettings.UnflushedCommit}", Batch.Ignore);
        ReserveCall.AddTo(batch, writer, together);
        return session.RunAsync(batch);
    }

    private async Task FinalizeAsync(List<FinalizeCall> together)
    {
        var isLastOfAll = together.Count == locksHeld;
        var batch = new Batch();
        writer.Finalize(batch, together.ConvertAll(call => (call.Scope.Id, call.Finalization)));

        // Each lock passes from the session to the transaction, and so ends with the commit.
        Sql unlock = locksHeld == 1
            ? Sql.Raw("pg_advisory_unlock_all()")
            : $"pg_advisory_unlock({AdvisoryLocks.Writer}, id)";
        batch.Add($"""
            select pg_advisory_xact_lock({AdvisoryLocks.Writer}, id), {unlock},
                   {SessionSettings.DurableCommit},
                   set_config('idle_session_timeout', {(isLastOfAll ? "0" : "5s")}, false)
            from unnest({IdsOf(together)}) id
            """);
        await session.RunAsync(batch);

        locksHeld -= together.Count;
        together.ForEach(call => call.IsWritten = call.HasLeft = true);
        if (isLastOfAll)
            session.MarkReleased();
    }

    // A lock that goes with its session has been given up as asked, so no fault here is the caller's.
    private async Task UnlockAsync(List<LeaveCall> leaving)
    {
        if (leaving is [])
            return;

        var batch = new Batch();
        batch.Add($"select pg_advisory_unlock({AdvisoryLocks.Writer}, unnest({IdsOf(leaving)}))");
        if (await TrySendAsync(leaving, _ => session.RunAsync(batch)) is null)
            locksHeld -= leaving.Count;
    }

    private static int[] IdsOf(IEnumerable<StoreCall> together) => [.. together.Select(call => call.Scope.Id)];

    private async Task EndAsync()
    {
        if (Interlocked.Exchange(ref isEnded, true))
            return;

        await session.DisposeAsync();
        ended();
    }
}
