using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Server.Accounts;

internal static class TrialBalanceEndpoint
{
    public static void MapTrialBalance(this RouteGroupBuilder perLedger) => perLedger
        .MapGet("/trial-balance", GetAsync).WithTags("Accounts")
        .Named("getTrialBalance", "Get a period's opening, debits, credits and closing for each group of accounts")
        .Reads("from", "to", "asset", "depth", "account", "format", "pageSize", "cursor")
        .Produces<Client.TrialBalancePage>();

    private static async Task<IResult> GetAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        var terms = TrialBalanceMapping.ToTerms(new()
        {
            From = Periods.ParseBound(list["from"], "from"),
            To = Periods.ParseBound(list["to"], "to"),
            Asset = list["asset"],
            Depth = list["depth"] is { } depth ? TrialBalanceMapping.ParseDepth(depth) : null,
            Account = list["account"],
        });

        if (list.AsksForCsv)
        {
            var all = await ledger.TrialBalances.OpenAsync(terms, request.HttpContext.RequestAborted);
            return Results.Stream(
                body => TrialBalanceSheet.WriteAsync(body, all), Csv.MediaType, TrialBalanceSheet.FileName);
        }

        var (lines, totals) = await ledger.TrialBalances.GetAsync(terms, list.Page);
        return Reply.Json(new Client.TrialBalancePage(
            list.ToCursor(lines.Select(TrialBalanceMapping.ToRow)), [.. totals.Select(TrialBalanceMapping.ToTotal)]));
    }
}
