using System.Numerics;

namespace SagaLedger.Numscript.Evaluation;

/// <summary>A value of the language. Its text is how it is written to metadata.</summary>
internal abstract record Value(string Type)
{
    public abstract string Text { get; }
}

internal sealed record NumberValue(Amount Number) : Value("number")
{
    public override string Text => Number.ToString();
}

internal sealed record StringValue(string Content) : Value("string")
{
    public override string Text => Content;
}

internal sealed record AccountValue(Address Address) : Value("account")
{
    public override string Text => Address.Text;
}

internal sealed record AssetValue(Asset Asset) : Value("asset")
{
    public override string Text => Asset.Text;
}

internal sealed record MonetaryValue(Asset Asset, Amount Amount) : Value("monetary")
{
    public override string Text => $"{Asset} {Amount}";
}

/// <summary>An exact fraction, in lowest terms and with a positive denominator.</summary>
internal sealed record PortionValue : Value
{
    public PortionValue(BigInteger numerator, BigInteger denominator)
        : base("portion")
    {
        var divisor = BigInteger.GreatestCommonDivisor(numerator, denominator) * denominator.Sign;
        (Numerator, Denominator) = (numerator / divisor, denominator / divisor);
    }

    public BigInteger Numerator { get; }

    public BigInteger Denominator { get; }

    public bool IsAShare => Numerator.Sign >= 0 && Numerator <= Denominator;

    public override string Text => $"{new Amount(Numerator)}/{new Amount(Denominator)}";
}
