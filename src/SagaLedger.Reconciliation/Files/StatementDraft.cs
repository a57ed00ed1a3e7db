namespace SagaLedger.Reconciliation.Files;

/// <param name="Date">Null where the file does not date the balance.</param>
internal sealed record DraftBalance(Figure Amount, DateOnly? Date);

internal sealed record DraftLine(DateOnly Date, Figure Amount, IReadOnlyList<string> References, string Text);

/// <summary>A statement as a reader collects it, before its account is chosen and its amounts are scaled.</summary>
/// <param name="line">The line of the file where it starts.</param>
internal sealed class StatementDraft(int line)
{
    private const int MaxAccountLength = 100;

    public string? Account
    {
        get;
        set => field = value?.Length > MaxAccountLength
            ? throw FileFault.TooLong(line, "the account's name", MaxAccountLength)
            : LineWords.Clean(value ?? "") is { Length: > 0 } name ? name : null;
    }

    /// <summary>The bank's number for the statement, or else its id.</summary>
    public string? Number { get; set; }

    public string? Currency { get; private set; }

    public int CurrencyLine { get; private set; }

    public DraftBalance? Opening { get; set; }

    public DraftBalance? Closing { get; set; }

    /// <summary>The first day of the period that the file states.</summary>
    public DateOnly? From { get; set; }

    /// <summary>The last day that the file states, which counts only if no closing balance is dated.</summary>
    public DateOnly? LastDay { get; set; }

    public List<DraftLine> Lines { get; } = [];

    public void NoteCurrency(string? currency, int at)
    {
        if (string.IsNullOrEmpty(currency) || currency.Equals(Currency, StringComparison.OrdinalIgnoreCase))
            return;

        if (Currency is not null)
        {
            throw FileFault.At(
                at, $"the currency is {UserText.Quote(currency)}, in a statement in {UserText.Quote(Currency)}");
        }

        (Currency, CurrencyLine) = (currency.ToUpperInvariant(), at);
    }

    public FileStatement Finish(StatementAsset asset)
    {
        var isNewestFirst = Lines.Count > 1
            && Lines[0].Date > Lines[^1].Date
            && Lines.Zip(Lines.Skip(1)).All(pair => pair.First.Date >= pair.Second.Date);

        List<FileLine> lines =
        [
            .. (isNewestFirst ? Enumerable.Reverse(Lines) : Lines)
                .OrderBy(entry => entry.Date)
                .Select(entry => new FileLine(entry.Date, asset.MinorUnits(entry.Amount), entry.References, entry.Text)),
        ];

        var (from, lastDay) = Days(lines.FirstOrDefault()?.Date, lines.LastOrDefault()?.Date);
        return new(
            Account,
            from,
            lastDay,
            Opening is null ? null : asset.MinorUnits(Opening.Amount),
            Closing is null ? null : asset.MinorUnits(Closing.Amount),
            lines);
    }

    private (DateOnly From, DateOnly LastDay) Days(DateOnly? firstLine, DateOnly? lastLine)
    {
        var lastDay = new[] { Closing?.Date ?? LastDay, lastLine }.Max()
            ?? Opening?.Date
            ?? From
            ?? throw FileFault.At(line, "the statement has no date");

        // Where no period is stated, an opening balance that is dated before the first line is that day's close.
        var latestStart = firstLine ?? lastDay;
        var from = From ?? Opening?.Date?.AddDays(1) ?? latestStart;
        return (from < latestStart ? from : latestStart, lastDay);
    }
}
