using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Statements;

/// <summary>An IBAN is the only name of a bank account that every format writes alike.</summary>
internal static partial class Iban
{
    private const int CurrencyLength = 3;

    /// <summary>Whether each name has a valid IBAN, and the two differ.</summary>
    public static bool AreDifferent(string one, string other) =>
        In(one) is { Count: > 0 } some && In(other) is { Count: > 0 } others && !some.Overlaps(others);

    // An MT940 file may put a bank's code and a slash before it, or a currency after it.
    private static HashSet<string> In(string name) =>
    [
        .. name.Replace(" ", "").ToUpperInvariant().Split('/')
            .SelectMany(part => EndsInCurrency().IsMatch(part) ? [part, part[..^CurrencyLength]] : new[] { part })
            .Where(IsValid),
    ];

    private static bool IsValid(string text) =>
        Form().IsMatch(text) && (text[4..] + text[..4]).Aggregate(0, Carry) == 1;

    // The check reads the whole as one number, with A as 10 and Z as 35, and takes its remainder by 97.
    private static int Carry(int remainder, char next) =>
        (char.IsAsciiDigit(next) ? (remainder * 10) + next - '0' : (remainder * 100) + next - 'A' + 10) % 97;

    [GeneratedRegex(@"^[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}\z")]
    private static partial Regex Form();

    [GeneratedRegex(@"[A-Z]{3}\z")]
    private static partial Regex EndsInCurrency();
}
