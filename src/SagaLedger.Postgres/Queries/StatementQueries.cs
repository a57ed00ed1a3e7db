using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>What all pages of a statement share: the place in the log that they show, and its balances.</summary>
/// <param name="AtEdge">The balance where the page that is to be read begins.</param>
public sealed record StatementMoment(long LastTransaction, Amount Opening, Amount Closing, Amount AtEdge);

/// <summary>One position's entries with a running balance, by timestamp and then by transaction.</summary>
public sealed class StatementQueries
{
    private readonly LedgerScope scope;
    private readonly RunningVolumes volumes;

    internal StatementQueries(LedgerScope scope) => (this.scope, volumes) = (scope, new(scope));

    /// <summary>The ledger as it stands now. One query reads it all, so its figures held together.</summary>
    /// <returns>Null if the account does not exist.</returns>
    public async Task<StatementMoment?> ReadMomentAsync(
        PositionKey position, Period period, PageRequest request, bool newestFirst)
    {
        var keyset = KeysetOf(request, newestFirst);
        var opening = period.From is { } from ? BalanceUpTo(from.AddMicroseconds(-1)) : $"0";
        var closing = period.To is { } to ? BalanceUpTo(to) : $"p.input - p.output";
        var atEdge = keyset.Edge is [DateTime time, long id]
            ? BalanceUpTo(time, $"{(keyset.ScansDown ? id - 1 : id)}")
            : $"null";
        var moments = await scope.LookUpAsync(
            $"""
            select (select last_transaction_id from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}),
                   coalesce({opening}, 0::numeric), coalesce({closing}, 0::numeric), {atEdge}
            from {scope.Schema}.accounts a left join lateral ({Position(position)} offset 0) p on true
            where a.ledger_id = {scope.Id} and a.address = {position.Address.Text}
            """,
            row =>
            {
                var (last, first, final) = (row.Int64(), row.Amount(), row.Amount());
                var start = newestFirst ? final : first;
                return new StatementMoment(last, first, final, AtEdge: row.IsNull ? start : row.Amount());
            });
        return moments.SingleOrDefault();

        Sql BalanceUpTo(DateTime at, Sql? transaction = null) =>
            $"(select input - output from {volumes.UpTo($"p.id", $"{at}", transaction, dated: $"p.dated")} v)";
    }

    /// <summary>
    /// A page as it was at that moment. Stored balances count what has been backdated since, so each line's balance is
    /// carried on from the page's edge.
    /// </summary>
    public async Task<Page<StatementLine>> ListAsync(
        PositionKey position, Period period, PageRequest request, bool newestFirst, StatementMoment moment)
    {
        var keyset = KeysetOf(request, newestFirst);
        var entries = new EntriesByTime(scope)
            .Of($"p.id", period, keyset, condition: $"e.transaction_id <= {moment.LastTransaction}");
        var lines = await scope.LookUpAsync(
            $"""
            select {RowReader.TransactionColumnsButMetadata}, coalesce(h.transfer_id, t.key),
                   coalesce(t.reference, h.reference), e.input, e.output
            from (select e.* from ({Position(position)}) p cross join lateral ({entries}) e {keyset.OrderAndLimit}) e
            cross join lateral (
                select * from {scope.Schema}.log
                where ledger_id = {scope.Id} and transaction_id = e.transaction_id offset 0) t
            left join lateral (
                select transfer_id, reference from {scope.Schema}.holds
                where ledger_id = {scope.Id} and transfer_id = {LogSql.HoldOf("t")} offset 0) h on true
            {keyset.OrderAndLimit}
            """,
            row => new StatementLine(
                RowReader.ReadTransaction(row), row.OrNull<string>(), row.OrNull<string>(), row.Volumes(), Balance: 0));

        var balance = moment.AtEdge;
        for (var i = 0; i < lines.Count; i++)
        {
            var beyond = keyset.ScansDown ? balance - lines[i].Moved.Balance : balance + lines[i].Moved.Balance;
            (lines[i], balance) = (lines[i] with { Balance = keyset.ScansDown ? balance : beyond }, beyond);
        }

        return keyset.ToPage(lines);
    }

    /// <summary>The balance after each of the latest entries of a period, newest first.</summary>
    /// <param name="closing">The balance at the period's end.</param>
    public async Task<List<(DateTime At, Amount Balance)>> ListBalancesAsync(
        PositionKey position, Period period, Amount closing, int most)
    {
        var keyset = KeysetOf(new(most), newestFirst: true);
        var entries = new EntriesByTime(scope).Of($"p.id", period, keyset, condition: Sql.True);
        var changes = await scope.ListAsync(
            $"""
            select e.timestamp, e.input - e.output
            from ({Position(position)}) p cross join lateral ({entries}) e {keyset.OrderAndLimit}
            """,
            row => (At: row.Date(), Change: row.Amount()));

        List<(DateTime, Amount)> balances = [];
        foreach (var (at, change) in changes.Take(most))
        {
            balances.Add((at, closing));
            closing -= change;
        }

        return balances;
    }

    /// <summary>An account's balance in each asset that had moved by a time.</summary>
    public Task<List<Balance>> ListBalancesAsync(Address address, DateTime at) => scope.ListAsync(
        $"""
        select p.asset, v.input - v.output from {scope.Schema}.account_positions p
        cross join lateral {volumes.UpTo($"p.id", $"{at}", dated: $"p.dated")} v
        where p.ledger_id = {scope.Id} and p.address = {address.Text} and v.input + v.output > 0 order by 1
        """,
        row => new Balance(row.Asset(), row.Amount(), Available: 0, Incoming: 0));

    private static Keyset<StatementLine> KeysetOf(PageRequest request, bool newestFirst) => new(
        request,
        newestFirst,
        SortColumn<StatementLine>.Date("e.timestamp", line => line.Transaction.Timestamp),
        SortColumn<StatementLine>.Number("e.transaction_id", line => line.Transaction.Id));

    private Sql Position(PositionKey position) => $"""
        select id, dated, input, output from {scope.Schema}.account_positions
        where ledger_id = {scope.Id} and address = {position.Address.Text} and asset = {position.Asset.Text}
        """;
}
