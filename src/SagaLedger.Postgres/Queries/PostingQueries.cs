using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Reads an account's postings, and the balances that they sum to.</summary>
public sealed class PostingQueries
{
    private readonly LedgerScope scope;

    internal PostingQueries(LedgerScope scope) => this.scope = scope;

    /// <summary>In the order of their assets. A turn in flight has moved nothing yet, so it changes none.</summary>
    public async Task<List<Balance>> ListBalancesAsync(Address address) =>
        (await ListBalancesAsync([address], mostRows: int.MaxValue)).GetValueOrDefault(address) ?? [];

    /// <summary>The same for several accounts, without those that have no balance or very many.</summary>
    public Task<Dictionary<Address, List<Balance>>> ListShortBalancesAsync(Address[] addresses) =>
        ListBalancesAsync(addresses, mostRows: AccountSearch.FewAssets);

    /// <summary>
    /// Live postings come first, then the ones that holds consumed, then the ones that transactions did.
    /// </summary>
    public async Task<Page<OwnedPosting>> ListAsync(
        Address address, Asset? asset, IReadOnlyCollection<PostingStatus> statuses, PageRequest request)
    {
        var keyset = new Keyset<Listed>(
            request,
            descending: false,
            SortColumn<Listed>.Number("section", listed => listed.Section),
            SortColumn<Listed>.Number("place", listed => listed.Place),
            SortColumn<Listed>.Number("id", listed => listed.Posting.Id));

        var sections = Sections(statuses).Select(section => Sql.Of($"""
            (select * from (select {Sql.Raw($"{section.Number}")}::bigint as section, *
                from ({section.Rows}) postings) numbered
             where status = any({statuses.Select(status => (int)status).ToArray()}) and {keyset.Beyond}
               and {PlaceBound(section.Number, request.From)}
             {keyset.OrderAndLimit})
            """));

        var rows = await scope.ListAsync(
            $"""
            select section, place, listed.id, p.asset, value, status
            from {scope.Schema}.account_positions p cross join lateral ({Sql.Join(" union all ", sections)}) listed
            where p.ledger_id = {scope.Id} and p.address = {address.Text}
              and {(asset is { } only ? Sql.Of($"p.asset = {only.Text}") : Sql.True)}
            {keyset.OrderAndLimitOn($"section", $"place", $"listed.id")}
            """,
            row => new Listed(
                row.Int64(), row.Int64(), new(row.Int64(), row.Asset(), row.Amount(), (PostingStatus)row.Int32())));

        return keyset.ToPage(rows).Select(listed => listed.Posting);
    }

    // The key's own comparison spans sections, so it cannot bound an index scan within one.
    // An open hold can be bound for an account that has no position yet, so what is incoming has rows of its own.
    private async Task<Dictionary<Address, List<Balance>>> ListBalancesAsync(Address[] addresses, int mostRows)
    {
        var rows = await scope.LookUpAsync(
            $"""
            select wanted, part.* from unnest({Array.ConvertAll(addresses, address => address.Text)}) wanted
            cross join lateral (
                select asset, held, postings, 0 from {scope.Schema}.account_positions
                where ledger_id = {scope.Id} and address = wanted
                union all
                select asset, 0, '[]', amount from {scope.Schema}.incoming
                where ledger_id = {scope.Id} and address = wanted and amount <> 0
                limit {mostRows + 1L}) part
            """,
            row =>
            {
                var (owner, asset, held) = (row.Address(), row.Asset(), row.Amount());
                var available = Posting.Sum(CompactJson.ReadPostings(row.Get<byte[]>()));
                return (Owner: owner, Part: new Balance(asset, available + held, available, row.Amount()));
            });

        return rows.GroupBy(row => row.Owner, row => row.Part)
            .Where(parts => parts.Count() <= mostRows)
            .ToDictionary(parts => parts.Key, parts => JoinByAsset(parts));

        static List<Balance> JoinByAsset(IEnumerable<Balance> parts) =>
        [
            .. from part in parts.OrderBy(part => part.Asset.Text, StringComparer.Ordinal)
               group part by part.Asset into same
               select same.Aggregate((sum, part) => new(
                   same.Key, sum.Ledger + part.Ledger, sum.Available + part.Available, sum.Incoming + part.Incoming)),
        ];
    }

    private static Sql PlaceBound(int section, PageEdge? edge)
    {
        if (edge?.Key is not [var first, var second, _] || !int.TryParse(first, out var at)
            || !long.TryParse(second, out var place))
            return Sql.True;

        if (at == section)
            return edge.IsBackward ? Sql.Of($"place <= {place}") : $"place >= {place}";

        return section < at == edge.IsBackward ? Sql.True : Sql.False;
    }

    private IEnumerable<(int Number, Sql Rows)> Sections(IReadOnlyCollection<PostingStatus> statuses)
    {
        yield return (0, $"""
            select 0::bigint as place, (live ->> 0)::bigint as id, (live ->> 1)::numeric as value, 0 as status
            from json_array_elements(p.postings::json) live
            """);

        if (statuses.Contains(PostingStatus.PendingInactive))
        {
            yield return (1, $"""
                select e.log_id as place,
                    (e.created -> -1 ->> 0)::bigint as id, (e.created -> -1 ->> 1)::numeric as value, 1 as status
                from {scope.Schema}.hold_entries e
                join {scope.Schema}.holds h on h.ledger_id = e.ledger_id and h.state = 'Held'
                    and coalesce(h.held_log_id, h.log_id) = e.log_id
                where e.ledger_id = p.ledger_id and e.position_id = p.id and not e.is_emptied
                """);
        }

        if (statuses.Contains(PostingStatus.Inactive))
        {
            yield return (2, Consumed("hold_entries", "log_id"));
            yield return (3, Consumed("plain_entries", "transaction_id"));
            yield return (3, Consumed("dated_entries", "transaction_id"));
        }
    }

    private Sql Consumed(string table, string place) => $"""
        select e.{Sql.Raw(place)} as place, (posting ->> 0)::bigint as id, (posting ->> 1)::numeric as value, 2 as status
        from {scope.Schema}.{Sql.Raw(table)} e cross join lateral json_array_elements(e.consumed) posting
        where e.ledger_id = p.ledger_id and e.position_id = p.id
        """;

    private sealed record Listed(long Section, long Place, OwnedPosting Posting);
}
