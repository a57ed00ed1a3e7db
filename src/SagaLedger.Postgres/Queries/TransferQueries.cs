using System.Text.Json;
using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Reads transfers as they now stand: in flight, held or ended.</summary>
public sealed class TransferQueries
{
    private readonly LedgerScope scope;

    internal TransferQueries(LedgerScope scope) => this.scope = scope;

    public async Task<StoredHead> ReadHeadAsync() => (await scope.ListAsync(
        $"select {RowReader.HeadColumns} from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}",
        RowReader.ReadHead)).SingleOrDefault() ?? throw new LedgerGoneException(scope.Ledger.Name);

    public async Task<Transfer?> FindAsync(string id)
    {
        // A saga leaves the write-ahead record as it enters the log, so the log is read before and after the record.
        return await FindLoggedAsync(id)
            ?? (await ListReservedAsync()).Find(transfer => transfer.Id == id)
            ?? await FindLoggedAsync(id);
    }

    public async Task<List<Transfer>> ListReservedAsync() =>
        [.. (await ReadHeadAsync()).InFlight?.Sagas().Select(saga => saga.Transfer) ?? []];

    /// <param name="state">Null for every transfer in the log.</param>
    public async Task<Page<Transfer>> ListAsync(TransferState? state, PageRequest request, bool oldestFirst = false) =>
        state switch
        {
            TransferState.Reserving or TransferState.Finalizing => Page.Empty<Transfer>(),
            TransferState.Reserved => PageOf(await ListReservedAsync(), request),
            TransferState.Held or TransferState.Voided or TransferState.Expired =>
                await ListHoldsAsync(state.Value, request, oldestFirst),
            _ => await ListLoggedAsync(state, request, oldestFirst),
        };

    public async Task<Dictionary<string, Hold>> FindHoldsAsync(IEnumerable<string> ids)
    {
        var wanted = ids.Distinct().ToArray();
        return wanted.Length == 0
            ? []
            : (await ListHoldsAsync($"h.transfer_id = any({wanted})")).ToDictionary(hold => hold.Id);
    }

    public Task<List<string>> ListOverdueHoldsAsync(DateTime now, int count) => scope.ListAsync(
        $"""
        select transfer_id from {scope.Schema}.holds
        where ledger_id = {scope.Id} and state = 'Held' and expires_at <= {now} order by expires_at limit {count}
        """,
        row => row.Text());

    /// <summary>The transfer behind each log entry, as it now stands.</summary>
    public async Task<List<Transfer?>> TransfersOfAsync(IReadOnlyList<LogEntry> entries)
    {
        var holds = await FindHoldsAsync(entries.Select(entry => entry.HoldId).OfType<string>());
        return await WithRefundsAsync(
            [.. entries.Select(entry => entry.HoldId is { } id ? Transfer.Of(holds[id]) : Transfer.Of(entry))]);
    }

    /// <summary>The transfer behind each log entry, as that entry left it.</summary>
    public async Task<List<Transfer?>> TransfersAsOfAsync(IReadOnlyList<LogEntry> entries)
    {
        var holds = await FindHoldsAsync(entries.Select(entry => entry.HoldId).OfType<string>());
        return
        [
            .. entries.Select(
                entry => entry.HoldId is { } id ? Transfer.Of(holds[id].AsOf(entry.Id)) : Transfer.Of(entry)),
        ];
    }

