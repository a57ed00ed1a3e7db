using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// A turn's submissions, resolved and validated in arrival order on one draft. Nothing is stored yet.
/// </summary>
internal sealed class TurnPlan
{
    private readonly ITurnReader store;
    private readonly WritePlanner planner;
    private readonly List<(Submission Submission, Step[] Steps, bool IsKept)> planned = [];
    private long rewrittenMetadata;

    private TurnPlan(ITurnReader store, LedgerDraft draft, WritePlanner planner) =>
        (this.store, Draft, this.planner) = (store, draft, planner);

    public LedgerDraft Draft { get; }

    /// <summary>
    /// The steps that moved a saga on, and that were not thrown away with a dry run or an atomic bulk.
    /// </summary>
    public List<Step> SagaSteps { get; } = [];

    public static async Task<TurnPlan> MakeAsync(
        IReadOnlyList<Submission> submissions, LedgerDraft draft, WritePlanner planner, ITurnReader store)
    {
        var plan = new TurnPlan(store, draft, planner);
        foreach (var submission in submissions)
            await plan.AddAsync(submission);

        if (draft.Features.EffectiveVolumes)
            await EffectiveVolumes.FillAsync(draft.Changes.Entries, store);

        return plan;
    }

    /// <summary>Whether every write before a step is a new transfer, and so is validated again before it is.</summary>
    public bool FollowsOnlyTransfers(Step step) => planned
        .SelectMany(part => part.Steps)
        .TakeWhile(earlier => !ReferenceEquals(earlier, step))
        .All(earlier => earlier is { Saga: not null, Write.Request: not SettleHold });

    public IEnumerable<(Submission Submission, IReadOnlyList<Outcome> Outcomes)> Answers() => planned.Select(part =>
        (part.Submission, (IReadOnlyList<Outcome>)Array.ConvertAll(part.Steps, step => step.Outcome)));

    public WriteAheadRecord ToRecord(Guid turnId, Head stored)
    {
        var submissions = new List<RecordedSubmission>(planned.Count);
        foreach (var (submission, steps, isKept) in planned)
        {
            if (isKept && submission.Writes[0].Request is not ImportEntry)
                submissions.Add(new(submission.Mode, Array.ConvertAll(steps, step => Record(step, stored))));
        }

        return new(turnId, Draft.Now, submissions);
    }

    private static RecordedWrite Record(Step step, Head stored)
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
        var steps = new Step[submission.Writes.Count];
        var isStopped = false;
        for (var i = 0; i < steps.Length; i++)
        {
            await store.KeepAliveAsync();
            var write = submission.Writes[i];
            steps[i] = isStopped ? new Step(write, Outcome.Skipped) : await PlanAsync(write, ledger);
            isStopped = submission.Mode.StopsOnRefusal() && steps[i].Outcome.Rejection is not null;
        }

        var isKept = !mayBeUndone || (submission.Mode == SubmissionMode.Atomic && !isStopped);
        planned.Add((submission, isKept ? steps : Array.ConvertAll(steps, Undone), isKept));
        if (isKept)
            SagaSteps.AddRange(steps.Where(step => step.Saga is not null));

        if (isKept && mayBeUndone)
            ledger.MergeIntoTrunk();
        else if (mayBeUndone && Draft.Features.EffectiveVolumes && ledger.Changes.Entries.Exists(e => e.IsBackdated))
            await EffectiveVolumes.FillAsync([.. Draft.Changes.Entries, .. ledger.Changes.Entries], store);
    }

    private static Step Undone(Step step) => step.Outcome is { Rejection: null, IsReplay: false }
        ? step with { Outcome = step.Outcome with { IsUndone = true } }
        : step;

    // The turn has loaded what its writes wanted at its start, but earlier writes can change what a later one needs.
    private async ValueTask<Step> PlanAsync(Write write, LedgerDraft ledger)
    {
        for (write.Want(ledger.Facts, isFirstAttempt: true); ledger.Facts.IsWanting; write.Want(ledger.Facts, true))
            await store.LoadAsync(ledger.Facts);

        var changes = ledger.Changes;
        var (versions, revisions) = (changes.AccountVersions.Count, changes.MetadataRevisions.Count);
        var step = await planner.PlanAsync(write, ledger);
        if (write.Request is not ImportEntry)
            CountMetadata(changes, versions, revisions);

        return step;
    }

    // A turn too large to finalize must fail before it is reserved, or every recovery would fail on it in turn.
    private void CountMetadata(ChangeSet changes, int firstVersion, int firstRevision)
    {
        for (var i = firstVersion; i < changes.AccountVersions.Count; i++)
        {
            var account = changes.AccountVersions[i].Row;
            rewrittenMetadata += account.Metadata.Characters + account.BinaryMetadata.Characters;
        }

        for (var i = firstRevision; i < changes.MetadataRevisions.Count; i++)
            rewrittenMetadata += changes.MetadataRevisions[i].Row.Metadata.Characters;

        if (rewrittenMetadata > Limits.RewrittenMetadata)
        {
            throw new InvalidInputException(
                $"The request would store more than the limit of {Limits.RewrittenMetadata >> 20} MiB of metadata: "
                + "each change keeps the whole metadata of its account or transaction. Send fewer changes at a time.");
        }
    }
}
