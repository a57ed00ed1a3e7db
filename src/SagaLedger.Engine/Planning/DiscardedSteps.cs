using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>The answers of a dry run or a refused atomic submission, none of which may pass for stored.</summary>
internal static class DiscardedSteps
{
    /// <param name="storedThrough">Where the log ends without these steps.</param>
    public static Step[] Mark(Step[] steps, long storedThrough)
    {
        Dictionary<long, IReadOnlyList<Entry>> entries = [];
        return Array.ConvertAll(steps, step => step with { Outcome = Mark(step.Outcome) });

        Outcome Mark(Outcome outcome)
        {
            if (outcome.Rejection is not null || (outcome.IsReplay && outcome.Log!.Id <= storedThrough))
                return outcome;

            // A repeat within the submission is as undone as its first time, and shows the same.
            if (outcome.Log is { Id: var id } && !entries.TryAdd(id, outcome.Entries))
                outcome = outcome with { Entries = entries[id] };

            return outcome with { IsUndone = true, IsReplay = false };
        }
    }
}
