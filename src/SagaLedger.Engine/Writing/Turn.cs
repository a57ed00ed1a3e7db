using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Steps the sagas of some submissions together, under the ledger's lock: resolve, reserve, validate again, finalize.
/// It can be run again after a fault, and remembers enough to tell what its earlier attempts did.
/// </summary>
internal sealed class Turn(Ledger ledger, List<Submission> submissions, TimeProvider clock)
{
    private readonly HashSet<Write> reserved = [];
    private readonly Dictionary<Write, Rejection> verdicts = [];
    private readonly HashSet<Guid> tokensWithoutEffect = [];
    private Guid id = Guid.NewGuid();
    private Guid? finalToken;
    private bool mayHaveWritten;

    public List<Submission> Submissions { get; } = submissions;

    /// <summary>The last plan made. Once the turn has run, its outcomes are the answers.</summary>
    public TurnPlan? Plan { get; private set; }

    /// <summary>When each of its steps ran, for traces.</summary>
    public List<TimedStep> Steps { get; } = [];

    /// <summary>Takes over the turn of a writer that did not finish it.</summary>
    public static Turn Resume(Ledger ledger, WriteAheadRecord record, TimeProvider clock)
    {
        var submissions = record.Submissions.Select(s => new Submission([.. s.Writes.Select(w => w.Write)], s.Mode));
        var turn = new Turn(ledger, [.. submissions], clock) { id = record.TurnId };
        turn.reserved.UnionWith(record.Writes.Where(write => write.IsReserved).Select(write => write.Write));
        return turn;
    }

    /// <summary>Whether an attempt sent a write that recovery could still finish.</summary>
    public bool MayHaveWritten => mayHaveWritten;

    public bool Wrote(WriteAheadRecord record) => record.TurnId == id;

    public void Refuse(Write write, Rejection verdict) => verdicts[write] = verdict;

    public void Want(Facts facts)
    {
        foreach (var submission in Submissions)
        {
            for (var i = 0; i < submission.Writes.Count; i++)
                submission.Writes[i].Want(facts, isFirstAttempt: !mayHaveWritten);
        }
    }

    /// <summary>Reads from the head what an attempt that ended in a fault achieved.</summary>
    public TurnFate FateAt(StoredHead head)
    {
        if (head.Token == finalToken)
            return TurnFate.Committed;

        var isOurs = head.InFlight is { } record && Wrote(record);
        return !mayHaveWritten || isOurs || tokensWithoutEffect.Contains(head.Token) ? TurnFate.Open : TurnFate.Unknown;
    }

    /// <summary>Resolves the turn on a draft, and stores nothing.</summary>
    public async Task<TurnPlan> PlanAsync(ILockedLedger store, Facts facts)
    {
        for (Want(facts); facts.IsWanting; Want(facts))
            await store.LoadAsync(facts);

        var now = Timestamps.Truncate(clock.GetUtcNow());
        var draft = new LedgerDraft(ledger.Features, store.Stored.Head, new Facts(facts), now);
        return Plan = await TurnPlan.MakeAsync(Submissions, draft, new WritePlanner(reserved, verdicts), store);
    }

    /// <param name="facts">What is loaded so far. It must be current.</param>
    /// <returns>The head's token afterwards, and the stored facts that the final plan was made from.</returns>
    public async Task<(Guid Token, Facts Loaded)> RunAsync(ILockedLedger store, Facts facts)
    {
        var (token, inFlight) = (store.Stored.Token, store.Stored.InFlight);
        var positions = inFlight?.ReservedPositions() ?? [];
        tokensWithoutEffect.Add(token);
        while (true)
        {
            var start = DateTime.UtcNow;
            var plan = await PlanAsync(store, facts);
            start = Time("resolve", start);
            if (plan.SagaSteps.Count > 0)
            {
                inFlight = plan.ToRecord(id, store.Stored.Head);
                var reservation = ToReservation(inFlight, token, positions, facts);
                var newer = await ReserveAsync(store, reservation);
                (token, positions) = (reservation.NewToken, [.. reservation.Postings.Keys]);
                start = Time("reserve", start);

                var stands = await ValidateAgainAsync(plan, newer);
                start = Time("validate again", start);
                if (!stands)
                {
                    facts = new Facts();
                    continue;
                }
            }

            if (plan.Draft.Changes.Logs.Count > 0 || inFlight is not null)
            {
                token = await FinalizeAsync(store, plan, token, positions);
                Time("finalize", start);
            }

            return (token, facts);
        }
    }

