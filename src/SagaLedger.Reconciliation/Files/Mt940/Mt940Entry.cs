using System.Text.RegularExpressions;

namespace SagaLedger.Reconciliation.Files.Mt940;

/// <summary>One :61: field, with the :86: fields that describe it.</summary>
internal sealed partial class Mt940Entry
{
    private const int MaxDescriptionLength = 64 << 10;

    private readonly LineWords words = new();
    private readonly List<string> description = [];
    private readonly List<string> supplement;
    private readonly DateOnly date;
    private readonly Figure signedAmount;
    private readonly bool isExpected;
    private int descriptionLength;

    public Mt940Entry(Mt940Field field)
    {
        var parts = Form().Match(field.First).Groups;
        var amount = Figure.Parse(parts["amount"].ValueSpan, field.Line) ?? throw FileFault.At(
            field.Line,
            $"{UserText.Quote(field.First)} is not an entry such as 2603310331C12,50NTRFINV-1, or was cut short");

        // RC reverses a credit, so it is money out.
        signedAmount = amount.NegatedIf(parts["mark"].ValueSpan is "D" or "RC");
        isExpected = parts["mark"].ValueSpan is "EC" or "ED";
        date = DateOf(parts["valued"].ValueSpan, parts["booked"].ValueSpan)
            ?? throw FileFault.At(field.Line, $"{UserText.Quote(field.First)} has a date that does not exist");

        foreach (var reference in parts["references"].Value.Split("//", 2))
            words.AddReference(reference);

        supplement = field.Lines[1..];
        if (supplement.Find(line => LooksLikeEntry().IsMatch(line)) is { } stray)
            throw FileFault.At(field.Line, $"the entry is followed by {UserText.Quote(stray)}, which has no :61: tag");
    }

    public void Describe(Mt940Field field)
    {
        foreach (var line in field.Lines)
        {
            descriptionLength += line.Length + 1;
            if (descriptionLength > MaxDescriptionLength)
                throw FileFault.TooLong(field.Line, "an entry's text", MaxDescriptionLength);

            description.Add(line);
        }
    }

    /// <returns>Null for an entry that the bank only expects.</returns>
    public DraftLine? ToLine(bool isPadded)
    {
        if (isExpected)
            return null;

        Mt940Description.Read(description, isPadded, words);
        supplement.ForEach(words.AddText);
        return words.ToLine(date, signedAmount);
    }

    private static DateOnly? DateOf(ReadOnlySpan<char> valued, ReadOnlySpan<char> booked)
    {
        // Banks that count 30 days to each month give interest the value date of 30 February.
        var valueDate = Days.OfSixDigits(valued)
            ?? (valued[2..] is "0229" or "0230" ? Days.OfSixDigits($"{valued[..2]}0301")?.AddDays(-1) : null);

        if (booked is "" or "0000" || valueDate is not { } near)
            return valueDate;

        // The booking date has no year. It is the one nearest to the value date, which may be across a new year.
        var (month, day) = (Days.Number(booked[..2]), Days.Number(booked[2..]));
        var year = near.Year + (month - near.Month) switch { > 6 => -1, < -6 => 1, _ => 0 };
        return Days.Of(year, month, day);
    }

    [GeneratedRegex(
        @"^(?<valued>[0-9]{6})(?:(?<booked>[0-9]{4})| {4})?(?<mark>[RE]?[CD])[A-Z]? ?(?<amount>[0-9]+(?:[,.][0-9]*)?)"
        + @"[A-Z][A-Za-z0-9 ]{3}(?<references>.*)\z")]
    private static partial Regex Form();

    [GeneratedRegex(@"^\W*(?:61\W*)?[0-9]{6}(?:[0-9]{4})?R?[CD][A-Z]?[0-9]+,")]
    private static partial Regex LooksLikeEntry();
}
