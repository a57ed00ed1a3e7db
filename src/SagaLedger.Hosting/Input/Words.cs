namespace SagaLedger.Hosting.Input;

/// <summary>Reads a number or a name that a caller wrote as text.</summary>
internal static class Words
{
    public static long ParseNumber(string text, string field) =>
        Amount.TryParseWhole(text)?.AsInt64() is >= 0 and long number
            ? number
            : throw new InvalidInputException(field, $"{UserText.Quote(text)} is not a whole number, zero or more");

    public static T ParseName<T>(string? text, string field)
        where T : struct, Enum =>
        Enum.GetNames<T>().Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<T>(text!, ignoreCase: true)
            : throw new InvalidInputException(
                field, $"{UserText.Quote(text ?? "null")} is not one of {string.Join(", ", Enum.GetNames<T>())}");
}
