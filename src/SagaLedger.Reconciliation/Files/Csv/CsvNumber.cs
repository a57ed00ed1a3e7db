using System.Buffers;
using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>An amount as a cell has it. Its value may depend on which decimal mark the file uses.</summary>
/// <param name="Body">The digits, with the marks between them.</param>
/// <param name="Currency">The code or symbol beside the digits, if there is one.</param>
internal readonly partial record struct CsvNumber(string Body, bool IsNegative, string? Currency)
{
    private const int MaxLength = 100;

    private static readonly SearchValues<char> DigitsAndMarks = SearchValues.Create("0123456789.,");

    /// <summary>Spreadsheets show a dash in a cell with no amount.</summary>
    public static bool IsBlank(string cell) => cell is "" or "-" or "–" or "—" or "--";

    public static CsvNumber? Parse(string cell)
    {
        if (cell.Length > MaxLength)
            return null;

        var digits = cell.AsSpan(cell.StartsWith('-') ? 1 : 0);
        if (digits is [>= '0' and <= '9', ..] && !digits.ContainsAnyExcept(DigitsAndMarks))
            return new(digits.ToString(), cell[0] == '-', Currency: null);

        if (Scientific().Match(cell) is { Success: true } scientific)
            return WithoutExponent(scientific.Groups);

        if (Form().Match(cell) is not { Success: true, Groups: var parts }
            || parts["minus"].Captures.Count + parts["plus"].Captures.Count + parts["open"].Captures.Count > 1
            || parts["open"].Captures.Count != parts["close"].Captures.Count
            || parts["currency"].Captures.Count > 1)
        {
            return null;
        }

        var currency = parts["currency"].Success ? parts["currency"].Value : null;
        return new(parts["body"].Value, parts["minus"].Success || parts["open"].Success, currency);
    }

    public static bool IsCurrency(string text) => CurrencyForm().IsMatch(text);

    /// <summary>Whether a code or a symbol can stand for the currency. Many currencies share the dollar sign.</summary>
    public static bool CanMean(string written, string currency) => written.ToUpperInvariant() switch
    {
        "€" or "EURO" or "EUROS" => currency is "EUR",
        "£" => currency is "GBP" or "EGP" or "GIP" or "FKP" or "SHP",
        "¥" or "￥" => currency is "JPY" or "CNY",
        "₹" => currency is "INR",
        "US$" => currency is "USD",
        "R$" => currency is "BRL",
        "ZŁ" => currency is "PLN",
        "KČ" => currency is "CZK",
        "KR" or "KR." => currency is "SEK" or "NOK" or "DKK" or "ISK",
        "FR." => currency is "CHF",
        [.. var country, '$'] => currency.StartsWith(country, StringComparison.Ordinal)
            && currency is [_, _, 'D'] or "MXN" or "ARS" or "CLP" or "COP" or "UYU" or "DOP" or "BRL" or "USDC" or "USDT",
        [_] => currency is not ("EUR" or "USD" or "GBP"),
        var code => code == currency,
    };

    /// <returns>Null if the digits cannot be read with this decimal mark.</returns>
    public Figure? With(char decimalMark, int line)
    {
        var mark = Body.IndexOf(decimalMark);
        var whole = mark < 0 ? Body : Body[..mark];
        if (whole.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            if (!Grouped().IsMatch(whole))
                return null;

            whole = string.Concat(whole.Where(char.IsAsciiDigit));
        }

        return Figure.Of(whole, mark < 0 ? [] : Body.AsSpan(mark + 1), line)?.NegatedIf(IsNegative);
    }

    // A spreadsheet rounds a number when it writes an exponent, so one counts only if it still shows the cents.
    private static CsvNumber? WithoutExponent(GroupCollection parts)
    {
        var (fraction, shift) = (parts["fraction"].Value, Days.Number(parts["exponent"].ValueSpan));
        return fraction.Length - shift < 2 ? null : new(
            $"{parts["whole"]}{fraction[..shift]}{parts["mark"]}{fraction[shift..]}", parts["minus"].Success, null);
    }

    [GeneratedRegex(@"^(?<minus>-)?(?<whole>[0-9])(?<mark>[.,])(?<fraction>[0-9]+)[eE]\+?(?<exponent>[0-9]{1,2})\z")]
    private static partial Regex Scientific();

    [GeneratedRegex(
        """
        ^'?(?: \s | (?<minus>[-−–]) | (?<plus>\+) | (?<open>\() | (?<currency>[A-Z]{0,2}\$|\p{Sc}|[A-Z]{3}|kr\.?|Fr\.) )*
        (?<body>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?[.,]?)
        (?: \s | (?<currency>\p{Sc}|[A-Z]{3}|[Ee]uros?|kr\.?|zł|Kč) | (?<close>\))
          | (?<minus>[-−–]|D[RrBb]?\b|O/?D\b|S\b) | (?<plus>\+|C[Rr]?\b|H\b) )*\z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Form();

    [GeneratedRegex(@"^(?:\p{Sc}|[A-Z]{3}|(?i:eur|euros?|usd|gbp|chf))\z")]
    private static partial Regex CurrencyForm();

    // Groups have three digits. In India, all but the last have two.
    [GeneratedRegex(@"^[1-9](?:[0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*|[0-9]?(?:,[0-9]{2})+,[0-9]{3})\z")]
    private static partial Regex Grouped();
}
