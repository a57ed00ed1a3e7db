using System.Globalization;

namespace SagaLedger.Reconciliation.Files;

/// <summary>The days that a statement may name. A year outside 1900 to 2199 is a misreading or a placeholder.</summary>
internal static class Days
{
    public static DateOnly? Of(int year, int month, int day) =>
        year is >= 1900 and < 2200 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new(year, month, day)
            : null;

    public static int FullYear(int twoDigits) => twoDigits + (twoDigits < 80 ? 2000 : 1900);

    /// <summary>Reads YYMMDD.</summary>
    public static DateOnly? OfSixDigits(ReadOnlySpan<char> text) =>
        text.Length == 6 && Number(text) is >= 0 and var digits
            ? Of(FullYear(digits / 10_000), digits / 100 % 100, digits % 100)
            : null;

    /// <returns>-1 unless the text is digits.</returns>
    public static int Number(ReadOnlySpan<char> text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;
}
