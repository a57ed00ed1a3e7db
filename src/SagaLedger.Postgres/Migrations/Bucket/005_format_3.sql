-- Format 3 only adds, and rewrites no history.

insert into log_types values (13, 'KEY_CLAIMED'), (14, 'LIMIT_SET'), (15, 'LIMIT_DELETED');

-- The oldest format whose writers know every kind of entry in the ledger's log.
alter table ledger_heads add column format integer not null default 2;

-- A node of format 2 checks a bucket's format only once, so one that is still running goes on writing. It must not
-- write to a ledger whose log it cannot follow, nor recover a turn that it cannot read in full. It takes this error
-- for an outage: it answers 503, and leaves commands in their queue.
create function refuse_older_writer() returns trigger language plpgsql as $$
begin
    raise exception 'the ledger % needs a node of a newer release', old.ledger using errcode = 'cannot_connect_now';
end $$;

create trigger newer_writers_only before update of token on ledger_heads for each row
when (case coalesce(current_setting('sagaledger.format', true), '')
      when '' then old.format > 2 or substring(old.in_flight for 10) = '{"format":'::bytea
      else old.format > current_setting('sagaledger.format', true)::integer end)
execute function refuse_older_writer();

-- A position's first late entries are left out of late_sums, and are read one by one. A node of format 2 goes on
-- summing all that it writes, and reads through the function below, so its answers stay right.
alter table dated_entries add is_unsummed boolean not null default false;
create index dated_entries_unsummed on dated_entries (ledger_id, position_id, is_overtaken) where is_unsummed;

create or replace function sum_late_entries(
    of_ledger integer, of_position integer, of_insertion boolean, up_to timestamptz, last_transaction bigint,
    out input numeric, out output numeric, out entries bigint)
language plpgsql stable set search_path from current set enable_seqscan = off set enable_bitmapscan = off
    set enable_sort = off set plan_cache_mode = force_generic_plan as $$
declare
    instant constant bigint := micros(up_to);
begin
    select coalesce(sum(part.input), 0), coalesce(sum(part.output), 0), coalesce(sum(part.entries), 0)
    into input, output, entries
    from (
        select s.* from late_levels l cross join lateral (
            select s.input, s.output, s.entries from late_sums s
            where (s.ledger_id, s.position_id, s.by_insertion, s.level) = (of_ledger, of_position, of_insertion, l.level)
              and s.period >= coalesce(instant >> l.next_level << (l.next_level - l.level), -1000)
              and s.period < instant >> l.level
            offset 0) s
        union all
        select s.input, s.output, s.entries from late_sums s
        where (s.ledger_id, s.position_id, s.by_insertion, s.level) = (of_ledger, of_position, of_insertion, 0)
          and s.period = instant and s.block < last_transaction >> 10
        union all
        (select e.input, e.output, 1 from dated_entries e
         where (e.ledger_id, e.position_id, e.is_late, e.timestamp) = (of_ledger, of_position, true, up_to)
           and e.transaction_id between last_transaction >> 10 << 10 and last_transaction
           and not e.is_unsummed and not of_insertion)
        union all
        -- Only the index of unsummed entries has this order, so no plan reads all of a position's entries.
        select e.input, e.output, 1
        from (select * from dated_entries e
              where (e.ledger_id, e.position_id) = (of_ledger, of_position) and e.is_unsummed and not of_insertion
              order by e.is_overtaken offset 0) e
        where (e.timestamp, e.transaction_id) <= (up_to, last_transaction)) part;
end $$;

-- Limits. An account's own are part of its version. An open hold keeps what limits have counted of it.
alter table account_versions add limits json;
alter table holds add charges json;

-- Derived: the ledger's limits, and what all limits have counted for each account and asset.
create table limits (
    ledger_id  integer not null,
    name       text collate "C" not null,
    definition json not null,
    primary key (ledger_id, name)
);

