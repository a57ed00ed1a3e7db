using Cronos;

namespace SagaLedger.Hosting.Workers;

/// <param name="NextAfter">The next time to run, in UTC; null for never again.</param>
internal sealed record Schedule(Func<DateTime, DateTime?> NextAfter)
{
    private const string Every = "@every ";

    /// <summary>
    /// Reads a cron schedule of five fields or, with seconds first, of six; a name such as <c>@hourly</c>; or an
    /// interval such as <c>@every 2s</c>.
    /// </summary>
    public static Schedule Parse(string text)
    {
        if (text.StartsWith(Every, StringComparison.Ordinal))
        {
            return GoDuration.TryParse(text[Every.Length..].Trim()) is { Ticks: > 0 } interval
                ? new(now => now + interval)
                : throw new InvalidInputException("@every takes a duration above zero, such as 30s or 5m");
        }

        var fields = text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length;
        var format = fields == 5 ? CronFormat.Standard : CronFormat.IncludeSeconds;
        return CronExpression.TryParse(text, format, out var cron)
            ? new(now => cron.GetNextOccurrence(now))
            : throw new InvalidInputException(
                "must be a cron schedule such as \"0 * * * * *\", \"@hourly\" or \"@every 30s\"");
    }
}
