using System.Data;
using Npgsql;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <param name="Ledger">The sum of the active and the reserved postings.</param>
/// <param name="Available">The sum of the active ones.</param>
public sealed record Balance(Asset Asset, Amount Ledger, Amount Available);

public sealed record OwnedPosting(long Id, Asset Asset, Amount Value, PostingStatus Status);

/// <summary>Reads an account's postings, and the balances that they sum to.</summary>
public sealed class PostingQueries
{
    private readonly LedgerScope scope;

    internal PostingQueries(LedgerScope scope) => this.scope = scope;

    public Task<List<Balance>> ListBalancesAsync(Address address) => ReadBetweenTurnsAsync(
        address,
        $"""
        select asset, held + coalesce(sums.live, 0), coalesce(sums.active, 0)
        from {scope.Schema}.positions cross join lateral (
            select sum(value) as live,
                sum(value) filter (where id <> all(coalesce(reserved, array[]::bigint[]))) as active
            from unnest(posting_ids, posting_values) postings (id, value)) sums
        where ledger_id = {scope.Id} and address = {address.Text} order by asset
        """,
        row => new Balance(row.Asset(), row.Amount(), row.Amount()));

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

        var rows = await ReadBetweenTurnsAsync(
            address,
            $"""
            select section, place, listed.id, p.asset, value, status
            from {scope.Schema}.positions p cross join lateral ({Sql.Join(" union all ", sections)}) listed
            where p.ledger_id = {scope.Id} and p.address = {address.Text}
              and {(asset is { } only ? Sql.Of($"p.asset = {only.Text}") : Sql.True)}
            {keyset.OrderAndLimitOn($"section", $"place", $"listed.id")}
            """,
            row => new Listed(
                row.Int64(), row.Int64(), new(row.Int64(), row.Asset(), row.Amount(), (PostingStatus)row.Int32())));

        return keyset.ToPage(rows).Select(listed => listed.Posting);
    }

    // The key's own comparison spans sections, so it cannot bound an index scan within one.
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
            select 0::bigint as place, id, value, case when id = any(p.reserved) then 1 else 0 end as status
            from unnest(p.posting_ids, p.posting_values) live (id, value)
            """);

        if (statuses.Contains(PostingStatus.PendingInactive))
        {
            yield return (1, $"""
                select e.log_id as place,
                    (e.created -> -1 ->> 0)::bigint as id, (e.created -> -1 ->> 1)::numeric as value, 1 as status
                from {scope.Schema}.hold_entries e
                join {scope.Schema}.holds h on h.ledger_id = e.ledger_id and h.log_id = e.log_id and h.state = 'Held'
                where e.ledger_id = p.ledger_id and e.position_id = p.id
                """);
        }

        if (statuses.Contains(PostingStatus.Inactive))
        {
            yield return (2, Consumed("hold_entries", "log_id"));
            yield return (3, Consumed("entries", "transaction_id"));
        }
    }

    private Sql Consumed(string table, string place) => $"""
        select e.{Sql.Raw(place)} as place, (posting ->> 0)::bigint as id, (posting ->> 1)::numeric as value, 2 as status
        from {scope.Schema}.{Sql.Raw(table)} e cross join lateral json_array_elements(e.consumed) posting
        where e.ledger_id = p.ledger_id and e.position_id = p.id
        """;

    // A turn reserves whole postings for a moment, so a busy account would often seem to have nothing available.
    // A read that meets a reservation therefore waits for that turn to end. Only a stuck one is shown as it stands.
    private Task<List<T>> ReadBetweenTurnsAsync<T>(Address address, Sql query, Func<Row, T> read) =>
        scope.Server.ReadAsync(async connection =>
        {
            var (rows, isReserved) = (new List<T>(), false);
            var first = new Batch();
            first.Add(query, row => rows.Add(read(row)));
            first.Add(
                $"""
                select from {scope.Schema}.positions
                where ledger_id = {scope.Id} and address = {address.Text} and reserved is not null
                """,
                _ => isReserved = true);

            await using (var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead))
                await first.RunAsync(connection);

            return isReserved ? await TryReadUnderLockAsync(connection, query, read) ?? rows : rows;
        });

    private async Task<List<T>?> TryReadUnderLockAsync<T>(NpgsqlConnection connection, Sql query, Func<Row, T> read)
    {
        List<T> rows = [];
        var batch = new Batch();
        batch.Add(
            $"select set_config('lock_timeout', '1s', true), pg_advisory_xact_lock_shared({AdvisoryLocks.Writer}, "
            + $"{scope.Id})",
            Batch.Ignore);

        batch.Add(query, row => rows.Add(read(row)));
        try
        {
            await batch.RunAsync(connection);
            return rows;
        }
        catch (PostgresException e) when (e.SqlState == PostgresErrorCodes.LockNotAvailable)
        {
            return null;
        }
    }

    private sealed record Listed(long Section, long Place, OwnedPosting Posting);
}
