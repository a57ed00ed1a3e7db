using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>
/// What a turn carries from one plan to the next: the writes whose sagas are reserved, and those that are refused
/// whatever the ledger now holds, because they were aborted or failed their second validation.
/// </summary>
internal sealed class ReservedSagas
{
    private readonly HashSet<Write> reserved = [];
    private readonly Dictionary<Write, Rejection> verdicts = [];

    public void Add(Write write) => reserved.Add(write);

    public void Refuse(Write write, Rejection verdict) => verdicts[write] = verdict;

    public bool Contains(Write write) => reserved.Contains(write) || verdicts.ContainsKey(write);

    public Rejection? VerdictOn(Write write) => verdicts.GetValueOrDefault(write);

    /// <summary>Notes a plan that was reserved, and then failed its second validation.</summary>
    public void Remember(TurnPlan plan, TransferSaga? refused)
    {
        reserved.UnionWith(plan.Sagas.Select(saga => saga.Write));

        // If another kind of write came before the saga, that write may go differently next time, and the saga with it.
        if (refused is { Rejection: { } verdict } && plan.FollowsOnlyTransfers(refused))
            Refuse(refused.Write, verdict);
    }
}
