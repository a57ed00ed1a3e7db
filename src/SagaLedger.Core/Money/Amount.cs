using System.Globalization;
using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Core.Money;

/// <summary>An exact, signed number of an asset's minor units. The default is zero.</summary>
[JsonConverter(typeof(AmountConverter))]
public readonly record struct Amount(BigInteger Units) : IComparable<Amount>
{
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

    /// <summary>
    /// Reads decimal digits with an optional minus. Sums may outgrow the input limit, hence the margin.
    /// </summary>
    public static Amount? TryParse(ReadOnlySpan<char> text)
    {
        var digits = text.StartsWith('-') ? text[1..] : text;
        if (digits.IsEmpty || digits.Length > 2 * Limits.AmountDigits || digits.ContainsAnyExceptInRange('0', '9'))
            return null;

        return new Amount(BigInteger.Parse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture));
    }

    /// <summary>Checks a caller's amount against the limit.</summary>
    public static Amount Parse(BigInteger units, string field) => new Amount(units) is { IsWithinLimit: true } amount
        ? amount
        : throw new InvalidInputException(field, $"has more than the limit of {Limits.AmountDigits} digits");

    public long? AsInt64() => Units.GetBitLength() < 64 ? (long)Units : null;

    public int CompareTo(Amount other) => Units.CompareTo(other.Units);

    public override string ToString() => Units.ToString(CultureInfo.InvariantCulture);
}
