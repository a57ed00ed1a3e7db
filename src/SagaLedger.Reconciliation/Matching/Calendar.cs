using System.Numerics;

namespace SagaLedger.Reconciliation.Matching;

/// <summary>Items by amount and day. Finding those near a day costs the same however many there are.</summary>
internal sealed class Calendar<T>
{
    private readonly Dictionary<BigInteger, (int[] Days, T[] Items)> byAmount = [];

    public Calendar(IEnumerable<T> items, Func<T, BigInteger> amountOf, Func<T, int> dayOf)
    {
        foreach (var alike in items.GroupBy(amountOf))
        {
            T[] inOrder = [.. alike.OrderBy(dayOf)];
            byAmount[alike.Key] = ([.. inOrder.Select(dayOf)], inOrder);
        }
    }

    /// <summary>The items of an amount from one day to another, both included, earliest first.</summary>
    public ArraySegment<T> Between(BigInteger amount, int firstDay, int lastDay)
    {
        if (!byAmount.TryGetValue(amount, out var alike))
            return ArraySegment<T>.Empty;

        var start = CountBefore(alike.Days, firstDay);
        return new(alike.Items, start, Math.Max(0, CountBefore(alike.Days, lastDay + 1) - start));
    }

    public ArraySegment<T> Near(BigInteger amount, int day, int tolerance) =>
        Between(amount, day - tolerance, day + tolerance);

    private static int CountBefore(int[] days, int day) => ~days.AsSpan().BinarySearch(new StartOf(day));

    // It equals no day, so a search for it ends where the day begins.
    private readonly record struct StartOf(int Day) : IComparable<int>
    {
        public int CompareTo(int other) => other < Day ? 1 : -1;
    }
}
