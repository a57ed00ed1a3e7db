-- Format 2 of a bucket. docs/storage.md describes it.
--
-- Five tables are replaced by new ones under new names. The migration is one transaction: reads go on while it copies,
-- writes wait, and if it is cut off nothing has changed.

lock table heads in exclusive mode;

create function pg_temp.report(step text, done bigint, total bigint) returns boolean language plpgsql as $$
begin
    if total > 0 then
        raise notice using errcode = 'SL002', message = format('%s, %s%%', step, least(100, 100 * done / total));
    end if;
    return true;
end $$;

create function micros(moment timestamptz) returns bigint language sql stable
    return (extract(epoch from greatest(moment, '0001-01-01Z')) * 1000000)::bigint;

-- Where each ledger's log ends. Every write compares and replaces the token.
create table ledger_heads (
    ledger_id               integer primary key,
    ledger                  text not null,
    token                   uuid not null default gen_random_uuid(),
    last_log_id             bigint not null default -1,
    last_imported_log_id    bigint not null default -1,
    last_transaction_id     bigint not null default -1,
    transaction_count       bigint not null default 0,
    last_account_id         bigint not null default 0,
    last_position_id        integer not null default 0,
    last_posting_id         bigint not null default 0,
    last_date               timestamptz not null default 'epoch',
    last_hash               bytea,
    last_format_1_log_id    bigint not null default -1, -- entries up to it keep the event ids that they had
    closed_before           timestamptz,
    schema_count            integer not null default 0,
    reserved_at             timestamptz,
    in_flight               bytea -- the write-ahead record of the turn that is reserved, as JSON in UTF-8
) with (fillfactor = 10, toast_tuple_target = 4000);

-- The record lives for a millisecond, so the default compression would cost more than it saves.
do $$
begin
    alter table ledger_heads alter column in_flight set compression lz4;
exception when feature_not_supported then
    alter table ledger_heads alter column in_flight set storage external;
end $$;

insert into ledger_heads
select ledger_id, ledger, gen_random_uuid(), last_log_id, last_imported_log_id, last_transaction_id, transaction_count,
       last_account_id, last_position_id, last_posting_id, last_date, last_hash, last_log_id, null,
       (select count(*) from logs where ledger_id = heads.ledger_id and type = 4),
       case when in_flight is not null then now() end, convert_to(in_flight::text, 'UTF8')
from heads;

-- The end of each log as a synchronous standby is known to have it.
create table confirmations (
    ledger_id   integer primary key,
    last_log_id bigint not null,
    last_date   timestamptz not null
);

-- One row for each log entry, with its transaction if it has one. Most transactions take effect as they are written,
-- later than all before them. The others are dated, and only they have a timestamp and an inserted_at of their own.
create table log (
    id               bigint not null,
    date             timestamptz not null,
    transaction_id   bigint,
    ledger_id        integer not null,
    type             smallint not null,
    fingerprint      uuid,
    key              text collate "C", -- the transfer id or idempotency key
    hash             bytea,
    movements        json, -- [[source, destination, asset, amount], ...]
    reference        text collate "C",
    schema_version   text,
    data             json, -- null when the other columns say it all
    metadata         jsonb, -- as it was committed; null for none
    timestamp        timestamptz,
    inserted_at      timestamptz,
    -- Derived, and null until the transaction is edited or reverted.
    current_metadata jsonb,
    updated_at       timestamptz,
    reverted_at      timestamptz,
    template         text,
    -- Who wrote it, and why. The hash covers both.
    actor            text,
    reason           text
);

insert into log_types values (11, 'HOLD_ADJUSTED'), (12, 'PERIOD_CLOSED');

insert into log
select id, date, transaction_id, ledger_id, type, fingerprint, key, hash, movements, reference, schema_version, data,
       nullif(metadata, '{}'), case when is_dated then timestamp end, case when is_dated then inserted_at end,
       current_metadata, updated_at, reverted_at
