namespace SagaLedger.Core.Postings;

public readonly record struct PositionKey(Address Address, Asset Asset)
{
    /// <summary>Both ends of each movement, each once.</summary>
    public static IEnumerable<PositionKey> Of(IEnumerable<Movement> movements) =>
        movements.SelectMany(EndsOf).Distinct();

    private static PositionKey[] EndsOf(Movement leg) => [new(leg.Source, leg.Asset), new(leg.Destination, leg.Asset)];
}

/// <summary>What one account holds in one asset.</summary>
/// <param name="Active">Oldest first, and all of one sign.</param>
/// <param name="Held">The sum of the postings that open holds reserve. They are kept with their holds.</param>
/// <param name="LastTimestamp">The latest among its entries. Null until a transaction touches the position.</param>
/// <param name="Dated">Null until it has a dated entry.</param>
public sealed record Position(
    int Id,
    Address Address,
    Asset Asset,
    ImmutableArray<Posting> Active,
    Amount Held = default,
    Volumes Volumes = default,
    DateTime? LastTimestamp = null,
    DatedRun? Dated = null)
{
    public PositionKey Key => new(Address, Asset);

    public Amount Available => Posting.Sum(Active);

    public bool HasLivePostings => !Active.IsEmpty || !Held.IsZero;
}

/// <param name="Incoming">What open holds would deliver.</param>
public sealed record PositionBalance(PositionKey Key, Amount Ledger, Amount Available, Amount Incoming);
