using System.Numerics;

namespace SagaLedger.Reconciliation.Files.Bai2;

/// <summary>Takes a record's next field as one of BAI2's types.</summary>
internal static class Bai2Values
{
    /// <returns>The amount without its implied decimal point, or null if the field is empty.</returns>
    public static BigInteger? Amount(this Bai2Record record)
    {
        var text = record.Field();
        if (text.Length == 0)
            return null;

        var figure = Figure.Of(text.AsSpan(text[0] is '+' or '-' ? 1 : 0), [], record.Line)
            ?? throw FileFault.At(record.Line, $"{UserText.Quote(text)} is not an amount in digits, such as 123450");

        return figure.NegatedIf(text[0] == '-').Digits;
    }

    /// <summary>Skips a funds type and the fields that it brings, which say when the money may be used.</summary>
    public static void SkipFunds(this Bai2Record record) => record.Skip(record.Field().ToUpperInvariant() switch
    {
        "" or "Z" or "0" or "1" or "2" => 0,
        "V" => 2,
        "S" => 3,
        "D" when Days.Number(record.Field()) is >= 0 and < 1_000 and var distributions => 2 * distributions,
        "D" => throw FileFault.At(record.Line, "the funds type D has no number of distributions after it"),
        var other => throw FileFault.At(record.Line, $"{UserText.Quote(other)} is not a funds type"),
    });

    /// <summary>Codes from 920 up are each bank's own, but their direction is fixed. 721 to 728 repay a loan.</summary>
    public static bool IsDebit(string typeCode, int line) => Days.Number(typeCode) switch
    {
        (>= 100 and <= 399) or (>= 720 and <= 728) or (>= 920 and <= 959) => false,
        (>= 400 and <= 699) or (>= 960 and <= 999) => true,
        _ => throw FileFault.At(line, $"the type code {UserText.Quote(typeCode)} is neither a credit nor a debit"),
    };

    /// <summary>BAI2 writes no decimal point. It is where ISO 4217 has it for the currency.</summary>
    public static int DecimalsOf(string? currency) => currency switch
    {
        "BIF" or "CLP" or "DJF" or "GNF" or "ISK" or "JPY" or "KMF" or "KRW" or "PYG" or "RWF" or "UGX" or "UYI"
            or "VND" or "VUV" or "XAF" or "XOF" or "XPF" => 0,
        "BHD" or "IQD" or "JOD" or "KWD" or "LYD" or "OMR" or "TND" => 3,
        "CLF" or "UYW" => 4,
        _ => 2,
    };
}
