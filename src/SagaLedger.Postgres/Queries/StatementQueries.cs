using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <param name="TransferId">The id or idempotency key of the transaction, if it had one.</param>
/// <param name="Balance">The position's balance after it.</param>
public sealed record StatementLine(Transaction Transaction, string? TransferId, Volumes Moved, Amount Balance);

/// <summary>
/// One position's entries with a running balance. They go by timestamp where the ledger keeps effective volumes, and
/// otherwise by when they were written.
/// </summary>
public sealed class StatementQueries
{
    private const int ChartPoints = 90;

    private readonly LedgerScope scope;

    internal StatementQueries(LedgerScope scope) => this.scope = scope;

    public bool IsByTimestamp => scope.Features.EffectiveVolumes;

    public async Task<Page<StatementLine>> ListAsync(
        PositionKey position, DateTime? asOf, PageRequest request, bool newestFirst)
    {
        var id = SortColumn<StatementLine>.Number("e.transaction_id", line => line.Transaction.Id);
        var keyset = new Keyset<StatementLine>(
            request,
            newestFirst,
            IsByTimestamp ? [SortColumn<StatementLine>.Date("e.timestamp", l => l.Transaction.Timestamp), id] : [id]);

        var running = Sql.Raw(
            IsByTimestamp ? "e.effective_input - e.effective_output" : "coalesce(e.total_input - e.total_output, 0)");
        var page = keyset.ToPage(await scope.Server.ListAsync(
            $"""
            select {RowReader.TransactionColumns}, coalesce(l.key,
                l.data -> 'sagaledger' ->> 'hold'), e.input, e.output, {running}
            from (select * from {EntriesOf(position)} and {UpTo(asOf)} and {keyset.Beyond} {keyset.OrderAndLimit}) e
            cross join lateral (select * from {scope.Schema}.transactions
                where ledger_id = e.ledger_id and id = e.transaction_id offset 0) t
            cross join lateral (select * from {scope.Schema}.logs
                where ledger_id = t.ledger_id and id = t.log_id offset 0) l
            {keyset.OrderAndLimit}
            """,
            row =>
                new StatementLine(RowReader.ReadTransaction(row), row.OrNull<string>(), row.Volumes(), row.Amount())));

        return scope.Features.MovesHistory || page.Items is [] ? page : await WithSummedBalancesAsync(position, page);
    }

    /// <summary>
    /// The balance at evenly spaced times over the position's whole life, or after its latest entries.
    /// </summary>
    public async Task<List<(DateTime At, Amount Balance)>> SampleAsync(PositionKey position, DateTime? asOf)
    {
        var latest = await ListAsync(position, asOf, new(ChartPoints), newestFirst: true);
        if (!IsByTimestamp || latest.Next is null)
            return [.. latest.Items.Reverse().Select(line => (DateOf(line), line.Balance))];

        var first = (await ListAsync(position, asOf, new(1), newestFirst: false)).Items[0].Transaction.Timestamp;
        var span = latest.Items[0].Transaction.Timestamp - first;
        DateTime[] times =
            [.. Enumerable.Range(0, ChartPoints).Select(i => first + (span / ChartPoints * i)), first + span];
        return await scope.Server.ListAsync(
            $"""
            select at, (select effective_input - effective_output from {EntriesOf(position)} and total_input is not null
                        and timestamp <= at order by timestamp desc, transaction_id desc limit 1)
            from unnest({times}) at order by at
            """,
            row => (row.Date(), row.Amount()));
    }

    public DateTime DateOf(StatementLine line) =>
        IsByTimestamp ? line.Transaction.Timestamp : line.Transaction.InsertedAt;

    private Sql EntriesOf(PositionKey position) => $"""
        {scope.Schema}.entries e where ledger_id = {scope.Id} and position_id = (
            select id from {scope.Schema}.positions
            where ledger_id = {scope.Id} and address = {position.Address.Text} and asset = {position.Asset.Text})
        """;

    private Sql UpTo(DateTime? asOf) => (IsByTimestamp, asOf) switch
    {
        (true, null) => $"total_input is not null",
        (true, _) => $"total_input is not null and timestamp <= {asOf}",
        (false, null) => Sql.True,
        _ => $"""
            transaction_id <= (select id from {scope.Schema}.transactions
                where ledger_id = {scope.Id} and inserted_at <= {asOf}
                               order by inserted_at desc, id desc limit 1)
            """,
    };

    private async Task<Page<StatementLine>> WithSummedBalancesAsync(PositionKey position, Page<StatementLine> page)
    {
        var oldestFirst = page.Items.OrderBy(line => line.Transaction.Id).ToList();
        var balance = (await scope.Server.ListAsync(
            $"select coalesce(sum(input - output), 0) from {EntriesOf(position)} and transaction_id < "
            + $"{oldestFirst[0].Transaction.Id}",
            row => row.Amount()))[0];

        var balances = oldestFirst.ToDictionary(line => line.Transaction.Id, line => balance += line.Moved.Balance);
        return page.Select(line => line with { Balance = balances[line.Transaction.Id] });
    }
}
