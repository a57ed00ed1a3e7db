using System.Text;

namespace SagaLedger.Server.Transfers;

internal static class TransferEndpoints
{
    private static readonly string[] Writes = ["dryRun", "expand", "schemaVersion", "Idempotency-Key"];

    public static void MapTransfers(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/transfers").WithTags("Transfers");
        routes.MapPost("", SubmitAsync)
            .Named("submitTransfer", "Commit a transfer, or place a hold")
            .Takes<Client.TransferRequest>().Reads(Writes)
            .Gives<Client.Transfer>(StatusCodes.Status201Created)
            .Gives<Client.Transfer>(StatusCodes.Status422UnprocessableEntity);

        routes.MapGet("", ListAsync)
            .Named("listTransfers", "List transfers, holds and refusals, newest first")
            .Reads("account", "state", "reference", "book", "from", "to").GivesPageOf<Client.Transfer>();

        routes.MapGet("/{id}", GetAsync).Named("getTransfer", "Get a transfer as it now stands")
            .Gives<Client.Transfer>();

        routes.MapPost("/{id}/capture", CaptureAsync)
            .Named("captureHold", "Capture a hold, in full or in part")
            .Takes<Client.CaptureRequest>(required: false).Reads(Writes).Reads("reason").Gives<Client.Transfer>();

        routes.MapPost("/{id}/adjust", AdjustAsync)
            .Named("adjustHold", "Change a hold's amounts or its deadline")
            .Takes<Client.AdjustRequest>().Reads(Writes).Reads("reason").Gives<Client.Transfer>();

        routes.MapPost("/{id}/void", VoidAsync)
            .Named("voidHold", "Release what a hold still reserves")
            .Reads(Writes).Reads("reason", "ifUnchanged").Gives<Client.Transfer>();

        routes.MapPost("/{id}/refund", RefundAsync)
            .Named("refundTransfer", "Move back all or part of a transfer")
            .Takes<Client.RefundRequest>(required: false).Reads(Writes)
            .Gives<Client.Transfer>(StatusCodes.Status201Created)
            .Gives<Client.Transfer>(StatusCodes.Status422UnprocessableEntity);

        perLedger.MapPost("/batches", RunBatchAsync).WithTags("Transfers")
            .Named("runBatch", "Run commands in order, alone or atomically")
            .Takes<Client.BatchRequest>().Reads(Writes).Reads("atomic", "continueOnFailure")
            .Gives<Client.CommandResult[]>().Gives<Client.CommandResult[]>(StatusCodes.Status422UnprocessableEntity);
    }

    private static Task<Reply> SubmitAsync(HttpRequest request) => RunAsync(request, async () =>
        LedgerCommand.Transfer(await request.ReadJsonAsync(ApiJson.Default.TransferRequest)));

    private static async Task<Reply> GetAsync(HttpRequest request) =>
        Reply.Of(await (await request.LedgerAsync()).Transfers.GetAsync(request.FreeText("id")));

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        var query = new Client.TransferQuery
        {
            Account = list["account"],
            State = list["state"] is { } name ? Words.ParseName<Client.TransferState>(name, "state") : null,
            Reference = list["reference"],
            Book = list["book"],
            From = Periods.ParseBound(list["from"], "from"),
            To = Periods.ParseBound(list["to"], "to"),
        };

        return list.Answer(await ledger.Transfers.ListAsync(query, list.Page));
    }

    private static Task<Reply> CaptureAsync(HttpRequest request) => RunAsync(request, async () =>
        LedgerCommand.Capture(
            request.FreeText("id"), await request.ReadOptionalJsonAsync(ApiJson.Default.CaptureRequest) ?? new()));

    private static Task<Reply> VoidAsync(HttpRequest request) => RunAsync(request, () => new(LedgerCommand.Void(
        request.FreeText("id"),
        JsonInput.Parse(Encoding.UTF8.GetBytes($"{request.Query["ifUnchanged"]}"), ApiJson.Default.TransferFigures))));

    private static Task<Reply> AdjustAsync(HttpRequest request) => RunAsync(request, async () =>
        LedgerCommand.Adjust(request.FreeText("id"), await request.ReadJsonAsync(ApiJson.Default.AdjustRequest)));

    private static Task<Reply> RefundAsync(HttpRequest request) => RunAsync(request, async () =>
        LedgerCommand.Refund(
            request.FreeText("id"), await request.ReadOptionalJsonAsync(ApiJson.Default.RefundRequest) ?? new()));

    private static async Task<Reply> RunAsync(HttpRequest request, Func<ValueTask<LedgerCommand>> read)
    {
        var ledger = await request.LedgerAsync();
        return Reply.Of<Client.Transfer>(await ledger.Commands.RunAsync(await read(), request.TransferContext()));
    }

    private static async Task<Reply> RunBatchAsync(HttpRequest request, ServerOptions options)
    {
        var (ledger, body) = (await request.LedgerAsync(), await request.ReadBodyAsync(Limits.BulkBytes));
        var batch = CommandBatch.Read(body.Span, ledger.Name, options.MaxBulkElements);
        batch = batch with { Mode = ModeOf(request, isAtomic: batch.Mode == BatchMode.Atomic) };

        var receipts = await ledger.Commands.RunAsFarAsPossibleAsync(Dispatch.Of(batch, request.TransferContext()));
        var answers = CommandAnswer.Of(receipts, batch.Mode);
        var refusal = CommandAnswer.FirstRefusalOf(answers);
        return Reply.Json(
            new Client.DataEnvelope<List<CommandAnswer>>(answers, refusal?.Code, refusal?.Message),
            CommandAnswer.StatusOf(answers));
    }

    private static BatchMode ModeOf(HttpRequest request, bool isAtomic) =>
        (isAtomic, YesOrNo.TryParse(request.Parameter("continueOnFailure"))) switch
        {
            _ when request.Parameter("atomic") is not null && request.IsSet("atomic") != isAtomic =>
                throw new InvalidInputException("atomic", "differs from atomic in the body; give it only there"),
            (true, true) => throw new InvalidInputException("continueOnFailure", "does not apply to an atomic batch"),
            (true, _) => BatchMode.Atomic,
            (_, false) => BatchMode.StopOnRefusal,
            _ => BatchMode.Independent,
        };
}
