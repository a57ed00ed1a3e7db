using SagaLedger.Hosting.Operations;

namespace SagaLedger.Server.Operations;

internal static class SagaEndpoints
{
    public static void MapSagas(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/sagas").WithTags("Operations");
        routes.MapGet("", ListAsync)
            .Named("listSagas", "List the reserved sagas, then the holds, oldest first").GivesPageOf<Client.Transfer>();
        routes.MapPost("/recover", RecoverAsync)
            .Named("recoverSagas", "Finish the sagas that were interrupted").Reads("dryRun")
            .Gives<List<Client.SagaResult>>();
        routes.MapGet("/{id}", ExplainAsync).Named("explainSaga", "Explain where a saga stands")
            .Gives<Client.SagaReport>();
        routes.MapPost("/{id}/abort", AbortAsync)
            .Named("abortSaga", "Reject a reserved saga, or void a hold").Reads("dryRun", "reason", "Idempotency-Key")
            .Gives<List<Client.SagaResult>>();
    }

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (sagas, list) = (await SagasAsync(request), new ListRequest(request));
        return list.Answer(await sagas.ListAsync(list.Page));
    }

    private static async Task<Reply> RecoverAsync(HttpRequest request) =>
        Reply.Data(await (await SagasAsync(request)).RecoverAsync(request.WriteContext()));

    private static async Task<Reply> ExplainAsync(HttpRequest request) =>
        Reply.Of(await (await SagasAsync(request)).ExplainAsync(request.FreeText("id")));

    private static async Task<Reply> AbortAsync(HttpRequest request) =>
        Reply.Of(await (await SagasAsync(request)).AbortAsync(request.FreeText("id"), request.WriteContext()));

    private static async Task<SagaOperations> SagasAsync(HttpRequest request) => (await request.LedgerAsync()).Sagas;
}
