using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>A table's views, and the indexes that they and its diff events read.</summary>
internal static class ViewParts
{
    public static IEnumerable<Part> Of(TableSql sql)
    {
        var table = sql.Definition;
        if (table.Latest is { } latest)
        {
            var order = string.Join(", ", [.. latest.By.Select(Name), "created_at desc", $"{sql.InsertionOrder} desc"]);
            yield return Index(sql, $"({order})");
            yield return View(sql.InSchema(latest.Name), latest.By is []
                ? $"select {Names(sql.Visible)} from {sql.Table} order by {order} limit 1"
                : $"select distinct on ({Names(latest.By)}) {Names(sql.Visible)}\nfrom {sql.Table} order by {order}");
        }

        var summedBy = table.Events.Select(declared => declared.Keys).Append(table.Balances?.By)
            .OfType<IReadOnlyList<string>>();
        foreach (var columns in summedBy.Where(group => group is not []).Select(group => Names(group)).Distinct())
            yield return Index(sql, $"({columns}) include (value{(table.IsDoubleEntry ? ", direction" : "")})");

        if (table.Balances is { } balances)
            yield return View(sql.InSchema(balances.Name), Sums(sql, balances.By, sql.Table));

        if (table.IsDoubleEntry)
            yield return Index(sql, "(entry_id)");

        // PostgreSQL turns an insert into so plain a view into one statement on the table, so its guards see it whole.
        if (table.HasApi)
            yield return View(Name("api", table.Name), $"select {Names(sql.Visible)} from {sql.Table}");
    }

    /// <summary>Selects each group's columns and its <c>balance</c>.</summary>
    public static string Sums(TableSql sql, IReadOnlyList<string> by, string source) =>
        $"select {string.Concat(by.Select(column => $"t.{Name(column)}, "))}coalesce(sum({sql.Signed("t")}), 0) "
        + $"as balance\nfrom {source} t{(by is [] ? "" : $" group by {Names(by, "t.")}")}";

    // Replacing keeps the view's grants and whatever depends on it. Only one whose columns differ is made anew.
    private static Part View(string name, string query) => new("view", name, $"""
        begin
            create or replace view {name} as
            {query.Indent()};
        exception when invalid_table_definition then
            drop view {name};
            create view {name} as
            {query.Indent()};
        end;
        """);

    private static Part Index(TableSql sql, string columns)
    {
        var name = Internal(sql.Definition.Name, "index", columns);
        return new("index", sql.InSchema(name), $"create index if not exists {Name(name)} on {sql.Table} {columns};");
    }
}
