using SagaLedger.Core.Filters;
using SagaLedger.Core.Schemas;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

public sealed class SchemaQueries
{
    private readonly LedgerScope scope;

    internal SchemaQueries(LedgerScope scope) => this.scope = scope;

    public async Task<Schema?> FindAsync(string version) => (await scope.ListAsync(
        $"select definition from {scope.Schema}.schemas where ledger_id = {scope.Id} and version = {version}",
        RowReader.ReadSchema)).SingleOrDefault();

    public async Task<Page<Schema>> ListAsync(Filter filter, DateTime? pit, Sort sort, PageRequest request)
    {
        var version = SortColumn<Listed>.Text("version", listed => listed.Schema.Version);
        var keyset = new Keyset<Listed>(
            request,
            sort.Descending,
            sort.Field == "version"
                ? [version]
                : [SortColumn<Listed>.Date("created_at", listed => listed.CreatedAt), version]);

        var rows = await scope.ListAsync(
            $"""
            select created_at, definition from {scope.Schema}.schemas
            where ledger_id = {scope.Id} and {TransactionSearch.Within($"created_at", new(To: pit))} and {keyset.Beyond}
              and {filter.ToSql(comparison => FilterSql.Scalar(Sql.Identifier(comparison.Field), comparison))}
            {keyset.OrderAndLimit}
            """,
            row => new Listed(row.Date(), Schema.Read(row.Text())));

        return keyset.ToPage(rows).Select(listed => listed.Schema);
    }

    private sealed record Listed(DateTime CreatedAt, Schema Schema);
}
