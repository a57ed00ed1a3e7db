namespace SagaLedger.Core;

/// <summary>Reads a switch. What is neither a clear yes nor a clear no must not be taken for either.</summary>
public static class YesOrNo
{
    public static bool? TryParse(string? text) => text?.Trim().ToUpperInvariant() switch
    {
        "TRUE" or "T" or "YES" or "Y" or "ON" or "1" => true,
        "FALSE" or "F" or "NO" or "N" or "OFF" or "0" => false,
        _ => null,
    };

    public static bool Parse(string text, string field) =>
        TryParse(text) ?? throw new InvalidInputException(field, $"{UserText.Quote(text)} is not true or false");
}