from (
    select l.*, t.movements, t.reference, t.metadata, t.timestamp, t.inserted_at, t.current_metadata, t.updated_at,
           t.reverted_at, row_number() over () as n,
           not (t.timestamp = l.date and t.inserted_at = l.date and l.date > l.date_before and t.id > l.id_before)
               as is_dated
    from (select *, greatest(max(date) over earlier, 'epoch') as date_before,
                 greatest(max(transaction_id) over earlier, -1) as id_before
          from logs
          window earlier as (partition by ledger_id order by id rows between unbounded preceding and 1 preceding)) l
    left join lateral (select * from transactions where (ledger_id, id) = (l.ledger_id, l.transaction_id) offset 0) t
        on true) merged
where n % 100000 <> 1 or pg_temp.report('copying the log', n, (select sum(last_log_id + 1) from heads)::bigint);

select pg_temp.report('indexing the log', 0, count(*)) from heads;

-- A secondary index that begins with ledger_id carries a predicate that its own lookups imply. That keeps a plan made
-- while a table was nearly empty from scanning it for a lookup by primary key.
alter table log add primary key (ledger_id, id) with (fillfactor = 100);
create unique index log_by_transaction on log (ledger_id, transaction_id)
    with (fillfactor = 100) where transaction_id is not null;
-- 128 bits of hash take half the room of a typical id. Should two ids ever collide, the second write fails.
create unique index log_by_key on log (hashtextextended(key, ledger_id), hashtextextended(key, -ledger_id))
    where key is not null;
create index log_by_clock on log (ledger_id, date)
    with (fillfactor = 100) where transaction_id is not null and timestamp is null;
create index log_by_date on log (ledger_id, date, id) where transaction_id is null or timestamp is not null;
create index log_by_timestamp on log (ledger_id, timestamp, transaction_id) where timestamp is not null;
create index log_by_insertion on log (ledger_id, inserted_at, transaction_id) where inserted_at is not null;
create unique index log_by_reference on log (ledger_id, reference) where reference is not null;
create index log_by_type on log (ledger_id, type, id) where type <> 0;
create index log_by_command on log (ledger_id, ((data -> 'command' ->> 'messageId') collate "C")) where type = 10;
create index log_by_update on log (ledger_id, updated_at, transaction_id) where updated_at is not null;
create index log_by_revert on log (ledger_id, reverted_at, transaction_id) where reverted_at is not null;
create index log_by_metadata on log using gin (coalesce(current_metadata, metadata) jsonb_path_ops)
    where coalesce(current_metadata, metadata) <> '{}';

-- What one transaction that is not dated did to one position.
create table plain_entries (
    ledger_id      integer not null,
    position_id    integer not null,
    transaction_id bigint not null,
    created_id     bigint not null, -- the posting of what was consumed, plus input, less output; 0 if that is nothing
    sides          smallint not null, -- 1 source, 2 destination, 3 both
    asset          text collate "C" not null,
    input          numeric not null,
    output         numeric not null,
    consumed       json not null, -- [[id, value], ...]
    -- Derived running volumes: of all entries in log order, and of the dated ones among them.
    total_input    numeric not null,
    total_output   numeric not null,
    dated_input    numeric not null,
    dated_output   numeric not null
);

-- The same for a dated transaction. By each clock, the entries that came in order have running volumes of their own.
create table dated_entries (
    ledger_id       integer not null,
    position_id     integer not null,
    transaction_id  bigint not null,
    created_id      bigint not null,
    timestamp       timestamptz not null,
    inserted_at     timestamptz not null,
    sides           smallint not null,
    is_late         boolean not null, -- by timestamp
    is_overtaken    boolean not null, -- by insertion
    asset           text collate "C" not null,
    input           numeric not null,
    output          numeric not null,
    consumed        json not null,
    total_input     numeric not null,
    total_output    numeric not null,
    timely_input    numeric not null,
    timely_output   numeric not null,
    inserted_input  numeric not null,
    inserted_output numeric not null
);

create temporary table position_owners on commit drop as select ledger_id, id, address from positions;
create unique index on position_owners (ledger_id, id);
create temporary table transaction_dates on commit drop as
    select ledger_id, transaction_id, timestamp, inserted_at from log where timestamp is not null;
analyze position_owners, transaction_dates;