create table limit_usage (
    ledger_id integer not null,
    address   text collate "C" not null,
    asset     text collate "C" not null,
    counters  text not null, -- [[name, is own, since, [[end, amount, count], ...]], ...], with times in microseconds
    primary key (ledger_id, address, asset)
) with (fillfactor = 60);

-- Each limit that applies to each account, with what is used at the time of the query.
create view report_limits as
select h.ledger, a.address, l.definition ->> 'name' as name,
       case when l.is_own then 'account' else 'ledger' end as scope, d.asset,
       case when d.max_balance is null then lower(coalesce(l.definition ->> 'direction', 'out')) end as direction,
       d.period as "window",
       case when d.period not in ('transfer', 'lifetime') then coalesce(l.definition ->> 'timeZone', 'UTC') end
           as time_zone,
       (l.definition ->> 'rollingSeconds')::bigint as rolling_seconds, d.max_amount, d.max_count, d.max_balance,
       coalesce(holding.amount, used.amount) as used_amount,
       case when d.max_balance is null then used.count end as used_count,
       case when coalesce(d.max_balance, d.max_amount) is not null
            then greatest(coalesce(d.max_balance - holding.amount, d.max_amount - used.amount), 0) end
           as remaining_amount,
       case when d.max_count is not null then greatest(d.max_count - used.count, 0) end as remaining_count,
       case when d.period is distinct from 'lifetime'
            then timestamptz 'epoch' + (used.first_end || ' microseconds')::interval end as resets_at
from accounts a
join ledger_heads h using (ledger_id)
cross join lateral (
    select metadata, limits from account_versions
    where ledger_id = a.ledger_id and account_id = a.id order by version desc limit 1) v
cross join lateral (
    select own as definition, true as is_own from json_array_elements(v.limits -> 'all') own
    union all
    select s.definition, false from limits s
    where s.ledger_id = a.ledger_id and v.metadata @> (s.definition -> 'covers' -> 'metadata')::jsonb
      and (json_array_length(s.definition -> 'covers' -> 'accounts') = 0 or exists (
          select from json_array_elements_text(s.definition -> 'covers' -> 'accounts') pattern,
                      string_to_array(a.address, ':') have, string_to_array(pattern, ':') want
          where case when want[cardinality(want)] = '...' then cardinality(have) >= cardinality(want) - 1
                     else cardinality(have) = cardinality(want) end
            and not exists (
                select from unnest(want, have) segment (wanted, had) where wanted not in ('', '...', had))))) l
cross join lateral (
    select l.definition ->> 'asset' as asset, lower(l.definition ->> 'window') as period,
           (l.definition ->> 'maxAmount')::numeric as max_amount, (l.definition ->> 'maxCount')::bigint as max_count,
           (l.definition ->> 'maxBalance')::numeric as max_balance) d
cross join lateral (
    select coalesce(sum((slice ->> 1)::numeric), 0) as amount, coalesce(sum((slice ->> 2)::bigint), 0)::bigint as count,
           min((slice ->> 0)::bigint) filter (where slice ->> 1 <> '0' or slice ->> 2 <> '0') as first_end
    from limit_usage u, json_array_elements(u.counters::json) counter, json_array_elements(counter -> 3) slice
    where (u.ledger_id, u.address, u.asset) = (a.ledger_id, a.address, d.asset)
      and counter ->> 0 = l.definition ->> 'name' and (counter ->> 1)::boolean = l.is_own
      and (counter ->> 2)::bigint = extract(epoch from (l.definition ->> 'since')::timestamptz) * 1000000
      and (slice ->> 0)::bigint > extract(epoch from greatest(now(), h.last_date)) * 1000000) used
left join lateral (
    select coalesce((select input - output from account_positions p
                     where (p.ledger_id, p.address, p.asset) = (a.ledger_id, a.address, d.asset)), 0)
           + coalesce((select amount from incoming i
                       where (i.ledger_id, i.address, i.asset) = (a.ledger_id, a.address, d.asset)), 0) as amount
    where d.max_balance is not null) holding on true;
