using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>The fields of <c>transactions t</c>, as they are now or were at a point in time.</summary>
internal sealed class TransactionSql(LedgerScope scope, DateTime? pit)
{
    public Sql Exists => $"t.ledger_id = {scope.Id} and {(pit is null ? Sql.True : $"t.timestamp <= {pit}")}";

    public Sql RevertedAt =>
        pit is null ? Sql.Of($"t.reverted_at") : $"(case when t.reverted_at <= {pit} then t.reverted_at end)";

    public Sql UpdatedAt => IsCurrent
        ? Sql.Of($"coalesce(t.updated_at, t.inserted_at)")
        : $"coalesce(greatest({LastRevision("date")}, {RevertedAt}), t.inserted_at)";

    /// <summary>In the order that <see cref="RowReader.ReadTransaction"/> reads.</summary>
    public Sql Columns =>
        $"t.id, t.movements, {Metadata}, t.timestamp, t.reference, t.inserted_at, {UpdatedAt}, {RevertedAt}";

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
        "inserted_at" => FilterSql.Scalar($"t.inserted_at", comparison),
        "timestamp" => FilterSql.Scalar($"t.timestamp", comparison),
        "reference" => FilterSql.Scalar($"t.reference", comparison),
        _ => FilterSql.Scalar($"t.id", comparison),
    };

    private static string[] Ends(string field) => field switch
    {
        "source" => ["0"],
        "destination" => ["1"],
        _ => ["0", "1"],
    };

    private Sql LastRevision(string column) => $"""
        (select {Sql.Raw(column)} from {scope.Schema}.transaction_metadata
         where t.current_metadata is not null and ledger_id = t.ledger_id and transaction_id = t.id and date <= {pit}
         order by log_id desc limit 1)
        """;
}
