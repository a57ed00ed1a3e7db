using System.Text;

namespace SagaLedger.Postgres;

/// <summary>Room for building a text. A turn builds thousands, and would otherwise make new room for each.</summary>
internal static class TextScratch
{
    private const int LargestKept = 16 << 10;

    [ThreadStatic]
    private static StringBuilder? kept;

    /// <summary>An empty builder, which is this thread's until it asks again.</summary>
    public static StringBuilder Text() => kept is { Capacity: <= LargestKept } ? kept.Clear() : kept = new(4_096);
}