    /// <summary>Adds to each transfer what refunds and reverts have moved back.</summary>
    public async Task<List<Transfer?>> WithRefundsAsync(List<Transfer?> transfers)
    {
        var payments = transfers.SelectMany(transfer => transfer?.Payments() ?? []).Select(paid => paid.TransactionId)
            .ToArray();
        if (payments is [])
            return transfers;

        var ids = transfers.Select(transfer => transfer?.Id).OfType<string>().ToArray();
        var rows = await scope.ListAsync(
            $"""
            select transfer_id, amounts, null from {scope.Schema}.refunds
            where ledger_id = {scope.Id} and transfer_id = any({ids})
            union all
            select null, null, transaction_id from {scope.Schema}.log
            where ledger_id = {scope.Id} and transaction_id = any({payments}) and reverted_at + interval '0' is not null
            """,
            row => (Id: row.OrNull<string>(), Amounts: row.OrNull<byte[]>(), Reverted: row.Get<long?>()));

        var reverted = rows.Select(row => row.Reverted).OfType<long>().ToHashSet();
        var refunds = rows.Where(row => row.Id is not null)
            .ToDictionary(
                row => row.Id!, row => JsonSerializer.Deserialize(row.Amounts, StoredJson.Default.AmountArray));

        return rows is [] ? transfers : transfers.ConvertAll(transfer =>
            transfer is not null
            && RefundRules.ReturnedOf(
                transfer, refunds.GetValueOrDefault(transfer.Id ?? ""), reverted.Contains) is var returned
            && !returned.AreZero()
                ? transfer with { RefundedAmounts = returned }
                : transfer);
    }

    internal static Page<Transfer> PageOf(List<Transfer> reserved, PageRequest request)
    {
        var keyset = new Keyset<Transfer>(request, descending: false, SortColumn<Transfer>.Text("id", t => t.Id!));
        var direction = request.From is { IsBackward: true } ? -1 : 1;
        var edge = request.From?.Key?.FirstOrDefault();
        reserved.RemoveAll(transfer => edge is not null && direction * string.CompareOrdinal(transfer.Id, edge) <= 0);
        reserved.Sort((left, right) => direction * string.CompareOrdinal(left.Id, right.Id));
        return keyset.ToPage(reserved);
    }

    private async Task<Transfer?> FindLoggedAsync(string id) =>
        (await TransfersOfAsync(await scope.ListAsync(
            $"select {RowReader.LogColumns} from {scope.Schema}.log l where {RowReader.HasKey(scope, $"{id}")}",
            RowReader.ReadLog))).SingleOrDefault();

    private async Task<Page<Transfer>> ListHoldsAsync(TransferState state, PageRequest request, bool oldestFirst)
    {
        var keyset = new Keyset<Hold>(request, !oldestFirst, SortColumn<Hold>.Number("h.log_id", hold => hold.LogId));
        var holds = await ListHoldsAsync($"h.state = {state.ToString()} and {keyset.Beyond} {keyset.OrderAndLimit}");
        var page = keyset.ToPage(holds);
        return page.With<Transfer>(
            [.. (await WithRefundsAsync([.. page.Items.Select(Transfer.Of)])).OfType<Transfer>()]);
    }

    private async Task<Page<Transfer>> ListLoggedAsync(TransferState? state, PageRequest request, bool oldestFirst)
    {
        var keyset = new Keyset<LogEntry>(
            request, !oldestFirst, SortColumn<LogEntry>.Number("l.id", entry => entry.Id));

        // A hold has several entries: the committed list takes its last, and the whole list its first.
        var kinds = Sql.Raw(state switch
        {
            TransferState.Committed => "l.type in (0, 1, 11) and l.data -> 'sagaledger' -> 'keepsRest' is null "
                + "and (l.type <> 11 or l.data -> 'isLast' is not null)",
            TransferState.Rejected => "l.type = 9",
            _ => "l.type in (0, 1, 7, 9) and l.data -> 'sagaledger' -> 'hold' is null",
        });

        var page = keyset.ToPage(
            await LogQueries.ListAsync(scope, $"{kinds} and {keyset.Beyond} {keyset.OrderAndLimit}"));
        return page.With<Transfer>([.. (await TransfersOfAsync(page.Items)).OfType<Transfer>()]);
    }

    private Task<List<Hold>> ListHoldsAsync(Sql condition) => scope.ListAsync(
        $"select {RowReader.HoldColumns} from {scope.Schema}.holds h where h.ledger_id = {scope.Id} and {condition}",
        RowReader.ReadHold);
}
