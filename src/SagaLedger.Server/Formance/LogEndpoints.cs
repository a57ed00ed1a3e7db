using SagaLedger.Hosting.Operations;

namespace SagaLedger.Server.Formance;

internal static class LogEndpoints
{
    private const string Tag = "Log";
    private const string Stream = "application/octet-stream";

    // v1's clients know new transactions and metadata that was set. To them a revert is a new transaction.
    private static readonly LogType[] V1Types =
        [LogType.NewTransaction, LogType.RevertedTransaction, LogType.SetMetadata];

    public static void Map(VersionedRoutes routes)
    {
        routes.Map("GET", "/logs", ListAsync, Tag, "listLogs", "List log entries")
            .Reads(routes.Either(["query", "allTypes"], ["startTime", "endTime", "after"])).Reads("sort", "pit")
            .GivesPageOf<LogBody>();

        if (routes.IsV1)
            return;

        routes.Map("POST", "/logs/export", ExportAsync, Tag, "exportLogs", "Export the whole log, an entry a line")
            .OnlyReads().Produces<Stream>(contentType: Stream);
        routes.Map(
            "POST", "/logs/import", ImportAsync, Tag, "importLogs", "Import an export into a ledger that has no writes")
            .Takes<Stream>().GivesNothing();
    }

    public static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) =
            (await request.LedgerToReadAsync(), await FormanceList.ReadAsync(request, FilterFields.Logs));
        var sort = list.Sort(SortFields.Logs, new("id", Descending: true));
        var types = list.IsV1 ? V1Types : list.IsSet("allTypes") ? Enum.GetValues<LogType>() : LogBodies.FormanceTypes;
        var page = ledger is null
            ? Page.Empty<LogBody>()
            : await LogBodies.ListAsync(ledger, list.SortedBy(sort), types, request.WantsAmountsAsStrings());
        return await list.AnswerAsync(page.Select(entry =>
            list.IsV1 && entry.Type == LogType.RevertedTransaction.Name()
                ? entry with { Type = LogType.NewTransaction.Name() }
                : entry));
    }

    private static async Task ExportAsync(HttpContext http)
    {
        var ledger = await http.Request.LedgerAsync();
        http.Response.ContentType = Stream;
        await ledger.Log.ExportAsync(http.Response.BodyWriter, progress: null, http.RequestAborted);
    }

    private static async Task<Reply> ImportAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var import = new LogImport(() => Task.FromResult(ledger));
        return await import.RunAsync(await request.OpenBodyAsync(), request.HttpContext.RequestAborted) is { } refusal
            ? FormanceReply.Refused(refusal)
            : Reply.NoContent;
    }
}
