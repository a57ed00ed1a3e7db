using Npgsql;
using NpgsqlTypes;

namespace SagaLedger.Postgres;

/// <summary>
/// Dates travel as PostgreSQL counts them: in microseconds since 2000. How the driver converts a
/// <see cref="DateTime"/> depends on switches and on the time zone of the host, which must not move a date.
/// </summary>
internal static class WireDates
{
    private const NpgsqlDbType Date = NpgsqlDbType.TimestampTz;

    private static readonly long EpochTicks = new DateTime(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc).Ticks;

    /// <returns>Null unless the value is a date, or an array of dates.</returns>
    public static NpgsqlParameter? TryParameter(object? value) => value switch
    {
        DateTime time => new NpgsqlParameter<long> { TypedValue = Write(time), NpgsqlDbType = Date },
        DateTime[] times => ArrayOf(Array.ConvertAll(times, Write)),
        DateTime?[] times => ArrayOf(Array.ConvertAll(times, time => time is { } given ? Write(given) : (long?)null)),
        _ => null,
    };

    public static DateTime Read(long microseconds) => microseconds switch
    {
        long.MinValue => new(0, DateTimeKind.Utc),
        long.MaxValue => new(DateTime.MaxValue.Ticks, DateTimeKind.Utc),
        _ => new(checked(EpochTicks + (microseconds * TimeSpan.TicksPerMicrosecond)), DateTimeKind.Utc),
    };

    // The first instant of year 1 has always been stored as -infinity.
    private static long Write(DateTime time) =>
        time.Ticks == 0 ? long.MinValue : (time.Ticks - EpochTicks) / TimeSpan.TicksPerMicrosecond;

    private static NpgsqlParameter ArrayOf(Array values) =>
        new() { Value = values, NpgsqlDbType = NpgsqlDbType.Array | Date };
}
