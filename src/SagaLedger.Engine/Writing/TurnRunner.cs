using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>Carries turns through the store's faults, and gives each of their submissions exactly one answer.</summary>
internal sealed partial class TurnRunner(ILedgerStore store, WriterServices services)
{
    private readonly CachedLedger cache = new(services.Cache);
    private readonly Recovery recovery = new(store, services);

    /// <returns>The outage that kept the turn from running, if any.</returns>
    public async Task<Exception?> RunAsync(List<Submission> submissions)
    {
        var turn = new Turn(store.Ledger, submissions, services.Clock);
        try
        {
            await services.Retries.ExecuteAsync(
                static (state, _) => state.Item1.AttemptAsync(state.turn), (this, turn));
            return null;
        }
        catch (Exception outage) when (outage is StoreUnavailableException or LedgerGoneException)
        {
            services.Telemetry?.RecordUnavailable(store.Ledger, submissions.Sum(submission => submission.Writes.Count));
            var told = turn.MayHaveWritten && outage is StoreUnavailableException ? FateUnknown() : outage;
            submissions.ForEach(submission => submission.Answer.TrySetException(told));
            return outage;
        }
        catch (Exception bug)
        {
            if (bug is not InvalidInputException)
                LogFailedTurn(services.Logger, bug, store.Ledger.Name);

            await IsolateAsync(turn, bug);
            return null;
        }
    }

    private async ValueTask AttemptAsync(Turn turn)
    {
        try
        {
            while (!await TryTakeTurnAsync(turn))
            {
                // Recovering another writer's turn gave up the lock.
            }
        }
        catch
        {
            cache.Clear();
            throw;
        }

        if (turn.Submissions.Count == 0)
            return;

        await turn.ConfirmAsync();
        services.Report(store.Ledger, turn);
        foreach (var (submission, outcomes) in turn.Plan!.Answers())
            submission.Answer.TrySetResult(outcomes);
    }

    private async Task<bool> TryTakeTurnAsync(Turn turn)
    {
        var facts = new Facts();
        turn.Want(facts);
        var cached = cache.Supply(facts);

        await using var ledger = await store.LockAsync(facts);
        if (!cache.IsCurrent(ledger.Stored))
        {
            cache.Clear();
            cached.ForEach(facts.Accounts.Doubt);
        }

        var fate = turn.FateAt(ledger.Stored);
        if (fate == TurnFate.Committed)
            return true;

        if (fate == TurnFate.Unknown)
            GiveUpUnrepeatable(turn);

        if (ledger.Stored.InFlight is { } left && !turn.Wrote(left))
        {
            await recovery.FinishAsync(ledger, Turn.Resume(store.Ledger, left, services.Clock));
            return false;
        }

        var (token, loaded) = await turn.RunAsync(ledger, facts);
        if (loaded != facts)
            cache.Clear();

        cache.Keep(token, loaded, turn.Plan!.Draft.Facts);
        return true;
    }

    private static StoreUnavailableException FateUnknown() => new(
        "The connection to the database was lost while writing, so this request may or may not have taken effect. "
        + "Requests that carry an id or an Idempotency-Key can always be sent again.")
    {
        MayHaveTakenEffect = true,
    };

    private static void GiveUpUnrepeatable(Turn turn) => turn.Submissions.RemoveAll(
        submission => !submission.IsRepeatable && submission.Answer.TrySetException(FateUnknown()));

    // A request that the store can never take must fail alone, and must not stay in flight to fail every recovery.
    private async Task IsolateAsync(Turn turn, Exception bug)
    {
        try
        {
            var fate = await recovery.AbandonAsync(turn);
            if (fate != TurnFate.Open)
                GiveUpUnrepeatable(turn);
        }
        catch (Exception outage)
        {
            turn.Submissions.ForEach(submission => submission.Answer.TrySetException(outage));
            return;
        }

        if (turn.Submissions is [var culprit])
        {
            culprit.Answer.TrySetException(bug);
            return;
        }

        foreach (var submission in turn.Submissions)
            await RunAsync([submission]);
    }

    [LoggerMessage(LogLevel.Error, "A turn of ledger {Ledger} failed; its requests are run one by one")]
    private static partial void LogFailedTurn(ILogger logger, Exception exception, string ledger);
}
