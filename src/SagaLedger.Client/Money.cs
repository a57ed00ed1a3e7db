using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace SagaLedger.Client;

/// <summary>
/// An exact amount of one asset. Nothing is rounded unless you say how, and amounts of different assets cannot be
/// added or compared. In JSON it is <c>{"asset": "USD/2", "amount": 1299}</c>, with the amount in minor units.
/// </summary>
[JsonConverter(typeof(MoneyJsonConverter))]
public sealed partial record Money : IComparable<Money>, IParsable<Money>
{
    // The ledger takes amounts of up to 256 digits, so no amount can use more decimals.
    private const int MostDecimals = 256;

    private Money(BigInteger minorUnits, string asset) => (MinorUnits, Asset) = (minorUnits, asset);

    /// <summary>What is counted, such as <c>USD/2</c>: a code and, after the slash, its number of decimals.</summary>
    public string Asset { get; }

    /// <summary>The amount in the asset's smallest unit: 1299 for 12.99 of <c>USD/2</c>.</summary>
    public BigInteger MinorUnits { get; }

    /// <summary>Whether the amount is zero.</summary>
    public bool IsZero => MinorUnits.IsZero;

    /// <summary>Makes an amount from whole units, as a price is written: <c>Money.Of(12.99m, "USD/2")</c>.</summary>
    /// <exception cref="ArgumentException">The amount has more decimals than the asset.</exception>
    public static Money Of(decimal amount, string asset)
    {
        var (digits, divisor) = Fraction.Of(amount);
        var (units, rest) = BigInteger.DivRem(digits * UnitOf(asset), divisor);
        return rest.IsZero ? new(units, asset) : throw new ArgumentException(
            string.Create(CultureInfo.InvariantCulture, $"{amount} has more decimals than {asset}. Say how to round."),
            nameof(amount));
    }

    /// <summary>Makes an amount from whole units, and rounds it to the asset's decimals.</summary>
    public static Money Of(decimal amount, string asset, MidpointRounding rounding) =>
        new Money(UnitOf(asset), asset).Times(amount, rounding);

    /// <summary>Makes an amount from the asset's smallest unit, such as cents.</summary>
    public static Money OfMinorUnits(long minorUnits, string asset) => new(minorUnits, Checked(asset));

    /// <inheritdoc cref="OfMinorUnits(long, string)"/>
    public static Money OfMinorUnits(BigInteger minorUnits, string asset) => new(minorUnits, Checked(asset));

    /// <summary>None of an asset.</summary>
    public static Money Zero(string asset) => OfMinorUnits(0, asset);

    /// <summary>Reads what <see cref="ToString()"/> writes, such as <c>12.99 USD/2</c>, in any culture.</summary>
    /// <exception cref="FormatException">It is not of that form, or has more decimals than its asset.</exception>
    public static Money Parse(string text) => TryParse(text, out var money)
        ? money
        : throw new FormatException(
            $"'{text}' is not an amount and an asset, such as '12.99 USD/2', with no more decimals than the asset.");

    /// <inheritdoc cref="Parse(string)"/>
    public static bool TryParse([NotNullWhen(true)] string? text, [MaybeNullWhen(false)] out Money money)
    {
        money = null;
        if (TextForm().Match(text ?? "") is not { Success: true } form
            || DecimalsOf(form.Groups["asset"].Value) is not { } decimals
            || form.Groups["fraction"].Value.TrimEnd('0') is var fraction && fraction.Length > decimals)
        {
            return false;
        }

        var digits = form.Groups["whole"].Value + fraction.PadRight(decimals, '0');
        money = new(BigInteger.Parse(digits, CultureInfo.InvariantCulture), form.Groups["asset"].Value);
        return true;
    }

    static Money IParsable<Money>.Parse(string s, IFormatProvider? provider) => Parse(s);

    static bool IParsable<Money>.TryParse(
        [NotNullWhen(true)] string? s, IFormatProvider? provider, [MaybeNullWhen(false)] out Money result) =>
        TryParse(s, out result);

    /// <summary>Adds two amounts of one asset.</summary>
    public static Money operator +(Money left, Money right) => new(left.MinorUnits + left.UnitsOf(right), left.Asset);

    /// <summary>Subtracts two amounts of one asset.</summary>
    public static Money operator -(Money left, Money right) => new(left.MinorUnits - left.UnitsOf(right), left.Asset);

    /// <summary>The same amount with the other sign.</summary>
    public static Money operator -(Money money) => new(-money.MinorUnits, money.Asset);

    /// <summary>Multiplies by a quantity.</summary>
    public static Money operator *(Money money, long quantity) => new(money.MinorUnits * quantity, money.Asset);

    /// <summary>Multiplies by a quantity.</summary>
    public static Money operator *(long quantity, Money money) => money * quantity;

    /// <summary>Compares two amounts of one asset.</summary>
    public static bool operator <(Money left, Money right) => left.CompareTo(right) < 0;

    /// <summary>Compares two amounts of one asset.</summary>
    public static bool operator <=(Money left, Money right) => left.CompareTo(right) <= 0;

