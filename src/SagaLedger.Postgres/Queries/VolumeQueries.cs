using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Reads gross totals in and out.</summary>
public sealed class VolumeQueries
{
    private const int MostLaterEntries = 100;

    private readonly LedgerScope scope;
    private readonly HistorySql history;

    internal VolumeQueries(LedgerScope scope) => (this.scope, history) = (scope, new(scope));

    /// <param name="groupBy">Cuts addresses to this many segments, and sums; 0 leaves them whole.</param>
    public async Task<Page<VolumesRow>> ListAsync(
        Filter filter, Period period, int groupBy, bool descending, PageRequest request)
    {
        var keyset = new Keyset<VolumesRow>(
            request,
            descending,
            SortColumn<VolumesRow>.Text("account", row => row.Account),
            SortColumn<VolumesRow>.Text("asset", row => row.Asset.Text));

        var rows = groupBy == 0
            ? Sql.Of($"select p.address as account, p.asset, volumes.input, volumes.output {Matching(filter, period)}")
            : $"""
            select array_to_string((string_to_array(p.address, ':'))[1:{groupBy}], ':') collate "C" as account, p.asset,
                   sum(volumes.input), sum(volumes.output)
            {Matching(filter, period)} group by 1, 2
            """;

        return keyset.ToPage(
            await scope.ListAsync(
                $"select * from ({rows}) listed where {keyset.Beyond} {keyset.OrderAndLimit}", Read));
    }

    public Task<List<(Asset Asset, Amount Balance)>> AggregateAsync(Filter filter, Period period)
    {
        if (period is { To: not null, ByInsertion: false })
            history.RequireEffectiveVolumes();

        return scope.ListAsync(
            $"select p.asset, sum(volumes.input - volumes.output) {Matching(filter, period)} group by 1 order by 1",
            row => (row.Asset(), row.Amount()));
    }

    /// <summary>Each account's volumes by asset: in insertion order, or else effective ones.</summary>
    public async Task<ILookup<string, VolumesRow>> OfAccountsAsync(IEnumerable<Address> accounts, Period period)
    {
        if (!period.ByInsertion)
            history.RequireEffectiveVolumes();

        var named = new Comparison("address", Operator.In, accounts.Select(address => address.Text).ToArray());
        var rows = await scope.LookUpAsync(
            $"select p.address, p.asset, volumes.input, volumes.output {Matching(named, period)} order by 1, 2", Read);

        return rows.ToLookup(row => row.Account);
    }

    /// <param name="asWhenMade">Whether effective volumes leave out what was backdated afterwards.</param>
    public async Task<ILookup<long, VolumesAfter>> OfTransactionsAsync(
        IEnumerable<Transaction> transactions, bool withEffective, bool asWhenMade = false)
    {
        var touched = (
            from transaction in transactions
            from movement in transaction.Movements
            from address in new[] { movement.Source, movement.Destination }
            select (transaction.Id, transaction.Timestamp, Address: address.Text, Asset: movement.Asset.Text))
            .Distinct()
            .ToList();
        if (touched is [])
            return Array.Empty<VolumesAfter>().ToLookup(_ => 0L);

        // Without dated entries, the order of time is that of the log.
        var inTimeOrder = new RunningVolumes(scope).UpTo($"p.id", $"u.timestamp", $"u.id", dated: $"p.dated");
        if (asWhenMade)
            inTimeOrder = WithoutLaterEntries(inTimeOrder);

        Sql effective = withEffective
            ? $"""
              select e.total_input, e.total_output where p.dated is null
              union all (select input, output from {inTimeOrder} volumes where p.dated is not null offset 0)
              """
            : Sql.Raw("select null::numeric, null::numeric");
        var rows = await scope.ListAsync(
            $"""
            select u.id, u.address, u.asset, e.input, e.output, e.total_input, e.total_output, effective.*
            from unnest({touched.ConvertAll(t => t.Id)}, {touched.ConvertAll(t => t.Timestamp)},
                        {touched.ConvertAll(t => t.Address)}, {touched.ConvertAll(t => t.Asset)})
                with ordinality u (id, timestamp, address, asset, n)
            cross join lateral (
                select id, dated from {scope.Schema}.account_positions
                where ledger_id = {scope.Id} and address = u.address and asset = u.asset offset 0) p
            cross join lateral (
                select * from {scope.Schema}.account_entries
                where ledger_id = {scope.Id} and position_id = p.id and transaction_id = u.id limit 1) e
            cross join lateral ({effective}) effective (input, output)
            order by u.n
            """,
            row => (Id: row.Int64(), After: new VolumesAfter(
                new(row.Address(), row.Asset()), row.Volumes(), row.Volumes(), row.IsNull ? null : row.Volumes())));
        return rows.ToLookup(row => row.Id, row => row.After);
    }

    // No sum is kept by both clocks at once, so the later entries are read one by one. Past a bound, it gives null.
    private Sql WithoutLaterEntries(Sql volumes) => $"""
        (select case when later.entries <= {MostLaterEntries} then today.input - later.input end as input,
                today.output - later.output as output
         from {volumes} today, (
            select count(*) as entries, coalesce(sum(input) filter (where is_earlier), 0) as input,
                   coalesce(sum(output) filter (where is_earlier), 0) as output
            from ((select input, output, timestamp < u.timestamp as is_earlier from {scope.Schema}.dated_entries
                   where ledger_id = {scope.Id} and position_id = p.id and transaction_id > u.id
                   limit {MostLaterEntries + 1})
                  union all
                  (select input, output, true from {scope.Schema}.plain_entries
                   where ledger_id = {scope.Id} and position_id = p.id and transaction_id > u.id
                     and transaction_id <= {new RunningVolumes(scope).LastPlainTransaction($"u.timestamp", $"u.id")}
                   limit {MostLaterEntries + 1})) written) later)
        """;

    private static VolumesRow Read(Row row) => new(row.Text(), row.Asset(), row.Volumes());

    // PostgreSQL drops the left join when the filter reads nothing from it.
    private Sql Matching(Filter filter, Period period) => $"""
        from {scope.Schema}.account_positions p
        left join {scope.Schema}.accounts a on a.ledger_id = p.ledger_id and a.address = p.address
        cross join lateral {history.VolumesIn(period)} volumes
        where p.ledger_id = {scope.Id} and {filter.ToSql(comparison => comparison.Field == "balance"
            ? HistorySql.CompareBalance(comparison)
            : history.CompareAccount(comparison, $"p.address", period.To))}
        """;
}
