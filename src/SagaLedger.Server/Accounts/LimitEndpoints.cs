using SagaLedger.Hosting.Accounts;

namespace SagaLedger.Server.Accounts;

internal static class LimitEndpoints
{
    public static void MapLimits(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("").WithTags("Limits");

        routes.MapGet("/limits", ListAsync).Named("listLimits", "List the ledger's limits").GivesPageOf<Client.Limit>();
        routes.MapGet("/limits/{name}", GetAsync).Named("getLimit", "Get a limit of the ledger").Gives<Client.Limit>();

        routes.MapPut("/limits/{name}", SetAsync)
            .Named("setLimit", "Set a limit for many accounts, or replace it")
            .Takes<LimitBody>().Reads("dryRun", "reason", "schemaVersion", "Idempotency-Key").Gives<Client.Limit>();

        routes.MapDelete("/limits/{name}", DeleteAsync)
            .Named("deleteLimit", "Delete a limit of the ledger, and get it as it was")
            .Reads("dryRun", "reason", "schemaVersion", "Idempotency-Key").Gives<Client.Limit>();

        routes.MapGet("/accounts/{address}/limits", GetOfAccountAsync)
            .Named("getAccountLimits", "Get the limits that apply to an account, with what is used and what is left")
            .Gives<List<Client.LimitStatus>>();
    }

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        return list.Answer(await ledger.Limits.ListAsync(list.Page));
    }

    private static async Task<Reply> GetAsync(HttpRequest request, string name) =>
        Reply.Of(await (await request.LedgerAsync()).Limits.GetAsync(name));

    private static async Task<Reply> GetOfAccountAsync(HttpRequest request, string address) =>
        Reply.Of(await (await request.LedgerAsync()).Limits.GetOfAccountAsync(address));

    private static async Task<Reply> SetAsync(HttpRequest request, string name)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadJsonAsync(ApiJson.Default.LimitBody);
        var set = LedgerCommand.SetLimit(name, body) with { Reason = body.Reason };
        return Reply.Of<Client.Limit>(await ledger.Commands.RunAsync(set, request.WriteContext()));
    }

    private static async Task<Reply> DeleteAsync(HttpRequest request, string name)
    {
        var ledger = await request.LedgerAsync();
        return Reply.Of<Client.Limit>(
            await ledger.Commands.RunAsync(LedgerCommand.DeleteLimit(name), request.WriteContext()));
    }
}