    /// <summary>Compares two amounts of one asset.</summary>
    public static bool operator >(Money left, Money right) => left.CompareTo(right) > 0;

    /// <summary>Compares two amounts of one asset.</summary>
    public static bool operator >=(Money left, Money right) => left.CompareTo(right) >= 0;

    /// <summary>Multiplies by a rate, such as 0.029 for a fee, and rounds to the asset's decimals.</summary>
    public Money Times(decimal factor, MidpointRounding rounding)
    {
        var (digits, divisor) = Fraction.Of(factor);
        return new(new Fraction(MinorUnits * digits, divisor).Round(rounding), Asset);
    }

    /// <summary>
    /// Divides in proportion to some weights, so that the parts add up to the whole. Minor units that are left over go
    /// to the parts that lost most by rounding, and among equals to the first.
    /// </summary>
    public IReadOnlyList<Money> Split(params int[] weights)
    {
        var total = weights.Sum(weight => (long)weight);
        if (total == 0 || weights.Any(weight => weight < 0))
            throw new ArgumentException("No weight may be negative, and one must be above zero.", nameof(weights));

        var whole = BigInteger.Abs(MinorUnits);
        var shares = Array.ConvertAll(weights, weight => BigInteger.DivRem(whole * weight, total));
        var leftOver = (int)shares.Aggregate(whole, (rest, share) => rest - share.Quotient);
        foreach (var (index, _) in shares.Index().OrderByDescending(share => share.Item.Remainder).Take(leftOver))
            shares[index].Quotient++;

        return Array.ConvertAll(shares, share => new Money(MinorUnits.Sign * share.Quotient, Asset));
    }

    /// <summary>Divides into parts that add up to the whole, and differ by at most one minor unit.</summary>
    public IReadOnlyList<Money> SplitEvenly(int parts) => Split([.. Enumerable.Repeat(1, parts)]);

    /// <summary>The amount in whole units, such as 12.99.</summary>
    /// <exception cref="OverflowException">A <see cref="decimal"/> cannot hold it exactly.</exception>
    public decimal ToDecimal()
    {
        var amount = decimal.Parse(Number(), CultureInfo.InvariantCulture);
        return Of(amount, Asset, MidpointRounding.ToZero) == this
            ? amount
            : throw new OverflowException($"{this} has more digits than a decimal holds.");
    }

    /// <inheritdoc/>
    public int CompareTo(Money? other) => other is null ? 1 : MinorUnits.CompareTo(UnitsOf(other));

    /// <summary>The amount with all its decimals and the asset, such as <c>12.99 USD/2</c>, in any culture.</summary>
    public override string ToString() => $"{Number()} {Asset}";

    /// <summary>For people: the amount as a culture writes it and its code, as in <c>1,299.00 USD</c>.</summary>
    public string ToDisplayString(IFormatProvider culture)
    {
        var (format, parts) = (NumberFormatInfo.GetInstance(culture), Number().TrimStart('-').Split('.'));
        var whole = BigInteger.Parse(parts[0], CultureInfo.InvariantCulture).ToString("N0", format);
        var fraction = parts is [_, var decimals] ? format.NumberDecimalSeparator + decimals : "";
        return $"{(MinorUnits.Sign < 0 ? format.NegativeSign : "")}{whole}{fraction} {Asset.Split('/')[0]}";
    }

    internal static int? DecimalsOf(string? asset) => AssetForm().Match(asset ?? "") is { Success: true } form
        && int.Parse($"0{form.Groups["decimals"].Value}", CultureInfo.InvariantCulture) is <= MostDecimals and var count
            ? count
            : null;

    private static string Checked(string asset) => DecimalsOf(asset) is not null ? asset : throw new ArgumentException(
        $"'{asset}' is not an asset. Write capitals and a number of decimals, such as USD/2.", nameof(asset));

    private static BigInteger UnitOf(string asset) => BigInteger.Pow(10, DecimalsOf(Checked(asset)) ?? 0);

    private BigInteger UnitsOf(Money other) => other.Asset == Asset
        ? other.MinorUnits
        : throw new InvalidOperationException($"{this} and {other} are amounts of different assets.");

    private string Number()
    {
        var decimals = DecimalsOf(Asset) ?? 0;
        var digits = BigInteger.Abs(MinorUnits).ToString(CultureInfo.InvariantCulture).PadLeft(decimals + 1, '0');
        var unsigned = decimals == 0 ? digits : digits.Insert(digits.Length - decimals, ".");
        return MinorUnits.Sign < 0 ? $"-{unsigned}" : unsigned;
    }

    [GeneratedRegex(@"^[A-Z][A-Z0-9]{0,16}(?:_[A-Z]{1,16})?(?:/(?<decimals>[0-9]{1,6}))?\z")]
    private static partial Regex AssetForm();

    [GeneratedRegex(@"^\s*(?<whole>[+-]?[0-9]{1,300})(?:\.(?<fraction>[0-9]{1,300}))?\s+(?<asset>\S+)\s*\z")]
    private static partial Regex TextForm();
}