with measured as (
    select ledger_id, position_id, transaction_id, coalesce((e.created -> 0 ->> 0)::bigint, 0) as created_id,
           d.timestamp, d.inserted_at, e.asset, e.input, e.output, e.consumed, e.sides,
           sum(e.input) over so_far as total_input, sum(e.output) over so_far as total_output,
           coalesce(sum(e.input) filter (where d.timestamp is not null) over so_far, 0) as dated_input,
           coalesce(sum(e.output) filter (where d.timestamp is not null) over so_far, 0) as dated_output,
           d.timestamp < max(d.timestamp) over so_far as is_late,
           d.inserted_at < max(d.inserted_at) over so_far as is_overtaken
    from entries e left join transaction_dates d using (ledger_id, transaction_id)
    window so_far as (partition by ledger_id, position_id order by transaction_id rows unbounded preceding)
), converted as (
    -- Format 1 left the sides out while INDEX_TRANSACTION_ACCOUNTS was off.
    select *, coalesce(sides, (
        select bit_or((m ->> 0 = p.address)::integer + 2 * (m ->> 1 = p.address)::integer)
        from log l, json_array_elements(l.movements) m, position_owners p
        where (l.ledger_id, l.transaction_id, m ->> 2) = (e.ledger_id, e.transaction_id, e.asset)
          and (p.ledger_id, p.id) = (e.ledger_id, e.position_id))) as known_sides
    from (select *, row_number() over () as n from measured) e
    where n % 200000 <> 1 or pg_temp.report('copying entries', n, (select 2 * sum(transaction_count) from heads)::bigint)
), plain as (
    insert into plain_entries
    select ledger_id, position_id, transaction_id, created_id, known_sides, asset, input, output, consumed,
           total_input, total_output, dated_input, dated_output
    from converted where timestamp is null
)
insert into dated_entries
select ledger_id, position_id, transaction_id, created_id, timestamp, inserted_at, known_sides, is_late, is_overtaken,
       asset, input, output, consumed, total_input, total_output,
       coalesce(sum(input) filter (where not is_late) over so_far, 0),
       coalesce(sum(output) filter (where not is_late) over so_far, 0),
       coalesce(sum(input) filter (where not is_overtaken) over so_far, 0),
       coalesce(sum(output) filter (where not is_overtaken) over so_far, 0)
from converted where timestamp is not null
window so_far as (partition by ledger_id, position_id order by transaction_id rows unbounded preceding);

select pg_temp.report('indexing entries', 0, count(*)) from heads;

alter table plain_entries add primary key (ledger_id, position_id, transaction_id);
alter table dated_entries add primary key (ledger_id, position_id, transaction_id);
create index dated_entries_by_timestamp on dated_entries (ledger_id, position_id, is_late, timestamp, transaction_id)
    where timestamp is not null;
create index dated_entries_by_insertion on dated_entries (ledger_id, position_id, inserted_at, transaction_id)
    where not is_overtaken;

create view account_entries as
select ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed, total_input,
       total_output
from plain_entries
union all
select ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed, total_input,
       total_output
from dated_entries;

-- Derived: the entries that came out of order, summed by periods of 2^level microseconds. A period of level 0 is one
-- instant, and is split into blocks of 1,024 transaction ids. So a balance at any time is a few short sums.
create table late_sums (
    ledger_id    integer not null,
    position_id  integer not null,
    period       bigint not null,
    block        bigint not null,
    entries      bigint not null,
    level        smallint not null,
    by_insertion boolean not null,
    input        numeric not null,
    output       numeric not null,
    primary key (ledger_id, position_id, by_insertion, level, period, block)
) with (fillfactor = 80);

create view late_levels (level, next_level) as
    values (0, 10), (10, 18), (18, 26), (26, 34), (34, 42), (42, 50), (50, null);

insert into late_sums
select ledger_id, position_id, micros(moment) >> level as period,
       case when level = 0 then transaction_id >> 10 else 0 end as block, count(*) as entries, level::smallint,
       by_insertion, sum(input) as input, sum(output) as output
from dated_entries
cross join lateral (values (false, is_late, timestamp), (true, is_overtaken, inserted_at)) c (by_insertion, counts, moment)
cross join late_levels
where counts and (is_late or is_overtaken)
group by 1, 2, 3, 4, 6, 7;

