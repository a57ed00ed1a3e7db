using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SagaLedger.Core;

/// <summary>Every time in the ledger is UTC, in whole microseconds, as PostgreSQL stores it.</summary>
public static partial class Timestamps
{
    /// <summary>The room that writing a time needs.</summary>
    public const int TextBytes = 28;

    // .NET writes a date that was never set without a zone. It names no moment, so it needs none.
    private const string NeverSet = "0001-01-01T00:00:00";

    /// <summary>The last microsecond of year 9999.</summary>
    public static DateTime Latest { get; } = Truncate(DateTimeOffset.MaxValue);

    public static DateTime Truncate(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), DateTimeKind.Utc);

    /// <summary>
    /// Rounds to the nearest microsecond, but never past the last one of year 9999. Formance's history and the requests
    /// of formats 1 and 2 were hashed so. A new date is cut, since rounding could carry it into the next month.
    /// </summary>
    public static DateTime Round(DateTimeOffset time)
    {
        var ticks = Math.Min(time.UtcTicks + (TimeSpan.TicksPerMicrosecond / 2), DateTime.MaxValue.Ticks);
        return Truncate(new DateTimeOffset(ticks, TimeSpan.Zero));
    }

    public static string Write(DateTime time) => Encoding.ASCII.GetString(Write(time, stackalloc byte[TextBytes]));

    /// <summary>Writes RFC 3339 in UTC, to the microsecond, with no trailing zero in the fraction.</summary>
    public static ReadOnlySpan<byte> Write(DateTime time, Span<byte> room)
    {
        // A custom format would take several times as long, and each transaction writes several dates.
        DateTime.SpecifyKind(time, DateTimeKind.Utc).TryFormat(room, out _, "O", CultureInfo.InvariantCulture);
        var length = room[.."2026-01-31T09:30:00.123456".Length].TrimEnd((byte)'0').TrimEnd((byte)'.').Length;
        room[length] = (byte)'Z';
        return room[..(length + 1)];
    }

    public static DateTime Parse(string text, string field) =>
        TryParse(text) ?? throw new InvalidInputException(field, $"{UserText.Quote(text)} is not {Expectation(text)}");

    /// <summary>In a query string, a plus that was not escaped arrives as a space before the offset.</summary>
    public static DateTime ParseFromQuery(string text, string field) =>
        TryParse(LostPlus().Replace(text, "+")) ?? Parse(text, field);

    /// <summary>What a text that cannot be read should have been.</summary>
    public static string Expectation(string text) => "an RFC 3339 date such as 2026-01-31T09:30:00Z"
        + (TryParse(text + "Z") is null ? "" : "; it lacks a time zone, so add Z or an offset");

    public static DateTime? TryParse(string text) => TryParseUncut(text) is { } time ? Truncate(time) : null;

    /// <summary>Reads RFC 3339, and the spellings of it that databases and other languages print.</summary>
    public static DateTimeOffset? TryParseUncut(string text)
    {
        var match = DateAndZone().Match(text == NeverSet ? text + "Z" : text.Trim());
        if (!match.Success)
            return null;

        // .NET would round an eighth digit itself, and overflow at the end of year 9999.
        var clipped = match.Groups["time"].Value.Replace(',', '.');
        var offset = match.Groups["hours"].Success
            ? $"{match.Groups["hours"].Value}:{match.Groups["minutes"].Value.PadLeft(2, '0')}"
            : "Z";

        var standard = $"{match.Groups["day"].Value}T{clipped}{offset}";
        return DateTimeOffset.TryParse(standard, CultureInfo.InvariantCulture, out var time)
            ? time.ToUniversalTime()
            : null;
    }

    [GeneratedRegex("""
        ^(?<day>[0-9]{4}-[0-9]{2}-[0-9]{2}) [Tt\ ]
        (?<time>[0-9]{2}:[0-9]{2}(:[0-9]{2}([.,][0-9]{1,7})?)?)
        ((?<=[.,][0-9]{7})[0-9]{1,30})?
        \ ?( [Zz] | UTC | (?<hours>[+-][0-9]{2}) (:?(?<minutes>[0-9]{2}))? ((?<=\+0000)\ UTC)? )\z
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex DateAndZone();

    [GeneratedRegex(@"(?<=:[0-9]{2}([.,][0-9]{1,37})?) {1,2}(?=[0-9]{2})")]
    private static partial Regex LostPlus();
}
