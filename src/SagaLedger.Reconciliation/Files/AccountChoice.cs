namespace SagaLedger.Reconciliation.Files;

/// <summary>Picks the statements of one bank account from a file that may have several.</summary>
internal static class AccountChoice
{
    public static List<StatementDraft> Choose(List<StatementDraft> all, string? asked, StatementAsset asset)
    {
        if (all.Count == 0)
            throw new InvalidInputException("The file has no statement.");

        var chosen = asked is null ? Only(all) : Named(all, asked);

        // One account number may stand for an account in each of several currencies.
        var inCurrency = chosen.FindAll(draft => asset.IsIn(draft.Currency));
        if (inCurrency.Count == 0)
            throw asset.OtherCurrency(chosen[0].Currency!, chosen[0].CurrencyLine);

        if (asked is null && inCurrency.Count < chosen.Count)
            throw Several([.. chosen.Select(draft => $"{draft.Account} {draft.Currency}").Distinct()]);

        var name = inCurrency[0].Account ?? asked;
        inCurrency.ForEach(draft => draft.Account = name);
        return inCurrency;
    }

    /// <summary>Account numbers compare without spaces or case.</summary>
    public static string Key(string? account) => (account ?? "").Replace(" ", "").ToUpperInvariant();

    private static List<StatementDraft> Only(List<StatementDraft> all) =>
        Names(all) is { Count: > 1 } names ? throw Several(names) : all;

    private static List<StatementDraft> Named(List<StatementDraft> all, string asked)
    {
        if (all.TrueForAll(draft => draft.Account is null))
            return all;

        var key = Key(LineWords.Clean(asked));
        var named = all.FindAll(draft => Key(draft.Account) == key || Key(draft.Account + draft.Currency) == key);
        return named.Count > 0 ? named : throw new InvalidInputException(
            "bankAccount", $"the file has no account {UserText.Quote(asked)}; it has {FileFault.List(Names(all))}");
    }

    private static List<string> Names(List<StatementDraft> all) =>
        [.. all.Select(draft => draft.Account ?? "").DistinctBy(Key)];

    private static InvalidInputException Several(List<string> names) =>
        new($"The file has several bank accounts. Give bankAccount, as one of {FileFault.List(names)}.");
}
