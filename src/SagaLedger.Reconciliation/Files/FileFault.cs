namespace SagaLedger.Reconciliation.Files;

/// <summary>Refusals that name a line of the file.</summary>
internal static class FileFault
{
    public static InvalidInputException At(int line, string problem) => new($"Line {line} of the file: {problem}.");

    public static InvalidInputException TooLong(int line, string what, int characters) =>
        At(line, $"{what} is longer than {characters.Grouped()} characters");

    public static InvalidInputException CutShort(int line, string sign) =>
        new($"The file was cut short at line {line}: {sign}. Get it from the bank again.");

    /// <summary>Quotes the first few of what may be thousands of values.</summary>
    public static string List(IReadOnlyCollection<string> values)
    {
        const int shown = 50;
        var list = string.Join(", ", values.Take(shown).Select(UserText.Quote));
        return values.Count > shown ? $"{list} and {(values.Count - shown).Grouped()} more" : list;
    }
}
