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
        var (ledger, links) = (visit.Ledger, visit.Links);
        long? number = long.TryParse(
            text.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out var parsed)
            ? parsed
            : null;
        var (isAccount, isTransfer, (transactionId, holdId), isTransaction) = await ledger.Views.FindNamesakesAsync(
            text, number);
        if (isAccount)
            yield return new("Account", text, links.Account(new(text)));
        if (isTransfer)
            yield return new("Transfer id", text, links.Transfer(text));
        if (transactionId is not null || holdId is not null)
            yield return new(
                "Reference", text, holdId is null ? links.Transaction(transactionId!.Value) : links.Transfer(holdId));
        if (isTransaction)
            yield return new("Transaction", $"#{number}", links.Transaction(number!.Value));
        if (isAccount || !Address.IsValid(text.TrimEnd(':')))
            yield break;

        var under = new Comparison("address", Operator.Match, $"{text.TrimEnd(':')}:...");
        var found = await ledger.Accounts.ListBodiesAsync(
            new(under, Pit: null, new("address", false), new(MostAccounts)), default);
        foreach (var account in found.Items)
            yield return new("Account under it", account.Address, links.Account(new(account.Address)));
    }
}
