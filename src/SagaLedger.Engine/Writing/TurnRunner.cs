using Microsoft.Extensions.Logging;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>Carries turns through the store's faults, and gives each of their submissions exactly one answer.</summary>
internal sealed partial class TurnRunner(ILedgerStore store, WriterServices services)
{
    private readonly CachedLedger cache = new(services.Cache);
    private readonly Recovery recovery = new(store, services);
    private HeadStart? headStart;

    // After a repeat, more are likely, and each would prove a forecast wrong.
    private bool expectsRepeats;

    /// <summary>Starts a turn ahead of its time, as if the one that is being written were written.</summary>
    public async ValueTask StartEarlyAsync(Turn turn) => headStart = new(LockAsync(turn, await ForecastAsync(turn)));

    /// <param name="meanwhile">Runs while the turn is finalized, and is given that work.</param>
    /// <returns>The outage that kept the turn from running, if any.</returns>
    public async Task<Exception?> RunAsync(Turn turn, Func<Task, Task>? meanwhile = null)
    {
        try
        {
            await services.Retries.ExecuteAsync(
                static (state, _) => state.Runner.AttemptAsync(state.turn, state.meanwhile),
                (Runner: this, turn, meanwhile));
            return null;
        }
        catch (Exception outage) when (outage is StoreUnavailableException or LedgerGoneException)
        {
            Fail(turn, outage);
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

    public void Fail(Turn turn, Exception outage)
    {
        services.Telemetry?.RecordUnavailable(store.Ledger, turn.Submissions.Sum(part => part.Writes.Count));
        turn.Fail(outage);
    }

    private async ValueTask<Forecast?> ForecastAsync(Turn turn) =>
        cache is { IsPromising: true, Head: not null } && !expectsRepeats && !turn.Progress.MayHaveWritten
            ? await turn.TryForecastAsync(cache)
            : null;

    private async ValueTask AttemptAsync(Turn turn, Func<Task, Task>? meanwhile)
    {
        try
        {
            Attempt attempt;
            do
                attempt = await TryTakeTurnAsync(turn, meanwhile);
            while (attempt == Attempt.RecoveredAnother);

            // What it answers from may be a commit that never reached the standby.
            if (attempt == Attempt.Unconfirmed)
                await store.ConfirmAsync(turn.Plan!.Draft.Head);

            if (turn.Submissions.Count > 0)
                await AnswerAsync(turn);
        }
        catch
        {
            cache.Clear();
            if (Interlocked.Exchange(ref headStart, null) is { } next)
                await next.WithdrawAsync();

            throw;
        }
    }

    private async ValueTask AnswerAsync(Turn turn)
    {
        await turn.ConfirmAsync();
        services.Report(store.Ledger, turn);
        foreach (var (submission, outcomes) in turn.Plan!.Answers())
            submission.Answer.TrySetResult(outcomes);
    }

    private async Task<Attempt> TryTakeTurnAsync(Turn turn, Func<Task, Task>? meanwhile)
    {
        var locked = await ArriveAsync() ?? await LockAsync(turn, await ForecastAsync(turn));
        await using var ledger = locked.Ledger;
        var facts = cache.CheckAgainst(ledger.Stored) || !locked.HasCachedFacts ? locked.Facts : new Facts();

        var fate = turn.FateAt(ledger.Stored);
        if (fate == TurnFate.Committed)
            return Attempt.Unconfirmed;
        if (fate == TurnFate.Unknown)
            turn.GiveUpUnrepeatable();

        if (ledger.Stored.InFlight is { } left && !turn.Wrote(left))
        {
            await recovery.FinishAsync(ledger, left);
            return Attempt.RecoveredAnother;
        }

        var token = await ReserveAsync(turn, ledger, locked.Forecast, facts);
        return await FinalizeAsync(turn, ledger, token, meanwhile);
    }

    private async ValueTask<LockedTurn?> ArriveAsync() =>
        Interlocked.Exchange(ref headStart, null) is { } early ? await early.ArriveAsync() : null;

    private async Task<LockedTurn> LockAsync(Turn turn, Forecast? forecast)
    {
        if (forecast is not null)
            return new(await turn.LockAsync(store, forecast), forecast, forecast.Assumptions, HasCachedFacts: false);

        var (facts, usesCache) = (turn.Want(new Facts()), cache.IsPromising);
        if (usesCache)
            cache.Supply(facts);

        return new(await store.LockAsync(facts), Forecast: null, facts, usesCache);
    }

    /// <returns>The head's token, once the turn has a plan that is reserved and validated again.</returns>
    private async ValueTask<Guid> ReserveAsync(Turn turn, ILockedLedger ledger, Forecast? forecast, Facts facts)
    {
        var token = ledger.Proposed is null ? ledger.Stored.Token : forecast!.Reservation!.NewToken;
        if (forecast?.HoldsAt(ledger.Stored) is true)
        {
            if (await turn.ValidateAgainAsync(ledger.Proposed ?? []))
                return token;

            cache.Clear();
        }

        token = await turn.ReserveAsync(ledger, token, facts);

        // It loads everything again when the store has something that the token did not show.
        if (turn.Plan!.Loaded != facts)
            cache.Clear();

        cache.KeepLoaded(turn.Plan.Loaded);
        expectsRepeats = turn.Plan.Loaded.HasRepeats();
        return token;
    }

    private async Task<Attempt> FinalizeAsync(Turn turn, ILockedLedger ledger, Guid token, Func<Task, Task>? meanwhile)
    {
        if (turn.ToFinalization(ledger.Stored.Head, token) is not { } finalization)
        {
            cache.KeepChanged(turn.Plan!.Draft, token);
            return Attempt.Unconfirmed;
        }

        // The cache runs ahead of the commit. If that fails, the token that the cache is kept at never appears.
        var finalizing = turn.FinalizeAsync(ledger, finalization);
        cache.KeepChanged(turn.Plan!.Draft, finalization.NewToken);
        if (meanwhile is not null)
            await meanwhile(finalizing);

        try
        {
            await finalizing;
            return Attempt.Committed;
        }
        catch (StoreUnavailableException) when (headStart is not null)
        {
            // The next turn has since replaced the token, so only it can tell whether this one was committed.
            if ((await headStart.ArriveAsync())?.Ledger.Stored.Token != finalization.NewToken)
                throw;

            return Attempt.Unconfirmed;
        }
    }

    // A request that the store can never take must fail alone, and must not stay in flight to fail every recovery.
    private async Task IsolateAsync(Turn turn, Exception bug)
    {
        try
        {
            if (turn.Progress.MayHaveWritten && await recovery.ReleaseAsync(turn) != TurnFate.Open)
                turn.GiveUpUnrepeatable();
        }
        catch (Exception outage)
        {
            Fail(turn, outage);
            return;
        }

        var groups = turn.Submissions.GroupBy(submission => submission.Group ?? submission).ToList();
        if (groups.Count == 1)
        {
            turn.Submissions.ForEach(culprit => culprit.Fail(bug));
            return;
        }

        foreach (var half in groups.Chunk(Math.Max(1, groups.Count / 2)))
            await RunAsync(new Turn(store.Ledger, [.. half.SelectMany(group => group)], services.Clock));
    }

    [LoggerMessage(LogLevel.Error, "A turn of ledger {Ledger} failed; its requests are run apart")]
    private static partial void LogFailedTurn(ILogger logger, Exception exception, string ledger);

    private enum Attempt
    {
        Committed,

        /// <summary>It had nothing to write, or its commit took effect but was never answered.</summary>
        Unconfirmed,

        /// <summary>It finished another writer's turn instead, which gave up the lock.</summary>
        RecoveredAnother,
    }
}
