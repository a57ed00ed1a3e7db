using MassTransit;
using SagaLedger.Engine.Sagas;
using SagaLedger.Tests.Core;

namespace SagaLedger.Tests.Engine.Sagas;

public class TransferStateMachineTests
{
    private static readonly TransferStateMachine Machine = SagaStepper.Machine;

    private static readonly string[] Steps =
        ["CaptureRequested", "AdjustmentRequested", "VoidRequested", "DeadlinePassed"];

    private static readonly Dictionary<string, string[]> Legal = new()
    {
        ["Initial"] = ["Submitted"],
        ["Reserving"] = ["PostingsReserved"],
        ["Reserved"] = ["ValidationDue", "PostingsReleased", "Refused"],
        ["Held"] = Steps,
        ["Finalizing"] = ["Written"],
        ["Committed"] = Steps,
        ["Rejected"] = Steps,
        ["Voided"] = Steps,
        ["Expired"] = Steps,
    };

    private readonly PaperLedger ledger = new PaperLedger().Open("ada", holding: 100).Open("shop");

    [Fact]
    public async Task A_transfer_passes_through_every_state_on_its_way()
    {
        var saga = Saga(Payment("ada", "shop", 40));
        List<string> states = [];
        foreach (var next in
            new[] { Machine.Submitted, Machine.PostingsReserved, Machine.ValidationDue, Machine.Written })
        {
            await saga.RaiseAsync(next);
            states.Add(saga.CurrentState.Name);
        }

        Assert.Equal(["Reserving", "Reserved", "Finalizing", "Committed"], states);
        Assert.Equal([60], ledger.Active("ada"));
    }

    [Fact]
    public async Task The_second_validation_rejects_a_saga_whose_account_was_frozen_meanwhile()
    {
        var saga = Saga(Payment("ada", "shop", 40));
        await saga.RaiseAsync(Machine.Submitted);
        await saga.RaiseAsync(Machine.PostingsReserved);

        var frozen = ledger.Account("shop") with { Version = 2, Flags = AccountFlags.Frozen };
        saga.NewerVersions = new Dictionary<Address, Account> { [frozen.Address] = frozen };
        await saga.RaiseAsync(Machine.ValidationDue);

        Assert.Equal((Machine.Rejected, "ACCOUNT_FROZEN"), (saga.CurrentState, saga.Rejection?.Code));
    }

    [Fact]
    public async Task An_event_that_is_illegal_in_a_state_throws_and_changes_nothing()
    {
        var head = ledger.Draft.Head;
        var illegal = (
            from stored in Enum.GetValues<TransferState>().Cast<TransferState?>().Append(null)
            let state = Machine.StateFor(stored)
            from raised in Machine.Events
            where !Legal.GetValueOrDefault(state.Name, []).Contains(raised.Name)
            select (stored, state, raised)).ToList();

        foreach (var (stored, state, raised) in illegal)
        {
            var saga = Saga(Payment("ada", "shop", 40), stored);
            await Assert.ThrowsAsync<UnhandledEventException>(async () => await saga.RaiseAsync(raised));
            Assert.Equal((state, head, null), (saga.CurrentState, ledger.Draft.Head, saga.Rejection));
        }

        Assert.Equal((9 * 10) - 26, illegal.Count);
    }

    [Theory]
    [InlineData(TransferState.Committed)]
    [InlineData(TransferState.Rejected)]
    [InlineData(TransferState.Voided)]
    [InlineData(TransferState.Expired)]
    public async Task A_step_that_comes_after_the_end_is_refused(TransferState ended)
    {
        var saga = new TransferSaga(new Write(new VoidHold("id")), ledger.Draft, ended);

        await saga.RaiseAsync(Machine.VoidRequested);

        Assert.Equal((ended, "HOLD_SETTLED", null), (saga.State, saga.Rejection?.Code, saga.Log));
    }

    [Fact]
    public void The_states_that_users_see_are_the_machines()
    {
        var states = Machine.States.Except<State>([Machine.Initial, Machine.Final]).Select(state => state.Name);

        Assert.Equal(Enum.GetNames<TransferState>().Order(), states.Order());
        Assert.Equal(Enum.GetNames<TransferState>(), Enum.GetNames<Client.TransferState>());
    }

    private TransferSaga Saga(SubmitTransfer transfer, TransferState? stored = null)
    {
        ledger.Decide(transfer);
        return new(new Write(transfer, "id"), ledger.Draft, stored);
    }
}
