using System.Collections.Frozen;
using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Csv;

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>A date's three numbers. Which of them is the day may depend on the rest of the file.</summary>
/// <param name="Order">The order, where the cell itself shows it.</param>
internal readonly partial record struct CsvDate(int First, int Second, int Third, DateOrder? Order, bool HasDots)
{
    private const int MaxLength = 60;

    private static readonly FrozenDictionary<string, int> Months = new[]
        {
            "jan january januar janv janvier januari ene enero gen gennaio",
            "feb february februar fev fevr fevrier februari febrero febbraio",
            "mar march marz maerz mrz mars mrt maart marzo",
            "apr april avr avril abr abril aprile",
            "may mai mei mayo mag maggio",
            "jun june juni juin junio giu giugno",
            "jul july juli juil juillet julio lug luglio",
            "aug august aout augustus ago agosto",
            "sep sept september septembre septiembre set settembre",
            "oct october okt oktober octobre octubre ott ottobre",
            "nov november novembre noviembre",
            "dec december dez dezember decembre dic diciembre dicembre",
        }
        .SelectMany((names, index) => names.Split(' ').Select(name => KeyValuePair.Create(name, index + 1)))
        .ToFrozenDictionary();

    /// <summary>A time after the date is ignored, so the day stays the bank's own whatever the offset.</summary>
    public static CsvDate? Parse(string cell)
    {
        if (cell.Length is < 6 or > MaxLength || Form().Match(cell) is not { Success: true } match)
            return null;

        var (first, second, third) = (match.Groups["a"].Value, match.Groups["b"].Value, match.Groups["c"].Value);
        var (a, b, c) = (Days.Number(first), Days.Number(second), Days.Number(third));
        if ((first.Length == 4 && a is >= 0 and < 100) || (third.Length == 4 && c < 100))
            return null;

        if (first.Length == 4 && a >= 0)
            return third.Length <= 2 && (b >= 0 || IsMonth(second, out b)) ? new(a, b, c, DateOrder.Ymd, false) : null;

        if (third.Length is not (2 or 4))
            return null;

        if (a < 0)
            return IsMonth(first, out a) && b >= 0 ? new(a, b, c, DateOrder.Mdy, false) : null;

        if (b < 0)
            return IsMonth(second, out b) ? new(a, b, c, DateOrder.Dmy, false) : null;

        return new(a, b, c, Order: null, HasDots: cell[match.Groups["a"].Index + first.Length] == '.');
    }

    public DateOnly? In(DateOrder order) => (Order ?? order) switch
    {
        DateOrder.Dmy => Days.Of(Year(Third), Second, First),
        DateOrder.Mdy => Days.Of(Year(Third), First, Second),
        _ => Days.Of(Year(First), Second, Third),
    };

    public static bool IsMonth(string word) => IsMonth(word, out _);

    private static int Year(int number) => number < 100 ? Days.FullYear(number) : number;

    private static bool IsMonth(ReadOnlySpan<char> name, out int month) =>
        Months.TryGetValue(CsvWords.Fold(name), out month);

    [GeneratedRegex(
        """
        ^'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?
        (?: (?<a>(?:19|20)[0-9]{2}) (?<b>[01][0-9]) (?<c>[0-3][0-9])
          | (?<a>[0-9]{4}|[0-9]{1,2}|\p{L}{3,10}) (?:st|nd|rd|th|er|\sde)? [-/.\s]{1,2}
            (?<b>[0-9]{1,2}|\p{L}{3,10}) (?:st|nd|rd|th|\sde)? [-/.,\s]{1,2} (?<c>[0-9]{1,4})
          | (?<a>[0-9]{1,2}) (?<b>\p{L}{3}) (?<c>[0-9]{2,4}) )
        (?: \.? | Z | [+-][0-9]{2}:[0-9]{2} | (?:T|,?\s+) [0-9]{1,2}[:.h]?[0-9]{2}.* ) \z
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Form();
}
