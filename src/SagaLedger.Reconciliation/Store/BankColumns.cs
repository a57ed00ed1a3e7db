using System.Globalization;
using System.Numerics;
using System.Text.Json;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Reconciliation.Store;

/// <summary>The kinds of column that only the bank's tables have.</summary>
internal static class BankColumns
{
    /// <summary>The most rows that one statement sends or fetches, where their number has no bound.</summary>
    public const int BatchRows = 5_000;

    public static DateOnly Day(this Row row) => row.Get<DateOnly>();

    public static BigInteger Units(this Row row) => row.Get<BigInteger>();

    public static T? Optional<T>(this Row row)
        where T : struct
    {
        if (!row.IsNull)
            return row.Get<T>();

        row.Skip(1);
        return null;
    }

    public static TColumn[] Column<T, TColumn>(this IEnumerable<T> rows, Func<T, TColumn> value) =>
        [.. rows.Select(value)];

    /// <summary>An array of arrays must be square, so each line's references travel as JSON.</summary>
    public static string ReferencesAsJson(this Files.FileLine line) =>
        JsonSerializer.Serialize(line.References, BankJson.Default.IReadOnlyListString);

    public static SortColumn<T> SortByDay<T>(string name, Func<T, DateOnly> day) => new(
        Sql.Raw(name),
        row => day(row).ToString("O", CultureInfo.InvariantCulture),
        text => DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, default, out var read) ? read : null);

    public static DateTime Midnight(this DateOnly day) => day.ToDateTime(TimeOnly.MinValue, DateTimeKind.Utc);
}
