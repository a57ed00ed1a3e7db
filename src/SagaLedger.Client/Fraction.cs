using System.Numerics;

namespace SagaLedger.Client;

/// <summary>An exact quotient. Arithmetic on <see cref="decimal"/> itself would round past 28 digits.</summary>
/// <param name="Divisor">Above zero.</param>
internal readonly record struct Fraction(BigInteger Dividend, BigInteger Divisor)
{
    public static Fraction Of(decimal number)
    {
        var bits = decimal.GetBits(number);
        var digits = new decimal(bits[0], bits[1], bits[2], decimal.IsNegative(number), scale: 0);
        return new(new(digits), BigInteger.Pow(10, number.Scale));
    }

    public BigInteger Round(MidpointRounding rounding)
    {
        var (towardsZero, rest) = BigInteger.DivRem(Dividend, Divisor);
        var pastHalf = (2 * BigInteger.Abs(rest)).CompareTo(Divisor);
        var awayFromZero = rounding switch
        {
            MidpointRounding.ToEven => pastHalf > 0 || (pastHalf == 0 && !towardsZero.IsEven),
            MidpointRounding.AwayFromZero => pastHalf >= 0,
            MidpointRounding.ToZero => false,
            MidpointRounding.ToNegativeInfinity => rest.Sign < 0,
            MidpointRounding.ToPositiveInfinity => rest.Sign > 0,
            _ => throw new ArgumentOutOfRangeException(nameof(rounding)),
        };
        return awayFromZero ? towardsZero + rest.Sign : towardsZero;
    }
}
