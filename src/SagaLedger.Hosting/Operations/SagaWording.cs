using System.Numerics;
using SagaLedger.Hosting.Events;
using SagaResult = SagaLedger.Client.SagaResult;

namespace SagaLedger.Hosting.Operations;

/// <summary>The sentences in which operators are told about sagas, wherever they ask.</summary>
internal static class SagaWording
{
    /// <returns>The write's type, as a command has it, and what it asks for.</returns>
    public static (string Type, string Description) Name(WriteRequest request) => request switch
    {
        SubmitTransfer { Terms.RefundOf: { } paid } => ("refund", $"refund of {paid}"),
        SubmitTransfer { Hold: not null } => ("transfer", "hold"),
        NewTransfer => ("transfer", "transfer"),
        RevertTransaction revert => ("revert", $"revert of transaction {revert.TransactionId}"),
        CaptureHold capture => ("capture", $"capture {capture.OwnId ?? capture.Key}".TrimEnd()),
        AdjustHold adjust => ("adjust", $"adjustment {adjust.AdjustmentId}"),
        VoidHold => ("void", "void"),
        ExpireHold => ("expire", "expiry"),
        OpenAccount open => ("open", $"opening of {open.Address}"),
        ChangeAccount { Action: AccountAction.Close } close => ("close", $"closing of {close.Address}"),
        ChangeAccount change when change.Action.ToString().ToLowerInvariant() is var action =>
            (action, $"{action} of {change.Address}"),
        DefineBook define => ("book", $"definition of the book {define.Book.Name}"),
        ClosePeriod => ("period", "change of the closed period"),
        SetLimit set => ("limit", $"setting of the limit {set.Limit.Name}"),
        DeleteLimit delete => ("unlimit", $"deletion of the limit {delete.Name}"),
        InsertSchema schema => ("schema", $"insertion of the schema {schema.Version}"),
        _ => ("metadata", "change of metadata"),
    };

    /// <param name="endsHold">Whether the hold that it is a step of is being aborted.</param>
    public static SagaResult ToResult(RecoveredSaga saga, bool isDryRun, bool endsHold = false)
    {
        var (request, state) = (saga.Recorded.Write.Request, StateOf(saga.Outcome));
        var (type, description) = Name(request);

        // Its id alone would say that the hold was rejected, or nothing at all.
        var isPlain = request is NewTransfer or RevertTransaction
            || (request is SettleHold && state != TransferState.Rejected);
        var fate = Fate(saga, isDryRun);
        return new(saga.Id, (Client.TransferState)state, isPlain ? fate : $"({description}) {fate}")
        {
            Type = type,
            Key = request is SettleHold ? Cause.Of(saga.Recorded.Write).Key : null,
            CanRunAgain = state == TransferState.Rejected ? !saga.IsSettled && !endsHold : null,
        };
    }

    public static string Fate(RecoveredSaga saga, bool isDryRun)
    {
        var (outcome, was) = (saga.Outcome, isDryRun ? "would be" : "was");
        return StateOf(outcome) switch
        {
            TransferState.Committed when outcome.ToTransfer() is { } paid =>
                $"{was} committed as transaction {paid.TransactionId}",
            TransferState.Committed => $"{was} done",
            TransferState.Held when outcome.Log!.Event is HoldPlaced => $"{was} placed as a hold",
            TransferState.Held when outcome.Log!.Event is HoldAdjusted => $"{was} adjusted, and stays held",
            TransferState.Held => $"{was} captured in part, and stays held",
            TransferState.Rejected when outcome.IsUndone || outcome.IsSkipped =>
                $"{was} dropped with the rest of its batch",
            TransferState.Rejected => Rejected(outcome.Rejection!, was),
            var released => Released((Client.TransferState)released, was),
        };
    }

    public static string Rejected(Rejection why, string was) =>
        $"{was} rejected with {why.Code} ({why.Message.TrimEnd('.')})";

    public static string Released(Client.TransferState state, string was) =>
        $"{was} {state.ToString().ToLowerInvariant()}, and its funds released";

    /// <summary>A result as whole sentences.</summary>
    public static string Tell(SagaResult result) => $"{result.Id} {result.Summary}." + result.CanRunAgain switch
    {
        true => " Sending it again could still run it.",
        false => " Sending it again cannot run it.",
        null => "",
    };

    public static string Ending(Client.Transfer transfer) => transfer.State switch
    {
        Client.TransferState.Rejected => $"Rejected with {transfer.ErrorCode}: {transfer.ErrorMessage}",
        Client.TransferState.Committed when transfer.Hold is null =>
            $"Committed as transaction {transfer.TransactionId}.{Refunded(transfer)}",
        Client.TransferState.Committed =>
            $"Committed as transaction {transfer.TransactionId}.{Captured(transfer)}{Freed(transfer)}",
        _ when transfer.CapturedAmounts is null => $"{transfer.State}. What it held was made available again.",
        _ => $"{transfer.State}.{Captured(transfer)}{Freed(transfer)}",
    };

    /// <returns>Sentences that begin with a space; empty if nothing was captured.</returns>
    public static string Captured(Client.Transfer hold) => Part(hold, hold.CapturedAmounts) is [_, ..] captured
        ? $" Captured, and so paid: {Summarize(captured)}.{Refunded(hold)}"
        : "";

    /// <summary>A transfer's movements with other amounts, leaving out those that have none.</summary>
    public static List<Client.Movement> Part(Client.Transfer transfer, IEnumerable<BigInteger>? amounts) =>
    [
        .. transfer.Movements.Zip(amounts ?? [], (movement, amount) => movement with { Amount = amount })
            .Where(movement => movement.Amount > 0),
    ];

    /// <summary>What a hold has neither paid nor still holds.</summary>
    public static List<Client.Movement> ReleasedPart(Client.Transfer hold) => Part(
        hold,
        hold.Movements.Select(
            (held, i) => held.Amount - (hold.CapturedAmounts?[i] ?? 0) - (hold.RemainingAmounts?[i] ?? 0)));

    public static string Describe(Client.Movement movement) =>
        $"{movement.Amount} {movement.Asset} from {movement.Source} to {movement.Destination}";

    public static string Summarize(IReadOnlyList<Client.Movement> movements) => movements switch
    {
        [] => "nothing",
        [var only] => Describe(only),
        [var first, ..] => $"{Describe(first)}, and {movements.Count - 1} more",
    };

    private static TransferState StateOf(Outcome outcome) => outcome.IsUndone || outcome.Rejection is not null
        ? TransferState.Rejected
        : outcome.ToTransfer()?.State ?? TransferState.Committed;

    private static string Freed(Client.Transfer hold) =>
        ReleasedPart(hold) is [_, ..] released ? $" Made available again: {Summarize(released)}." : "";

    private static string Refunded(Client.Transfer transfer) =>
        Part(transfer, transfer.RefundedAmounts) is [_, ..] refunded
            ? $" Refunded or reverted since: {Summarize(refunded)}."
            : "";
}
