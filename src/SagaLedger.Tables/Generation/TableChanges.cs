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

        {string.Join("\n\n", sql.Definition.Columns.Select((column, index) => Column(sql, column, index, dropViews)))}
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

    private static string Column(TableSql sql, ColumnDefinition column, int index, string dropViews)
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
                if {IsWidening(before, Text(column.Type)).Indent()} is not true then
                    raise exception '{path}.type: changing it from % could lose data', {before};
                end if;
                {dropViews.Indent()}
                alter table {sql.Table} alter {name} type {column.Type};
            end if;
            {(column.IsNullable ? $"alter table {sql.Table} alter {name} drop not null;" : RequireValues(sql, name, path))}
            """;
    }

    // Whether every value of the old type is one of the new. A type's numbers are its length, or its digits and scale.
    private static string IsWidening(string before, string after) => $"""
        (select case
            when array[was, becomes] <@ array['varchar', 'text']::regtype[]
                or (was = becomes and was = any(array[
                    'varchar[]', 'varbit', 'time', 'timetz', 'timestamp', 'timestamptz']::regtype[]))
                then now_numbers is null or old_numbers[1]::integer <= now_numbers[1]::integer
            when becomes = 'numeric'::regtype and was = any(array['numeric', 'int2', 'int4', 'int8']::regtype[])
                then now_numbers is null or (
                    select old_scale <= now_scale and old_digits - old_scale <= now_numbers[1]::integer - now_scale
                    from coalesce(old_numbers[2]::integer, 0) old_scale, coalesce(now_numbers[2]::integer, 0) now_scale,
                        coalesce(old_numbers[1]::integer, case was when 'int2'::regtype then 5
                            when 'int4'::regtype then 10 when 'int8'::regtype then 19 end) old_digits)
            else array_position(array['int2', 'int4', 'int8']::regtype[], was)
                < array_position(array['int2', 'int4', 'int8']::regtype[], becomes) end
         from to_regtype({before}) was, to_regtype({after}) becomes,
            string_to_array(substring({before} from '[(](.*)[)]'), ',') old_numbers,
            string_to_array(substring({after} from '[(](.*)[)]'), ',') now_numbers)
        """;

    private static string RequireValues(TableSql sql, string name, string path) => $"""
        begin
            alter table {sql.Table} alter {name} set not null;
        exception when not_null_violation then
            raise exception '{path}: must be nullable, since there are rows with no value for it';
        end;
        """;
}
