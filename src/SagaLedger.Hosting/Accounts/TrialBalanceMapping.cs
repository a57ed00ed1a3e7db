namespace SagaLedger.Hosting.Accounts;

/// <summary>Between the trial balance's contracts and the core's types.</summary>
internal static class TrialBalanceMapping
{
    public static TrialBalanceTerms ToTerms(Client.TrialBalanceQuery query) => new(
        Periods.Between(query.From, query.To),
        string.IsNullOrEmpty(query.Asset) ? null : Asset.Parse(query.Asset, "asset"),
        query.Depth is { } depth ? ParseDepth(FormattableString.Invariant($"{depth}")) : 1,
        string.IsNullOrEmpty(query.Account) ? null : AddressPattern.Parse(query.Account, "account"));

    /// <summary>No address has more segments than bytes, so any greater depth gives the same rows.</summary>
    public static int ParseDepth(string text) => Amount.TryParseWhole(text) is { IsPositive: true } depth
        ? (int)Amount.Min(depth, Limits.AddressBytes).Units
        : throw new InvalidInputException("depth", $"{UserText.Quote(text)} is not a whole number, 1 or more");

    public static Client.TrialBalanceRow ToRow(TrialBalanceLine line) => new()
    {
        Account = line.Account,
        Asset = line.Figures.Asset.Text,
        Opening = line.Figures.Opening.Units,
        Debits = line.Figures.Debits.Units,
        Credits = line.Figures.Credits.Units,
        Closing = line.Figures.Closing.Units,
    };

    public static Client.TrialBalanceTotal ToTotal(PeriodFigures total) => new()
    {
        Asset = total.Asset.Text,
        Opening = total.Opening.Units,
        Debits = total.Debits.Units,
        Credits = total.Credits.Units,
        Closing = total.Closing.Units,
    };
}
