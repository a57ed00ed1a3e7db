using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;
using Column = SagaLedger.Postgres.Queries.SortColumn<SagaLedger.Core.History.Transaction>;

namespace SagaLedger.Postgres.Queries;

/// <summary>Filters and lists transactions, now or at a point in time.</summary>
public sealed class TransactionSearch
{
    // What matches more positions or transactions than this is common enough to be found by scanning in order.
    private const int MostPositions = 500;
    private const int MostMatches = 2_000;

    // Transactions that were never reverted sort after all that were.
    private static readonly DateTime Never = Timestamps.Round(DateTimeOffset.MaxValue);

    private readonly LedgerScope scope;

    internal TransactionSearch(LedgerScope scope) => this.scope = scope;

    public static string[] SortFields { get; } = ["id", "timestamp", "inserted_at", "updated_at", "reverted_at"];

    private Sql Table => $"{scope.Schema}.transactions t";

    public async Task<Transaction?> FindAsync(long id, DateTime? pit = null)
    {
        var fields = new TransactionSql(scope, pit);
        var found = await scope.Server.ListAsync(
            $"select {fields.Columns} from {Table} where {fields.Exists} and t.id = {id}", RowReader.ReadTransaction);

        return found.SingleOrDefault();
    }

    public async Task<long> CountAsync(Filter filter, DateTime? pit)
    {
        var fields = new TransactionSql(scope, pit);
        var count = filter.IsNone && pit is null
            ? Sql.Of($"select transaction_count from {scope.Schema}.heads where ledger_id = {scope.Id}")
            : $"""
            select count(*) from {Table}
            where {fields.Exists} and {filter.ToSql(fields.Compare)} and {Touches(await FindLeadAsync(filter))}
            """;

        return (await scope.Server.ListAsync(count, row => row.Int64()))[0];
    }

    public async Task<Page<Transaction>> ListAsync(Filter filter, DateTime? pit, Sort sort, PageRequest request)
    {
        var fields = new TransactionSql(scope, pit);
        var keyset = new Keyset<Transaction>(request, sort.Descending, SortKey(sort.Field, fields));
        var matches = Sql.Of(
            $"{fields.Exists} and {filter.ToSql(fields.Compare)} and {await NarrowByMetadataAsync(filter, pit)}");
        var lead = await FindLeadAsync(filter);

        var candidates = (lead, sort.Field) switch
        {
            (not null, "id") => ThroughEntries(lead, filter, pit, matches, keyset, byTimestamp: false),
            (not null, "timestamp") when scope.Features.MovesHistory =>
                ThroughEntries(lead, filter, pit, matches, keyset, byTimestamp: true),
            (null, "updated_at") when pit is null => Union(
                Scan($"{matches} and t.updated_at is not null", keyset, $"t.updated_at", $"t.id"),
                Scan(
                    $"{matches} and t.updated_at is null and t.inserted_at > '-infinity'",
                    keyset,
                    $"t.inserted_at",
                    $"t.id")),
            (null, "reverted_at") when pit is null => Union(
                Scan($"{matches} and t.reverted_at is not null", keyset, $"t.reverted_at", $"t.id"),
                Scan($"{matches} and t.reverted_at is null", keyset, $"{Never}::timestamptz", $"t.id")),

            // The comparison is always true. It lets the planner use the partial index on that date.
            (_, "timestamp" or "inserted_at") =>
                Scan($"{matches} and {Touches(lead)} and t.{Sql.Raw(sort.Field)} >= '-infinity'", keyset),
            _ => Scan($"{matches} and {Touches(lead)}", keyset),
        };

        return keyset.ToPage(await scope.Server.ListAsync(
            $"select {fields.Columns} from (select distinct on (id) * from ({candidates}) found) t "
            + $"{keyset.OrderAndLimit}",
            RowReader.ReadTransaction));
    }

    private static Column[] SortKey(string field, TransactionSql fields)
    {
        var id = Column.Number("t.id", transaction => transaction.Id);
        return field switch
        {
            "timestamp" => [Column.Date("t.timestamp", transaction => transaction.Timestamp), id],
            "inserted_at" => [Column.Date("t.inserted_at", transaction => transaction.InsertedAt), id],
            "updated_at" => [Column.DateOf(fields.UpdatedAt, transaction => transaction.UpdatedAt), id],
            "reverted_at" => [Column.DateOf($"coalesce({fields.RevertedAt}, {Never})", t => t.RevertedAt ?? Never), id],
            _ => [id],
        };
    }

    private static Sql Union(Sql first, Sql second) => $"({first}) union all ({second})";

