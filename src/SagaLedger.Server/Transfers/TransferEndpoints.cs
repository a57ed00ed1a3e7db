using SagaLedger.Hosting.Commands;
using SagaLedger.Hosting.Transfers;

namespace SagaLedger.Server.Transfers;

internal static class TransferEndpoints
{
    private static readonly string[] Writes = ["dryRun", "expand", "schemaVersion"];

    public static void MapTransfers(this RouteGroupBuilder perLedger)
    {
        var routes = perLedger.MapGroup("/transfers").WithTags("Transfers");
        routes.MapPost("", SubmitAsync)
            .Named("submitTransfer", "Commit a transfer, or place a hold")
            .Takes<Client.TransferRequest>().Reads(Writes).Reads("Idempotency-Key")
            .Gives<Client.Transfer>(StatusCodes.Status201Created)
            .Gives<Client.Transfer>(StatusCodes.Status422UnprocessableEntity);

        routes.MapGet("", ListAsync)
            .Named("listTransfers", "List transfers, holds and refusals, newest first")
            .Reads("account", "state", "book", "from", "to").GivesPageOf<Client.Transfer>();

        routes.MapGet("/{id}", GetAsync).Named("getTransfer", "Get a transfer as it now stands")
            .Gives<Client.Transfer>();

        routes.MapPost("/{id}/capture", CaptureAsync)
            .Named("captureHold", "Capture a hold, in full or in part")
            .Takes<Client.CaptureRequest>(required: false).Reads(Writes).Reads("reason").Gives<Client.Transfer>();

        routes.MapPost("/{id}/adjust", AdjustAsync)
            .Named("adjustHold", "Change a hold's amounts or its deadline")
            .Takes<Client.AdjustRequest>().Reads(Writes).Reads("reason", "Idempotency-Key").Gives<Client.Transfer>();

        routes.MapPost("/{id}/void", VoidAsync)
            .Named("voidHold", "Release what a hold still reserves").Reads(Writes).Reads("reason")
            .Gives<Client.Transfer>();

        routes.MapPost("/{id}/refund", RefundAsync)
            .Named("refundTransfer", "Move back all or part of a transfer")
            .Takes<Client.RefundRequest>(required: false).Reads(Writes).Reads("Idempotency-Key")
            .Gives<Client.Transfer>(StatusCodes.Status201Created)
            .Gives<Client.Transfer>(StatusCodes.Status422UnprocessableEntity);

        perLedger.MapPost("/batches", RunBatchAsync).WithTags("Transfers")
            .Named("runBatch", "Run commands in order, alone or atomically")
            .Takes<Client.BatchRequest>().Reads(Writes).Reads("Idempotency-Key")
            .Gives<Client.CommandResult[]>().Gives<Client.CommandResult[]>(StatusCodes.Status422UnprocessableEntity);
    }

    private static async Task<Reply> SubmitAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadJsonAsync(ApiJson.Default.TransferRequest);
        return Reply.Of(await ledger.SubmitAsync(body, request.TransferContext()), StatusCodes.Status201Created);
    }

    private static async Task<Reply> GetAsync(HttpRequest request) =>
        Reply.Of(await (await request.LedgerAsync()).GetTransferAsync(request.FreeText("id")));

    private static async Task<Reply> ListAsync(HttpRequest request)
    {
        var (ledger, list) = (await request.LedgerAsync(), new ListRequest(request));
        var query = new Client.TransferQuery
        {
            Account = list["account"],
            State = list["state"] is { } name ? Words.ParseName<Client.TransferState>(name, "state") : null,
            Book = list["book"],
            From = Periods.ParseBound(list["from"], "from"),
            To = Periods.ParseBound(list["to"], "to"),
        };

        return list.Answer(await ledger.ListTransfersAsync(query, list.Page));
    }

    private static async Task<Reply> CaptureAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.CaptureRequest) ?? new();
        return Reply.Of(await ledger.CaptureAsync(request.FreeText("id"), body, request.TransferContext()));
    }

    private static async Task<Reply> VoidAsync(HttpRequest request) =>
        Reply.Of(await (await request.LedgerAsync()).VoidAsync(request.FreeText("id"), request.TransferContext()));

    private static async Task<Reply> AdjustAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadJsonAsync(ApiJson.Default.AdjustRequest);
        return Reply.Of(await ledger.AdjustAsync(request.FreeText("id"), body, request.TransferContext()));
    }

    private static async Task<Reply> RefundAsync(HttpRequest request)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadOptionalJsonAsync(ApiJson.Default.RefundRequest) ?? new();
        var refund = await ledger.RefundAsync(request.FreeText("id"), body, request.TransferContext());
        return Reply.Of(refund, StatusCodes.Status201Created);
    }

    private static async Task<Reply> RunBatchAsync(HttpRequest request, ServerOptions options)
    {
        var ledger = await request.LedgerAsync();
        var body = await request.ReadBodyAsync(Limits.BulkBytes);
        var answers = await Batch.Read(body, ledger.Name, request.TransferContext(), options.MaxBulkElements)
            .RunAsync(ledger);
        var refusal = CommandAnswer.FirstRefusalOf(answers);
        return Reply.Json(
            new Client.DataEnvelope<List<CommandAnswer>>(
                answers, refusal?.Code, refusal?.Message), CommandAnswer.StatusOf(answers));
    }
}
