using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Steps the sagas of some submissions together: resolve, reserve, validate again, finalize. It can be run again after
/// a fault, and remembers enough to tell what its earlier attempts did.
/// </summary>
internal sealed class Turn(Ledger ledger, List<Submission> submissions, TimeProvider clock)
{
    private readonly HashSet<Write> reserved = [];
    private readonly Dictionary<Write, Rejection> verdicts = [];
    private Guid id = Guid.NewGuid();
    private int recoveries;

    public List<Submission> Submissions { get; } = submissions;

    public TurnProgress Progress { get; private set; }

    /// <summary>The last plan made. Once the turn has run, its outcomes are the answers.</summary>
    public TurnPlan? Plan { get; private set; }

    /// <summary>When each of its steps ran, for traces.</summary>
    public List<TimedStep> Steps { get; } = [];

    /// <summary>Takes over the turn of a writer that did not finish it.</summary>
    public static Turn Resume(Ledger ledger, WriteAheadRecord record, TimeProvider clock)
    {
        var submissions = record.Submissions.Select(
            recorded =>
                new Submission([.. recorded.Writes.Select(w => w.Write)], recorded.Mode) { Batch = recorded.Batch });
        var turn = new Turn(ledger, [.. submissions], clock)
        {
            id = record.TurnId,
            recoveries = record.Recoveries,
            Progress = new(TurnStage.ReservationSent, TokenBefore: Guid.Empty),
        };
        turn.reserved.UnionWith(record.Writes.Where(write => write.IsReserved).Select(write => write.Write));
        return turn;
    }

    public bool Wrote(WriteAheadRecord record) => record.TurnId == id;

    public TurnFate FateAt(StoredHead head) => Progress.FateAt(head, id);

    public void Refuse(Write write, Rejection verdict) => verdicts[write] = verdict;

    public Facts Want(Facts facts)
    {
        foreach (var submission in Submissions)
        {
            KeyRules.Want(submission, facts);
            for (var i = 0; i < submission.Writes.Count; i++)
                submission.Writes[i].Want(facts, isFirstAttempt: !Progress.MayHaveWritten);
        }

        return facts;
    }

    /// <summary>Resolves the turn on the cache alone.</summary>
    /// <returns>Null if it needs the store.</returns>
    public async ValueTask<Forecast?> TryForecastAsync(CachedLedger cache)
    {
        var (forecast, facts) = (new Forecast(cache), new Facts());
        try
        {
            if (!forecast.TrySupply(Want(facts)))
                return null;

            await ResolveAsync(forecast, forecast.Expected.Head, facts);
            forecast.Reservation = ToReservation(forecast.Expected.Token);
            return forecast;
        }
        catch (Exception)
        {
            // Whatever it was, it will happen again under the lock, where it can be answered.
            return null;
        }
    }

    /// <summary>Takes the lock, and with it makes a forecast's reservation if the head is the one expected.</summary>
    public async Task<ILockedLedger> LockAsync(ILedgerStore store, Forecast forecast)
    {
        var start = TimedStep.Now;
        var sent = new TurnProgress(TurnStage.ReservationSent, forecast.Expected.Token);
        try
        {
            var locked = await store.LockAsync(forecast.Assumptions, forecast.Reservation);
            if (locked.Proposed is not null)
            {
                Progress = sent;
                Time("reserve", start);
            }

            return locked;
        }
        catch (StoreUnavailableException outage) when (outage.MayHaveTakenEffect)
        {
            Progress = sent;
            throw;
        }
    }

    /// <summary>Resolves the turn on a draft, and stores nothing.</summary>
    public async ValueTask ResolveAsync(ITurnReader reader, Head head, Facts facts)
    {
        var start = TimedStep.Now;
        while (reader is not Forecast && Want(facts).IsWanting)
            await reader.LoadAsync(facts);

        var draft = new LedgerDraft(ledger.Features, head, new Facts(facts), Timestamps.Truncate(clock.GetUtcNow()));
        Plan = await TurnPlan.MakeAsync(Submissions, draft, new WritePlanner(reserved, verdicts), reader);
        Time("resolve", start);
    }

    /// <summary>Resolves, reserves and validates again, until a plan stands.</summary>
    /// <param name="facts">What is loaded so far. It must be current.</param>
    /// <returns>The head's token afterwards.</returns>
    public async Task<Guid> ReserveAsync(ILockedLedger store, Guid token, Facts facts)
    {
        Progress = store.Stored.InFlight is null
            ? Progress with { TokenBefore = store.Stored.Token }
            : Progress with { Stage = TurnStage.ReservationSent };

        for (; ; facts = new Facts())
        {
            await ResolveAsync(store, store.Stored.Head, facts);
            if (ToReservation(token) is not { } reservation)
                return token;

            var start = TimedStep.Now;
            Progress = Progress with { Stage = TurnStage.ReservationSent };
            var newer = await store.ReserveAsync(reservation) ?? throw new TurnConflictException(ledger);
            token = reservation.NewToken;
            Time("reserve", start);

            if (await ValidateAgainAsync(newer))
                return token;
        }
    }

