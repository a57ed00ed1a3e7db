namespace SagaLedger.Tests.Simulation;

/// <summary>What the model remembers of a transfer or a hold: a few numbers for each movement.</summary>
internal sealed class NaiveTransfer(TransferTerms terms)
{
    public TransferTerms Terms => terms;

    public bool IsHold { get; init; }

    public DateTime? Deadline { get; set; }

    public SettleHold? EndedBy { get; set; }

    public ImmutableArray<Amount> Totals { get; set; } = [.. terms.Movements.Select(movement => movement.Amount)];

    public ImmutableArray<Amount> Paid { get; private set; } = [.. terms.Movements.Select(_ => Amount.Zero)];

    public ImmutableArray<Amount> Refundable { get; private set; } = [.. terms.Movements.Select(_ => Amount.Zero)];

    public Dictionary<long, ImmutableArray<Amount>> Payments { get; } = [];

    public ImmutableArray<Amount> Remaining => Less(Totals, Paid);

    public static ImmutableArray<Amount> Less(ImmutableArray<Amount> left, ImmutableArray<Amount> right) =>
        [.. left.Select((amount, i) => amount - right[i])];

    public static bool Passes(ImmutableArray<Amount> amounts, ImmutableArray<Amount> limits) =>
        Less(amounts, limits).Any(excess => excess > 0);

    public ImmutableArray<Movement> At(ImmutableArray<Amount> amounts) =>
        [
            .. terms.Movements.Select((movement, i) => movement with { Amount = amounts[i] })
            .Where(movement => movement.Amount > 0),
        ];

    public ImmutableArray<Movement> Backwards(ImmutableArray<Amount> amounts) =>
        [.. At(amounts).Select(m => new Movement(m.Destination, m.Source, m.Asset, m.Amount))];

    public void Pay(long transaction, ImmutableArray<Amount> amounts)
    {
        Payments[transaction] = amounts;
        Paid = [.. Paid.Select((sum, i) => sum + amounts[i])];
        Refundable = [.. Refundable.Select((sum, i) => sum + amounts[i])];
    }

    public void Return(ImmutableArray<Amount> amounts) => Refundable = Less(Refundable, amounts);
}