-- The sum of a position's late entries up to a time and, by timestamp, within that instant up to a transaction.
create function sum_late_entries(
    of_ledger integer, of_position integer, of_insertion boolean, up_to timestamptz, last_transaction bigint,
    out input numeric, out output numeric, out entries bigint)
language plpgsql stable set search_path from current set enable_seqscan = off set enable_bitmapscan = off
    set plan_cache_mode = force_generic_plan as $$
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
           and e.transaction_id between last_transaction >> 10 << 10 and last_transaction and not of_insertion)) part;
end $$;

-- Derived: what one account holds in one asset. There is no balance here: balances are sums of postings.
create table account_positions (
    ledger_id      integer not null,
    id             integer not null,
    last_timestamp timestamptz, -- null until a transaction touches it
    address        text collate "C" not null,
    asset          text collate "C" not null,
    input          numeric not null,
    output         numeric not null,
    held           numeric not null, -- the sum of the postings that open holds reserve
    postings       text collate "C" not null, -- the active ones, as JSON: [[id,value],...]
    -- Null without dated entries. Else their input and output; then, by timestamp and by insertion in turn: the time
    -- and transaction of the last that came in order, the input and output of all that did, and how many did not.
    dated          numeric[],
    primary key (ledger_id, address, asset)
) with (fillfactor = 60);

insert into account_positions
select ledger_id, id, last_timestamp, address, asset, input, output, held,
       '[' || coalesce((select string_agg(format('[%s,%s]', posting_id, value), ',' order by n)
                        from unnest(posting_ids, posting_values) with ordinality live (posting_id, value, n)), '') || ']',
       d.dated
from positions left join (
    select ledger_id, position_id as id, array[
        sum(input), sum(output),
        micros(max(timestamp)), max(transaction_id) filter (where not is_late),
        max(timely_input), max(timely_output), count(*) filter (where is_late),
        micros(max(inserted_at)), max(transaction_id) filter (where not is_overtaken),
        max(inserted_input), max(inserted_output), count(*) filter (where is_overtaken)] as dated
    from dated_entries group by 1, 2) d using (ledger_id, id);

-- The guards of the new tables. Derived columns are left out, and so may change.
create trigger append_only
    before update of ledger_id, id, date, transaction_id, type, fingerprint, key, hash, movements, reference,
        schema_version, data, metadata, timestamp, inserted_at, template, actor, reason
    or delete or truncate on log execute function refuse_change();
create trigger append_only
    before update of ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed
    or delete or truncate on plain_entries execute function refuse_change();
create trigger append_only
    before update of ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed,
        timestamp, inserted_at
    or delete or truncate on dated_entries execute function refuse_change();
create trigger balanced after insert on plain_entries referencing new table as added
    execute function require_balanced_entries();
create trigger balanced after insert on dated_entries referencing new table as added
    execute function require_balanced_entries();

-- Derived: each schema, as its log entry has it.
create table schemas (
    ledger_id  integer not null,
    version    text collate "C" not null,
    created_at timestamptz not null,
    definition json not null,
    primary key (ledger_id, version)
);

-- Derived: the sum of a transfer's refunds, one amount for each movement.
create table refunds (
    ledger_id   integer not null,
    transfer_id text collate "C" not null,
    amounts     json not null,
    primary key (ledger_id, transfer_id)
);

-- Derived: what open holds would deliver.
create table incoming (
    ledger_id integer not null,
    address   text collate "C" not null,
    asset     text collate "C" not null,
    amount    numeric not null,
    primary key (ledger_id, address, asset)
) with (fillfactor = 60);

-- Derived: the ways to find the transfers that entries do not lead to. A term is '' for any, or an address; either of
-- them with '#' and a book; or '<' and the id of a transfer that was refunded.
create table transfer_terms (
    ledger_id integer not null,
    place     bigint not null, -- the transaction; for a hold or a refusal, its log id less 2^62, less 1
    log_id    bigint not null,
    time      timestamptz not null,
    is_booked boolean not null,
    term      text collate "C" not null,
    state     text collate "C" not null,
    primary key (ledger_id, term, place)
);

create index transfer_terms_by_time on transfer_terms (ledger_id, term, state, time, place) where state is not null;

