using System.Globalization;
using System.Text.RegularExpressions;

namespace SagaLedger.Core;

/// <summary>Every time in the ledger is UTC, in whole microseconds, as PostgreSQL stores it.</summary>
public static partial class Timestamps
{
    public const string Format = "yyyy'-'MM'-'dd'T'HH':'mm':'ss.FFFFFF'Z'";

    public static DateTime Truncate(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), DateTimeKind.Utc);

    /// <summary>Rounds to the nearest microsecond, but never past the last one of year 9999.</summary>
    public static DateTime Round(DateTimeOffset time)
    {
        var ticks = Math.Min(time.UtcTicks + (TimeSpan.TicksPerMicrosecond / 2), DateTime.MaxValue.Ticks);
        return Truncate(new DateTimeOffset(ticks, TimeSpan.Zero));
    }

    public static string Write(DateTime time) => time.ToString(Format, CultureInfo.InvariantCulture);

    public static DateTime Parse(string text, string field) => TryParse(text) ?? throw new InvalidInputException(
        field, $"{UserText.Quote(text)} is not an RFC 3339 date such as 2026-01-31T09:30:00Z");

    public static DateTime? TryParse(string text)
    {
        var match = Rfc3339().Match(text);
        if (!match.Success)
            return null;

        // .NET would round an eighth digit itself, and overflow at the end of year 9999.
        var clipped = (match.Groups["time"].Value + match.Groups["zone"].Value).ToUpperInvariant();
        return DateTimeOffset.TryParse(clipped, CultureInfo.InvariantCulture, out var time) ? Round(time) : null;
    }

    [GeneratedRegex("""
        ^(?<time>[0-9]{4}-[0-9]{2}-[0-9]{2}[Tt][0-9]{2}:[0-9]{2}:[0-9]{2}(\.[0-9]{1,7})?)
        ((?<=\.[0-9]{7})[0-9]{1,30})?
        (?<zone>[Zz]|[+-][0-9]{2}:[0-9]{2})\z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Rfc3339();
}
