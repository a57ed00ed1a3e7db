namespace SagaLedger.Hosting.Transfers;

internal static class TransferOperations
{
    public static Task<Answer<Client.Transfer>> SubmitAsync(
        this OpenLedger ledger, Client.TransferRequest transfer, WriteContext context) =>
        ledger.StepAsync(transfer.ToRequest(), Identified(context, transfer.Id).Also(transfer.SchemaVersion));

    public static Task<Answer<Client.Transfer>> CaptureAsync(
        this OpenLedger ledger, string id, Client.CaptureRequest capture, WriteContext context) =>
        ledger.StepAsync(HoldMapping.ToCapture(id, capture), context.Also(reason: capture.Reason));

    public static Task<Answer<Client.Transfer>> AdjustAsync(
        this OpenLedger ledger, string id, Client.AdjustRequest adjustment, WriteContext context) =>
        ledger.StepAsync(
            HoldMapping.ToAdjustment(id, adjustment, context.Key), context.Also(reason: adjustment.Reason));

    public static Task<Answer<Client.Transfer>> VoidAsync(this OpenLedger ledger, string id, WriteContext context) =>
        ledger.StepAsync(new VoidHold(HoldMapping.CheckId(id)), context);

    public static Task<Answer<Client.Transfer>> RefundAsync(
        this OpenLedger ledger, string id, Client.RefundRequest refund, WriteContext context) =>
        ledger.StepAsync(TransferMapping.ToRefund(id, refund), Identified(context, refund.Id));

    public static async Task<Answer<Client.Transfer>> GetTransferAsync(this OpenLedger ledger, string id) =>
        await ledger.Stored.Transfers.FindAsync(HoldMapping.CheckId(id)) is { } transfer
            ? transfer.ToContract()
            : HoldRules.NotHeld(id, state: null);

    public static Task<Page<Transfer>> SearchAsync(
        this OpenLedger ledger, Client.TransferQuery query, PageRequest request)
    {
        var filter = new TransferFilter(
            string.IsNullOrEmpty(query.Account) ? null : Address.Parse(query.Account, "account"),
            (TransferState?)query.State,
            string.IsNullOrEmpty(query.Book) ? null : Ledger.CheckName(query.Book, "book"),
            Periods.Between(query.From, query.To));

        return filter with { State = null } == new TransferFilter()
            ? ledger.Stored.Transfers.ListAsync(filter.State, request)
            : ledger.Stored.InSnapshotAsync(state => state.TransferSearch.ListAsync(filter, request));
    }

    public static async Task<Page<Client.Transfer>> ListTransfersAsync(
        this OpenLedger ledger, Client.TransferQuery query, PageRequest request) =>
        (await ledger.SearchAsync(query, request)).Select(transfer => transfer.ToContract());

    /// <summary>The transfer of each outcome, as it now stands.</summary>
    public static async ValueTask<List<Transfer?>> TransfersOfAsync(
        this OpenLedger ledger, IReadOnlyList<Outcome> outcomes)
    {
        // What was paid just now cannot have been refunded.
        List<Transfer?> transfers = [.. outcomes.Select(outcome => outcome.ToTransfer())];
        return outcomes.Any(
            outcome => outcome.IsReplay || outcome.Hold?.Captures.Any(c => c.LogId != outcome.Log?.Id) is true)
            ? await ledger.Stored.Transfers.WithRefundsAsync(transfers)
            : transfers;
    }

    public static Client.Transfer ToContract(this Transfer transfer, Outcome outcome) =>
        outcome.Balances is not { } balances
        ? transfer.ToContract()
        : transfer.ToContract() with
        {
            Balances = balances.GroupBy(balance => balance.Key.Address.Text)
                .ToDictionary(account => account.Key, ByAsset),
        };

    private static IReadOnlyDictionary<string, Client.Balance> ByAsset(IEnumerable<PositionBalance> balances) =>
        balances.ToDictionary(balance => balance.Key.Asset.Text, ToContract);

    private static Client.Balance ToContract(PositionBalance balance) =>
        new(balance.Ledger.Units, balance.Available.Units) { Incoming = balance.Incoming.Units };

    private static WriteContext Identified(WriteContext context, string? id) =>
        id is null ? context
        : HoldMapping.CheckId(id) == (context.Key ?? id) ? context with { Key = id }
        : throw new InvalidInputException("id", "differs from the Idempotency-Key header; they are the same thing");

    private static async Task<Answer<Client.Transfer>> StepAsync(
        this OpenLedger ledger, WriteRequest request, WriteContext context)
    {
        var outcome = await ledger.WriteAsync(request, context);
        return new(
            (await ledger.TransfersOfAsync([outcome]))[0]?.ToContract(outcome), outcome.Rejection, outcome.IsReplay);
    }
}
