using System.Numerics;

namespace SagaLedger.Reconciliation.Files;

/// <summary>The asset that a file is read in: the currency that it must have, and the scale of its amounts.</summary>
internal sealed class StatementAsset(Asset asset)
{
    private const int MaxScale = 30;

    public string Currency { get; } = asset.Code.Split('_')[0];

    public int Scale { get; } = asset.Scale <= MaxScale
        ? asset.Scale
        : throw new InvalidInputException("asset", $"a bank's file is read with at most {MaxScale} decimals");

    public bool IsIn(string? currency) =>
        currency is null || currency.Equals(Currency, StringComparison.OrdinalIgnoreCase);

    public InvalidInputException OtherCurrency(string currency, int line) =>
        FileFault.At(line, $"the currency is {UserText.Quote(currency)}, but asset is {asset}");

    public BigInteger MinorUnits(Figure figure)
    {
        if (figure.Decimals <= Scale)
            return figure.Digits * BigInteger.Pow(10, Scale - figure.Decimals);

        var (units, rest) = BigInteger.DivRem(figure.Digits, BigInteger.Pow(10, figure.Decimals - Scale));
        return rest.IsZero
            ? units
            : throw FileFault.At(figure.Line, $"{figure} has more decimals than asset {asset}, and nothing is rounded");
    }
}
