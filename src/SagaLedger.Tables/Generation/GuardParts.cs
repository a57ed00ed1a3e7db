using SagaLedger.Tables.Definitions;
using static SagaLedger.Tables.Generation.Quoting;

namespace SagaLedger.Tables.Generation;

/// <summary>
/// The triggers that keep a table append-only, balanced and above its floor. Each runs once a statement.
/// </summary>
internal static class GuardParts
{
    /// <summary>For functions that write helper tables on behalf of callers who may only insert.</summary>
    public const string AsOwner = "security definer set search_path = pg_catalog, pg_temp";

    private const string AfterInsert = "after insert on {0} referencing new table as added";

    public static IEnumerable<Part> Of(TableSql sql)
    {
        yield return Trigger(sql, "guard", "before update or delete or truncate on {0}", """
            begin
                raise exception '%.% is a ledger: % is not allowed', tg_table_schema, tg_table_name, tg_op
                    using errcode = 'integrity_constraint_violation';
            end
            """);

        if (sql.Definition.IsDoubleEntry)
            yield return Trigger(sql, "balanced", AfterInsert, Balanced(sql));

        if (sql.Definition.MinBalance is not { } floor)
            yield break;

        yield return Totals(sql, floor);
        yield return Trigger(sql, "floor", AfterInsert, KeepFloor(sql, floor), AsOwner);
    }

    private static Part Trigger(TableSql sql, string role, string when, string body, string options = "")
    {
        var function = sql.Helper(role) + "()";
        var part = TableSql.Function(function, function, "trigger", body, options);
        var timing = when.Replace("{0}", sql.Table, StringComparison.Ordinal);
        return part with
        {
            Create = $"{part.Create}\ncreate or replace trigger ledger_{role} {timing}\nexecute function {function};",
        };
    }

    private static string Balanced(TableSql sql) => $"""
        declare
            _entry record;
        begin
            select t.entry_id, sum({sql.Signed("t")}) as excess into _entry
            from added t group by t.entry_id having sum({sql.Signed("t")}) <> 0 limit 1;

            if found then
                raise exception 'entry % does not balance: its debits minus its credits are %', _entry.entry_id,
                    _entry.excess
                    using errcode = 'check_violation';
            end if;
            return null;
        end
        """;

    // A row for each group makes the check cost the same however long its history is. It also makes concurrent
    // inserts into one group wait for each other or, above READ COMMITTED, fail to serialize.
    private static Part Totals(TableSql sql, Floor floor)
    {
        var totals = sql.Helper("totals");
        return new("table", totals, $"""
            drop table if exists {totals};
            create table {totals} as
            {ViewParts.Sums(sql, floor.By, sql.Table)};
            create unique index on {totals} ({KeyOf(floor)}) nulls not distinct;
            alter table {totals} replica identity full;
            if exists (select from {totals} t where t.balance < {floor.Min}) and exists (select from {sql.Table}) then
                raise exception 'minBalance: some groups are below it already, such as %', (
                    select string_agg(to_jsonb(lowest.*)::text, ', ')
                    from (select * from {totals} t where t.balance < {floor.Min} order by t.balance limit 5) lowest);
            end if;
            """);
    }

    private static string KeepFloor(TableSql sql, Floor floor) => $"""
        #variable_conflict use_column
        declare
            _group jsonb;
        begin
            with totals as (
                insert into {sql.Helper("totals")} as kept
                select * from ({ViewParts.Sums(sql, floor.By, "added").Indent(3)}) sums
                where exists (select from added){(floor.By is [] ? "" : $" order by {Names(floor.By)}")}
                on conflict ({KeyOf(floor)}) do update set balance = kept.balance + excluded.balance
                returning *)
            select to_jsonb(t.*) into _group from totals t where t.balance < {floor.Min} limit 1;

            if found then
                raise exception 'the balance of % in %.% would be %, below the minimum of %',
                    _group - 'balance', tg_table_schema, tg_table_name, _group -> 'balance', {floor.Min}
                    using errcode = 'check_violation';
            end if;
            return null;
        end
        """;

    private static string KeyOf(Floor floor) => floor.By is [] ? "(balance is null)" : Names(floor.By);
}
