namespace SagaLedger.Engine.Writing;

/// <summary>The answers of a dry run or a refused atomic submission, none of which may pass for stored.</summary>
internal static class DiscardedSteps
{
    /// <param name="trunk">The ledger without these steps.</param>
    /// <param name="isRefused">If not, a replay shows how things would stand. If so, it shows how they do.</param>
    public static Step[] Mark(Step[] steps, LedgerDraft trunk, bool isRefused)
    {
        Dictionary<long, IReadOnlyList<Entry>> entries = [];
        return Array.ConvertAll(steps, step => step with { Outcome = Mark(step.Outcome) });

        Outcome Mark(Outcome outcome)
        {
            if (outcome.IsReplay && !RepeatsDiscarded(outcome, trunk))
                return isRefused ? AsStored(outcome, trunk) : outcome;
            if (outcome.Rejection is not null)
                return outcome;

            // A repeat within the submission is as undone as its first time, and shows the same.
            if (outcome.Log is { Id: var id } && !entries.TryAdd(id, outcome.Entries))
                outcome = outcome with { Entries = entries[id] };

            return outcome with { IsUndone = true, IsReplay = false };
        }
    }

    private static bool RepeatsDiscarded(Outcome replay, LedgerDraft trunk) =>
        (replay.Log?.Id ?? replay.Hold?.Settlement?.LogId) > trunk.Head.LastLogId;

    private static Outcome AsStored(Outcome replay, LedgerDraft trunk) => replay with
    {
        Hold = replay.Hold is { Id: var id } ? trunk.Facts.Holds[id] : null,
        Balances = replay.Balances?.Select(balance => trunk.BalanceOf(balance.Key)).ToList(),
    };
}
