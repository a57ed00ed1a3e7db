using SagaLedger.Engine.Sagas;

namespace SagaLedger.Engine.Writing;

/// <summary>One write as a turn has planned it.</summary>
/// <param name="Saga">The saga that it moved on, unless it was refused or had none.</param>
/// <param name="Changes">What it does to each position.</param>
internal sealed record Step(Write Write, Outcome Outcome, TransferSaga? Saga, IReadOnlyList<PositionChange> Changes)
{
    public Step(Write write, Outcome outcome)
        : this(write, outcome, Saga: null, Changes: [])
    {
    }
}
