using System.Diagnostics;
using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Store;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>
/// A turn's submissions, resolved and validated in arrival order on one draft. Nothing is stored yet.
/// </summary>
internal sealed class TurnPlan
{
    // A turn that can be split is split after this long, well before it would be refused, so that others get a turn.
    private const int DivisibleSeconds = 2;

    private readonly ITurnReader store;
    private readonly WritePlanner planner;
    private readonly List<(Submission Submission, Step[] Steps, bool IsKept)> planned = [];
    private readonly Head stored;
    private readonly WorkMeter work;
    private readonly long startedAt = Stopwatch.GetTimestamp();
    private readonly bool isDivisible;

    private TurnPlan(TurnWants wants, LedgerDraft draft, WritePlanner planner, ITurnReader store)
    {
        (this.store, this.planner, Draft, Loaded) = (store, planner, draft, wants.Facts);
        (stored, work) = (draft.Head, new(draft.Changes));
        isDivisible = wants.Submissions is not ([{ IsDivisible: false }] or [{ IsRecovered: true }, ..]);
    }

    public LedgerDraft Draft { get; }

    /// <summary>The stored facts that the plan was made from.</summary>
    public Facts Loaded { get; }

    /// <summary>The sagas that the plan moves on, without those of dry runs and refused atomic batches.</summary>
    public List<TransferSaga> Sagas { get; } = [];

    /// <inheritdoc cref="WritePlanner.Breaches"/>
    public IReadOnlyList<Rejection> Breaches => planner.Breaches;

    /// <param name="store">Supplies the ledger as it is at that head.</param>
    public static async Task<TurnPlan> MakeAsync(
        TurnWants wants, LedgerFeatures features, Head head, ITurnReader store, ReservedSagas sagas, TimeProvider clock)
    {
        await wants.LoadAsync(store);
        var submissions = wants.Submissions;
        var draft = new LedgerDraft(features, head, new Facts(wants.Facts), Timestamps.Truncate(clock.GetUtcNow()));
        var plan = new TurnPlan(wants, draft, new WritePlanner(sagas), store);
        foreach (var submission in submissions)
            await plan.AddAsync(submission);

        if (draft.Features.EffectiveVolumes && submissions.Any(submission => submission.ShowsVolumes))
            await EffectiveVolumes.FillAsync(draft.Changes.Entries, store);

        return plan;
    }

    /// <summary>Whether every write before a saga's is a new transfer, and so is validated again before it.</summary>
    public bool FollowsOnlyTransfers(TransferSaga saga) => planned
        .SelectMany(part => part.Steps)
        .TakeWhile(earlier => earlier.Saga != saga)
        .All(earlier => earlier is { Saga: not null, Write.Request: not SettleHold });

    public List<SubmissionAnswer> Answers() => planned.ConvertAll(
        part => new SubmissionAnswer(part.Submission, Array.ConvertAll(part.Steps, step => step.ToAnswer())));

    /// <returns>Null if the plan moves no saga on, and so has nothing to reserve.</returns>
    public Reservation? ToReservation(Guid turnId, int recoveries, Guid expectedToken)
    {
        if (Sagas.Count == 0)
            return null;

        var record = ToRecord(turnId) with { Recoveries = recoveries };
        var reliedOn = Loaded.Accounts.Known.Values.OfType<AccountState>().Select(state => state.Account);
        return new(expectedToken, Guid.NewGuid(), record.Date, record.ToJson(), [.. reliedOn]);
    }

    private WriteAheadRecord ToRecord(Guid turnId)
    {
        var submissions = new List<RecordedSubmission>(planned.Count);
        foreach (var (submission, steps, isKept) in planned)
        {
            // A refused batch that came as a message is recorded too, so that recovery refuses it in the same place.
            if (isKept && submission.Writes[0].Request is not ImportEntry)
                submissions.Add(new(submission.Mode, Array.ConvertAll(steps, Record), submission.Batch));
            else if (submission.Batch is { Message: not null } batch)
                submissions.Add(
                    new(submission.Mode, [.. steps.Select(s => new RecordedWrite(s.Write, false, []))], batch));
        }

        return new(turnId, Draft.Now, submissions);
    }

