namespace SagaLedger.Core.Limiting;

/// <summary>Names one limit's count. A limit that starts anew has another date, and so an empty count.</summary>
public readonly record struct CounterId(string Name, bool IsOwn, DateTime Since);

/// <summary>The sum of the writes that stop counting at one moment.</summary>
public readonly record struct Slice(DateTime End, Amount Amount, long Count)
{
    public bool IsEmpty => Amount.IsZero && Count == 0;
}

/// <param name="Slices">Oldest first. A calendar window has one, and a rolling window up to 62.</param>
public readonly record struct Counter(CounterId Id, ImmutableArray<Slice> Slices);

/// <summary>What limits have counted for one account in one asset. Its size does not grow with the writes.</summary>
public sealed record Usage(ImmutableArray<Counter> Counters)
{
    public static Usage Empty { get; } = new([]);

    /// <summary>Roughly what it takes in memory.</summary>
    public long Bytes => Counters.Sum(counter => 120 + (32L * counter.Slices.Length));

    /// <summary>The slices that still count.</summary>
    public ImmutableArray<Slice> SlicesOf(CounterId id, DateTime now)
    {
        var slices = IndexOf(id) is >= 0 and var index ? Counters[index].Slices : [];
        return slices is [var oldest, ..] && oldest.End <= now ? slices.RemoveAll(slice => slice.End <= now) : slices;
    }

    internal Usage Add(CounterId id, Slice added, DateTime now)
    {
        var slices = SlicesOf(id, now);
        return With(new(id, slices is [.., var last] && last.End == added.End
            ? slices.SetItem(slices.Length - 1, new(last.End, last.Amount + added.Amount, last.Count + added.Count))
            : slices.Add(added)));
    }

    /// <summary>Takes something out of the slice that it was counted in, if that slice is still there.</summary>
    internal Usage Subtract(CounterId id, Slice taken) => IndexOf(id) is >= 0 and var index
        ? With(new(id, [.. Counters[index].Slices.Select(slice => slice.End == taken.End
            ? new Slice(slice.End, slice.Amount - taken.Amount, slice.Count - taken.Count)
            : slice)]))
        : this;

    private Usage With(Counter counter) =>
        new(IndexOf(counter.Id) is >= 0 and var index ? Counters.SetItem(index, counter) : Counters.Add(counter));

    private int IndexOf(CounterId id)
    {
        for (var i = 0; i < Counters.Length; i++)
        {
            if (Counters[i].Id == id)
                return i;
        }

        return -1;
    }
}
