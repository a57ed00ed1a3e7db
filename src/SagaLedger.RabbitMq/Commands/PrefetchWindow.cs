namespace SagaLedger.RabbitMq.Commands;

/// <summary>
/// How many commands the broker may send a consumer ahead. Those of a ledger whose database is away stay with the node,
/// to keep their order. Once they fill the window, no other ledger's commands arrive, so the window widens for a while.
/// The broker counts commands and not bytes, so the window also narrows while they are large.
/// </summary>
/// <param name="mayWiden">False with one PostgreSQL server: when that is away, no ledger would gain.</param>
internal sealed class PrefetchWindow(ushort usual, bool mayWiden)
{
    private const int Growth = 4;
    private const long MostStalledBytes = 16 << 20;
    private const int CalmLooksToNarrow = 60;

    private const int SmallLooksToWiden = 5;

    // Once the node holds this much, a full window of such commands may be at most four times as much.
    private const long WorryingBytes = 24 << 20;

    private readonly ushort usual = usual;
    private int calmLooks;
    private int smallLooks;

    public ushort Size { get; private set; } = usual;

    /// <summary>Call it for each delivery.</summary>
    /// <param name="heldBytes">Of the commands that the node has besides.</param>
    /// <returns>Whether the window has narrowed, so that the consumer must start over.</returns>
    public bool Narrow(long commandBytes, long heldBytes)
    {
        if (commandBytes * usual > 4 * WorryingBytes)
            smallLooks = 0;
        if (Size == 1 || heldBytes == 0 || heldBytes + commandBytes < WorryingBytes
            || commandBytes * Size <= 4 * WorryingBytes)
        {
            return false;
        }

        Size = (ushort)Math.Max(1, 2 * WorryingBytes / commandBytes);
        return true;
    }

    /// <summary>Call it once a second. A quorum queue fixes a consumer's window when it starts.</summary>
    /// <returns>Whether the size has changed, so that the consumer must start over.</returns>
    public bool Adjust(int stalledCommands, long stalledBytes)
    {
        var before = Size;
        calmLooks = stalledCommands == 0 && Size > usual ? calmLooks + 1 : 0;
        if (calmLooks >= CalmLooksToNarrow
            || (Size < usual && stalledCommands == 0 && ++smallLooks >= SmallLooksToWiden))
            Size = usual;
        else if (mayWiden && Size >= usual && 2 * stalledCommands >= Size && stalledBytes <= MostStalledBytes)
            Size = (ushort)Math.Min(Growth * Size, ushort.MaxValue);

        return Size != before;
    }
}