    private RecordedWrite Record(Step step)
    {
        var reserved = ImmutableArray.CreateBuilder<HeldPosting>(1);
        foreach (var change in step.Changes)
        {
            foreach (var posting in change.Consumed)
            {
                if (posting.Id <= stored.LastPostingId && posting != change.Released)
                    reserved.Add(new(change.Before.Address, change.Before.Asset, posting.Id, posting.Value));
            }
        }

        return new(step.Write, IsReserved: step.Saga is not null, reserved.DrainToImmutable());
    }

    private async ValueTask AddAsync(Submission submission)
    {
        var mayBeUndone = submission.Mode.MayBeUndone();
        var ledger = mayBeUndone ? Draft.Branch() : Draft;
        KeyRules.Want(submission, ledger.Facts);
        await LoadWantedAsync(ledger);

        var keys = new KeyRules(submission, ledger);
        var steps = await PlanAsync(submission, ledger, keys);
        keys.ClaimBatchKey(submission.Writes[0].Actor);
        if (!mayBeUndone)
        {
            await KeepAbortsAsync(submission, steps, step => step.Outcome.IsSkipped);
            Keep(submission, steps);
            return;
        }

        // A kept refusal is appended to the trunk, which must not pass for a step that was thrown away.
        var storedThrough = Draft.Head.LastLogId;
        steps = keys.SettleMessage(steps, Draft);
        var isRefused = submission.Mode.StopsOnRefusal() && Array.Exists(steps, s => s.Outcome.Rejection is not null);
        if (submission.Mode == SubmissionMode.Atomic && !isRefused)
        {
            ledger.MergeIntoTrunk();
            Keep(submission, steps);
            return;
        }

        steps = DiscardedSteps.Mark(steps, storedThrough);
        await KeepAbortsAsync(submission, steps, _ => true);
        planned.Add((submission, isRefused ? await ShowReplaysAsStoredAsync(steps) : steps, IsKept: false));
        if (submission.ShowsVolumes && ledger.Changes.Entries.Exists(entry => entry.IsBackdated))
            await EffectiveVolumes.FillAsync([.. Draft.Changes.Entries, .. ledger.Changes.Entries], store);
    }

    // An abort is final, so it is stored even where its write was skipped, or undone with the rest of a batch.
    private async ValueTask KeepAbortsAsync(Submission submission, Step[] steps, Func<Step, bool> leftNoTrace)
    {
        for (var i = 0; i < steps.Length; i++)
        {
            if (steps[i].Write.Aborter is not null && leftNoTrace(steps[i]))
                steps[i] = await PlanAsync(steps[i].Write, Draft, new KeyRules(submission, Draft));
        }
    }

    private void Keep(Submission submission, Step[] steps)
    {
        planned.Add((submission, steps, IsKept: true));
        Sagas.AddRange(steps.Select(step => step.Saga).OfType<TransferSaga>());
    }

    private async ValueTask<Step[]> PlanAsync(Submission submission, LedgerDraft ledger, KeyRules keys)
    {
        var added = ledger == Draft ? null : new WorkMeter(ledger.Changes);
        var steps = new Step[submission.Writes.Count];
        var isStopped = false;
        for (var i = 0; i < steps.Length; i++)
        {
            var write = submission.Writes[i];
            steps[i] = isStopped ? await SkipAsync(write, ledger, keys) : await PlanAsync(write, ledger, keys);
            isStopped |= submission.Mode.StopsOnRefusal() && steps[i].Outcome.Rejection is not null;

            // An imported entry is history, and is taken whatever it costs.
            if (isDivisible || write.Request is not ImportEntry)
                RequireWithinLimits(added);
        }

        return steps;
    }

    // The turn has loaded what its writes wanted at its start, but earlier writes can change what a later one needs.
    private async ValueTask<Step> PlanAsync(Write write, LedgerDraft ledger, KeyRules keys)
    {
        while (!write.TryPrepare(ledger.Facts))
            await store.LoadAsync(ledger.Facts);

        return await ShowAsync(await planner.PlanAsync(write, ledger, keys), ledger);
    }

