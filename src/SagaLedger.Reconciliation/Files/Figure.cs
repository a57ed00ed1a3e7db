using System.Globalization;
using System.Numerics;

namespace SagaLedger.Reconciliation.Files;

/// <summary>An exact amount as a file has it, before it is scaled to an asset: 12.50 is 125 with one decimal.</summary>
/// <param name="Line">The line of the file that it is on.</param>
internal readonly record struct Figure(BigInteger Digits, int Decimals, int Line)
{
    public const int MaxDigits = 40;

    /// <returns>Null unless the parts are digits, and there is at least one.</returns>
    public static Figure? Of(ReadOnlySpan<char> whole, ReadOnlySpan<char> fraction, int line)
    {
        if (whole.Length + fraction.Length == 0
            || whole.ContainsAnyExceptInRange('0', '9')
            || fraction.ContainsAnyExceptInRange('0', '9'))
        {
            return null;
        }

        whole = whole.TrimStart('0');
        fraction = fraction.TrimEnd('0');
        if (whole.Length + fraction.Length > MaxDigits)
            throw FileFault.At(line, $"an amount has more than {MaxDigits} digits");

        var digits = string.Concat("0", whole, fraction);
        return new(BigInteger.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture), fraction.Length, line);
    }

    /// <summary>Reads digits with at most one decimal mark, and no sign or grouping.</summary>
    public static Figure? Parse(ReadOnlySpan<char> text, int line) => text.IndexOfAny('.', ',') is >= 0 and var mark
        ? Of(text[..mark], text[(mark + 1)..], line)
        : Of(text, [], line);

    public Figure NegatedIf(bool isDebit) => isDebit ? this with { Digits = -Digits } : this;

    public override string ToString()
    {
        var digits = BigInteger.Abs(Digits).ToString(CultureInfo.InvariantCulture).PadLeft(Decimals + 1, '0');
        return (Digits.Sign < 0 ? "-" : "") + (Decimals == 0 ? digits : digits.Insert(digits.Length - Decimals, "."));
    }
}
