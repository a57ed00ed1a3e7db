using SagaLedger.Engine.Planning;
using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Takes some submissions through the ledger together: plan, reserve, validate again, finalize and answer. Recovery
/// runs the same stages, on the submissions of a turn that was interrupted.
/// </summary>
/// <param name="recovery">
/// Finishes a turn that another writer left behind. Null if this turn is itself being recovered.
/// </param>
internal sealed class Turn(
    List<Submission> submissions, LedgerSession session, WriterServices services, Recovery? recovery)
{
    private readonly List<TimedStep> timings = [];

    public Guid Id { get; init; } = Guid.NewGuid();

    /// <summary>How many times recovery has set out to finish this turn.</summary>
    public int Recoveries { get; init; }

    public ReservedSagas Sagas { get; init; } = new();

    public List<Submission> Submissions => submissions;

    public TurnProgress Progress => session.Progress;

    private static TransferStateMachine Machine => SagaStepper.Machine;

    /// <summary>Runs the stages until every submission is answered, and says what follows each setback.</summary>
    /// <exception cref="StoreUnavailableException">The outage outlasted the retries.</exception>
    public async Task<Answered> RunAsync()
    {
        await using var _ = session;
        for (var outages = 0; ;)
        {
            try
            {
                if (!(await RunStagesAsync()).IsSetback(out var answered, out var setback))
                    return answered;

                switch (setback)
                {
                    // The lock is kept while the turn is planned again, so two nodes cannot starve each other.
                    case PlanWasStale:
                        break;

                    // Every write is planned again on fresh accounts, and the new reservation replaces this one. The
                    // refused saga stays rejected, unless an earlier write could now change what it is judged on.
                    case ValidationFailed(var plan, var refused):
                        Sagas.Remember(plan, refused);
                        session.ForgetCache();
                        break;

                    case FoundInterruptedTurn when recovery is not null:
                        await session.UnlockAsync();
                        await recovery.RunAsync(abortId: null, dryRun: false);
                        break;

                    // The commit of an earlier attempt took effect, though the connection dropped before it said so.
                    case FoundOwnCommit(var plan):
                        return await AnswerAsync(await session.ConfirmAsync(plan));

                    default:
                        throw new InvalidOperationException($"A recovered turn cannot meet {setback}.");
                }
            }
            catch (StoreUnavailableException outage)
                when (recovery is not null && WriterServices.IsWorthRetrying(outage, outages))
            {
                // The connection dropped, and the lock with it. The next plan first finds out what was written.
                session.ForgetCache();
                await session.UnlockAsync();
                await services.WaitBeforeRetryAsync(outages++);
            }
        }
    }

    /// <summary>When the turn's fate is unknown, answers the submissions that a second try could apply twice.</summary>
    public void GiveUpUnrepeatable()
    {
        submissions.RemoveAll(part => !part.IsRepeatable && part.Answer.TrySetException(Submission.FateUnknown()));
        foreach (var write in submissions.SelectMany(part => part.Writes))
            write.MayHaveTakenEffect = true;
    }

    private async Task<Stage<Answered>> RunStagesAsync()
    {
        if ((await PlanAsync()).IsSetback(out var planned, out var setback))
            return setback;

        if ((await ReserveAsync(planned)).IsSetback(out var reserved, out setback))
            return setback;

        if ((await ValidateAgainAsync(reserved)).IsSetback(out var validated, out setback))
            return setback;

        var written = await FinalizeAsync(validated);
        return await AnswerAsync(written);
    }

    /// <summary>Decides every write on a draft of the ledger, in arrival order. Nothing is stored.</summary>
    private async ValueTask<Stage<Planned>> PlanAsync()
    {
        var wants = new TurnWants(submissions, isFirstAttempt: !Progress.MayHaveWritten);
        var view = await session.ViewAsync(wants.Facts);

        if (Progress.CommittedAt(view.Head) is { } committed)
            return new FoundOwnCommit(committed);
        if (Progress.IsUnknownAt(view.Head, Id))
            GiveUpUnrepeatable();
        if (view.Head.InFlight is { } record && record.TurnId != Id)
            return new FoundInterruptedTurn();

        var start = TimedStep.Now;
        try
        {
            var plan = await TurnPlan.MakeAsync(
                wants, session.Ledger.Features, view.Head.Head, view, Sagas, services.Clock);
            timings.Add(TimedStep.Since(start, "resolve"));
            return new Planned(plan, view);
        }
        catch (StaleViewException)
        {
            return new PlanWasStale();
        }
        catch (InvalidInputException) when (view.IsFromCache)
        {
            // Only the stored ledger can justify such a refusal, so the turn is planned again under the lock.
            session.ForgetCache();
            return new PlanWasStale();
        }
    }

    /// <summary>Takes the lock, and writes the turn ahead with the postings that it consumes.</summary>
    private async ValueTask<Stage<Reserved>> ReserveAsync(Planned planned)
    {
        var (start, (plan, view)) = (TimedStep.Now, planned);
        var reservation = plan.ToReservation(Id, Recoveries, view.Head.Token);
        if (await session.ReserveAsync(view, reservation) is not var (held, newerVersions))
            return new PlanWasStale();

        if (reservation is not null)
            timings.Add(TimedStep.Since(start, "reserve"));

        return new Reserved(plan, held, newerVersions);
    }

    /// <summary>Checks floors, flags and snapshots against the account versions that reserving has just read.</summary>
    private async ValueTask<Stage<Validated>> ValidateAgainAsync(Reserved reserved)
    {
        var (start, (plan, held, newerVersions)) = (TimedStep.Now, reserved);
        var newer = newerVersions.ToDictionary(account => account.Address);
        foreach (var saga in plan.Sagas)
        {
            saga.NewerVersions = newer;
            await saga.RaiseIfAsync(TransferState.Reserving, Machine.PostingsReserved);
            await saga.RaiseIfAsync(TransferState.Reserved, Machine.ValidationDue);

            // Later sagas may have spent what this one delivers, so their plans prove nothing any more.
            if (saga.State == TransferState.Rejected)
                return new ValidationFailed(plan, saga);
        }

        timings.Add(TimedStep.Since(start, "validate again"));
        return newer.Count == 0 ? new Validated(plan, held) : new ValidationFailed(plan, Refused: null);
    }

    /// <summary>Writes the turn's rows and ends its reservation, in one flushed transaction.</summary>
    private async ValueTask<Written> FinalizeAsync(Validated validated)
    {
        var start = TimedStep.Now;
        var written = await session.FinalizeAsync(validated.Plan, validated.Lock);
        timings.Add(TimedStep.Since(start, "finalize"));
        return written;
    }

    private async ValueTask<Answered> AnswerAsync(Written written)
    {
        foreach (var saga in written.Plan.Sagas)
            await saga.RaiseIfAsync(TransferState.Finalizing, Machine.Written);

        var answered = new Answered(written.Plan, written.Plan.Answers(), timings);
        services.Report(session.Ledger, answered);
        foreach (var (submission, outcomes) in answered.Answers)
            submission.Answer.TrySetResult(outcomes);

        return answered;
    }
}
