using SagaLedger.Engine.Sagas;
using SagaLedger.Engine.Writing;

namespace SagaLedger.Engine.Planning;

/// <summary>One write as a turn has planned it.</summary>
/// <param name="Saga">The saga that it moved on, unless it was refused or had none.</param>
/// <param name="Changes">What it does to each position.</param>
internal sealed record Step(Write Write, Outcome Outcome, TransferSaga? Saga, IReadOnlyList<PositionChange> Changes)
{
    public Step(Write write, Outcome outcome)
        : this(write, outcome, Saga: null, Changes: [])
    {
    }

    /// <summary>The outcome, with the state that the saga has reached. A dry run's saga never gets that far.</summary>
    public Outcome ToAnswer() => Saga is { IsAtRest: true } ? Outcome with { State = Saga.State } : Outcome;
}
