namespace SagaLedger.Hosting.Operations;

/// <summary>What one payer came to pay in one asset, through a transfer and all that followed it.</summary>
/// <param name="Paid">What was moved or captured.</param>
/// <param name="Refunded">What went back, by refunds and reverts.</param>
/// <param name="TakenBack">What the payer paid again, since a refund or revert was itself undone.</param>
internal sealed record PaymentTotal(
    PositionKey Payer, Amount Asked, Amount Held, Amount Paid, Amount Refunded, Amount TakenBack)
{
    public Amount Released => Asked - Held - Paid;

    public Amount Net => Paid - Refunded + TakenBack;
}

/// <param name="IsComplete">False if there were too many refunds to see which of them were undone.</param>
internal sealed record PaymentTotals(List<PaymentTotal> Payers, bool IsComplete)
{
    public const int MostFollowed = 1_000;

    /// <param name="state">A snapshot.</param>
    public static async Task<PaymentTotals> ReadAsync(StoredLedger state, Transfer transfer)
    {
        var (movements, takenBack) = (transfer.Terms.Movements, new List<Movement>());
        var undoings = await UndoingsOfAsync(state, [transfer]);
        var followed = undoings.Count;

        // Each round undoes the one before: first the refunds' own refunds and reverts, then theirs, and so on.
        for (var paysAgain = true; undoings is not [] && followed <= MostFollowed; paysAgain = !paysAgain)
        {
            undoings = await UndoingsOfAsync(state, undoings);
            followed += undoings.Count;
            takenBack.AddRange(undoings.SelectMany(undoing => undoing.Terms.Movements)
                .Select(leg => paysAgain ? leg : leg.Reversed() with { Amount = Amount.Zero - leg.Amount }));
        }

        var zeros = Amounts.Zeros(movements.Length);
        var paid = transfer.Payments().Aggregate(zeros, (sum, payment) => sum.Plus(payment.Amounts));
        var reverts = await state.Activity.ListRevertsAsync([.. transfer.Payments().Select(p => p.TransactionId)]);
        var refunded = transfer.RefundedAmounts ?? (reverts is [] ? zeros : paid);
        var payers = movements.Index().GroupBy(leg => new PositionKey(leg.Item.Source, leg.Item.Asset)).Select(legs =>
        {
            Amount Sum(ImmutableArray<Amount> all) => legs.Aggregate(Amount.Zero, (sum, leg) => sum + all[leg.Index]);

            var again = takenBack.Where(leg => new PositionKey(leg.Source, leg.Asset) == legs.Key);
            return new PaymentTotal(
                legs.Key,
                Sum(Amounts.Of(movements)),
                Sum(transfer.RemainingAmounts ?? zeros),
                Sum(paid),
                Sum(refunded),
                again.Aggregate(Amount.Zero, (sum, leg) => sum + leg.Amount));
        });
        return new([.. payers], followed <= MostFollowed);
    }

    private static async Task<List<Transfer>> UndoingsOfAsync(StoredLedger state, List<Transfer> transfers)
    {
        long[] paid = [.. transfers.SelectMany(each => each.Payments()).Select(payment => payment.TransactionId)];
        var reverts = await state.Transfers.TransfersOfAsync(await state.Activity.ListRevertsAsync(paid));
        List<Transfer> found = [.. reverts.OfType<Transfer>()];
        foreach (var refunded in transfers.Where(each => each is { Id: not null, RefundedAmounts: not null }))
        {
            var refunds = await state.TransferSearch.ListAsync(
                new(State: TransferState.Committed, RefundOf: refunded.Id), new(MostFollowed + 1));
            found.AddRange(refunds.Items);
        }

        return found;
    }
}
