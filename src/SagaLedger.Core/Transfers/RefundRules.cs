namespace SagaLedger.Core.Transfers;

/// <summary>Refunds and reverts of one transfer, which together never pass what it moved.</summary>
public static class RefundRules
{
    public static void Want(string transferId, Facts facts)
    {
        facts.Refunds.Want(transferId);
        if (TransferOf(facts.Holds.Want(transferId), facts.Keys.Want(transferId)) is not { } original)
            return;

        facts.WantAccountsOf(original.Terms.Movements);
        facts.Transactions.Want(original.Payments().Select(payment => payment.TransactionId));
    }

    /// <returns>The request with the movements that it asks for, and why it cannot have them, if so.</returns>
    public static (TransferTerms Terms, ImmutableArray<Amount> Amounts, Rejection? Rejection) Resolve(
        SubmitTransfer request, Facts facts)
    {
        var id = request.Terms.RefundOf!;
        if (Find(id, facts) is not { } original)
            return (request.Terms, [], HoldRules.NotHeld(id, state: null));

        var (movements, left) = (original.Terms.Movements, LeftOf(original, facts));
        var amounts = request.RefundAmounts ?? left;
        if (amounts.Length != movements.Length)
        {
            var wrongCount = $"amounts: needs one per movement, and the transfer has {movements.Length}";
            return (request.Terms, [], new(ErrorCodes.Validation, wrongCount));
        }

        // With nothing left, the refusal still names its accounts, so that a search finds it.
        var legs = amounts.AreZero() ? movements.Select(leg => leg with { Amount = 0 }) : movements.At(amounts);
        var terms = request.Terms with { Movements = [.. legs.Select(leg => leg.Reversed())] };
        var excess = amounts.FirstAbove(left) is { } i
            ? $"amounts[{i}] is {amounts[i]}, but {left[i]} is left to refund."
            : amounts.AreZero() ? $"Transfer {UserText.Quote(id)} has nothing left to refund." : null;

        var changed = request.IfUnchanged?.FindChange(id, facts);
        return (terms, amounts, changed ?? (excess is null ? null : new(ErrorCodes.RefundExceedsTransfer, excess)));
    }

    public static DateTime LastPaymentDate(string transferId, Facts facts) =>
        Find(transferId, facts)!.Payments().Max(payment => facts.Transactions[payment.TransactionId]!.Timestamp);

    public static Rejection? FindChange(RevertTransaction revert, Facts facts) =>
        facts.Owners[revert.TransactionId] is { } id ? revert.IfUnchanged?.FindChange(id, facts) : null;

    /// <summary>A revert refunds its whole transaction, so that much must be left.</summary>
    public static Rejection? FindRefunded(long transactionId, Facts facts)
    {
        if (facts.Owners[transactionId] is not { } id || facts.Refunds[id] is null)
            return null;

        var original = Find(id, facts)!;
        var reverted = original.Payments().First(payment => payment.TransactionId == transactionId).Amounts;
        return reverted.FirstAbove(LeftOf(original, facts)) is null
            ? null
            : new(ErrorCodes.AlreadyReverted, $"Transaction {transactionId} is refunded already, in full or in part.");
    }

    /// <summary>What has gone back of each movement.</summary>
    /// <param name="refunds">The sum of its refunds; null if it has none.</param>
    public static ImmutableArray<Amount> ReturnedOf(
        Transfer original, Amount[]? refunds, Func<long, bool> isReverted) =>
        original.Payments().Where(payment => isReverted(payment.TransactionId)).Aggregate(
            refunds is null ? Amounts.Zeros(original.Terms.Movements.Length) : [.. refunds],
            (sum, payment) => sum.Plus(payment.Amounts));

    internal static ImmutableArray<Amount> ReturnedOf(Transfer original, Facts facts) =>
        ReturnedOf(original, facts.Refunds[original.Id!], id => facts.Transactions[id]!.RevertedAt is not null);

    internal static Transfer? Find(string id, Facts facts) => TransferOf(facts.Holds[id], facts.Keys[id]);

    private static ImmutableArray<Amount> LeftOf(Transfer original, Facts facts)
    {
        var paid = original.Payments()
            .Aggregate(Amounts.Zeros(original.Terms.Movements.Length), (sum, payment) => sum.Plus(payment.Amounts));

        return paid.Minus(ReturnedOf(original, facts));
    }

    // A capture's own key names no transfer: what it moved is its hold's to refund.
    private static Transfer? TransferOf(Hold? hold, LogEntry? claim) =>
        hold is not null ? Transfer.Of(hold) : claim is { HoldId: null } ? Transfer.Of(claim) : null;
}
