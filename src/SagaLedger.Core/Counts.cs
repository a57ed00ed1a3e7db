using System.Globalization;

namespace SagaLedger.Core;

public static class Counts
{
    /// <summary>Writes 10,000 so, in whatever culture the host runs. Messages are stored, and compared.</summary>
    public static string Grouped(this long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Grouped(this int count) => Grouped((long)count);
}
