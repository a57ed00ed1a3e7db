using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Server.Accounts;

internal static class StatementEndpoint
{
    public static void MapStatements(this RouteGroupBuilder perLedger) => perLedger
        .MapGet("/accounts/{address}/statement", GetAsync).WithTags("Accounts")
        .Named(
            "getStatement", "Get an account's lines in one asset, oldest first, with its opening and closing balance")
        .Reads("asset", "from", "to", "format", "pageSize", "cursor").Produces<Client.StatementPage>();

    private static async Task<IResult> GetAsync(HttpRequest request, string address)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        var isCsv = list.AsksForCsv;
        var query = new Client.StatementQuery(list["asset"]!)
        {
            From = Periods.ParseBound(list["from"], "from"),
            To = Periods.ParseBound(list["to"], "to"),
        };

        var answer = await ledger.Statements.GetAsync(address, query, list.Page);
        if (answer.Value is not var (position, opening, closing, page))
            return Reply.Refused(answer.Rejection!);
        if (!isCsv)
        {
            var cursor = list.ToCursor(page.Select(line => StatementReads.ToContract(line, position)));
            return Reply.Json(new Client.StatementPage(opening.Units, closing.Units, cursor));
        }

        var lines = ledger.Statements.StreamAsync(
            position, Periods.Between(query.From, query.To), request.HttpContext.RequestAborted);
        var rows = lines.Select(line => StatementReads.ToContract(line, position));
        return Results.Stream(body => StatementSheet.WriteAsync(body, rows), Csv.MediaType, Csv.FileNameOf(position));
    }
}
