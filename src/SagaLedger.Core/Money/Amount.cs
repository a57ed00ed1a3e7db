using System.Globalization;
using System.Numerics;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SagaLedger.Core.Money;

/// <summary>An exact, signed number of an asset's minor units. The default is zero.</summary>
[JsonConverter(typeof(AmountConverter))]
public readonly partial record struct Amount(BigInteger Units) : IComparable<Amount>
{
    // Sums may outgrow the input limit, hence the margin.
    private const int LongestText = 2 * Limits.AmountDigits;

    private static readonly BigInteger FirstTooLarge = BigInteger.Pow(10, Limits.AmountDigits);

    public static Amount Zero => default;

    public bool IsZero => Units.IsZero;

    public bool IsPositive => Units.Sign > 0;

    public bool IsNegative => Units.Sign < 0;

    public bool IsWithinLimit => BigInteger.Abs(Units) < FirstTooLarge;

    public static implicit operator Amount(long units) => new(units);

    public static Amount operator +(Amount left, Amount right) => new(left.Units + right.Units);

    public static Amount operator -(Amount left, Amount right) => new(left.Units - right.Units);

    public static Amount operator -(Amount amount) => new(-amount.Units);

    public static bool operator <(Amount left, Amount right) => left.Units < right.Units;

    public static bool operator >(Amount left, Amount right) => left.Units > right.Units;

    public static bool operator <=(Amount left, Amount right) => left.Units <= right.Units;

    public static bool operator >=(Amount left, Amount right) => left.Units >= right.Units;

    public static Amount Min(Amount left, Amount right) => left < right ? left : right;

    public static Amount Max(Amount left, Amount right) => left > right ? left : right;

    /// <summary>Reads a number that is exactly whole, however it is spelled: 1250, 1250.0 or 1.25e3.</summary>
    public static Amount? TryParseWhole(ReadOnlySpan<char> text)
    {
        if (TryParse(text) is { } plain)
            return plain;

        return text.Length <= LongestText && DecimalForm().IsMatch(text)
            && BigInteger.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var units)
                ? new Amount(units)
                : null;
    }

    /// <summary>Reads decimal digits with an optional minus.</summary>
    public static Amount? TryParse(ReadOnlySpan<char> text)
    {
        var digits = text.StartsWith('-') ? text[1..] : text;
        if (digits.IsEmpty || digits.Length > LongestText || digits.ContainsAnyExceptInRange('0', '9'))
            return null;

        return new Amount(BigInteger.Parse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture));
    }

    /// <summary>Checks a caller's amount against the limit.</summary>
    public static Amount Parse(BigInteger units, string field) => new Amount(units) is { IsWithinLimit: true } amount
        ? amount
        : throw new InvalidInputException(field, $"has more than the limit of {Limits.AmountDigits} digits");

    public long? AsInt64() => Units >= long.MinValue && Units <= long.MaxValue ? (long)Units : null;

    public int CompareTo(Amount other) => Units.CompareTo(other.Units);

    public override string ToString() => Units.ToString(CultureInfo.InvariantCulture);

    // Three digits of exponent reach past the limit, and keep a short text from asking for a huge number.
    [GeneratedRegex(@"^-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]{1,3})?\z")]
    private static partial Regex DecimalForm();
}
