namespace SagaLedger.Core.Postings;

/// <summary>A signed, immutable amount. Its position says whose it is, and of which asset.</summary>
public readonly record struct Posting(long Id, Amount Value)
{
    public static Amount Sum(ImmutableArray<Posting> postings)
    {
        var sum = Amount.Zero;
        foreach (var posting in postings)
            sum += posting.Value;

        return sum;
    }
}

public enum PostingStatus
{
    Active,
    PendingInactive,
    Inactive,
}