    /// <summary>Tells the sagas that their rows are durable.</summary>
    public async ValueTask ConfirmAsync()
    {
        foreach (var step in Plan!.SagaSteps)
            await step.Saga!.RaiseAsync(SagaStepper.Machine.Written);
    }

    private static Reservation ToReservation(
        WriteAheadRecord record, Guid token, HashSet<PositionKey> released, Facts facts)
    {
        Dictionary<PositionKey, List<long>> postings = [];
        foreach (var write in record.Writes)
        {
            foreach (var posting in write.Reserved)
            {
                var key = new PositionKey(posting.Address, posting.Asset);
                if (!postings.TryGetValue(key, out var ids))
                    postings[key] = ids = new(1);

                ids.Add(posting.Id);
            }
        }

        List<Account> reliedOn = [.. facts.Accounts.Known.Values.OfType<AccountState>().Select(state => state.Account)];
        return new(token, Guid.NewGuid(), record.ToJson(), released, postings, reliedOn);
    }

    private DateTime Time(string step, DateTime start)
    {
        Steps.Add(new(step, start, DateTime.UtcNow));
        return Steps[^1].End;
    }

    private async Task<IReadOnlyList<Account>> ReserveAsync(ILockedLedger store, Reservation reservation)
    {
        var hadWritten = mayHaveWritten;
        mayHaveWritten = true;
        if (await store.ReserveAsync(reservation) is { } newer)
            return newer;

        mayHaveWritten = hadWritten;
        throw new TurnConflictException(ledger);
    }

    /// <returns>Whether the plan stands. If not, the survivors must be resolved again, in order.</returns>
    private async ValueTask<bool> ValidateAgainAsync(TurnPlan plan, IReadOnlyList<Account> newer)
    {
        var newerVersions = newer.ToDictionary(account => account.Address);
        var stands = newer.Count == 0;
        foreach (var step in plan.SagaSteps)
        {
            var saga = step.Saga!;
            saga.NewerVersions = newerVersions;
            await saga.RaiseAsync(SagaStepper.Machine.PostingsReserved);
            await saga.RaiseAsync(SagaStepper.Machine.ValidationDue);
            if (saga.Rejection is { } rejection)
            {
                // Any other kind of write before it may go differently next time, and this saga with it.
                if (plan.FollowsOnlyTransfers(step))
                    verdicts[step.Write] = rejection;

                // Later sagas may have spent what this one delivers, so their plans prove nothing any more.
                stands = false;
                break;
            }
        }

        if (!stands)
            reserved.UnionWith(plan.SagaSteps.Select(step => step.Write));

        return stands;
    }

    private async Task<Guid> FinalizeAsync(
        ILockedLedger store, TurnPlan plan, Guid token, HashSet<PositionKey> positions)
    {
        var newToken = Guid.NewGuid();
        var hadWritten = mayHaveWritten;
        (finalToken, mayHaveWritten) = (newToken, true);
        if (await store.FinalizeAsync(
            new(token, newToken, store.Stored.Head, plan.Draft.Head, plan.Draft.Changes, positions)))
            return newToken;

        mayHaveWritten = hadWritten;
        throw new TurnConflictException(ledger);
    }
}

internal enum TurnFate
{
    /// <summary>None of its writes has taken effect.</summary>
    Open,

    Committed,

    /// <summary>Another writer has moved the head since, and may have recovered this turn.</summary>
    Unknown,
}

/// <summary>A conditional write fell short: someone else has the postings, or has moved the head.</summary>
internal sealed class TurnConflictException(Ledger ledger)
    : StoreUnavailableException($"Postings of ledger {ledger.Name} are reserved by another writer.");