-- PostgreSQL cannot look into JSON that has an escape which the database's encoding lacks.
create function pg_temp.readable(stored json, escapes text default '[0-9a-fA-F]{4}') returns json language sql immutable
    return regexp_replace(stored::text, '\\u' || escapes, '\\u003f', 'g')::json;

insert into schemas
select distinct on (ledger_id, version) ledger_id, version,
       case when created ~ '^[0-9]{4}-[0-9]{2}-[0-9]{2}T' then created::timestamptz else date end, data
from log, pg_temp.readable(data, '(0000|202[89])') readable,
     lateral (select readable -> 'schema' ->> 'version', readable -> 'schema' ->> 'createdAt') s (version, created)
where type = 4 and json_typeof(readable -> 'schema' -> 'version') = 'string' and length(version) <= 255
order by ledger_id, version, id;

insert into incoming
select ledger_id, m ->> 'destination', m ->> 'asset',
       coalesce(sum((m ->> 'amount')::numeric) filter (where state = 'Held'), 0)
from holds, json_array_elements(pg_temp.readable(placement) -> 'terms' -> 'movements') m
group by 1, 2, 3;

insert into transfer_terms
select ledger_id, place, log_id, coalesce((terms ->> 'timestamp')::timestamptz, date), terms ->> 'book' is not null,
       party || book, state
from (
    select ledger_id, log_id - (1::bigint << 62) - 1 as place, log_id, placed_at as date, state,
           pg_temp.readable(placement) -> 'terms' as terms
    from holds
    union all
    select ledger_id, id - (1::bigint << 62) - 1, id, date, 'Rejected', pg_temp.readable(data) -> 'request' -> 'terms'
    from log where type = 9
    union all
    select ledger_id, transaction_id, id, coalesce(timestamp, date), 'Committed',
           json_build_object('book', readable -> 'sagaledger' -> 'book', 'movements', readable -> 'transaction' -> 'postings')
    from log, pg_temp.readable(data) readable
    where type = 0 and data is not null and readable -> 'sagaledger' ->> 'book' is not null) transfers
cross join lateral (
    select '' union select m ->> side from json_array_elements(terms -> 'movements') m, unnest(array['source', 'destination']) side
) parties (party)
cross join lateral (select '' union select coalesce('#' || (terms ->> 'book'), '')) books (book);

drop function pg_temp.readable;

-- These come last, since they stop reads until the commit.
alter table account_versions
    add floors jsonb, -- asset to floor
    add assets jsonb; -- the only ones allowed

alter table hold_entries add is_emptied boolean not null default false; -- its hold stays open, with nothing here

alter table holds
    add held_log_id bigint, -- the last entry that reserved its postings, unless that is its placement
    add steps json, -- its captures and adjustments; null if amounts says it all
    add actor text;

create index holds_by_reservation on holds (ledger_id, coalesce(held_log_id, log_id)) where state = 'Held';

-- The report views are replaced in place, so they keep their grants and whatever depends on them.
create or replace view report_account_history as
select h.ledger, v.account_id as id, v.address, v.version, v.policy,
       case when v.policy = 'CappedOverdraft' then v.floor end as floor,
       array(select name
             from unnest(array[0, 1, 8, 9, 10, 11, 12, 13, 14, 15],
                         array['FROZEN', 'CLOSED', 'USER_0', 'USER_1', 'USER_2', 'USER_3', 'USER_4', 'USER_5',
                               'USER_6', 'USER_7']) flag (bit, name)
             where v.flags & (1 << bit) <> 0) as flags,
       v.book, v.user_u128, v.user_u64, v.user_u32, v.metadata, v.binary_metadata, v.date as written_at,
       v.floors, v.assets, l.actor, l.reason
from account_versions v
join ledger_heads h using (ledger_id)
left join log l on l.ledger_id = v.ledger_id and l.id = v.log_id;

create or replace view report_accounts as
select v.ledger, v.id, v.address, v.version, v.policy, v.floor, v.flags, v.book, v.user_u128, v.user_u64, v.user_u32,
       v.metadata, v.binary_metadata, v.written_at, a.first_usage, a.inserted_at, v.floors, v.assets, v.actor, v.reason
