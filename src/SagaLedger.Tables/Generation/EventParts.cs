using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>
/// A function for each event. It returns the <c>entry_id</c> of what it inserted, or null if that was nothing.
/// </summary>
internal static class EventParts
{
    public static IEnumerable<Part> Of(TableSql sql)
    {
        if (sql.Definition.Events.Any(declared => declared.Keys is not null))
        {
            // Diffs take turns on a row, not on an advisory lock: above READ COMMITTED, the later one must fail to
            // serialize, since its snapshot cannot show what the earlier one inserted.
            var (turns, take) = (sql.Helper("turns"), sql.Helper("take_turn") + "()");
            yield return new("table", turns, $"create table if not exists {turns} (id boolean primary key);");
            yield return TableSql.Function(take, take, "void", $"""
                begin
                    insert into {turns} values (true) on conflict (id) do update set id = true;
                end
                """, GuardParts.AsOwner);
        }

        foreach (var (name, keys) in sql.Definition.Events)
        {
            var body = keys is null
                ? Wrap(sql.Written, Simple(sql))
                : Wrap(sql.Written.Except(Direction(sql)), Diff(sql, keys));
            yield return TableSql.Function(
                $"{sql.InSchema(name)}(jsonb)", $"{sql.InSchema(name)}(rows jsonb)", "uuid", body);
        }
    }

    private static string[] Direction(TableSql sql) => sql.Definition.IsDoubleEntry ? ["direction"] : [];

    private static string Given(TableSql sql) => $"jsonb_populate_recordset(null::{sql.Table}, $1)";

    private static string Wrap(IEnumerable<string> fields, string insert) => $"""
        #variable_conflict use_column
        declare
            _entry uuid := gen_random_uuid();
            _field text;
        begin
            if jsonb_typeof($1) is distinct from 'array' then
                raise exception 'rows must be a JSON array of objects' using errcode = 'invalid_parameter_value';
            end if;

            select field into _field from jsonb_array_elements($1) given, jsonb_object_keys(given) field
            where field <> all({Texts(fields)}) limit 1;
            if found then
                raise exception 'rows: "%" is not a field of this event',
                    _field using errcode = 'invalid_parameter_value';
            end if;

            {insert.Indent()}
            return case when found then _entry end;
        end
        """;

    private static string Simple(TableSql sql) => $"""
        insert into {sql.Table} (entry_id, {Names(sql.Written)})
        select (select _entry), {Names(sql.Written, "g.")} from {Given(sql)} g;
        """;

    private static string Diff(TableSql sql, IReadOnlyList<string> keys)
    {
        var table = sql.Definition;
        var sameKey = table.Columns.Where(column => keys.Contains(column.Name))
            .Select(column => (Name(column.Name), column.IsNullable) switch
        {
            (var name, false) => $"t.{name} = g.{name}",
            (var name, true) => $"(t.{name} = g.{name} or (t.{name} is null and g.{name} is null))",
        });

        var change = table.IsDoubleEntry
            ? "case when d.change > 0 then 'debit' else 'credit' end, abs(d.change)"
            : "d.change";
        var lacking = table.Columns.Where(c => !c.IsNullable && keys.Contains(c.Name))
            .Select(c => $" or g.{Name(c.Name)} is null");
        return $"""
            if exists (select from {Given(sql)} g where g.value is null{string.Concat(lacking)})
                or exists (select from {Given(sql)} g
                    group by {(keys is [] ? "()" : Names(keys, "g."))} having count(*) > 1) then
                raise exception 'rows: each needs a value and its keys, and no key may be listed twice'
                    using errcode = 'invalid_parameter_value';
            end if;

            perform {sql.Helper("take_turn")}();
            insert into {sql.Table} (entry_id, {Names(sql.Written)})
            select (select _entry), {string.Concat(table.Columns.Select(column => $"g.{Name(column.Name)}, "))}{change}
            from {Given(sql)} g cross join lateral (
                select g.value - coalesce(sum({sql.Signed("t")}), 0) as change
                from {sql.Table} t where {string.Join(" and ", sameKey.DefaultIfEmpty("true"))}) d
            where d.change <> 0;
            """;
    }
}
