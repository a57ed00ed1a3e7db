namespace SagaLedger.Hosting.Operations;

internal static class Durations
{
    /// <summary>A length of time in its largest fitting unit, such as "3 minutes".</summary>
    public static string Describe(TimeSpan span)
    {
        var (count, unit) = span.Duration() switch
        {
            { TotalMinutes: < 2 } seconds => (seconds.TotalSeconds, "second"),
            { TotalHours: < 2 } minutes => (minutes.TotalMinutes, "minute"),
            { TotalDays: < 2 } hours => (hours.TotalHours, "hour"),
            var days => (days.TotalDays, "day"),
        };

        return (long)count == 1 ? $"1 {unit}" : $"{(long)count} {unit}s";
    }
}
