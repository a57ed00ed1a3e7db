using System.Diagnostics.CodeAnalysis;
using SagaLedger.Engine.Planning;
using SagaLedger.Engine.Sagas;

namespace SagaLedger.Engine.Writing;

// What each stage of a turn hands to the next.

/// <param name="View">What the plan was made from. It may have come from the cache, and be stale.</param>
internal sealed record Planned(TurnPlan Plan, LedgerView View);

/// <param name="NewerVersions">The account versions that the store has, and that planning did not see.</param>
internal sealed record Reserved(TurnPlan Plan, HeldLock Lock, IReadOnlyList<Account> NewerVersions);

internal sealed record Validated(TurnPlan Plan, HeldLock Lock);

/// <summary>Everything that the plan's answers tell of is durable.</summary>
internal sealed record Written(TurnPlan Plan);

internal sealed record Answered(
    TurnPlan Plan, IReadOnlyList<SubmissionAnswer> Answers, IReadOnlyList<TimedStep> Timings);

/// <summary>Why a stage could not hand on to the next.</summary>
internal abstract record Setback;

/// <summary>The ledger is not as the cache had it, or an id that the plan took to be new has been used.</summary>
internal sealed record PlanWasStale : Setback;

/// <summary>An account has changed since it was loaded.</summary>
/// <param name="Refused">The first saga that the change forbids, if there is one.</param>
internal sealed record ValidationFailed(TurnPlan Plan, TransferSaga? Refused) : Setback;

/// <summary>Another writer reserved a turn, and did not finalize it.</summary>
internal sealed record FoundInterruptedTurn : Setback;

internal sealed record FoundOwnCommit(TurnPlan Plan) : Setback;

/// <summary>A stage's result, or else its setback.</summary>
internal readonly struct Stage<T>(T? result, Setback? setback)
    where T : class
{
    public static implicit operator Stage<T>(T result) => new(result, setback: null);

    public static implicit operator Stage<T>(Setback setback) => new(result: null, setback);

    public bool IsSetback([NotNullWhen(false)] out T? next, [NotNullWhen(true)] out Setback? reason)
    {
        (next, reason) = (result, setback);
        return reason is not null;
    }
}
