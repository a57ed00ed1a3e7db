namespace SagaLedger.Hosting.Operations;

/// <summary>Pages of a list that is in memory. Their edges are offsets.</summary>
internal static class Slices
{
    public static int Offset(this PageRequest request) =>
        request.From is { Key: [var offset] } ? (int)Math.Min(Words.ParseNumber(offset, "page"), 1 << 30) : 0;

    public static Page<T> Slice<T>(this PageRequest request, IReadOnlyCollection<T> all) =>
        request.Around([.. all.Skip(request.Offset()).Take(request.Size)], all.Count);

    /// <param name="count">Of the whole list.</param>
    public static Page<T> Around<T>(this PageRequest request, IReadOnlyList<T> items, int count)
    {
        var (start, end) = (request.Offset(), request.Offset() + request.Size);
        return new(
            items,
            start > 0 ? new([$"{Math.Max(0, start - request.Size)}"], IsBackward: true) : null,
            end < count ? new([$"{end}"], IsBackward: false) : null);
    }
}
