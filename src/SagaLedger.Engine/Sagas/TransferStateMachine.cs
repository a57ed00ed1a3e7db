using MassTransit;
using Transition = MassTransit.EventActivityBinder<SagaLedger.Engine.Sagas.TransferSaga>;

namespace SagaLedger.Engine.Sagas;

/// <summary>The life of every transfer, whether it came by REST, by RabbitMQ, as a revert, or from recovery.</summary>
internal sealed class TransferStateMachine : MassTransitStateMachine<TransferSaga>
{
    // In the order of TransferState.
    private readonly State[] statesByName;

    public TransferStateMachine()
    {
        InstanceState(saga => saga.CurrentState);

        Initially(
            Resolve(When(Submitted)));

        During(Reserving,
            When(PostingsReserved).IfElse(
                context => context.Saga.IsHold,
                hold => ValidateAgain(hold, then: Held),
                transfer => transfer.TransitionTo(Reserved)));

        During(Reserved,
            ValidateAgain(When(ValidationDue), then: Finalizing),
            Resolve(When(PostingsReleased)),
            When(Refused).Then(context => context.Saga.AcceptVerdict()).TransitionTo(Rejected));

        During(Held,
            Step(When(CaptureRequested), saga => saga.Capture()),
            Step(When(AdjustmentRequested), saga => saga.Adjust()),
            Settle(When(VoidRequested), saga => saga.Void(), then: Voided),
            Settle(When(DeadlinePassed), saga => saga.Expire(), then: Expired));

        During(Finalizing,
            When(Written).TransitionTo(Committed));

        // A step may come late, as a second capture does. It is refused, and the state stays. Any other event that is
        // not listed here is a bug, and MassTransit throws.
        During([Committed, Rejected, Voided, Expired],
            RefuseLate(CaptureRequested),
            RefuseLate(AdjustmentRequested),
            RefuseLate(VoidRequested),
            RefuseLate(DeadlinePassed));

        statesByName = Array.ConvertAll(Enum.GetNames<TransferState>(), GetState);
    }

    public State Reserving { get; private set; } = null!;

    public State Reserved { get; private set; } = null!;

    public State Held { get; private set; } = null!;

    public State Finalizing { get; private set; } = null!;

    public State Committed { get; private set; } = null!;

    public State Rejected { get; private set; } = null!;

    public State Voided { get; private set; } = null!;

    public State Expired { get; private set; } = null!;

    public Event Submitted { get; private set; } = null!;

    public Event PostingsReserved { get; private set; } = null!;

    public Event ValidationDue { get; private set; } = null!;

    /// <summary>The saga's turn is planned again, after an interruption or a failed validation.</summary>
    public Event PostingsReleased { get; private set; } = null!;

    /// <summary>The turn starts over without this saga: it was aborted, or failed its second validation.</summary>
    public Event Refused { get; private set; } = null!;

    public Event CaptureRequested { get; private set; } = null!;

    public Event AdjustmentRequested { get; private set; } = null!;

    public Event VoidRequested { get; private set; } = null!;

    public Event DeadlinePassed { get; private set; } = null!;

    public Event Written { get; private set; } = null!;

    public State StateFor(TransferState? stored) => stored is { } name ? statesByName[(int)name] : Initial;

    public TransferState NameOf(State state)
    {
        for (var name = 0; name < statesByName.Length; name++)
        {
            if (ReferenceEquals(statesByName[name], state))
                return (TransferState)name;
        }

        throw new InvalidOperationException($"A saga in the state {state.Name} has not been submitted.");
    }

    private static bool IsRefused(BehaviorContext<TransferSaga> context) => context.Saga.Rejection is not null;

    private static Transition Settle(Transition when, Action<TransferSaga> step, State then) => when
        .Then(context => step(context.Saga))
        .IfElse(IsRefused, refused => refused, settled => settled.TransitionTo(then));

    private Transition RefuseLate(Event step) => When(step).Then(context => context.Saga.RefuseLateStep());

    // A hold stays held until nothing of it remains.
    private Transition Step(Transition when, Action<TransferSaga> step) => when
        .Then(context => step(context.Saga))
        .If(context => !context.Saga.StaysHeld, emptied => emptied.TransitionTo(Finalizing));

    private Transition Resolve(Transition when) => when
        .Then(context => context.Saga.Resolve())
        .IfElse(IsRefused, refused => refused.TransitionTo(Rejected), resolved => resolved.TransitionTo(Reserving));

    private Transition ValidateAgain(Transition when, State then) => when
        .Then(context => context.Saga.ValidateAgain())
        .IfElse(IsRefused, refused => refused.TransitionTo(Rejected), valid => valid.TransitionTo(then));
}
