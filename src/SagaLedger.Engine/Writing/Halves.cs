using SagaLedger.Engine.Store;

namespace SagaLedger.Engine.Writing;

/// <summary>Runs a submission that is too much for one turn as two, with other callers' turns between them.</summary>
internal static class Halves
{
    public static async Task AnswerAsync(LedgerWriter writer, Submission submission)
    {
        try
        {
            submission.Answer.SetResult(await SubmitAsync(writer, submission));
        }
        catch (Exception fault)
        {
            submission.Answer.SetException(fault);
        }
    }

    private static async Task<IReadOnlyList<Outcome>> SubmitAsync(LedgerWriter writer, Submission whole)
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