    /// <summary>
    /// Address conditions of which every matching transaction meets at least one; null if there are none.
    /// </summary>
    private static List<Comparison>? RequiredAddresses(Filter filter)
    {
        if (filter is AllOf all)
            return all.Parts.Select(RequiredAddresses).OfType<List<Comparison>>().MinBy(Breadth);

        if (filter is not AnyOf any)
            return filter is Comparison { Field: "account" or "source" or "destination" } address ? [address] : null;

        var alternatives = any.Parts.Select(RequiredAddresses).ToList();
        return alternatives.Contains(null) ? null : [.. alternatives.SelectMany(alternative => alternative!)];

        static int Breadth(List<Comparison> addresses) => addresses
            .SelectMany(address => address.Patterns())
            .Sum(pattern => pattern.Text == Address.World.Text ? 2 * MostPositions : pattern.IsExact
                ? 1
                : MostPositions);
    }

    private static IEnumerable<Comparison> RequiredComparisons(Filter filter) => filter switch
    {
        AllOf all => all.Parts.SelectMany(RequiredComparisons),
        Comparison comparison => [comparison],
        _ => [],
    };

    private Sql Scan(Sql condition, Keyset<Transaction> keyset, params Sql[] key) => key is []
        ? Sql.Of($"select t.* from {Table} where {condition} and {keyset.Beyond} {keyset.OrderAndLimit}")
        : $"select t.* from {Table} where {condition} and {keyset.BeyondOn(key)} {keyset.OrderAndLimitOn(key)}";

    // Each position's entries are already in order, so a page costs the same however long its history is.
    private Sql ThroughEntries(
        Lead lead, Filter filter, DateTime? pit, Sql matches, Keyset<Transaction> keyset, bool byTimestamp)
    {
        Sql[] key = byTimestamp ? [$"e.timestamp", $"e.transaction_id"] : [$"e.transaction_id"];
        var bounds = RequiredComparisons(filter)
            .Where(comparison => comparison.Field is "id" or "timestamp")
            .Select(comparison =>
                FilterSql.Scalar(Sql.Raw(comparison.Field == "id" ? "e.transaction_id" : "e.timestamp"), comparison))
            .Append(pit is null ? Sql.True : $"e.timestamp <= {pit}")
            .Append(byTimestamp ? $"e.total_input is not null" : Sql.True);

        return $"""
            select page.* from unnest({lead.Positions}) lead (position_id) cross join lateral (
                select t.* from {scope.Schema}.entries e
                cross join lateral (select * from {Table} where t.id = e.transaction_id and {matches} offset 0) t
                where e.ledger_id = {scope.Id} and e.position_id = lead.position_id and e.sides & {(short)lead.Sides} <> 0
                  and {Sql.Join(" and ", bounds)} and {keyset.BeyondOn(key)}
                {keyset.OrderAndLimitOn(key)}) page
            """;
    }

    private Sql Touches(Lead? lead) => lead is null ? Sql.True : $"""
        t.id in (select transaction_id from {scope.Schema}.entries
                 where ledger_id = {scope.Id}
                     and position_id = any({lead.Positions}) and sides & {(short)lead.Sides} <> 0)
        """;

    // The planner cannot tell how rare a value is. Under a limit it would scan in order, and for a rare one, to the
    // end.
    private async Task<Sql> NarrowByMetadataAsync(Filter filter, DateTime? pit)
    {
        var required = RequiredComparisons(filter).Where(c => c is { Field: "metadata", Operator: not Operator.Exists })
            .ToList();
        if (pit is not null || required is [])
            return Sql.True;

        var fields = new TransactionSql(scope, pit: null);
        var ids = await scope.Server.ListAsync(
            $"""
            select id from (select id, ledger_id from {Table}
                where {new AllOf([.. required]).ToSql(fields.Compare)} offset 0) t
            where {fields.Exists} limit {MostMatches + 1}
            """,
            row => row.Int64());

        return ids.Count > MostMatches ? Sql.True : $"t.id = any({ids.ToArray()})";
    }

    private async Task<Lead?> FindLeadAsync(Filter filter)
    {
        if (!scope.Features.IndexTransactionAccounts || RequiredAddresses(filter) is not { } addresses)
            return null;

        var positions = await scope.Server.ListAsync(
            $"""
            select id from {scope.Schema}.positions
            where ledger_id = {scope.Id} and {FilterSql.Address($"address", addresses.SelectMany(a => a.Patterns()))}
            limit {MostPositions + 1}
            """,
            row => row.Int32());

        var sides = addresses.Aggregate(Sides.None, (sum, address) => sum | address.Field switch
        {
            "source" => Sides.Source,
            "destination" => Sides.Destination,
            _ => Sides.Source | Sides.Destination,
        });

        return positions.Count > MostPositions ? null : new([.. positions], sides);
    }

    /// <summary>A few positions whose entries lead to every transaction that a filter can match.</summary>
    private sealed record Lead(int[] Positions, Sides Sides);
}
