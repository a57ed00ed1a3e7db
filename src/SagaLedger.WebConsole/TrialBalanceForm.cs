using SagaLedger.Hosting.Accounts;

namespace SagaLedger.WebConsole;

/// <summary>The fields that the trial balance's page and its download share.</summary>
internal static class TrialBalanceForm
{
    public static TrialBalanceTerms Read(Visit visit) => new(
        visit.Period,
        visit.Read<Asset?>("asset", text => Asset.Parse(text, "asset")),
        visit.Read<int?>("depth", text => TrialBalanceMapping.ParseDepth(text)) ?? 1,
        visit.Read("account", text => AddressPattern.Parse(text, "account")));

    /// <summary>The page's rows, in major units.</summary>
    public static async Task<IResult> DownloadAsync(Visit visit)
    {
        var terms = Read(visit);
        if (visit.Mistakes.Count > 0)
            throw new InvalidInputException(string.Join(' ', visit.Mistakes.Values));

        var lines = await visit.Ledger.TrialBalances.OpenAsync(terms, visit.Http.RequestAborted);
        return Results.Stream(
            body => TrialBalanceSheet.WriteAsync(body, lines, MajorUnits), Csv.MediaType, TrialBalanceSheet.FileName);

        static string MajorUnits(Amount amount, Asset asset) => Display.Number(amount, asset, grouped: false);
    }
}
