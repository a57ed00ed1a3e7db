using SagaLedger.Hosting.Banks;

namespace SagaLedger.Server.Banks;

internal static class BankEndpoints
{
    private const string Tolerance = "toleranceDays";

    private static readonly string[] OfChange = [ApiNames.DryRun, "Idempotency-Key"];

    public static void MapBanks(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/accounts/{address}").WithTags("Reconciliation")
            .WithMetadata(new ParameterDescription(["asset"]), new BankRoute());

        routes.MapPost("/bank-statements", UploadAsync)
            .Named("uploadBankStatements", "Store the new lines of a camt.053, MT940, BAI2 or CSV file, and match")
            .Takes<Stream>().Reads([.. BankFileInput.Parameters.Select(each => each.Name), Tolerance, .. OfChange])
            .Gives<Client.BankUpload>(StatusCodes.Status201Created);
        routes.MapGet("/bank-statements", ListStatementsAsync)
            .Named("listBankStatements", "List an account's bank statements, newest first")
            .GivesPageOf<Client.BankStatement>();
        routes.MapDelete("/bank-statements/{id}", DeleteStatementAsync)
            .Named("deleteBankStatement", "Delete a statement, the lines that no other has, and their matches")
            .Reads(OfChange).GivesNothing();
        routes.MapGet("/bank-lines", ListLinesAsync)
            .Named("listBankLines", "List the bank's lines, oldest first, and each open one's candidates")
            .Reads("status", Tolerance).GivesPageOf<Client.BankLine>();

        routes.MapPost("/bank-matches", MatchAsync).Named("createBankMatch", "Match lines and transactions by hand")
            .Takes<Client.NewBankMatch>().Reads(OfChange).Gives<Client.BankMatch>(StatusCodes.Status201Created);
        routes.MapGet("/bank-matches", ListMatchesAsync)
            .Named("listBankMatches", "List matches, newest first, with who made and who removed each")
            .GivesPageOf<Client.BankMatch>();
        routes.MapGet("/bank-matches/{id}", GetMatchAsync).Named("getBankMatch", "Get a match, also a removed one")
            .Gives<Client.BankMatch>();
        routes.MapDelete("/bank-matches/{id}", UnmatchAsync)
            .Named("deleteBankMatch", "Remove a match, which is then never made again automatically")
            .Reads(OfChange).GivesNothing();

        routes.MapGet("/reconciliation", ReportAsync)
            .Named("getReconciliation", "Get the bank's balance, the ledger's, and the open items between them")
            .Reads("to", Tolerance).Gives<Client.ReconciliationReport>();
        routes.MapPost("/reconciliation", MatchAgainAsync).Named("reconcile", "Match the open lines again, and report")
            .Reads(["to", Tolerance, .. OfChange]).Gives<Client.ReconciliationReport>();
    }

    private static async Task<Reply> UploadAsync(HttpRequest request)
    {
        var (bank, context) = (await BankAsync(request), request.WriteContext());
        var tolerance = BankOperations.ParseTolerance(request.Parameter(Tolerance));
        var file = await BankFileInput.ReadAsync(
            request.Body,
            request.ContentLength,
            request.IsGzipped(),
            bytes => BodyBudget.Cover(request.HttpContext, bytes));
        return Reply.Of(
            await bank.UploadAsync(file, request.Parameter, tolerance, context), StatusCodes.Status201Created);
    }

    private static async Task<Reply> ListStatementsAsync(HttpRequest request)
    {
        var list = new ListRequest(request);
        return list.Answer(await (await BankAsync(request, list)).ListStatementsAsync(list.Page));
    }

    private static async Task<Reply> DeleteStatementAsync(HttpRequest request) =>
        Deleted(await (await BankAsync(request)).DeleteStatementAsync(IdOf(request), request.WriteContext()));

    private static async Task<Reply> ListLinesAsync(HttpRequest request)
    {
        var list = new ListRequest(request);
        var tolerance = BankOperations.ParseTolerance(list[Tolerance]);
        return list.Answer(await (await BankAsync(request, list)).ListLinesAsync(list["status"], tolerance, list.Page));
    }

    private static async Task<Reply> MatchAsync(HttpRequest request)
    {
        var (bank, match) = (await BankAsync(request), await request.ReadJsonAsync(ApiJson.Default.NewBankMatch));
        return Reply.Of(await bank.MatchAsync(match, request.WriteContext()), StatusCodes.Status201Created);
    }

    private static async Task<Reply> ListMatchesAsync(HttpRequest request)
    {
        var list = new ListRequest(request);
        return list.Answer(await (await BankAsync(request, list)).ListMatchesAsync(list.Page));
    }

    private static async Task<Reply> GetMatchAsync(HttpRequest request) =>
        Reply.Of(await (await BankAsync(request)).GetMatchAsync(IdOf(request)));

    private static async Task<Reply> UnmatchAsync(HttpRequest request) =>
        Deleted(await (await BankAsync(request)).UnmatchAsync(IdOf(request), request.WriteContext()));

    private static async Task<Reply> ReportAsync(HttpRequest request) =>
        Reply.Of(await (await BankAsync(request)).ReportAsync(QueryOf(request)));

    private static async Task<Reply> MatchAgainAsync(HttpRequest request) =>
        Reply.Of(await (await BankAsync(request)).MatchAgainAsync(QueryOf(request), request.WriteContext()));

    private static async Task<BankOperations> BankAsync(HttpRequest request, ListRequest? list = null) =>
        (await request.LedgerAsync())
        .Bank(request.FreeText("address"), list is null ? request.Parameter("asset") : list["asset"]);

    private static long IdOf(HttpRequest request) => Words.ParseNumber(request.FreeText("id"), "id");

    private static Client.ReconciliationQuery QueryOf(HttpRequest request) => new()
    {
        To = Periods.ParseBound(request.Parameter("to"), "to"),
        ToleranceDays = BankOperations.ParseTolerance(request.Parameter(Tolerance)),
    };

    private static Reply Deleted<T>(Answer<T> answer)
        where T : class =>
        answer.Rejection is { } refusal ? Reply.Refused(refusal) : Reply.NoContent with { IsReplay = answer.IsReplay };
}