    // To call a payment not done, when an earlier request made it, would have its sender pay again.
    private async ValueTask<Step> SkipAsync(Write write, LedgerDraft ledger, KeyRules keys)
    {
        if (!write.ReplaysIfSkipped)
            return new(write, Outcome.Skipped);

        for (write.Want(ledger.Facts, isFirstAttempt: true); ledger.Facts.IsWanting; write.Want(ledger.Facts, true))
            await store.LoadAsync(ledger.Facts);

        return keys.Recall(write) is { Rejection: null } replay
            ? await ShowAsync(new(write, replay), ledger)
            : new(write, Outcome.Skipped);
    }

    /// <summary>Adds what an answer shows beside the log entry, so that all of it is of this one moment.</summary>
    private async ValueTask<Step> ShowAsync(Step step, LedgerDraft ledger)
    {
        var (write, outcome) = (step.Write, step.Outcome);
        var (id, payments) = outcome switch
        {
            { Hold: { } hold } => (hold.Id, hold.TransactionIds),
            { IsReplay: true, Log: { Event: TransactionEvent paid } entry }
                when write.Request is SubmitTransfer or RevertTransaction => (entry.Key, [paid.Transaction.Id]),
            _ => (null, null),
        };
        if (payments is not null)
        {
            long[] latestCapture = outcome.Hold is null ? [] : [.. payments.TakeLast(1)];
            Aftermath.Want(id, payments, ledger.Facts);
            ledger.Facts.FirstMetadata.Want(latestCapture);
            await LoadWantedAsync(ledger);
            outcome = outcome with
            {
                Aftermath = Aftermath.Of(id, payments, ledger.Facts),
                TransactionMetadata = latestCapture is [var capture] ? ledger.Facts.FirstMetadata[capture] : null,
            };
        }

        if (write.Request is EditMetadata edit && outcome.Rejection is null)
        {
            edit.Want(ledger.Facts);
            await LoadWantedAsync(ledger);
            outcome = outcome with { TransactionMetadata = ledger.Facts.Transactions[edit.TransactionId]?.Metadata };
        }

        if (write.ShowsBalances && outcome.ToTransfer()?.Terms.Movements is { } movements)
        {
            ledger.Facts.WantBalancesOf(movements);
            await LoadWantedAsync(ledger);
            outcome = outcome with { Balances = [.. PositionKey.Of(movements).Select(ledger.BalanceOf)] };
        }

        return ReferenceEquals(outcome, step.Outcome) ? step : step with { Outcome = outcome };
    }

    // What an earlier request did is shown without the steps that this submission would have added.
    private async ValueTask<Step[]> ShowReplaysAsStoredAsync(Step[] steps)
    {
        for (var i = 0; i < steps.Length; i++)
        {
            if (steps[i].Outcome is not { IsReplay: true, Rejection: null } replay)
                continue;

            var stored = replay with { Hold = replay.Hold is { Id: var id } ? Draft.Facts.Holds[id] : null };
            steps[i] = await ShowAsync(steps[i] with { Outcome = stored }, Draft);
        }

        return steps;
    }

    private Task LoadWantedAsync(LedgerDraft ledger) =>
        ledger.Facts.IsWanting ? store.LoadAsync(ledger.Facts) : Task.CompletedTask;

    // A turn too large to finalize must fail before it is reserved, or every recovery would fail on it in turn.
    private void RequireWithinLimits(WorkMeter? added)
    {
        work.Read().RequireWithinLimits(added?.Read());
        var seconds = isDivisible ? DivisibleSeconds : Limits.DecidingSeconds;
        if (Stopwatch.GetElapsedTime(startedAt).TotalSeconds > seconds)
            throw new TooMuchWorkException($"take more than the limit of {Limits.DecidingSeconds} seconds to decide");
    }
}

internal readonly record struct SubmissionAnswer(Submission Submission, IReadOnlyList<Outcome> Outcomes);
