namespace SagaLedger.Core.Postings;

/// <summary>Whether movements name a position as source, as destination, or as both. The numbers are stored.</summary>
[Flags]
public enum Sides
{
    None = 0,
    Source = 1,
    Destination = 2,
}

/// <summary>What a transfer, a hold or a hold's end does to one position.</summary>
/// <param name="Active">The position's active postings afterwards.</param>
/// <param name="Moved">The gross amounts that moved. A hold and its release move nothing.</param>
/// <param name="Reserved">The posting that a hold sets aside. It is among the created.</param>
/// <param name="Released">The held posting that a capture, void or expiry ends. It is among the consumed.</param>
public sealed record PositionChange(
    Position Before,
    ImmutableArray<Posting> Active,
    ImmutableArray<Posting> Consumed,
    ImmutableArray<Posting> Created,
    Volumes Moved,
    Sides Sides,
    Posting? Reserved,
    Posting? Released)
{
    /// <summary>What holds reserve of the position afterwards.</summary>
    public Amount Held => Before.Held + (Reserved?.Value ?? 0) - (Released?.Value ?? 0);
}

/// <summary>Movements turned into the postings to consume and create, with the last ids that this used up.</summary>
public sealed record Resolution(ImmutableArray<PositionChange> Changes, long LastPostingId, int LastPositionId);
