using MassTransit;
using MassTransit.Context;

namespace SagaLedger.Engine.Sagas;

/// <summary>Raises events directly on the state machine. Steps do not travel through a broker; see ADR 2.</summary>
internal static class SagaStepper
{
    // The machine takes events only within a consumed message. No step reads it, so one serves for all.
    private static readonly Task<ConsumeContext<SagaSteps>> Carrier = Task.Run(ConsumeOneMessageAsync);

    public static TransferStateMachine Machine { get; } = new();

    /// <summary>Completes when events can be raised without waiting.</summary>
    public static Task Ready => Carrier;

    public static async ValueTask RaiseAsync(this TransferSaga saga, Event raised)
    {
        var consumed = saga.Context ??= new DefaultSagaConsumeContext<TransferSaga, SagaSteps>(await Carrier, saga);
        var context = new MassTransitStateMachine<TransferSaga>.BehaviorContextProxy(Machine, consumed, raised);
        await ((StateMachine<TransferSaga>)Machine).RaiseEvent(context);
    }

    /// <summary>Raises an event only if the saga is in the state that waits for it.</summary>
    public static ValueTask RaiseIfAsync(this TransferSaga saga, TransferState waiting, Event raised) =>
        saga.State == waiting ? saga.RaiseAsync(raised) : default;

    private static async Task<ConsumeContext<SagaSteps>> ConsumeOneMessageAsync()
    {
        var consumed = new TaskCompletionSource<ConsumeContext<SagaSteps>>();
        var mediator = Bus.Factory.CreateMediator(mediator => mediator.Handler<SagaSteps>(context =>
        {
            consumed.SetResult(context);
            return Task.CompletedTask;
        }));

        await mediator.Send(new SagaSteps());
        return await consumed.Task;
    }
}

/// <summary>The message within which sagas are stepped.</summary>
public sealed record SagaSteps;
