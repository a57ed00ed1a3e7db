namespace SagaLedger.Core.Limiting;

/// <summary>The gross amount that one write sends from one account, or to it, in one asset.</summary>
/// <param name="Earlier">For the rise of a hold: how much of the hold went the same way before.</param>
internal readonly record struct GrossFlow(PositionKey Position, Direction Direction, Amount Amount, Amount Earlier)
{
    public static IEnumerable<GrossFlow> Of(ImmutableArray<Movement> added, ImmutableArray<Movement> earlier)
    {
        var before = Sums(earlier);
        return Sums(added).Select(
            sum => new GrossFlow(sum.Key.Position, sum.Key.Direction, sum.Value, before.GetValueOrDefault(sum.Key)));
    }

    /// <summary>
    /// Both ends of the movements, in the order in which they first appear. A leg of zero is left out.
    /// </summary>
    public static OrderedDictionary<(PositionKey Position, Direction Direction), Amount> Sums(
        ImmutableArray<Movement> movements)
    {
        OrderedDictionary<(PositionKey, Direction), Amount> sums = [];
        foreach (var (source, destination, asset, amount) in movements)
        {
            Add((new(source, asset), Direction.Out), amount);
            Add((new(destination, asset), Direction.In), amount);
        }

        return sums;

        void Add((PositionKey, Direction) end, Amount amount)
        {
            if (!amount.IsZero)
                sums[end] = sums.GetValueOrDefault(end) + amount;
        }
    }
}

/// <summary>
/// What a hold's placement, or one of its rises, added to one counter. The hold keeps it, so that what the hold
/// releases goes back to the very slice that counted it.
/// </summary>
/// <param name="Earlier">How much of the hold lies beneath this part. The latest part is released first.</param>
public sealed record Charge(
    Address Account, Asset Asset, Direction Direction, CounterId Counter, Slice Slice, Amount Earlier = default)
{
    public PositionKey Position => new(Account, Asset);
}
