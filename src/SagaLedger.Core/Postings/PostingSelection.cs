namespace SagaLedger.Core.Postings;

/// <summary>
/// Which active postings a net debit or credit consumes, and the value of the one that replaces them.
/// </summary>
/// <param name="Remainder">The change, the overdraft or the credit left over. Zero creates no posting.</param>
public readonly record struct PostingSelection(
    ImmutableArray<Posting> Consumed, ImmutableArray<Posting> Kept, Amount Remainder)
{
    /// <summary>Past this many, a position's postings are merged, so that its cost stays flat with age.</summary>
    public const int MaxActive = 16;

    public static PostingSelection For(ImmutableArray<Posting> active, Amount net)
    {
        var offsets = !active.IsEmpty && !net.IsZero && active[0].Value.IsPositive != net.IsPositive;
        var selection = offsets ? Offset(active, net) : new([], active, net);

        var overflows = !selection.Remainder.IsZero && selection.Kept.Length >= MaxActive;
        return overflows ? new(active, [], net + Posting.Sum(active)) : selection;
    }

    // A debit against money and a credit against debt are the same step with the signs swapped.
    private static PostingSelection Offset(ImmutableArray<Posting> active, Amount net)
    {
        var consumed = ImmutableArray.CreateBuilder<Posting>(1);
        var remainder = net;
        while (!active.IsEmpty && remainder.Units.Sign == net.Units.Sign)
        {
            var largest = IndexOfLargest(active);
            consumed.Add(active[largest]);
            remainder += active[largest].Value;
            active = active.RemoveAt(largest);
        }

        return new(consumed.DrainToImmutable(), active, remainder);
    }

    // Of equal postings the oldest wins: a replay of the log must choose the same one.
    private static int IndexOfLargest(ImmutableArray<Posting> active)
    {
        var sign = active[0].Value.Units.Sign;
        var largest = 0;
        for (var i = 1; i < active.Length; i++)
        {
            if (Math.Sign(active[i].Value.CompareTo(active[largest].Value)) == sign)
                largest = i;
        }

        return largest;
    }
}
