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

    public Task<Transfer?> FindAsync(string id) => AtOneMomentAsync(async state =>
        await state.FindLoggedAsync(id) ?? (await state.ListReservedAsync()).Find(transfer => transfer.Id == id));

    public async Task<List<Transfer>> ListReservedAsync() =>
        [.. (await ReadHeadAsync()).InFlight?.Sagas().Select(saga => saga.Transfer) ?? []];

    /// <param name="state">Null for every transfer in the log.</param>
    public Task<Page<Transfer>> ListAsync(TransferState? state, PageRequest request, bool oldestFirst = false) =>
        AtOneMomentAsync(async moment => state switch
        {
            TransferState.Reserving or TransferState.Finalizing => Page.Empty<Transfer>(),
            TransferState.Reserved => PageOf(await moment.ListReservedAsync(), request),
            TransferState.Held or TransferState.Voided or TransferState.Expired =>
                await moment.ListHoldsAsync(state.Value, request, oldestFirst),
            _ => await moment.ListLoggedAsync(state, request, oldestFirst),
        });

    public async Task<Dictionary<string, Hold>> FindHoldsAsync(IEnumerable<string> ids)
    {
        var wanted = ids.Distinct().ToArray();
        return wanted.Length == 0
            ? []
            : (await ListHoldsAsync($"h.transfer_id = any({wanted})")).ToDictionary(hold => hold.Id);
    }

    /// <summary>Those of the ids that name an open hold. Run it on a snapshot.</summary>
    public async Task<List<Transfer>> FindHeldAsync(IEnumerable<string> ids)
    {
        var open = (await FindHoldsAsync(ids)).Values.Where(hold => hold.State == TransferState.Held);
        return [.. (await new AftermathQueries(scope).AddAsync([.. open.Select(Transfer.Of)])).OfType<Transfer>()];
    }

    public Task<List<string>> ListOverdueHoldsAsync(DateTime now, int count) => scope.ListAsync(
        $"""
        select transfer_id from {scope.Schema}.holds
        where ledger_id = {scope.Id} and state = 'Held' and expires_at <= {now} order by expires_at limit {count}
        """,
        row => row.Text());

    /// <summary>The transfer behind each log entry, as it now stands.</summary>
    public Task<List<Transfer?>> TransfersOfAsync(IReadOnlyList<LogEntry> entries) => AtOneMomentAsync(async state =>
    {
        var holds = await state.FindHoldsAsync(entries.Select(entry => entry.HoldId).OfType<string>());
        return await new AftermathQueries(state.scope).AddAsync(
            [.. entries.Select(entry => entry.HoldId is { } id ? Transfer.Of(holds[id]) : Transfer.Of(entry))]);
    });

    /// <summary>The transfer behind each log entry, as that entry left it.</summary>
    public async Task<List<Transfer?>> TransfersAsOfAsync(IReadOnlyList<LogEntry> entries)
    {
        var holds = await FindHoldsAsync(entries.Select(entry => entry.HoldId).OfType<string>());
        return await new AftermathQueries(scope).AddAsOfAsync(
            entries,
            [.. entries.Select(
                entry => entry.HoldId is { } id ? Transfer.Of(holds[id].AsOf(entry.Id)) : Transfer.Of(entry))]);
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

    private Task<T> AtOneMomentAsync<T>(Func<TransferQueries, Task<T>> read) =>
        scope.InSnapshotAsync(snapshot => read(new(snapshot)));

    private async Task<Transfer?> FindLoggedAsync(string id) =>
        (await TransfersOfAsync(await scope.ListAsync(
            $"select {RowReader.LogColumns} from {scope.Schema}.log l where {RowReader.HasKey(scope, $"{id}")}",
            RowReader.ReadLog))).SingleOrDefault();

    private async Task<Page<Transfer>> ListHoldsAsync(TransferState state, PageRequest request, bool oldestFirst)
    {
        var keyset = new Keyset<Hold>(request, !oldestFirst, SortColumn<Hold>.Number("h.log_id", hold => hold.LogId));
        var holds = await ListHoldsAsync($"h.state = {state.ToString()} and {keyset.Beyond} {keyset.OrderAndLimit}");
        var page = keyset.ToPage(holds);
        var transfers = await new AftermathQueries(scope).AddAsync([.. page.Items.Select(Transfer.Of)]);
        return page.With<Transfer>([.. transfers.OfType<Transfer>()]);
    }

    private async Task<Page<Transfer>> ListLoggedAsync(TransferState? state, PageRequest request, bool oldestFirst)
    {
        var keyset = new Keyset<LogEntry>(
            request, !oldestFirst, SortColumn<LogEntry>.Number("l.id", entry => entry.Id));

        // A hold has several entries: the committed list takes its last, and the whole list its first.
        var kinds = state switch
        {
            TransferState.Committed => LogSql.CommitsTransfer("l"),
            TransferState.Rejected => LogSql.RejectsTransfer("l"),
            _ => LogSql.BeginsTransfer("l"),
        };

        var page = keyset.ToPage(
            await LogQueries.ListAsync(scope, $"{kinds} and {keyset.Beyond} {keyset.OrderAndLimit}"));
        return page.With<Transfer>([.. (await TransfersOfAsync(page.Items)).OfType<Transfer>()]);
    }

    private Task<List<Hold>> ListHoldsAsync(Sql condition) => scope.ListAsync(
        $"select {RowReader.HoldColumns} from {scope.Schema}.holds h where h.ledger_id = {scope.Id} and {condition}",
        RowReader.ReadHold);
}