from accounts a
join ledger_heads h using (ledger_id)
join report_account_history v on v.ledger = h.ledger and v.id = a.id and v.version = (
    select max(version) from account_versions where ledger_id = a.ledger_id and account_id = a.id);

create or replace view report_transactions as
select h.ledger, t.transaction_id as id, coalesce(t.timestamp, t.date) as timestamp, t.reference,
       coalesce(t.current_metadata, t.metadata, '{}') as metadata, coalesce(t.inserted_at, t.date) as inserted_at,
       t.reverted_at, t.actor, t.reason
from log t join ledger_heads h using (ledger_id)
where t.transaction_id is not null;

create or replace view report_journal as
select h.ledger, e.transaction_id, p.address, e.asset, side.direction, side.value,
       coalesce(t.timestamp, t.date) as timestamp
from account_entries e
join account_positions p on p.ledger_id = e.ledger_id and p.id = e.position_id
join log t on t.ledger_id = e.ledger_id and t.transaction_id = e.transaction_id
join ledger_heads h on h.ledger_id = e.ledger_id
cross join lateral (values ('debit', e.output), ('credit', e.input)) side (direction, value)
where side.value <> 0;

create or replace view report_postings as
select h.ledger, p.address, p.asset, posting.value, posting.status, posting.id
from account_positions p
join ledger_heads h using (ledger_id)
cross join lateral (
    select (live ->> 0)::bigint as id, (live ->> 1)::numeric as value, 'Active' as status
    from json_array_elements(p.postings::json) live
    union all
    select (e.created -> -1 ->> 0)::bigint, (e.created -> -1 ->> 1)::numeric, 'PendingInactive'
    from hold_entries e
    join holds open
        on (open.ledger_id, coalesce(open.held_log_id, open.log_id), open.state) = (e.ledger_id, e.log_id, 'Held')
    where e.ledger_id = p.ledger_id and e.position_id = p.id and not e.is_emptied
    union all
    select (used ->> 0)::bigint, (used ->> 1)::numeric, 'Inactive'
    from (select consumed from account_entries where ledger_id = p.ledger_id and position_id = p.id
          union all
          select consumed from hold_entries where ledger_id = p.ledger_id and position_id = p.id) e
    cross join lateral json_array_elements(e.consumed) used) posting;

create or replace view report_balances as
select h.ledger, p.address, p.asset, p.held + active.sum as balance, active.sum as available
from account_positions p
join ledger_heads h using (ledger_id)
cross join lateral (
    select coalesce(sum((live ->> 1)::numeric), 0) as sum from json_array_elements(p.postings::json) live) active;

-- A node of format 1 that still runs reads the old names. It takes this error for an outage, so it answers 503 and
-- leaves commands in their queue. The function is immutable so that even planning a query fails.
create function refuse_format_1() returns boolean language plpgsql immutable as $$
begin
    raise exception 'the data has been upgraded to format 2; replace this node' using errcode = 'cannot_connect_now';
end $$;

do $$
declare
    was_used constant boolean := exists (select from heads);
    old_table text;
    old_columns text;
begin
    foreach old_table in array array['heads', 'logs', 'transactions', 'entries', 'positions'] loop
        select string_agg(format('null::%s as %I', format_type(atttypid, null), attname), ', ' order by attnum)
        into old_columns from pg_attribute where attrelid = old_table::regclass and attnum > 0;

        execute format('drop table %I', old_table);
        if was_used then
            execute format('create view %I as select %s where refuse_format_1()', old_table, old_columns);
        end if;
    end loop;

    if was_used then
        analyze log, plain_entries, dated_entries, account_positions;
    end if;
end $$;

drop function pg_temp.report;

-- Pipelines, and the HTTP publisher. A cursor lives beside its log, so a restore takes both back together.
create table followers (
    ledger_id    integer not null,
    exporter_id  uuid not null, -- all zeros for the HTTP publisher
    id           uuid not null default gen_random_uuid(),
    created_at   timestamptz not null default now(),
    enabled      boolean not null default true,
    last_log_id  bigint,
    lease        uuid,
    leased_until timestamptz,
    last_error   text,
    failed_at    timestamptz,
    primary key (ledger_id, exporter_id)
) with (fillfactor = 50);
