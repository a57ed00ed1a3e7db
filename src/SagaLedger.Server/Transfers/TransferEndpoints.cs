using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Server.Transfers;

internal static class TransferEndpoints
{
    public static void MapTransfers(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/transfers").WithTags("Transfers");
        routes.MapPost("", SubmitAsync)
            .Named("submitTransfer", "Commit a transfer, or place a hold")
            .Takes<Client.TransferRequest>().Reads("dryRun", "Idempotency-Key")
            .Gives<Client.Transfer>(StatusCodes.Status201Created)
            .Gives<Client.Transfer>(StatusCodes.Status422UnprocessableEntity);
        routes.MapGet("", ListAsync)
            .Named("listTransfers", "List transfers, newest first").Reads("state").GivesPageOf<Client.Transfer>();
        routes.MapGet("/{id}", GetAsync).Named("getTransfer", "Get a transfer as it now stands")
            .Gives<Client.Transfer>();
        routes.MapPost("/{id}/capture", CaptureAsync)
            .Named("captureHold", "Capture a hold, in full or in part")
            .Takes<Client.CaptureRequest>(required: false).Reads("dryRun").Gives<Client.Transfer>();
        routes.MapPost("/{id}/void", VoidAsync).Named("voidHold", "Release a hold").Reads("dryRun")
            .Gives<Client.Transfer>();
    }

    private static async Task<Reply> SubmitAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadJsonAsync(ApiJson.Default.TransferRequest);
        return Reply.Of(await ledger.SubmitAsync(body, request.WriteContext()), StatusCodes.Status201Created);
    }

    private static async Task<Reply> GetAsync(HttpRequest request) =>
        Reply.Of(await (await request.LedgerAsync()).GetTransferAsync(request.FreeText("id")));

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        Client.TransferState? state = list["state"] is { } name ? Words.ParseName<Client.TransferState>(name, "state") : null;
        return list.Answer(await ledger.ListTransfersAsync(state, list.Page));
    }

    private static async Task<Reply> CaptureAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.CaptureRequest) ?? new();
        return Reply.Of(await ledger.CaptureAsync(request.FreeText("id"), body, request.WriteContext()));
    }

    private static async Task<Reply> VoidAsync(HttpRequest request) =>
        Reply.Of(await (await request.LedgerAsync()).VoidAsync(request.FreeText("id"), request.WriteContext()));
}
