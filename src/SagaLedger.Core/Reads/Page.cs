namespace SagaLedger.Core.Reads;

/// <param name="From">Null for the first page.</param>
public sealed record PageRequest(int Size, PageEdge? From = null);

/// <summary>The sort key of the row beyond which a page lies.</summary>
public sealed record PageEdge(string[] Key, bool IsBackward);

public sealed record Page<T>(IReadOnlyList<T> Items, PageEdge? Previous, PageEdge? Next)
{
    public Page<TOut> Select<TOut>(Func<T, TOut> convert) => With([.. Items.Select(convert)]);

    public Page<TOut> With<TOut>(IReadOnlyList<TOut> items) => new(items, Previous, Next);
}

public static class Page
{
    public static Page<T> Empty<T>() => new([], Previous: null, Next: null);
}
