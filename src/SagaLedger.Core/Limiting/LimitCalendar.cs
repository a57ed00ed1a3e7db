using NodaTime;

namespace SagaLedger.Core.Limiting;

/// <summary>
/// When a window of a time zone ends. The write that opens the window logs this, so a replay of the log needs no zone
/// data, and counts the same after a government has moved its clocks.
/// </summary>
public sealed record WindowEnd(string TimeZone, Window Window, DateTime End);

/// <summary>Where the windows of limits begin and end.</summary>
public static class LimitCalendar
{
    private const int SlicesOfRollingWindow = 60;

    public static bool IsZone(string name) => DateTimeZoneProviders.Tzdb.Ids.Contains(name);

    /// <summary>The hour, day, week, month or year that a moment is in.</summary>
    /// <param name="zoneName">Null for UTC, which needs no zone data.</param>
    public static (DateTime Start, DateTime End) Around(DateTime moment, Window window, string? zoneName)
    {
        var zone = zoneName is null ? DateTimeZone.Utc : DateTimeZoneProviders.Tzdb.GetZoneOrNull(zoneName)
            ?? throw new InvalidInputException($"This release does not know a limit's time zone, {zoneName}.");
        var now = Instant.FromDateTimeUtc(DateTime.SpecifyKind(moment, DateTimeKind.Utc)).InZone(zone);

        // An hour that the clocks repeat is two hours.
        if (window == Window.Hour)
        {
            var hour = now.ToOffsetDateTime().With(TimeAdjusters.TruncateToHour).ToInstant().ToDateTimeUtc();
            return (hour, hour.AddHours(1));
        }

        var (first, length) = window switch
        {
            Window.Day => (now.Date, NodaTime.Period.FromDays(1)),
            Window.Week =>
                (now.Date.With(DateAdjusters.PreviousOrSame(IsoDayOfWeek.Monday)), NodaTime.Period.FromWeeks(1)),
            Window.Month => (now.Date.With(DateAdjusters.StartOfMonth), NodaTime.Period.FromMonths(1)),
            _ => (new LocalDate(now.Year, 1, 1), NodaTime.Period.FromYears(1)),
        };
        return (StartOf(first), StartOf(first + length));

        // Some zones skip midnight, and their day then starts with the first moment after the gap.
        DateTime StartOf(LocalDate day) => zone.AtLeniently(day.AtMidnight()).ToDateTimeUtc();
    }

    /// <summary>When a write stops counting in a rolling window: never early, and at most a sixtieth late.</summary>
    public static DateTime RollingEnd(DateTime moment, long seconds)
    {
        var slice = SliceTicks(seconds);
        return moment.AddTicks(slice - (moment.Ticks % slice) + (seconds * TimeSpan.TicksPerSecond));
    }

    /// <summary>The earliest date of a write that stops counting at this end.</summary>
    public static DateTime RollingStart(DateTime end, long seconds) =>
        end.AddTicks(-SliceTicks(seconds) - (seconds * TimeSpan.TicksPerSecond));

    private static long SliceTicks(long seconds) =>
        seconds * TimeSpan.MicrosecondsPerSecond / SlicesOfRollingWindow * TimeSpan.TicksPerMicrosecond;
}
