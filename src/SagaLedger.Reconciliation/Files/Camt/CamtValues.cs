namespace SagaLedger.Reconciliation.Files.Camt;

/// <summary>Reads the current element as one of ISO 20022's simple types.</summary>
internal static class CamtValues
{
    /// <summary>The day as the bank wrote it. A time and an offset do not move it to another.</summary>
    public static DateOnly? Day(this XmlWalker xml)
    {
        var (line, text) = (xml.Line, xml.Text());
        if (text.Length == 0)
            return null;

        var day = text is [_, _, _, _, '-', _, _, '-', _, _, ..] && (text.Length == 10 || !char.IsDigit(text[10]))
            ? Days.Of(Days.Number(text.AsSpan(0, 4)), Days.Number(text.AsSpan(5, 2)), Days.Number(text.AsSpan(8, 2)))
            : null;

        return day ?? throw FileFault.At(line, $"{UserText.Quote(text)} is not a date such as 2026-03-31");
    }

    public static Figure Amount(this XmlWalker xml)
    {
        var (line, text) = (xml.Line, xml.Text());
        var figure = text.Contains(',') ? null : Figure.Parse(text.AsSpan(text.StartsWith('+') ? 1 : 0), line);
        return figure ?? throw FileFault.At(line, $"{UserText.Quote(text)} is not an amount such as 1234.50");
    }

    public static bool IsDebit(this XmlWalker xml) => xml.Text() switch
    {
        "DBIT" => true,
        "CRDT" => false,
        var other => throw FileFault.At(xml.Line, $"CdtDbtInd is {UserText.Quote(other)}, not CRDT or DBIT"),
    };

    public static Figure Signed(Figure? amount, bool? isDebit, string element, int line) =>
        (amount ?? throw FileFault.At(line, $"{element} has no Amt"))
        .NegatedIf(isDebit ?? throw FileFault.At(line, $"{element} has no CdtDbtInd"));

    /// <summary>Refuses a second value for an element that may come once, since either could be the true one.</summary>
    public static T Once<T>(this XmlWalker xml, T? earlier, T value, string element)
        where T : struct =>
        earlier is null ? value : throw FileFault.At(xml.Line, $"{element} is given twice");
}
