using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>The fields of <c>log t</c>, as they are now or were at a point in time.</summary>
internal sealed class TransactionSql(LedgerScope scope, DateTime? pit)
{
    private static readonly Sql InsertedAt = Sql.Raw("coalesce(t.inserted_at, t.date)");

    /// <summary>The transactions whose dates are their log entry's.</summary>
    public static Sql IsPlain { get; } = Sql.Raw("t.transaction_id is not null and t.timestamp is null");

    public Sql Exists => $"""
        t.ledger_id = {scope.Id} and t.transaction_id is not null
        and {(pit is { } time ? CompareDate(new("timestamp", Operator.Lte, time)) : Sql.True)}
        """;

    public Sql RevertedAt =>
        pit is null ? Sql.Of($"t.reverted_at") : $"(case when t.reverted_at <= {pit} then t.reverted_at end)";

    public Sql UpdatedAt => IsCurrent
        ? Sql.Of($"coalesce(t.updated_at, {InsertedAt})")
        : $"coalesce(greatest({LastRevision("date")}, {RevertedAt}), {InsertedAt})";

    /// <summary>In the order that <see cref="RowReader.ReadTransaction"/> reads.</summary>
    public Sql Columns => $"""
        t.transaction_id, t.movements, {Metadata}, coalesce(t.timestamp, t.date), t.reference, {InsertedAt},
        {UpdatedAt}, {RevertedAt}, t.template
        """;

    private bool IsCurrent => pit is null || !scope.Features.TransactionMetadataHistory;

    private Sql Metadata =>
        $"coalesce({(IsCurrent ? Sql.Of($"t.current_metadata") : LastRevision("metadata"))}, t.metadata)";

    public Sql Compare(Comparison comparison) => comparison.Field switch
    {
        "account" or "source" or "destination" => $"""
            exists (select from json_array_elements(t.movements) m where {Sql.Join(" or ", Ends(comparison.Field)
                .Select(end => FilterSql.Address($"(m ->> {Sql.Raw(end)}) collate \"C\"", comparison.Patterns())))})
            """,
        "metadata" => FilterSql.Map(Metadata, comparison),
        "reverted" => $"{RevertedAt} is {Sql.Raw((bool)comparison.Value ? "not null" : "null")}",
        "reverted_at" => FilterSql.Scalar(RevertedAt, comparison),
        "updated_at" => FilterSql.Scalar(UpdatedAt, comparison),
        "inserted_at" or "timestamp" => CompareDate(comparison),
        "reference" => FilterSql.Scalar($"t.reference", comparison),
        _ => FilterSql.Scalar($"t.transaction_id", comparison),
    };

    // Each alternative has an index.
    private static Sql CompareDate(Comparison comparison) => $"""
        ({IsPlain} and {FilterSql.Scalar($"t.date", comparison)}
         or {FilterSql.Scalar($"t.{Sql.Identifier(comparison.Field)}", comparison)})
        """;

    private static string[] Ends(string field) => field switch
    {
        "source" => ["0"],
        "destination" => ["1"],
        _ => ["0", "1"],
    };

    private Sql LastRevision(string column) => $"""
        (select {Sql.Raw(column)} from {scope.Schema}.transaction_metadata
         where t.current_metadata is not null and ledger_id = t.ledger_id and transaction_id = t.transaction_id
           and date <= {pit}
         order by log_id desc limit 1)
        """;
}
