using SagaLedger.Hosting.Events;

namespace SagaLedger.Hosting.Operations;

/// <summary>Everything in a ledger's unfinished turn, with what recovery would make of it.</summary>
/// <param name="Sagas">
/// In the turn's order. A hold with an unfinished step is shown as it is stored, and any other write as a reserved
/// transfer.
/// </param>
internal sealed record InterruptedTurn(
    StoredHead Head, IReadOnlyList<RecoveredSaga> Writes, List<Client.Transfer> Sagas)
{
    public Client.Transfer? Find(string id) => Sagas.Find(saga => saga.Id == id);

    public static async Task<InterruptedTurn> ReadAsync(StoredLedger snapshot, Dispatcher commands)
    {
        // A turn has bounds of its own.
        ReadBudget.Lift();
        var head = await snapshot.Transfers.ReadHeadAsync();
        if (head.InFlight is not { Date: var date })
            return new(head, [], []);

        var writes = await commands.ForeseeAsync(snapshot, head, abortId: null);
        var holds = (await snapshot.Transfers.FindHeldAsync(writes.Where(IsStep).Select(step => step.Id)))
            .ToDictionary(hold => hold.Id!);
        return new(head, writes,
        [
            .. from saga in writes.GroupBy(write => write.Id)
               let begun = saga.FirstOrDefault(write => !IsStep(write))
               let transfer = holds.GetValueOrDefault(saga.Key) ?? (begun is null ? null : AsReserved(begun, date))
               where transfer is not null
               select transfer.ToContract() with { Interrupted = [.. saga.Select(write => Show(write, transfer))] },
        ]);
    }

    private static bool IsStep(RecoveredSaga write) => write.Recorded.Write.Request is SettleHold;

    private static Transfer AsReserved(RecoveredSaga saga, DateTime date)
    {
        var (write, request) = (saga.Recorded.Write, saga.Recorded.Write.Request);
        var terms = (request as NewTransfer)?.Terms
            ?? new TransferTerms([], (request as RevertTransaction)?.Metadata ?? Metadata.Empty);

        // A script, a refund and a revert have movements only once they are resolved.
        var resolved = (saga.Outcome.Log?.Event as HoldPlaced)?.Terms.Movements
            ?? (saga.Outcome.Log?.Event as TransactionEvent)?.Transaction.Movements;
        return new(saga.Id, TransferState.Reserved, date, terms with { Movements = resolved ?? terms.Movements })
        {
            Hold = (request as SubmitTransfer)?.Hold,
            Actor = write.Actor,
            RevertOf = (request as RevertTransaction)?.TransactionId,
        };
    }

    private static Client.InterruptedWrite Show(RecoveredSaga saga, Transfer transfer)
    {
        var write = saga.Recorded.Write;
        var (type, description) = SagaWording.Name(write.Request);
        var onRecover = SagaWording.Fate(saga, isDryRun: true);
        return new(type, description, [.. MovementsOf(saga, transfer).Select(Presenter.ToContract)], onRecover)
        {
            Key = Cause.Of(write).Key,
            Place = write.Place,
            Actor = write.Actor,
        };
    }

    private static IEnumerable<Movement> MovementsOf(RecoveredSaga saga, Transfer transfer)
    {
        var remaining = transfer.RemainingAmounts ?? Amounts.Of(transfer.Terms.Movements);
        var amounts = (saga.Recorded.Write.Request, saga.Outcome) switch
        {
            (CaptureHold, { Log.Event: NewTransaction { Origin.Amounts: { } captured } }) => captured,
            (CaptureHold capture, _) => capture.Amounts ?? remaining,
            (AdjustHold adjust, _) => adjust.Amounts ?? [],
            (SettleHold, { Hold: { } ended }) =>
                [.. ended.Terms.Movements.Zip(ended.CapturedAmounts(), (held, captured) => held.Amount - captured)],
            (SettleHold, _) => remaining,
            _ => Amounts.Of(transfer.Terms.Movements),
        };

        return transfer.Terms.Movements.Zip(amounts, (movement, amount) => movement with { Amount = amount });
    }
}
