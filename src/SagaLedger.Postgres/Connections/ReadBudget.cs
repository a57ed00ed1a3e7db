namespace SagaLedger.Postgres;

/// <summary>
/// Bounds a page of a list by the bytes that are read for it, in however many statements. A row's size is not known
/// until it is read, so a page that turns out too large is read again with fewer items.
/// </summary>
public sealed class ReadBudget
{
    private static readonly AsyncLocal<ReadBudget?> Ambient = new();

    private long left = Limits.PageBytes;

    internal static ReadBudget? Current => Ambient.Value;

    internal bool IsSpent => left < 0;

    /// <summary>Reads a page that may be shorter than was asked. It has at least one item, however large.</summary>
    /// <param name="read">It must not join a snapshot that began outside it, since it may be cancelled.</param>
    public static async Task<T> FitAsync<T>(PageRequest request, Func<PageRequest, Task<T>> read)
    {
        for (; request.Size > 1;)
        {
            Ambient.Value = new();
            try
            {
                return await read(request);
            }
            catch (PageTooLargeException large)
            {
                request = request with { Size = Math.Clamp(large.RowsRead - 1, 1, request.Size / 2) };
            }
        }

        Lift();
        return await read(request);
    }

    /// <summary>For the rest of the calling async method, whose reads do not shrink with the page.</summary>
    public static void Lift() => Ambient.Value = null;

    internal void Spend(int bytes) => left -= bytes;
}

/// <param name="rowsRead">By the statement that passed the budget.</param>
internal sealed class PageTooLargeException(int rowsRead) : Exception("A page has passed its budget of bytes.")
{
    public int RowsRead => rowsRead;
}
