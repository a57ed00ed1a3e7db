using SagaLedger.Engine.Keys;
using SagaLedger.Engine.Store;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>The facts that a turn's writes are known to need before any of them is decided.</summary>
internal sealed class TurnWants
{
    private readonly bool isFirstAttempt;

    /// <param name="isFirstAttempt">Until a write has been sent, a generated id cannot be in the log.</param>
    public TurnWants(IReadOnlyList<Submission> submissions, bool isFirstAttempt)
    {
        (Submissions, this.isFirstAttempt) = (submissions, isFirstAttempt);
        Ask();
    }

    public IReadOnlyList<Submission> Submissions { get; }

    public Facts Facts { get; } = new();

    /// <summary>Loads for all writes at once. One fact can lead to another, as a hold does to its accounts.</summary>
    public async ValueTask LoadAsync(IFactSource source)
    {
        do
        {
            if (Facts.IsWanting)
                await source.LoadAsync(Facts);

            Ask();
        }
        while (Facts.IsWanting);
    }

    private void Ask()
    {
        foreach (var submission in Submissions)
        {
            KeyRules.Want(submission, Facts);
            for (var i = 0; i < submission.Writes.Count; i++)
                submission.Writes[i].Want(Facts, isFirstAttempt);
        }
    }
}
