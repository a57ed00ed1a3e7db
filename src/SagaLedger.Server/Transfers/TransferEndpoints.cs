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

    public static string TransferId(this HttpRequest request) => UserText.CheckId(request.FreeText("id"), "id");

    private static async Task<Reply> SubmitAsync(HttpRequest request, OpenLedger ledger)
    {
        var body = await request.ReadJsonAsync(ApiJson.Default.TransferRequest);
        var (id, key) = (body.Id is null ? null : UserText.CheckId(body.Id, "id"), request.IdempotencyKey());
        if (id is not null && key is not null && id != key)
            throw new InvalidInputException("id", "differs from the Idempotency-Key header; they are the same thing");

        var outcome = await ledger.Writer.WriteAsync(body.ToRequest(), id ?? key, request.IsDryRun());
        return Answer(outcome, StatusCodes.Status201Created);
    }

    private static async Task<Reply> GetAsync(HttpRequest request, OpenLedger ledger)
    {
        var id = request.TransferId();
        return await ledger.Stored.Transfers.FindAsync(id) is { } transfer
            ? Reply.Data(transfer.ToContract())
            : Reply.Refused(HoldRules.NotHeld(id, state: null));
    }

    private static async Task<Reply> ListAsync(HttpRequest request, OpenLedger ledger)
    {
        var list = new ListRequest(request);
        TransferState? state = list["state"] is { } name
            ? RequestReading.ParseName<TransferState>(name, "state")
            : null;
        return list.Answer(
            (await ledger.Stored.Transfers.ListAsync(state, list.Page)).Select(transfer => transfer.ToContract()));
    }

    private static async Task<Reply> CaptureAsync(HttpRequest request, OpenLedger ledger)
    {
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.CaptureRequest);
        var capture = new CaptureHold(request.TransferId(), TransferMapping.ParseCapture(body?.Amounts));
        return Answer(
            await ledger.Writer.WriteAsync(capture, dryRun: request.IsDryRun()), StatusCodes.Status200OK);
    }

    private static async Task<Reply> VoidAsync(HttpRequest request, OpenLedger ledger) => Answer(
        await ledger.Writer.WriteAsync(new VoidHold(request.TransferId()), dryRun: request.IsDryRun()),
        StatusCodes.Status200OK);

    private static Reply Answer(Outcome outcome, int status)
    {
        if (outcome.ToTransfer() is not { } transfer)
            return Reply.Refused(outcome.Rejection!);

        var body = new Client.DataEnvelope<Client.Transfer>(
            transfer.ToContract(), outcome.Rejection?.Code, outcome.Rejection?.Message);
        return Reply.Json(body, outcome.Rejection is null ? status : StatusCodes.Status422UnprocessableEntity) with
        {
            IsReplay = outcome.IsReplay,
        };
    }
}
