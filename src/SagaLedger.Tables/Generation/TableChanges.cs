using System.Text.Json;
using SagaLedger.Tables.Definitions;
using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>
/// Creates the table itself, or alters it from its last applied shape, <c>_old</c>, unless data would be lost.
/// </summary>
internal static class TableChanges
{
    /// <summary>What is kept in the table's comment, for the next application to compare with.</summary>
    public static string ShapeOf(TableDefinition table, string partsHash) =>
        JsonSerializer.Serialize(new Dictionary<string, object>
        {
            ["sagaledger"] = 1,
            ["kind"] = table.IsDoubleEntry ? "doubleEntry" : "basic",
            ["key"] = table.HasUuidKey ? "uuid" : "serial",
            ["valueType"] = table.IsNumeric ? "numeric" : "integer",
            ["columns"] = table.Columns.ToDictionary(column => column.Name, column => column.Type),
            ["parts"] = partsHash,
        });

    /// <param name="dropViews">A column's type cannot change under a view.</param>
    public static string Of(TableSql sql, string dropViews) => $"""
        if _old is null then
            create table {sql.Table} (
                {string.Join(",\n", FixedColumns(sql)).Indent(2)});
        else
            lock table {sql.Table} in share row exclusive mode;
            for _name in select unnest(array['kind', 'key']) loop
                if _old -> _name <> _new -> _name then
                    raise exception '%: cannot change from % to %, since the rows depend on it', _name,
                        _old ->> _name, _new ->> _name;
                end if;
            end loop;

            for _name in select jsonb_object_keys(_old -> 'columns') loop
                if _new -> 'columns' -> _name is null then
                    raise exception 'columns: removing % would lose its data', _name;
                end if;
            end loop;

            if _old -> 'valueType' <> _new -> 'valueType' then
                {(sql.Definition.IsNumeric
                    ? Widen(sql, dropViews)
                    : "raise exception 'valueType: integer would lose the fractions';").Indent(2)}
            end if;
        end if;

        {string.Join("\n\n", sql.Definition.Columns.Select((column, index) => Column(sql, column, index)))}
        """;

    private static IEnumerable<string> FixedColumns(TableSql sql)
    {
        var table = sql.Definition;
        yield return table.HasUuidKey
            ? "id uuid primary key default gen_random_uuid()"
            : "id bigint primary key generated always as identity";
        if (table.HasUuidKey)
            yield return $"{TableDefinition.InsertionOrder} bigint generated always as identity";

        yield return "entry_id uuid not null default gen_random_uuid()";
        yield return "created_at timestamptz not null default clock_timestamp()";

        // A numeric may be NaN or infinite, and either would poison every sum.
        yield return $"value {sql.ValueType} not null constraint value_is_finite check (abs(value::numeric) < 'Infinity')";
        if (table.IsDoubleEntry)
            yield return "direction text not null check (direction in ('debit', 'credit')),\n"
                + "constraint value_is_unsigned check (value >= 0)";
    }

    private static string Widen(TableSql sql, string dropViews) =>
        $"{dropViews}\nalter table {sql.Table} alter value type numeric;";

    private static string Column(TableSql sql, ColumnDefinition column, int index)
    {
        var (name, path, before) =
            (Name(column.Name), $"columns[{index}]", $"_old -> 'columns' ->> {Text(column.Name)}");
        return $"""
            if to_regtype({Text(column.Type)}) is null then
                raise exception '{path}.type: there is no type %', {Text(column.Type)};
            elsif {before} is null then
                alter table {sql.Table} add {name} {column.Type};
            elsif to_regtype({before}) <> to_regtype({Text(column.Type)})
                or substring(replace({before}, ' ', '') from '[(].*[)]')
                    is distinct from substring(replace({Text(column.Type)}, ' ', '') from '[(].*[)]') then
                raise exception '{path}.type: changing it from % could lose data', {before};
            end if;
            {(column.IsNullable ? $"alter table {sql.Table} alter {name} drop not null;" : RequireValues(sql, name, path))}
            """;
    }

    private static string RequireValues(TableSql sql, string name, string path) => $"""
        begin
            alter table {sql.Table} alter {name} set not null;
        exception when not_null_violation then
            raise exception '{path}: must be nullable, since there are rows with no value for it';
        end;
        """;
}
