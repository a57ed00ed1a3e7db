using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Verification;

/// <summary>
/// The checks that run inside PostgreSQL. Each selects the first bad record, as its name, its problem, and whether
/// it can be repaired.
/// </summary>
internal sealed class AuditQueries(LedgerScope scope)
{
    /// <summary>
    /// Completes the replayed copy with its sums of late entries. Format 2 summed every late entry, and is as right as
    /// format 3, so the copy leaves out of its sums the same entries that the stored ledger does.
    /// </summary>
    public IEnumerable<Sql> SumsOfCopy()
    {
        yield return $"""
            update pg_temp.dated_entries r set is_unsummed = s.is_unsummed
            from {scope.Schema}.dated_entries s
            where (s.ledger_id, s.position_id, s.transaction_id) = (r.ledger_id, r.position_id, r.transaction_id)
              and s.ledger_id = {scope.Id} and r.is_unsummed and not s.is_unsummed
            """;
        yield return $"""
            insert into pg_temp.late_sums
            select ledger_id, position_id, {scope.Schema}.micros(moment) >> level,
                   case when level = 0 then transaction_id >> 10 else 0 end, count(*), level, by_insertion,
                   sum(input), sum(output)
            from pg_temp.dated_entries
            cross join lateral (values (false, is_late and not is_unsummed, timestamp),
                                       (true, is_overtaken, inserted_at)) clocks (by_insertion, is_summed, moment)
            cross join {scope.Schema}.late_levels
            where is_summed
            group by 1, 2, 3, 4, 6, 7
            """;
    }

    public IEnumerable<Sql> Checks()
    {
        yield return VersionGaps();
        yield return PostingsConsumedTwice();
        foreach (var table in AuditedTable.All)
            yield return Differences(table);

        yield return UnconservedAssets();
        yield return $"""
            select 'head', format('it is of the ledger %s', ledger), true
            from {scope.Schema}.ledger_heads where ledger_id = {scope.Id} and ledger <> {scope.Ledger.Name}
            """;
        yield return $"""
            select format('log type %s', type), 'it is not named as it should be', false
            from {scope.Schema}.log_types
            where name is distinct from ({Array.ConvertAll(Enum.GetValues<LogType>(), type => type.Name())})[type + 1]
            limit 1
            """;
    }

    public IEnumerable<Sql> Repairs()
    {
        foreach (var table in AuditedTable.All.Where(table => table.Derived.Length > 0))
        {
            var (stored, copy) = (Stored(table), Copy(table));
            var sameKey = Sql.Raw(string.Join(" and ", table.Key.Prepend("ledger_id").Select(c => $"s.{c} = r.{c}")));
            var assignments = Sql.Raw(string.Join(", ", table.Derived.Select(column => $"{column} = r.{column}")));
            yield return $"""
                update {stored} s set {assignments} from {copy} r
                where {sameKey} and ({Sql.Raw(AuditedTable.Differ(table.Derived))})
                """;

            if (!table.IsDerived)
                continue;

            yield return $"""
                delete from {stored} s
                where ledger_id = {scope.Id} and not exists (select from {copy} r where {sameKey})
                """;
            yield return $"""
                insert into {stored}
                select * from {copy} r where not exists (select from {stored} s where {sameKey})
                """;
        }

        yield return $"""
            update {scope.Schema}.ledger_heads set ledger = {scope.Ledger.Name}
            where ledger_id = {scope.Id} and ledger <> {scope.Ledger.Name}
            """;
    }

    private Sql Differences(AuditedTable table)
    {
        var key = Sql.Raw(string.Join(", ", table.Key));
        string[] columns = [.. table.History, .. table.Derived];
        var differing = columns.Select(column => $"case when {AuditedTable.Differ(column)} then '{column}' end");
        var isUnmatched = "s.ledger_id is null or r.ledger_id is null";
        var isDamage = table.IsDerived ? "false" : $"{isUnmatched} or {AuditedTable.Differ(table.History)}";

        // Damage to history comes first, since it decides whether anything may be repaired.
        return $"""
            select format({table.Label}, {key}),
                   case when s.ledger_id is null then 'it is missing'
                        when r.ledger_id is null then 'the log does not account for it'
                        else 'it differs from the log in ' || concat_ws(', ', {Sql.Raw(string.Join(", ", differing))}) end,
                   not ({Sql.Raw(isDamage)}) as is_repairable
            from (select * from {Stored(table)} where ledger_id = {scope.Id} and {Sql.Raw(table.Condition)}) s
            full join {Copy(table)} r using ({key})
            where {Sql.Raw(isUnmatched)} or {Sql.Raw(AuditedTable.Differ(columns))}
            order by is_repairable, {key} limit 1
            """;
    }

    private Sql VersionGaps() => $"""
        select format('account %s', min(address)), 'its versions are not consecutive from 1', false
        from {scope.Schema}.account_versions where ledger_id = {scope.Id}
        group by account_id having min(version) <> 1 or max(version) <> count(*) order by account_id limit 1
        """;

    private Sql PostingsConsumedTwice() => $"""
        select format('posting %s', id), format('it was consumed %s times', count(*)), false
        from (
            select (json_array_elements(consumed) ->> 0) collate "C" as id
            from (select consumed from {scope.Schema}.account_entries where ledger_id = {scope.Id}
                  union all select consumed from {scope.Schema}.hold_entries where ledger_id = {scope.Id}) lists
            where consumed::text like '[[%') postings
        group by id having count(*) > 1 order by id limit 1
        """;

    private Sql UnconservedAssets() => $"""
        select format('asset %s', asset), format('its live postings sum to %s, not to zero', sum(live)), true
        from (select asset, held + (
                  select coalesce(sum(value[1]::numeric), 0)
                  from regexp_matches(postings, ',(-?[0-9]+)]', 'g') value) as live
              from {scope.Schema}.account_positions where ledger_id = {scope.Id}) positions
        group by asset having sum(live) <> 0 order by asset limit 1
        """;

    private Sql Stored(AuditedTable table) => $"{scope.Schema}.{Sql.Raw(table.Name)}";

    private static Sql Copy(AuditedTable table) => Sql.Raw($"pg_temp.{table.Name}");
}
