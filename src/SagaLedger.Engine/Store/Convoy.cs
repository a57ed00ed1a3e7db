using System.Runtime.ExceptionServices;

namespace SagaLedger.Engine.Store;

/// <summary>
/// A connection that holds the locks of some ledgers, and writes for several at once. Disposing it releases them all.
/// A <see cref="StoreUnavailableException"/> means that it is of no more use.
/// </summary>
public interface IConvoySession : IAsyncDisposable
{
    Task ReserveAsync(IReadOnlyList<ReserveCall> together);

    /// <summary>Writes for all of them or for none. If it writes, their locks are gone.</summary>
    /// <exception cref="ConditionFailedException">A token or a position's postings differ.</exception>
    Task FinalizeAsync(IReadOnlyList<FinalizeCall> together);

    Task UnlockAsync(IReadOnlyList<LeaveCall> together);
}

/// <summary>
/// The turns that share one session; usually there is just one. Once each has made its next call, the calls of one kind
/// go together. So many quiet ledgers cost about as much as one busy one, and their writers know nothing of each other.
/// </summary>
/// <param name="wake">Lets a member that was waiting go on. By default, that happens on the thread pool.</param>
public sealed class Convoy(IConvoySession session, int members, Action<TaskCompletionSource>? wake = null)
{
    private readonly Lock gate = new();
    private List<StoreCall> calls = [];
    private StoreUnavailableException? outage;

    /// <param name="reader">Reads that ledger on the convoy's session.</param>
    public ILockedLedger Member(Ledger ledger, StoredHead head, ITurnReader reader, IReadOnlyList<Account>? proposed) =>
        new ConvoyMember(this, ledger, reader) { Stored = head, Proposed = proposed };

    internal async Task CallAsync(StoreCall call)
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
            await SendAsync([read], _ => read.RunAsync());

        await SendAsync([.. round.OfType<ReserveCall>()], session.ReserveAsync);
        await SendAsync([.. round.OfType<FinalizeCall>()], FinalizeAsync);
        await LeaveAsync([.. round.OfType<LeaveCall>().Where(call => call is not FinalizeCall { IsWritten: true })]);

        foreach (var call in round.Where(call => call != runner))
            (wake ?? WakeOnThreadPool)(call.Done);
    }

    /// <summary>Gives each call its own fault, if it has one. An outage ends the session, and fails all.</summary>
    private async Task SendAsync<TCall>(List<TCall> together, Func<List<TCall>, Task> send)
        where TCall : StoreCall
    {
        if (together is [])
            return;

        try
        {
            foreach (var (call, fault) in outage is null ? await SharedCalls.SendAsync(together, send) : [])
                call.Fault = fault is ConditionFailedException ? null : fault;
        }
        catch (StoreUnavailableException lost)
        {
            await session.DisposeAsync();
            outage = lost;
        }

        if (outage is not null)
            together.ForEach(call => call.Fault = call is FinalizeCall { IsWritten: true } ? null : outage);
    }

    private async Task FinalizeAsync(List<FinalizeCall> together)
    {
        await session.FinalizeAsync(together);
        together.ForEach(call => call.IsWritten = true);
    }

    // A lock that goes with its session has been given up as asked, so the callers hear of no fault here.
    private async Task LeaveAsync(List<LeaveCall> stillLocked)
    {
        if (members == 0 && outage is null)
            await session.DisposeAsync();
        else
            await SendAsync(stillLocked.ConvertAll(call => new LeaveCall(call.Ledger)), session.UnlockAsync);
    }

    private static void WakeOnThreadPool(TaskCompletionSource waiting) =>
        ThreadPool.UnsafeQueueUserWorkItem(member => member.SetResult(), waiting, preferLocal: false);
}
