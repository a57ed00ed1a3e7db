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
    private static readonly DateTime Never = Timestamps.Latest;

    private readonly LedgerScope scope;

    internal TransactionSearch(LedgerScope scope) => this.scope = scope;

    private Sql Table => $"{scope.Schema}.log t";

    public async Task<Transaction?> FindAsync(long id, DateTime? pit = null)
    {
        var fields = new TransactionSql(scope, pit);
        var found = await scope.ListAsync(
            $"select {fields.Columns} from {Table} where {fields.Exists} and t.transaction_id = {id}",
            RowReader.ReadTransaction);

        return found.SingleOrDefault();
    }

    public async Task<long> CountAsync(Filter filter, DateTime? pit)
    {
        var fields = new TransactionSql(scope, pit);
        var count = filter.IsNone && pit is null
            ? Sql.Of($"select transaction_count from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}")
            : $"""
            select count(*) from {Table}
            where {fields.Exists} and {filter.ToSql(fields.Compare)} and {Touches(await FindLeadAsync(filter))}
            """;

        return (await scope.ListAsync(count, row => row.Int64()))[0];
    }

    public async Task<Page<Transaction>> ListAsync(Filter filter, DateTime? pit, Sort sort, PageRequest request)
    {
        var fields = new TransactionSql(scope, pit);
        var keyset = new Keyset<Transaction>(request, sort.Descending, SortKey(sort.Field, fields));
        var matches = Sql.Of(
            $"{fields.Exists} and {filter.ToSql(fields.Compare)} and {await NarrowByMetadataAsync(filter, pit)}");
        var lead = await FindLeadAsync(filter);

        Sql candidates = (lead, sort.Field) switch
        {
            (not null, "id") => ThroughEntriesById(lead, filter, pit, matches, keyset),
            (not null, "timestamp") => ThroughEntriesByTime(lead, PeriodOf(filter, pit), matches, keyset),
            (null, "updated_at") when pit is null => Union(
                Scan($"{matches} and t.updated_at is not null", keyset, $"t.updated_at"),
                ScanByDate($"{matches} and t.updated_at is null", keyset, "inserted_at", period: default)),
            (null, "reverted_at") when pit is null => Union(
                Scan($"{matches} and t.reverted_at is not null", keyset, $"t.reverted_at"),
                Scan($"{matches} and t.reverted_at is null", keyset, $"{Never}::timestamptz")),
            (_, "timestamp") => ScanByDate(matches, keyset, "timestamp", PeriodOf(filter, pit)),
            (_, "inserted_at") => ScanByDate($"{matches} and {Touches(lead)}", keyset, "inserted_at", period: default),
            (_, "id") => ScanById(matches, keyset, PeriodOf(filter, pit)),
            _ =>
                $"select t.* from {Table} where {matches} and {Touches(lead)} and {keyset.Beyond} {keyset.OrderAndLimit}",
        };
        var page = Sql.Of($"""
            select {fields.Columns} from (select distinct on (transaction_id) * from ({candidates}) found) t
            {keyset.OrderAndLimit}
            """);

        // An account's own history, in the order of its entries, has one good plan whatever the values are.
        var isLookUp = lead is not null && filter is Comparison or AllOf { Parts: [Comparison] }
            && (sort.Field == "timestamp" || (sort.Field == "id" && pit is null));
        return keyset.ToPage(await (isLookUp
            ? scope.LookUpAsync(page, RowReader.ReadTransaction)
            : scope.ListAsync(page, RowReader.ReadTransaction)));
    }

    private static Column[] SortKey(string field, TransactionSql fields)
    {
        var id = Column.Number("t.transaction_id", transaction => transaction.Id);
        return field switch
        {
            "timestamp" => [Column.Date("coalesce(t.timestamp, t.date)", transaction => transaction.Timestamp), id],
            "inserted_at" =>
                [Column.Date("coalesce(t.inserted_at, t.date)", transaction => transaction.InsertedAt), id],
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

    /// <summary>A period that holds the timestamp of every matching transaction.</summary>
    private static Period PeriodOf(Filter filter, DateTime? pit)
    {
        var bounds = RequiredComparisons(filter).Where(comparison => comparison.Field == "timestamp").ToList();
        return new(
            From: Bounds(Operator.Gt, Operator.Gte, Operator.Match).Max(),
            To: Bounds(Operator.Lt, Operator.Lte, Operator.Match).Append(pit).Min());

        IEnumerable<DateTime?> Bounds(params Operator[] operators) =>
            bounds.Where(bound => operators.Contains(bound.Operator)).Select(bound => (DateTime?)bound.Value);
    }

    private Sql Scan(Sql condition, Keyset<Transaction> keyset, Sql date) => $"""
        select t.* from {Table} where {condition} and {keyset.BeyondOn(date, $"t.transaction_id")}
        {keyset.OrderAndLimitOn(date, $"t.transaction_id")}
        """;

    // No two plain transactions have the same date, so it orders them by itself.
    private Sql ScanByDate(Sql condition, Keyset<Transaction> keyset, string field, Period period)
    {
        var own = Sql.Of($"t.{Sql.Raw(field)}");
        return Union(
            $"""
            select t.* from {Table}
            where {condition} and {TransactionSql.IsPlain} and {Within($"t.date", period)}
              and {keyset.BeyondOn($"t.date", $"t.transaction_id")}
            {keyset.OrderAndLimitOn($"t.date")}
            """,
            Scan($"{condition} and {own} is not null and {Within(own, period)}", keyset, own));
    }

    private Sql ScanById(Sql condition, Keyset<Transaction> keyset, Period period)
    {
        return period == default
            ? Page(Sql.True)
            : Union(
                Page($"{TransactionSql.IsPlain} and {PlainIdsWithin($"t.transaction_id", period)}"),
                Page($"t.timestamp is not null and {Within($"t.timestamp", period)}"));

        Sql Page(Sql part) =>
            $"select t.* from {Table} where {condition} and {part} and {keyset.Beyond} {keyset.OrderAndLimit}";
    }

    internal static Sql Within(Sql time, Period period) => $"""
        {(period.From is { } from ? $"{time} >= {from}" : Sql.True)}
        and {(period.To is { } to ? $"{time} <= {to}" : Sql.True)}
        """;

    private Sql PlainIdsWithin(Sql id, Period period)
    {
        var volumes = new RunningVolumes(scope);
        Sql after = period.From is { Ticks: > 0 } from
            ? $"{id} > coalesce({volumes.LastPlainTransaction($"{from.AddMicroseconds(-1)}")}, -1)"
            : Sql.True;
        return period.To is { } to ? $"{after} and {id} <= {volumes.LastPlainTransaction($"{to}")}" : after;
    }

    // Each position's entries are already in order, so a page costs the same however long its history is.
    private Sql ThroughEntriesById(Lead lead, Filter filter, DateTime? pit, Sql matches, Keyset<Transaction> keyset)
    {
        var (id, period) = (Sql.Raw("e.transaction_id"), PeriodOf(filter, pit));
        var idBounds = RequiredComparisons(filter)
            .Where(comparison => comparison.Field == "id")
            .Select(comparison => FilterSql.Scalar(id, comparison))
            .Append(keyset.BeyondOn(id));
        var pages = Union(
            Page("plain_entries", PlainIdsWithin(id, period)), Page("dated_entries", Within($"e.timestamp", period)));
        return $"select page.* from unnest({lead.Positions}) lead (position_id) cross join lateral ({pages}) page";

        Sql Page(string table, Sql isInPeriod) => $"""
            select t.* from {scope.Schema}.{Sql.Raw(table)} e
            cross join lateral (select * from {Table} where t.transaction_id = e.transaction_id and {matches} offset 0) t
            where e.ledger_id = {scope.Id} and e.position_id = lead.position_id and e.sides & {(short)lead.Sides} <> 0
              and {isInPeriod} and {Sql.Join(" and ", idBounds)}
            {keyset.OrderAndLimitOn(id)}
            """;
    }

    private Sql ThroughEntriesByTime(Lead lead, Period period, Sql matches, Keyset<Transaction> keyset)
    {
        var entries = new EntriesByTime(scope).Of(
            $"lead.position_id", period, keyset, $"e.sides & {(short)lead.Sides} <> 0 and {matches}");
        return $"""
            select t.* from unnest({lead.Positions}) lead (position_id) cross join lateral ({entries}) page
            cross join lateral (
                select * from {Table} where t.ledger_id = {scope.Id} and t.transaction_id = page.transaction_id offset 0) t
            """;
    }

    private Sql Touches(Lead? lead) => lead is null ? Sql.True : $"""
        t.transaction_id in (select transaction_id from {scope.Schema}.account_entries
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
        var ids = await scope.ListAsync(
            $"""
            select transaction_id from (select transaction_id, ledger_id from {Table}
                where {new AllOf([.. required]).ToSql(fields.Compare)} offset 0) t
            where {fields.Exists} limit {MostMatches + 1}
            """,
            row => row.Int64());

        return ids.Count > MostMatches ? Sql.True : $"t.transaction_id = any({ids.ToArray()})";
    }

    private async Task<Lead?> FindLeadAsync(Filter filter)
    {
        if (RequiredAddresses(filter) is not { } addresses)
            return null;

        var positions = await scope.ListAsync(
            $"""
            select id from {scope.Schema}.account_positions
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
