namespace SagaLedger.Reconciliation.Files.Csv;

/// <summary>Settles the decimal mark from all the amounts and balances of a file, or refuses to.</summary>
internal sealed class DecimalMarkSurvey(string? asked)
{
    private char? mark = asked?.ToLowerInvariant() switch
    {
        null => null,
        "." or "point" or "dot" or "period" => '.',
        "," or "comma" => ',',
        _ => throw new InvalidInputException("decimalMark", $"must be point or comma, not {UserText.Quote(asked)}"),
    };

    private (string Cell, int Line)? doubt;

    public void Note(string cell, int line)
    {
        if (mark is not null || CsvNumber.Parse(cell) is not { } number)
            return;

        var (withPoint, withComma) = (number.With('.', line), number.With(',', line));
        if (withPoint is null != withComma is null)
            mark = withPoint is null ? ',' : '.';
        else if (withPoint != withComma)
            doubt ??= (cell, line);
    }

    public char Settle() => mark is null && doubt is var (cell, line)
        ? throw FileFault.At(
            line, $"the decimal mark of {UserText.Quote(cell)} is in doubt; give decimalMark as point or comma")
        : mark ?? '.';
}
