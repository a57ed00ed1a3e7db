using SagaLedger.Server.Transfers;

namespace SagaLedger.Server.Operations;

internal static class SagaEndpoints
{
    public static void MapSagas(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/sagas").WithTags("Operations");
        routes.MapGet("", ListAsync)
            .Named("listSagas", "List the reserved sagas, then the holds, oldest first").GivesPageOf<Client.Transfer>();
        routes.MapPost("/recover", RecoverAsync)
            .Named("recoverSagas", "Finish the sagas that were interrupted").Reads("dryRun").Gives<List<SagaResult>>();
        routes.MapGet("/{id}", ExplainAsync).Named("explainSaga", "Explain where a saga stands").Gives<SagaReport>();
        routes.MapPost("/{id}/abort", AbortAsync)
            .Named("abortSaga", "Reject a reserved saga, or void a hold").Reads("dryRun").Gives<List<SagaResult>>();
    }

    private static async Task<Reply> ListAsync(HttpRequest request, OpenLedger ledger)
    {
        // One turn's sagas are few, and they all come on the first page.
        var list = new ListRequest(request);
        return list.Answer(await ledger.Stored.InSnapshotAsync(async state =>
        {
            var reserved = list.Page.From is null ? await state.Transfers.ListReservedAsync() : [];
            var holds = await state.Transfers.ListAsync(TransferState.Held, list.Page, oldestFirst: true);
            return (holds with { Items = [.. reserved, .. holds.Items] }).Select(transfer => transfer.ToContract());
        }));
    }

    private static async Task<Reply> RecoverAsync(HttpRequest request, OpenLedger ledger, TimeProvider clock) =>
        Reply.Data(await new SagaOperations(ledger, clock).RecoverAsync(request.IsDryRun()));

    private static async Task<Reply> ExplainAsync(HttpRequest request, OpenLedger ledger, TimeProvider clock) =>
        await new SagaOperations(ledger, clock).ExplainAsync(request.TransferId()) is { } report
            ? Reply.Data(report)
            : Reply.Refused(HoldRules.NotHeld(request.TransferId(), state: null));

    private static async Task<Reply> AbortAsync(HttpRequest request, OpenLedger ledger, TimeProvider clock)
    {
        var (results, refusal) = await new SagaOperations(ledger, clock).AbortAsync(
            request.TransferId(), request.IsDryRun());
        return refusal is null ? Reply.Data(results) : Reply.Refused(refusal);
    }
}
