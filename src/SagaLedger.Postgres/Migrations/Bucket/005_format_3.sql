-- Format 3 only adds, and rewrites no history.

insert into log_types values (13, 'KEY_CLAIMED');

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
