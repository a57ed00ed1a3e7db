namespace SagaLedger.Hosting.Transfers;

internal static class TransferOperations
{
    public static Task<Answer<Client.Transfer>> SubmitAsync(
        this OpenLedger ledger, Client.TransferRequest transfer, WriteContext context) =>
        ledger.StepAsync(transfer.ToRequest(), context with { Key = IdOf(transfer.Id, context.Key) });

    public static Task<Answer<Client.Transfer>> CaptureAsync(
        this OpenLedger ledger, string id, Client.CaptureRequest capture, WriteContext context) =>
        ledger.StepAsync(
            new CaptureHold(CheckId(id), TransferMapping.ParseCapture(capture.Amounts)), context with { Key = null });

    public static Task<Answer<Client.Transfer>> VoidAsync(this OpenLedger ledger, string id, WriteContext context) =>
        ledger.StepAsync(new VoidHold(CheckId(id)), context with { Key = null });

    public static async Task<Answer<Client.Transfer>> GetTransferAsync(this OpenLedger ledger, string id) =>
        await ledger.Stored.Transfers.FindAsync(CheckId(id)) is { } transfer
            ? transfer.ToContract()
            : HoldRules.NotHeld(id, state: null);

    public static async Task<Page<Client.Transfer>> ListTransfersAsync(
        this OpenLedger ledger, Client.TransferState? state, PageRequest request) =>
        (await ledger.Stored.Transfers.ListAsync((TransferState?)state, request)).Select(found => found.ToContract());

    public static string CheckId(string id) => UserText.CheckId(id, "id");

    private static string? IdOf(string? id, string? key) => id is null || key is null || id == key
        ? id is null ? key : CheckId(id)
        : throw new InvalidInputException("id", "differs from the Idempotency-Key header; they are the same thing");

    private static async Task<Answer<Client.Transfer>> StepAsync(
        this OpenLedger ledger, WriteRequest request, WriteContext context)
    {
        var outcome = await ledger.WriteAsync(request, context);
        return new(outcome.ToTransfer()?.ToContract(), outcome.Rejection, outcome.IsReplay);
    }
}
