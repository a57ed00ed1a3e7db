namespace SagaLedger.Server.Formance;

/// <summary>Totals over a whole ledger.</summary>
internal static class ReportEndpoints
{
    private const string Tag = "Reports";

    public static void Map(VersionedRoutes routes)
    {
        routes.Map("GET", "/_info", GetInfoAsync, "Ledgers", "getLedgerInfo", "Get a ledger's migrations")
            .Gives<LedgerInfoBody>();
        routes.Map("GET", "/stats", GetStatsAsync, Tag, "getStats", "Count accounts and transactions")
            .Gives<StatsBody>();
        routes.Map("GET", "/aggregate/balances", AggregateAsync, Tag, "aggregateBalances", "Sum balances by asset")
            .Reads(routes.Either(["query"], ["address", "metadata"])).Reads("pit", "useInsertionDate")
            .Gives<Dictionary<string, Amount>>();

        if (!routes.IsV1)
        {
            routes.Map("GET", "/volumes", ListVolumesAsync, Tag, "listVolumes", "List volumes by account and asset")
                .Reads("query", "startTime", "endTime", "oot", "pit", "insertionDate", "groupBy", "sort")
                .GivesPageOf<VolumesRowBody>();
        }
    }

    private static async Task<Reply> GetInfoAsync(HttpRequest request)
    {
        var migrations = await request.LedgerToReadAsync() is { } ledger
            ? await ledger.Reports.ListMigrationsAsync()
            : [];
        return FormanceReply.Data(new LedgerInfoBody(request.FreeText("ledger"), new(migrations)));
    }

    private static async Task<Reply> GetStatsAsync(HttpRequest request)
    {
        var head = await request.LedgerToReadAsync() is { } ledger ? await ledger.Reports.ReadHeadAsync() : Head.Empty;
        return FormanceReply.Data(new StatsBody(head.LastAccountId, head.TransactionCount));
    }

    private static async Task<Reply> AggregateAsync(HttpRequest request)
    {
        var (ledger, read) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Aggregates));
        var byInsertion = read["useInsertionDate"] is null ? read.IsV1 : read.IsSet("useInsertionDate");
        var period = new Period(To: read.Pit, ByInsertion: byInsertion);
        var balances = ledger is null ? [] : await ledger.Reports.SumBalancesAsync(read.Filter, period);
        return FormanceReply.Data(balances, request);
    }

    public static async Task<Reply> ListVolumesAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var list = await FormanceList.ReadAsync(request, FilterFields.Volumes);
        var period = new Period(
            list.Date("startTime") ?? list.Date("oot"), list.Date("endTime") ?? list.Pit, list.IsSet("insertionDate"));
        var groupBy = Words.ParseNumber(list["groupBy"] ?? "0", "groupBy");
        var sort = list.Sort(SortFields.Volumes, new("account", Descending: false));
        return await list.AnswerAsync(
            await ledger.Reports.ListVolumesAsync(list.Filter, period, groupBy, sort.Descending, list.Page));
    }
}
