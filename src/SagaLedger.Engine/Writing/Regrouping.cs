using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>
/// Confines a fault to the writes that cause it, by running them in halves. A turn is halved down to one submission,
/// and a submission that need not be atomic down to one write.
/// </summary>
internal static class Regrouping
{
    /// <returns>Smaller turns to run instead, in order; or none, if the culprit is found and answered.</returns>
    public static List<List<Submission>> Split(List<Submission> failed, Exception fault, LedgerWriter writer)
    {
        var groups = failed.GroupBy(submission => submission.Group ?? submission).ToList();
        if (groups.Count > 1)
            return [.. groups.Chunk(groups.Count / 2).Select(half => half.SelectMany(group => group).ToList())];

        foreach (var culprit in failed)
        {
            if (fault is InvalidInputException && culprit is { IsDivisible: true, Group: null })
                _ = AnswerFromHalvesAsync(culprit, writer);
            else
                culprit.Answer.TrySetException(fault);
        }

        return [];
    }

    private static async Task AnswerFromHalvesAsync(Submission whole, LedgerWriter writer)
    {
        var halves = SubmitHalvesAsync(whole, writer);
        await ((Task)halves).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        whole.Answer.SetFromTask(halves);
    }

    // The halves go through the queue, so that other callers get their turns between them.
    private static async Task<IReadOnlyList<Outcome>> SubmitHalvesAsync(Submission whole, LedgerWriter writer)
    {
        var (writes, mode) = (whole.Writes, whole.Mode);
        List<Outcome> outcomes = new(writes.Count);
        foreach (var half in writes.Chunk((writes.Count + 1) / 2))
        {
            try
            {
                var isStopped = mode.StopsOnRefusal() && outcomes.Exists(outcome => outcome.Rejection is not null);
                outcomes.AddRange(
                    isStopped ? half.Select(_ => Outcome.Skipped) : await writer.SubmitAsync(half, mode, whole.Batch));
            }
            catch (InvalidInputException refused)
            {
                outcomes.Add(new() { Rejection = new(refused.Code, refused.Message) });
            }
            catch (StoreUnavailableException outage)
            {
                outcomes.AddRange((outage as PartlyWrittenException)?.Outcomes ?? half.Select(_ => Outcome.Of(outage)));
                outcomes.AddRange(writes.Skip(outcomes.Count).Select(_ => Outcome.Skipped));
                throw new PartlyWrittenException(outcomes, outage) { MayHaveTakenEffect = true };
            }
        }

        return outcomes;
    }
}
