using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>One position's entries with a running balance, by timestamp and then by transaction.</summary>
public sealed class StatementQueries
{
    private const int ChartPoints = 90;

    private readonly LedgerScope scope;
    private readonly RunningVolumes volumes;

    internal StatementQueries(LedgerScope scope) => (this.scope, volumes) = (scope, new(scope));

    public async Task<Page<StatementLine>> ListAsync(
        PositionKey position, Period period, PageRequest request, bool newestFirst,
        long lastTransaction = long.MaxValue)
    {
        var keyset = new Keyset<StatementLine>(
            request,
            newestFirst,
            SortColumn<StatementLine>.Date("e.timestamp", line => line.Transaction.Timestamp),
            SortColumn<StatementLine>.Number("e.transaction_id", line => line.Transaction.Id));
        var entries = new EntriesByTime(scope)
            .Of($"p.id", period, keyset, condition: $"e.transaction_id <= {lastTransaction}");

        // One statement, so that the lines and the balance that they start from are of one moment.
        var rows = await scope.ListAsync(
            $"""
            with p as ({Position(position)}),
            page as (select e.* from p cross join lateral ({entries}) e {keyset.OrderAndLimit}),
            earliest as (select * from page order by timestamp, transaction_id limit 1),
            before as materialized (
                select v.input - v.output - (earliest.input - earliest.output) as balance
                from p, earliest cross join lateral
                    {volumes.UpTo($"p.id", $"earliest.timestamp", $"earliest.transaction_id", dated: $"p.dated")} v)
            select {RowReader.TransactionColumnsButMetadata}, coalesce(h.transfer_id, t.key),
                coalesce(t.reference, h.reference),
                   e.input, e.output,
                   before.balance + sum(e.input - e.output) over (order by e.timestamp, e.transaction_id)
            from before, page e cross join lateral (
                select * from {scope.Schema}.log
                where ledger_id = {scope.Id} and transaction_id = e.transaction_id offset 0) t
            left join lateral (
                select transfer_id, reference from {scope.Schema}.holds
                where ledger_id = {scope.Id} and transfer_id = t.data -> 'sagaledger' ->> 'hold' offset 0) h on true
            {keyset.OrderAndLimit}
            """,
            row =>
                new StatementLine(
                    RowReader.ReadTransaction(row),
                    row.OrNull<string>(),
                    row.OrNull<string>(),
                    row.Volumes(),
                    row.Amount()));
        return keyset.ToPage(rows);
    }

    /// <summary>The balance at each of some times, which must be in order.</summary>
    public Task<List<Amount>> BalancesAtAsync(PositionKey position, params DateTime[] times) => scope.ListAsync(
        $"""
        select coalesce((
            select v.input - v.output from ({Position(position)}) p
            cross join lateral {volumes.UpTo($"p.id", $"at", dated: $"p.dated")} v), 0)
        from unnest({times}) at order by at
        """,
        row => row.Amount());

    /// <summary>
    /// The balance at evenly spaced times over the position's whole life, or after its latest entries.
    /// </summary>
    public async Task<List<(DateTime At, Amount Balance)>> SampleAsync(PositionKey position, DateTime? asOf)
    {
        var latest = await ListAsync(position, new(To: asOf), new(ChartPoints), newestFirst: true);
        if (latest.Next is null)
            return [.. latest.Items.Reverse().Select(line => (line.Transaction.Timestamp, line.Balance))];

        var first = (
            await ListAsync(position, new(To: asOf), new(1), newestFirst: false)).Items[0].Transaction.Timestamp;
        var span = latest.Items[0].Transaction.Timestamp - first;
        DateTime[] times =
            [.. Enumerable.Range(0, ChartPoints).Select(i => first + (span / ChartPoints * i)), first + span];
        return [.. times.Zip(await BalancesAtAsync(position, times))];
    }

    private Sql Position(PositionKey position) => $"""
        select id, dated from {scope.Schema}.account_positions
        where ledger_id = {scope.Id} and address = {position.Address.Text} and asset = {position.Asset.Text}
        """;
}