    /// <param name="newer">The account versions that the store has, and that resolving did not see.</param>
    /// <returns>Whether the plan stands. If not, the survivors must be resolved again, in order.</returns>
    public async ValueTask<bool> ValidateAgainAsync(IReadOnlyList<Account> newer)
    {
        var start = TimedStep.Now;
        var refused = await FindRefusedStepAsync(newer.ToDictionary(account => account.Address));
        Time("validate again", start);
        if (refused is null && newer.Count == 0)
            return true;

        // Any other kind of write before it may go differently next time, and this saga with it.
        if (refused is not null && Plan!.FollowsOnlyTransfers(refused))
            verdicts[refused.Write] = refused.Saga!.Rejection!;

        reserved.UnionWith(Plan!.SagaSteps.Select(step => step.Write));
        return false;
    }

    /// <returns>Null if there is nothing to write, and no reservation to end.</returns>
    public Finalization? ToFinalization(Head before, Guid token) =>
        Plan!.Draft.Changes.Logs.Count > 0 || Progress.MayHaveWritten
            ? new(token, Guid.NewGuid(), before, Plan.Draft.Head, Plan.Draft.Changes)
            : null;

    public async Task FinalizeAsync(ILockedLedger store, Finalization finalization)
    {
        var (start, before) = (TimedStep.Now, Progress);
        Progress = Progress with { Stage = TurnStage.FinalizationSent, TokenAfter = finalization.NewToken };
        if (!await store.FinalizeAsync(finalization))
        {
            Progress = before;
            throw new TurnConflictException(ledger);
        }

        Time("finalize", start);
    }

    /// <summary>Tells the sagas that their rows are durable.</summary>
    public async ValueTask ConfirmAsync()
    {
        foreach (var step in Plan!.SagaSteps)
            await step.Saga!.RaiseAsync(SagaStepper.Machine.Written);
    }

    /// <summary>Answers every submission with a fault, and says so if the turn may have taken effect.</summary>
    public void Fail(Exception fault)
    {
        var told = Progress.MayHaveWritten && fault is StoreUnavailableException ? FateUnknown(fault) : fault;
        Submissions.ForEach(submission => submission.Answer.TrySetException(told));
    }

    /// <summary>When its fate is unknown, answers what a second try could apply twice.</summary>
    public void GiveUpUnrepeatable() => Submissions.RemoveAll(
        submission => !submission.IsRepeatable && submission.Answer.TrySetException(FateUnknown()));

    private static StoreUnavailableException FateUnknown(Exception? cause = null) => new(
        "The database was lost while writing, so this request may or may not have taken effect. "
        + $"Requests that carry an id or an Idempotency-Key can always be sent again. {cause?.Message}".TrimEnd())
    {
        MayHaveTakenEffect = true,
    };

    // Later sagas may have spent what a refused one delivers, so their plans prove nothing any more.
    private async ValueTask<Step?> FindRefusedStepAsync(Dictionary<Address, Account> newerVersions)
    {
        foreach (var step in Plan!.SagaSteps)
        {
            var saga = step.Saga!;
            saga.NewerVersions = newerVersions;
            await saga.RaiseAsync(SagaStepper.Machine.PostingsReserved);
            await saga.RaiseAsync(SagaStepper.Machine.ValidationDue);
            if (saga.Rejection is not null)
                return step;
        }

        return null;
    }

    private Reservation? ToReservation(Guid token)
    {
        if (Plan!.SagaSteps.Count == 0)
            return null;

        var record = Plan.ToRecord(id) with { Recoveries = recoveries };
        var reliedOn = Plan.Loaded.Accounts.Known.Values.OfType<AccountState>().Select(state => state.Account);
        return new(token, Guid.NewGuid(), record.Date, record.ToJson(), [.. reliedOn]);
    }

    private void Time(string step, DateTime start) => Steps.Add(new(step, start, TimedStep.Now));
}

/// <summary>A conditional write fell short: someone else has moved the head, or changed the postings.</summary>
internal sealed class TurnConflictException(Ledger ledger)
    : StoreUnavailableException($"Ledger {ledger.Name} was changed by another writer in the middle of a turn.");
