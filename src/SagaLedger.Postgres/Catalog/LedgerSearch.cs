using SagaLedger.Core.Filters;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Postgres.Catalog;

public static class LedgerSearch
{
    /// <param name="patterns">The names to keep to, with <c>*</c> for any characters. Null is every ledger.</param>
    public static async Task<Page<Ledger>> ListLedgersAsync(
        this LedgerDatabase database,
        IEnumerable<string>? patterns,
        Filter filter,
        bool includeDeleted,
        bool descending,
        PageRequest request)
    {
        var keyset = new Keyset<Ledger>(request, descending, SortColumn<Ledger>.Number("l.id", ledger => ledger.Id));
        return keyset.ToPage(await database.Main.ListAsync(
            $"""
            {CatalogRows.SelectLedgers}
            where ({includeDeleted} or b.deleted_at is null) and {NameMatches(patterns)}
              and {filter.ToSql(Compare)} and {keyset.Beyond}
            {keyset.OrderAndLimit}
            """,
            CatalogRows.ReadLedger));
    }

    private static Sql NameMatches(IEnumerable<string>? patterns)
    {
        if (patterns is null)
            return Sql.True;

        string[] likes =
            [.. patterns.Select(pattern => pattern.Replace("_", @"\_", StringComparison.Ordinal).Replace('*', '%'))];
        return $"l.name like any({likes})";
    }

    private static Sql Compare(Comparison comparison) => FilterFields.Ledgers[comparison.Field] == FieldKind.Map
        ? FilterSql.Map($"l.{Sql.Identifier(comparison.Field)}", comparison)
        : FilterSql.Scalar($"l.{Sql.Identifier(comparison.Field)}", comparison);
}
