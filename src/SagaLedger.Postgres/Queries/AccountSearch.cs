using System.Numerics;
using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;
using Column = SagaLedger.Postgres.Queries.SortColumn<SagaLedger.Core.Reads.FoundAccount>;

namespace SagaLedger.Postgres.Queries;

/// <summary>Filters and lists accounts, now or at a point in time.</summary>
public sealed class AccountSearch
{
    // An account within both of these is quick to read, and so may share a query with others.
    internal const int FewAssets = 32;
    private const int SmallVersionBytes = 2_000;

    private readonly LedgerScope scope;
    private readonly HistorySql history;

    internal AccountSearch(LedgerScope scope) => (this.scope, history) = (scope, new(scope));

    public async Task<FoundAccount?> FindAsync(Address address, DateTime? pit) =>
        (await ListAsync($"{Matching(Filter.None, pit)} and a.address = {address.Text}", Sql.Raw(""), pit))
            .SingleOrDefault();

    /// <summary>Accounts as they now stand, without those that have many assets or much metadata.</summary>
    public async Task<Dictionary<Address, AccountWithVolumes>> FindSmallAsync(Address[] addresses)
    {
        var found = await scope.LookUpAsync(
            $"""
            select {RowReader.AccountColumns}, a.metadata, signed.*, p.assets, p.inputs, p.outputs
            from unnest({Array.ConvertAll(addresses, address => address.Text)}) wanted
            cross join lateral (
                select * from {scope.Schema}.accounts where ledger_id = {scope.Id} and address = wanted offset 0) a
            {RowReader.JoinLatestVersion(scope)}
            {RowReader.JoinSignature(scope)}
            cross join lateral (
                select count(*) as positions, array_agg(asset) filter (where is_used) as assets,
                       array_agg(input) filter (where is_used) as inputs,
                       array_agg(output) filter (where is_used) as outputs
                from (select asset, input, output, last_timestamp is not null as is_used
                      from {scope.Schema}.account_positions
                      where ledger_id = {scope.Id} and address = wanted order by asset limit {FewAssets + 1}) few) p
            where p.positions <= {FewAssets}
              and pg_column_size(v.metadata) + pg_column_size(v.binary_metadata)
                  + coalesce(pg_column_size(v.floors), 0) + coalesce(pg_column_size(v.assets), 0) <= {SmallVersionBytes}
            """,
            row =>
            {
                var account = ReadFound(row);
                var (assets, inputs, outputs) =
                    (row.OrNull<string[]>() ?? [], row.OrNull<BigInteger[]>() ?? [], row.OrNull<BigInteger[]>() ?? []);
                var volumes = assets.Select((asset, i) => new VolumesRow(
                    account.State.Account.Address.Text, new(asset), new(new(inputs[i]), new(outputs[i]))));
                return new AccountWithVolumes(account, [.. volumes]);
            });
        return found.ToDictionary(each => each.Account.State.Account.Address);
    }

    /// <param name="after">Leaves out the addresses up to this one.</param>
    public async Task<Page<FoundAccount>> ListAsync(
        Filter filter, DateTime? pit, Sort sort, PageRequest request, string? after = null)
    {
        var address = Column.Text("a.address", found => found.State.Account.Address.Text);
        var keyset = new Keyset<FoundAccount>(request, sort.Descending, sort.Field switch
        {
            "first_usage" => [Column.Date("a.first_usage", found => found.State.FirstUsage), address],
            "insertion_date" => [Column.Date("a.inserted_at", found => found.State.InsertedAt), address],
            "updated_at" => [Column.Date("a.updated_at", found => found.State.UpdatedAt), address],
            _ => [address],
        });

        var start = after is null ? Sql.True : $"a.address > {after}";
        return keyset.ToPage(
            await ListAsync($"{Matching(filter, pit)} and {start} and {keyset.Beyond}", keyset.OrderAndLimit, pit));
    }

    public async Task<long> CountAsync(Filter filter, DateTime? pit) => (await scope.ListAsync(
        filter.IsNone && pit is null
            ? Sql.Of($"select last_account_id from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}")
            : $"select count(*) from {scope.Schema}.accounts a where {Matching(filter, pit)}",
        row => row.Int64()))[0];

    private Sql Matching(Filter filter, DateTime? pit) => $"""
        a.ledger_id = {scope.Id} and {(pit is null ? Sql.True : $"a.first_usage <= {pit}")}
        and {filter.ToSql(comparison => Compare(comparison, pit))}
        """;

    private Sql Compare(Comparison comparison, DateTime? pit) => comparison.Field != "balance"
        ? history.CompareAccount(comparison, $"a.address", pit)
        : $"""
        exists (select from {scope.Schema}.account_positions p
                cross join lateral {history.VolumesIn(new(To: pit))} volumes
                where p.ledger_id = a.ledger_id and p.address = a.address and {HistorySql.CompareBalance(comparison)})
        """;

    private Task<List<FoundAccount>> ListAsync(Sql condition, Sql order, DateTime? pit)
    {
        var written = pit is null || !scope.Features.AccountMetadataHistory
            ? Sql.True
            : $"(date <= {pit} or version = 1)";
        return scope.ListAsync(
            $"""
            select {RowReader.AccountColumns}, {history.AccountMetadata(pit)}, signed.*
            from (select * from {scope.Schema}.accounts a where {condition} {order}) a
            cross join lateral (
                select * from {scope.Schema}.account_versions
                where ledger_id = a.ledger_id and account_id = a.id and {written} order by version desc limit 1) v
            {RowReader.JoinSignature(scope)}
            {order}
            """,
            ReadFound);
    }

    private static FoundAccount ReadFound(Row row) =>
        new(RowReader.ReadAccount(row), row.Metadata(), RowReader.ReadSignature(row));
}

public sealed record AccountWithVolumes(FoundAccount Account, IReadOnlyList<VolumesRow> Volumes);
