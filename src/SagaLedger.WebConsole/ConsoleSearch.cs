using System.Globalization;
using SagaLedger.WebConsole.Pages;

namespace SagaLedger.WebConsole;

public sealed record SearchHit(string Kind, string Name, string Link);

/// <summary>Tries a text as each thing that it could be. One hit opens at once.</summary>
internal static class ConsoleSearch
{
    private const int MostAccounts = 25;

    public static async Task<IResult> RunAsync(Visit visit)
    {
        var text = visit["q"]?.Trim() ?? "";
        var hits = text == "" ? [] : await FindAsync(visit, text).DistinctBy(hit => hit.Link).ToListAsync();
        return hits is [var only] && !text.Contains("...", StringComparison.Ordinal) && only.Kind != "Account under it"
            ? Results.Redirect(only.Link)
            : await visit.RenderAsync<SearchResults>(parameters: (nameof(SearchResults.Hits), hits));
    }

    private static async IAsyncEnumerable<SearchHit> FindAsync(Visit visit, string text)
    {
        var (stored, links) = (visit.Ledger.Stored, visit.Links);
        var isAccount = await stored.Accounts.FindAsync(new(text)) is not null;
        if (isAccount)
            yield return new("Account", text, links.Account(new(text)));

        if (await stored.Transfers.FindAsync(text) is not null)
            yield return new("Transfer id", text, links.Transfer(text));

        if (await stored.Activity.FindReferenceAsync(text) is var (transactionId, holdId)
            && (transactionId is not null || holdId is not null))
            yield return new(
                "Reference", text, holdId is null ? links.Transaction(transactionId!.Value) : links.Transfer(holdId));

        if (long.TryParse(text.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            && await stored.Transactions.FindAsync(number) is not null)
        {
            yield return new("Transaction", $"#{number}", links.Transaction(number));
        }

        if (isAccount || !Address.IsValid(text.TrimEnd(':')))
            yield break;

        var under = new Comparison("address", Operator.Match, $"{text.TrimEnd(':')}:...");
        foreach (var found in
            (await stored.AccountSearch.ListAsync(under, pit: null, new("address", false), new(MostAccounts))).Items)
            yield return new(
                "Account under it", found.State.Account.Address.Text, links.Account(found.State.Account.Address));
    }
}
