namespace SagaLedger.RabbitMq.Commands;

/// <summary>
/// How many commands the broker may send a consumer ahead. Those of a ledger whose database is away stay with the node,
/// to keep their order. Once they fill the window, no other ledger's commands arrive, so the window widens for a while.
/// </summary>
/// <param name="mayWiden">False with one PostgreSQL server: when that is away, no ledger would gain.</param>
internal sealed class PrefetchWindow(ushort usual, bool mayWiden)
{
    private const int Growth = 4;
    private const long MostStalledBytes = 16 << 20;
    private const int CalmLooksToNarrow = 60;

    private readonly ushort usual = usual;
    private int calmLooks;

    public ushort Size { get; private set; } = usual;

    /// <summary>Call it once a second. A quorum queue fixes a consumer's window when it starts.</summary>
    /// <returns>Whether the size has changed, so that the consumer must start over.</returns>
    public bool Adjust(int stalledCommands, long stalledBytes)
    {
        var before = Size;
        calmLooks = stalledCommands == 0 && Size > usual ? calmLooks + 1 : 0;
        if (calmLooks >= CalmLooksToNarrow)
            Size = usual;
        else if (mayWiden && 2 * stalledCommands >= Size && stalledBytes <= MostStalledBytes)
            Size = (ushort)Math.Min(Growth * Size, ushort.MaxValue);

        return Size != before;
    }
}
