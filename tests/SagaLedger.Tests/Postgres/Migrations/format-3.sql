-- A pg_dump of format 3, with a ledger of every feature, one without them, and an interrupted turn. Never edit it.
SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA _default;
CREATE SCHEMA _system;
CREATE SCHEMA other;
CREATE FUNCTION _default.expect_rows(actual bigint, expected bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    if actual <> expected then
        raise exception 'expected % rows, and found %', expected, actual using errcode = 'SL001';
    end if;
end $$;
CREATE FUNCTION _default.micros(moment timestamp with time zone) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN ((EXTRACT(epoch FROM GREATEST(moment, '0001-01-01 00:00:00+00'::timestamp with time zone)) * (1000000)::numeric))::bigint;
CREATE FUNCTION _default.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
    raise exception '%.% is history: % is not allowed', tg_table_schema, tg_table_name, tg_op
        using errcode = 'integrity_constraint_violation';
end $$;
CREATE FUNCTION _default.refuse_format_1() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    AS $$
begin
    raise exception 'the data has been upgraded to format 2; replace this node' using errcode = 'cannot_connect_now';
end $$;
CREATE FUNCTION _default.refuse_older_writer() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
    raise exception 'the ledger % needs a node of a newer release', old.ledger using errcode = 'cannot_connect_now';
end $$;
CREATE FUNCTION _default.require_balanced_entries() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
declare
    unbalanced record;
begin
    select transaction_id, asset into unbalanced from added
    group by ledger_id, transaction_id, asset
    having sum(input - output) <> 0
    limit 1;
    if found then
        raise exception 'the entries of transaction % do not balance in %', unbalanced.transaction_id, unbalanced.asset
            using errcode = 'check_violation';
    end if;
    return null;
end $$;
CREATE FUNCTION _default.require_consecutive_versions() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO '_default'
    AS $$
declare
    gap record;
begin
    select address, version into gap from added
    where version <> 1 and (
        select 1 from account_versions v
        where (v.ledger_id, v.account_id, v.version) = (added.ledger_id, added.account_id, added.version - 1)) is null
    limit 1;
    if found then
        raise exception 'version % of account % does not follow its current version', gap.version, gap.address
            using errcode = 'check_violation';
    end if;
    return null;
end $$;
CREATE FUNCTION _default.sum_late_entries(of_ledger integer, of_position integer, of_insertion boolean, up_to timestamp with time zone, last_transaction bigint, OUT input numeric, OUT output numeric, OUT entries bigint) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO '_default'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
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
CREATE FUNCTION _system.current_incarnation() RETURNS text
    LANGUAGE sql STABLE
    SET search_path TO '_system'
    AS $$
    select concat_ws(' ', extract(epoch from pg_postmaster_start_time()), pg_relation_filepath('ledgers'))
$$;
CREATE FUNCTION _system.refuse_format_1() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    AS $$
begin
    raise exception 'the data has been upgraded to format 2; replace this node' using errcode = 'cannot_connect_now';
end $$;
CREATE FUNCTION other.expect_rows(actual bigint, expected bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    if actual <> expected then
        raise exception 'expected % rows, and found %', expected, actual using errcode = 'SL001';
    end if;
end $$;
CREATE FUNCTION other.micros(moment timestamp with time zone) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN ((EXTRACT(epoch FROM GREATEST(moment, '0001-01-01 00:00:00+00'::timestamp with time zone)) * (1000000)::numeric))::bigint;
CREATE FUNCTION other.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
    raise exception '%.% is history: % is not allowed', tg_table_schema, tg_table_name, tg_op
        using errcode = 'integrity_constraint_violation';
end $$;
CREATE FUNCTION other.refuse_format_1() RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE
    AS $$
begin
    raise exception 'the data has been upgraded to format 2; replace this node' using errcode = 'cannot_connect_now';
end $$;
CREATE FUNCTION other.refuse_older_writer() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
    raise exception 'the ledger % needs a node of a newer release', old.ledger using errcode = 'cannot_connect_now';
end $$;
CREATE FUNCTION other.require_balanced_entries() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
declare
    unbalanced record;
begin
    select transaction_id, asset into unbalanced from added
    group by ledger_id, transaction_id, asset
    having sum(input - output) <> 0
    limit 1;
    if found then
        raise exception 'the entries of transaction % do not balance in %', unbalanced.transaction_id, unbalanced.asset
            using errcode = 'check_violation';
    end if;
    return null;
end $$;
CREATE FUNCTION other.require_consecutive_versions() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'other'
    AS $$
declare
    gap record;
begin
    select address, version into gap from added
    where version <> 1 and (
        select 1 from account_versions v
        where (v.ledger_id, v.account_id, v.version) = (added.ledger_id, added.account_id, added.version - 1)) is null
    limit 1;
    if found then
        raise exception 'version % of account % does not follow its current version', gap.version, gap.address
            using errcode = 'check_violation';
    end if;
    return null;
end $$;
CREATE FUNCTION other.sum_late_entries(of_ledger integer, of_position integer, of_insertion boolean, up_to timestamp with time zone, last_transaction bigint, OUT input numeric, OUT output numeric, OUT entries bigint) RETURNS record
    LANGUAGE plpgsql STABLE
    SET search_path TO 'other'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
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
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE _default.dated_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    transaction_id bigint NOT NULL,
    created_id bigint NOT NULL,
    "timestamp" timestamp with time zone NOT NULL,
    inserted_at timestamp with time zone NOT NULL,
    sides smallint NOT NULL,
    is_late boolean NOT NULL,
    is_overtaken boolean NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    consumed json NOT NULL,
    total_input numeric NOT NULL,
    total_output numeric NOT NULL,
    timely_input numeric NOT NULL,
    timely_output numeric NOT NULL,
    inserted_input numeric NOT NULL,
    inserted_output numeric NOT NULL,
    is_unsummed boolean DEFAULT false NOT NULL
);
CREATE TABLE _default.plain_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    transaction_id bigint NOT NULL,
    created_id bigint NOT NULL,
    sides smallint NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    consumed json NOT NULL,
    total_input numeric NOT NULL,
    total_output numeric NOT NULL,
    dated_input numeric NOT NULL,
    dated_output numeric NOT NULL
);
CREATE VIEW _default.account_entries AS
 SELECT plain_entries.ledger_id,
    plain_entries.position_id,
    plain_entries.transaction_id,
    plain_entries.created_id,
    plain_entries.sides,
    plain_entries.asset,
    plain_entries.input,
    plain_entries.output,
    plain_entries.consumed,
    plain_entries.total_input,
    plain_entries.total_output
   FROM _default.plain_entries
UNION ALL
 SELECT dated_entries.ledger_id,
    dated_entries.position_id,
    dated_entries.transaction_id,
    dated_entries.created_id,
    dated_entries.sides,
    dated_entries.asset,
    dated_entries.input,
    dated_entries.output,
    dated_entries.consumed,
    dated_entries.total_input,
    dated_entries.total_output
   FROM _default.dated_entries;
CREATE TABLE _default.account_positions (
    ledger_id integer NOT NULL,
    id integer NOT NULL,
    last_timestamp timestamp with time zone,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    held numeric NOT NULL,
    postings text NOT NULL COLLATE pg_catalog."C",
    dated numeric[]
)
WITH (fillfactor='60');
CREATE TABLE _default.account_versions (
    account_id bigint NOT NULL,
    log_id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    version integer NOT NULL,
    flags integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    policy text NOT NULL,
    floor numeric NOT NULL,
    book text NOT NULL,
    user_u128 numeric NOT NULL,
    user_u64 numeric NOT NULL,
    user_u32 numeric NOT NULL,
    metadata jsonb NOT NULL,
    binary_metadata jsonb NOT NULL,
    floors jsonb,
    assets jsonb,
    limits json
);
CREATE TABLE _default.accounts (
    id bigint NOT NULL,
    first_usage timestamp with time zone NOT NULL,
    inserted_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    metadata jsonb NOT NULL,
    segments text[]
);
CREATE TABLE _default.bank_answers (
    fingerprint uuid NOT NULL,
    ledger_id integer NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    answer json NOT NULL
);
CREATE SEQUENCE _default.bank_line_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE _default.bank_lines (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    match_id bigint,
    ledger_id integer NOT NULL,
    date date NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    amount numeric NOT NULL,
    format text NOT NULL,
    refs text[] NOT NULL,
    text text NOT NULL,
    all_refs text[],
    all_text text
);
CREATE SEQUENCE _default.bank_match_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE _default.bank_matched_transactions (
    account_id bigint NOT NULL,
    transaction_id bigint NOT NULL,
    match_id bigint NOT NULL,
    ledger_id integer NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE _default.bank_matches (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    first_at timestamp with time zone NOT NULL,
    last_at timestamp with time zone NOT NULL,
    matched_at timestamp with time zone NOT NULL,
    removed_at timestamp with time zone,
    ledger_id integer NOT NULL,
    is_barred boolean DEFAULT false NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    rule text NOT NULL,
    line_ids bigint[] NOT NULL,
    line_dates date[] NOT NULL,
    line_amounts numeric[] NOT NULL,
    transaction_ids bigint[] NOT NULL,
    transaction_times timestamp with time zone[] NOT NULL,
    transaction_amounts numeric[] NOT NULL,
    matched_by text,
    removed_by text
);
CREATE SEQUENCE _default.bank_statement_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE _default.bank_statement_lines (
    statement_id bigint NOT NULL,
    line_id bigint NOT NULL,
    place integer NOT NULL,
    balance_before numeric,
    format text,
    refs text[],
    text text
);
CREATE TABLE _default.bank_statements (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    uploaded_at timestamp with time zone NOT NULL,
    fingerprint uuid NOT NULL,
    ledger_id integer NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    lines integer NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    bank_account text,
    opening numeric,
    closing numeric,
    sum numeric NOT NULL,
    uploaded_by text
);
CREATE TABLE _default.books (
    ledger_id integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    definition json NOT NULL
);
CREATE TABLE _default.confirmations (
    ledger_id integer NOT NULL,
    last_log_id bigint NOT NULL,
    last_date timestamp with time zone NOT NULL
);
CREATE TABLE _default.event_cursors (
    ledger_id integer NOT NULL,
    last_log_id bigint NOT NULL
);
CREATE TABLE _default.followers (
    ledger_id integer NOT NULL,
    exporter_id uuid NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    enabled boolean DEFAULT true NOT NULL,
    last_log_id bigint,
    lease uuid,
    leased_until timestamp with time zone,
    last_error text,
    failed_at timestamp with time zone
)
WITH (fillfactor='50');
CREATE TABLE _default.hold_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    log_id bigint NOT NULL,
    consumed json NOT NULL,
    created json NOT NULL,
    is_emptied boolean DEFAULT false NOT NULL
);
CREATE TABLE _default.holds (
    log_id bigint NOT NULL,
    placed_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone,
    settled_log_id bigint,
    transaction_id bigint,
    ledger_id integer NOT NULL,
    transfer_id text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL,
    reference text COLLATE pg_catalog."C",
    placement json NOT NULL,
    postings json NOT NULL,
    amounts json,
    held_log_id bigint,
    steps json,
    actor text,
    charges json
);
CREATE TABLE _default.incoming (
    ledger_id integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    amount numeric NOT NULL
)
WITH (fillfactor='60');
CREATE VIEW _default.late_levels AS
 SELECT "*VALUES*".column1 AS level,
    "*VALUES*".column2 AS next_level
   FROM (VALUES (0,10), (10,18), (18,26), (26,34), (34,42), (42,50), (50,NULL::integer)) "*VALUES*";
CREATE TABLE _default.late_sums (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    period bigint NOT NULL,
    block bigint NOT NULL,
    entries bigint NOT NULL,
    level smallint NOT NULL,
    by_insertion boolean NOT NULL,
    input numeric NOT NULL,
    output numeric NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE _default.ledger_heads (
    ledger_id integer NOT NULL,
    ledger text NOT NULL,
    token uuid DEFAULT gen_random_uuid() NOT NULL,
    last_log_id bigint DEFAULT '-1'::integer NOT NULL,
    last_imported_log_id bigint DEFAULT '-1'::integer NOT NULL,
    last_transaction_id bigint DEFAULT '-1'::integer NOT NULL,
    transaction_count bigint DEFAULT 0 NOT NULL,
    last_account_id bigint DEFAULT 0 NOT NULL,
    last_position_id integer DEFAULT 0 NOT NULL,
    last_posting_id bigint DEFAULT 0 NOT NULL,
    last_date timestamp with time zone DEFAULT '1970-01-01 00:00:00+00'::timestamp with time zone NOT NULL,
    last_hash bytea,
    last_format_1_log_id bigint DEFAULT '-1'::integer NOT NULL,
    closed_before timestamp with time zone,
    schema_count integer DEFAULT 0 NOT NULL,
    reserved_at timestamp with time zone,
    in_flight bytea,
    format integer DEFAULT 2 NOT NULL
)
WITH (fillfactor='10', toast_tuple_target='4000');
ALTER TABLE ONLY _default.ledger_heads ALTER COLUMN in_flight SET COMPRESSION lz4;
CREATE TABLE _default.limit_usage (
    ledger_id integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    counters text NOT NULL
)
WITH (fillfactor='60');
CREATE TABLE _default.limits (
    ledger_id integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    definition json NOT NULL
);
CREATE TABLE _default.log (
    id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    transaction_id bigint,
    ledger_id integer NOT NULL,
    type smallint NOT NULL,
    fingerprint uuid,
    key text COLLATE pg_catalog."C",
    hash bytea,
    movements json,
    reference text COLLATE pg_catalog."C",
    schema_version text,
    data json,
    metadata jsonb,
    "timestamp" timestamp with time zone,
    inserted_at timestamp with time zone,
    current_metadata jsonb,
    updated_at timestamp with time zone,
    reverted_at timestamp with time zone,
    template text,
    actor text,
    reason text
);
CREATE TABLE _default.log_blocks (
    ledger_id integer NOT NULL,
    after_log_id bigint NOT NULL,
    last_log_id bigint NOT NULL,
    hash bytea NOT NULL
);
CREATE TABLE _default.log_types (
    type smallint NOT NULL,
    name text NOT NULL
);
CREATE TABLE _default.refunds (
    ledger_id integer NOT NULL,
    transfer_id text NOT NULL COLLATE pg_catalog."C",
    amounts json NOT NULL
);
CREATE VIEW _default.report_account_history AS
 SELECT h.ledger,
    v.account_id AS id,
    v.address,
    v.version,
    v.policy,
        CASE
            WHEN (v.policy = 'CappedOverdraft'::text) THEN v.floor
            ELSE NULL::numeric
        END AS floor,
    ARRAY( SELECT flag.name
           FROM UNNEST(ARRAY[0, 1, 8, 9, 10, 11, 12, 13, 14, 15], ARRAY['FROZEN'::text, 'CLOSED'::text, 'USER_0'::text, 'USER_1'::text, 'USER_2'::text, 'USER_3'::text, 'USER_4'::text, 'USER_5'::text, 'USER_6'::text, 'USER_7'::text]) flag("bit", name)
          WHERE ((v.flags & (1 << flag."bit")) <> 0)) AS flags,
    v.book,
    v.user_u128,
    v.user_u64,
    v.user_u32,
    v.metadata,
    v.binary_metadata,
    v.date AS written_at,
    v.floors,
    v.assets,
    l.actor,
    l.reason
   FROM ((_default.account_versions v
     JOIN _default.ledger_heads h USING (ledger_id))
     LEFT JOIN _default.log l ON (((l.ledger_id = v.ledger_id) AND (l.id = v.log_id))));
CREATE VIEW _default.report_accounts AS
 SELECT v.ledger,
    v.id,
    v.address,
    v.version,
    v.policy,
    v.floor,
    v.flags,
    v.book,
    v.user_u128,
    v.user_u64,
    v.user_u32,
    v.metadata,
    v.binary_metadata,
    v.written_at,
    a.first_usage,
    a.inserted_at,
    v.floors,
    v.assets,
    v.actor,
    v.reason
   FROM ((_default.accounts a
     JOIN _default.ledger_heads h USING (ledger_id))
     JOIN _default.report_account_history v ON (((v.ledger = h.ledger) AND (v.id = a.id) AND (v.version = ( SELECT max(account_versions.version) AS max
           FROM _default.account_versions
          WHERE ((account_versions.ledger_id = a.ledger_id) AND (account_versions.account_id = a.id)))))));
CREATE VIEW _default.report_balances AS
 SELECT h.ledger,
    p.address,
    p.asset,
    (p.held + active.sum) AS balance,
    active.sum AS available
   FROM ((_default.account_positions p
     JOIN _default.ledger_heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT COALESCE(sum(((live.value ->> 1))::numeric), (0)::numeric) AS sum
           FROM json_array_elements((p.postings)::json) live(value)) active);
CREATE VIEW _default.report_journal AS
 SELECT h.ledger,
    e.transaction_id,
    p.address,
    e.asset,
    side.direction,
    side.value,
    COALESCE(t."timestamp", t.date) AS "timestamp"
   FROM ((((_default.account_entries e
     JOIN _default.account_positions p ON (((p.ledger_id = e.ledger_id) AND (p.id = e.position_id))))
     JOIN _default.log t ON (((t.ledger_id = e.ledger_id) AND (t.transaction_id = e.transaction_id))))
     JOIN _default.ledger_heads h ON ((h.ledger_id = e.ledger_id)))
     CROSS JOIN LATERAL ( VALUES ('debit'::text,e.output), ('credit'::text,e.input)) side(direction, value))
  WHERE (side.value <> (0)::numeric);
CREATE VIEW _default.report_limits AS
 SELECT h.ledger,
    a.address,
    (l.definition ->> 'name'::text) AS name,
        CASE
            WHEN l.is_own THEN 'account'::text
            ELSE 'ledger'::text
        END AS scope,
    d.asset,
        CASE
            WHEN (d.max_balance IS NULL) THEN lower(COALESCE((l.definition ->> 'direction'::text), 'out'::text))
            ELSE NULL::text
        END AS direction,
    d.period AS "window",
        CASE
            WHEN (d.period <> ALL (ARRAY['transfer'::text, 'lifetime'::text])) THEN COALESCE((l.definition ->> 'timeZone'::text), 'UTC'::text)
            ELSE NULL::text
        END AS time_zone,
    ((l.definition ->> 'rollingSeconds'::text))::bigint AS rolling_seconds,
    d.max_amount,
    d.max_count,
    d.max_balance,
    COALESCE(holding.amount, used.amount) AS used_amount,
        CASE
            WHEN (d.max_balance IS NULL) THEN used.count
            ELSE NULL::bigint
        END AS used_count,
        CASE
            WHEN (COALESCE(d.max_balance, d.max_amount) IS NOT NULL) THEN GREATEST(COALESCE((d.max_balance - holding.amount), (d.max_amount - used.amount)), (0)::numeric)
            ELSE NULL::numeric
        END AS remaining_amount,
        CASE
            WHEN (d.max_count IS NOT NULL) THEN GREATEST((d.max_count - used.count), (0)::bigint)
            ELSE NULL::bigint
        END AS remaining_count,
        CASE
            WHEN (d.period IS DISTINCT FROM 'lifetime'::text) THEN ('1970-01-01 00:00:00+00'::timestamp with time zone + ((used.first_end || ' microseconds'::text))::interval)
            ELSE NULL::timestamp with time zone
        END AS resets_at
   FROM ((((((_default.accounts a
     JOIN _default.ledger_heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT account_versions.metadata,
            account_versions.limits
           FROM _default.account_versions
          WHERE ((account_versions.ledger_id = a.ledger_id) AND (account_versions.account_id = a.id))
          ORDER BY account_versions.version DESC
         LIMIT 1) v)
     CROSS JOIN LATERAL ( SELECT own.value AS definition,
            true AS is_own
           FROM json_array_elements((v.limits -> 'all'::text)) own(value)
        UNION ALL
         SELECT s.definition,
            false
           FROM _default.limits s
          WHERE ((s.ledger_id = a.ledger_id) AND (v.metadata @> (((s.definition -> 'covers'::text) -> 'metadata'::text))::jsonb) AND ((json_array_length(((s.definition -> 'covers'::text) -> 'accounts'::text)) = 0) OR (EXISTS ( SELECT
                   FROM json_array_elements_text(((s.definition -> 'covers'::text) -> 'accounts'::text)) pattern(value),
                    string_to_array(a.address, ':'::text) have(have),
                    LATERAL string_to_array(pattern.value, ':'::text) want(want)
                  WHERE (
                        CASE
                            WHEN (want.want[cardinality(want.want)] = '...'::text) THEN (cardinality(have.have) >= (cardinality(want.want) - 1))
                            ELSE (cardinality(have.have) = cardinality(want.want))
                        END AND (NOT (EXISTS ( SELECT
                           FROM UNNEST(want.want, have.have) segment(wanted, had)
                          WHERE ((segment.wanted <> ALL (ARRAY[''::text, '...'::text])) AND (segment.wanted <> segment.had))))))))))) l)
     CROSS JOIN LATERAL ( SELECT (l.definition ->> 'asset'::text) AS asset,
            lower((l.definition ->> 'window'::text)) AS period,
            ((l.definition ->> 'maxAmount'::text))::numeric AS max_amount,
            ((l.definition ->> 'maxCount'::text))::bigint AS max_count,
            ((l.definition ->> 'maxBalance'::text))::numeric AS max_balance) d)
     CROSS JOIN LATERAL ( SELECT COALESCE(sum(((slice.value ->> 1))::numeric), (0)::numeric) AS amount,
            (COALESCE(sum(((slice.value ->> 2))::bigint), (0)::numeric))::bigint AS count,
            min(((slice.value ->> 0))::bigint) FILTER (WHERE (((slice.value ->> 1) <> '0'::text) OR ((slice.value ->> 2) <> '0'::text))) AS first_end
           FROM _default.limit_usage u,
            LATERAL json_array_elements((u.counters)::json) counter(value),
            LATERAL json_array_elements((counter.value -> 3)) slice(value)
          WHERE (((u.ledger_id = a.ledger_id) AND (u.address = a.address) AND (u.asset = d.asset)) AND ((counter.value ->> 0) = (l.definition ->> 'name'::text)) AND (((counter.value ->> 1))::boolean = l.is_own) AND ((((counter.value ->> 2))::bigint)::numeric = (EXTRACT(epoch FROM ((l.definition ->> 'since'::text))::timestamp with time zone) * (1000000)::numeric)) AND ((((slice.value ->> 0))::bigint)::numeric > (EXTRACT(epoch FROM GREATEST(now(), h.last_date)) * (1000000)::numeric)))) used)
     LEFT JOIN LATERAL ( SELECT (COALESCE(( SELECT (p.input - p.output)
                   FROM _default.account_positions p
                  WHERE ((p.ledger_id = a.ledger_id) AND (p.address = a.address) AND (p.asset = d.asset))), (0)::numeric) + COALESCE(( SELECT i.amount
                   FROM _default.incoming i
                  WHERE ((i.ledger_id = a.ledger_id) AND (i.address = a.address) AND (i.asset = d.asset))), (0)::numeric)) AS amount
          WHERE (d.max_balance IS NOT NULL)) holding ON (true));
CREATE VIEW _default.report_postings AS
 SELECT h.ledger,
    p.address,
    p.asset,
    posting.value,
    posting.status,
    posting.id
   FROM ((_default.account_positions p
     JOIN _default.ledger_heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT ((live.value ->> 0))::bigint AS id,
            ((live.value ->> 1))::numeric AS value,
            'Active'::text AS status
           FROM json_array_elements((p.postings)::json) live(value)
        UNION ALL
         SELECT (((e.created -> '-1'::integer) ->> 0))::bigint AS int8,
            (((e.created -> '-1'::integer) ->> 1))::numeric AS "numeric",
            'PendingInactive'::text
           FROM (_default.hold_entries e
             JOIN _default.holds open ON (((open.ledger_id = e.ledger_id) AND (COALESCE(open.held_log_id, open.log_id) = e.log_id) AND (open.state = 'Held'::text))))
          WHERE ((e.ledger_id = p.ledger_id) AND (e.position_id = p.id) AND (NOT e.is_emptied))
        UNION ALL
         SELECT ((used.value ->> 0))::bigint AS int8,
            ((used.value ->> 1))::numeric AS "numeric",
            'Inactive'::text
           FROM (( SELECT account_entries.consumed
                   FROM _default.account_entries
                  WHERE ((account_entries.ledger_id = p.ledger_id) AND (account_entries.position_id = p.id))
                UNION ALL
                 SELECT hold_entries.consumed
                   FROM _default.hold_entries
                  WHERE ((hold_entries.ledger_id = p.ledger_id) AND (hold_entries.position_id = p.id))) e
             CROSS JOIN LATERAL json_array_elements(e.consumed) used(value))) posting);
CREATE VIEW _default.report_transactions AS
 SELECT h.ledger,
    t.transaction_id AS id,
    COALESCE(t."timestamp", t.date) AS "timestamp",
    t.reference,
    COALESCE(t.current_metadata, t.metadata, '{}'::jsonb) AS metadata,
    COALESCE(t.inserted_at, t.date) AS inserted_at,
    t.reverted_at,
    t.actor,
    t.reason
   FROM (_default.log t
     JOIN _default.ledger_heads h USING (ledger_id))
  WHERE (t.transaction_id IS NOT NULL);
CREATE TABLE _default.sagaledger_migrations (
    version integer NOT NULL,
    name text NOT NULL,
    installation uuid NOT NULL,
    applied_at timestamp with time zone NOT NULL
);
CREATE TABLE _default.schemas (
    ledger_id integer NOT NULL,
    version text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL,
    definition json NOT NULL
);
CREATE TABLE _default.transaction_metadata (
    transaction_id bigint NOT NULL,
    log_id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    metadata jsonb NOT NULL
);
CREATE TABLE _default.transfer_terms (
    ledger_id integer NOT NULL,
    place bigint NOT NULL,
    log_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    is_booked boolean NOT NULL,
    term text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE _system.bucket_homes (
    name text NOT NULL COLLATE pg_catalog."C",
    server text,
    added_at timestamp with time zone NOT NULL,
    deleted_at timestamp with time zone
);
CREATE TABLE _system.console_keys (
    id integer NOT NULL,
    xml text NOT NULL
);
ALTER TABLE _system.console_keys ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME _system.console_keys_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE _system.cursor_filters (
    hash bytea NOT NULL,
    used_at timestamp with time zone NOT NULL,
    filter bytea NOT NULL
);
CREATE TABLE _system.ended_sessions (
    browser uuid NOT NULL,
    kept_until timestamp with time zone NOT NULL
);
CREATE TABLE _system.exporters (
    id uuid NOT NULL,
    created_at timestamp with time zone NOT NULL,
    driver text NOT NULL,
    config text NOT NULL
);
CREATE TABLE _system.incarnation (
    value text NOT NULL
);
ALTER TABLE ONLY _system.incarnation REPLICA IDENTITY FULL;
CREATE TABLE _system.ledgers (
    id integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    bucket text NOT NULL COLLATE pg_catalog."C",
    features jsonb NOT NULL,
    metadata jsonb NOT NULL,
    added_at timestamp with time zone NOT NULL
);
ALTER TABLE _system.ledgers ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME _system.ledgers_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE _system.sagaledger_migrations (
    version integer NOT NULL,
    name text NOT NULL,
    installation uuid NOT NULL,
    applied_at timestamp with time zone NOT NULL
);
CREATE TABLE other.dated_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    transaction_id bigint NOT NULL,
    created_id bigint NOT NULL,
    "timestamp" timestamp with time zone NOT NULL,
    inserted_at timestamp with time zone NOT NULL,
    sides smallint NOT NULL,
    is_late boolean NOT NULL,
    is_overtaken boolean NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    consumed json NOT NULL,
    total_input numeric NOT NULL,
    total_output numeric NOT NULL,
    timely_input numeric NOT NULL,
    timely_output numeric NOT NULL,
    inserted_input numeric NOT NULL,
    inserted_output numeric NOT NULL,
    is_unsummed boolean DEFAULT false NOT NULL
);
CREATE TABLE other.plain_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    transaction_id bigint NOT NULL,
    created_id bigint NOT NULL,
    sides smallint NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    consumed json NOT NULL,
    total_input numeric NOT NULL,
    total_output numeric NOT NULL,
    dated_input numeric NOT NULL,
    dated_output numeric NOT NULL
);
CREATE VIEW other.account_entries AS
 SELECT plain_entries.ledger_id,
    plain_entries.position_id,
    plain_entries.transaction_id,
    plain_entries.created_id,
    plain_entries.sides,
    plain_entries.asset,
    plain_entries.input,
    plain_entries.output,
    plain_entries.consumed,
    plain_entries.total_input,
    plain_entries.total_output
   FROM other.plain_entries
UNION ALL
 SELECT dated_entries.ledger_id,
    dated_entries.position_id,
    dated_entries.transaction_id,
    dated_entries.created_id,
    dated_entries.sides,
    dated_entries.asset,
    dated_entries.input,
    dated_entries.output,
    dated_entries.consumed,
    dated_entries.total_input,
    dated_entries.total_output
   FROM other.dated_entries;
CREATE TABLE other.account_positions (
    ledger_id integer NOT NULL,
    id integer NOT NULL,
    last_timestamp timestamp with time zone,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    held numeric NOT NULL,
    postings text NOT NULL COLLATE pg_catalog."C",
    dated numeric[]
)
WITH (fillfactor='60');
CREATE TABLE other.account_versions (
    account_id bigint NOT NULL,
    log_id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    version integer NOT NULL,
    flags integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    policy text NOT NULL,
    floor numeric NOT NULL,
    book text NOT NULL,
    user_u128 numeric NOT NULL,
    user_u64 numeric NOT NULL,
    user_u32 numeric NOT NULL,
    metadata jsonb NOT NULL,
    binary_metadata jsonb NOT NULL,
    floors jsonb,
    assets jsonb,
    limits json
);
CREATE TABLE other.accounts (
    id bigint NOT NULL,
    first_usage timestamp with time zone NOT NULL,
    inserted_at timestamp with time zone NOT NULL,
    updated_at timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    metadata jsonb NOT NULL,
    segments text[]
);
CREATE TABLE other.bank_answers (
    fingerprint uuid NOT NULL,
    ledger_id integer NOT NULL,
    key text NOT NULL COLLATE pg_catalog."C",
    answer json NOT NULL
);
CREATE SEQUENCE other.bank_line_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE other.bank_lines (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    match_id bigint,
    ledger_id integer NOT NULL,
    date date NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    amount numeric NOT NULL,
    format text NOT NULL,
    refs text[] NOT NULL,
    text text NOT NULL,
    all_refs text[],
    all_text text
);
CREATE SEQUENCE other.bank_match_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE other.bank_matched_transactions (
    account_id bigint NOT NULL,
    transaction_id bigint NOT NULL,
    match_id bigint NOT NULL,
    ledger_id integer NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C"
);
CREATE TABLE other.bank_matches (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    first_at timestamp with time zone NOT NULL,
    last_at timestamp with time zone NOT NULL,
    matched_at timestamp with time zone NOT NULL,
    removed_at timestamp with time zone,
    ledger_id integer NOT NULL,
    is_barred boolean DEFAULT false NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    rule text NOT NULL,
    line_ids bigint[] NOT NULL,
    line_dates date[] NOT NULL,
    line_amounts numeric[] NOT NULL,
    transaction_ids bigint[] NOT NULL,
    transaction_times timestamp with time zone[] NOT NULL,
    transaction_amounts numeric[] NOT NULL,
    matched_by text,
    removed_by text
);
CREATE SEQUENCE other.bank_statement_ids
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
CREATE TABLE other.bank_statement_lines (
    statement_id bigint NOT NULL,
    line_id bigint NOT NULL,
    place integer NOT NULL,
    balance_before numeric,
    format text,
    refs text[],
    text text
);
CREATE TABLE other.bank_statements (
    id bigint NOT NULL,
    account_id bigint NOT NULL,
    uploaded_at timestamp with time zone NOT NULL,
    fingerprint uuid NOT NULL,
    ledger_id integer NOT NULL,
    first_day date NOT NULL,
    last_day date NOT NULL,
    lines integer NOT NULL,
    asset text NOT NULL COLLATE pg_catalog."C",
    bank_account text,
    opening numeric,
    closing numeric,
    sum numeric NOT NULL,
    uploaded_by text
);
CREATE TABLE other.books (
    ledger_id integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    definition json NOT NULL
);
CREATE TABLE other.confirmations (
    ledger_id integer NOT NULL,
    last_log_id bigint NOT NULL,
    last_date timestamp with time zone NOT NULL
);
CREATE TABLE other.event_cursors (
    ledger_id integer NOT NULL,
    last_log_id bigint NOT NULL
);
CREATE TABLE other.followers (
    ledger_id integer NOT NULL,
    exporter_id uuid NOT NULL,
    id uuid DEFAULT gen_random_uuid() NOT NULL,
    created_at timestamp with time zone DEFAULT now() NOT NULL,
    enabled boolean DEFAULT true NOT NULL,
    last_log_id bigint,
    lease uuid,
    leased_until timestamp with time zone,
    last_error text,
    failed_at timestamp with time zone
)
WITH (fillfactor='50');
CREATE TABLE other.hold_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    log_id bigint NOT NULL,
    consumed json NOT NULL,
    created json NOT NULL,
    is_emptied boolean DEFAULT false NOT NULL
);
CREATE TABLE other.holds (
    log_id bigint NOT NULL,
    placed_at timestamp with time zone NOT NULL,
    expires_at timestamp with time zone,
    settled_log_id bigint,
    transaction_id bigint,
    ledger_id integer NOT NULL,
    transfer_id text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL,
    reference text COLLATE pg_catalog."C",
    placement json NOT NULL,
    postings json NOT NULL,
    amounts json,
    held_log_id bigint,
    steps json,
    actor text,
    charges json
);
CREATE TABLE other.incoming (
    ledger_id integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    amount numeric NOT NULL
)
WITH (fillfactor='60');
CREATE VIEW other.late_levels AS
 SELECT "*VALUES*".column1 AS level,
    "*VALUES*".column2 AS next_level
   FROM (VALUES (0,10), (10,18), (18,26), (26,34), (34,42), (42,50), (50,NULL::integer)) "*VALUES*";
CREATE TABLE other.late_sums (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    period bigint NOT NULL,
    block bigint NOT NULL,
    entries bigint NOT NULL,
    level smallint NOT NULL,
    by_insertion boolean NOT NULL,
    input numeric NOT NULL,
    output numeric NOT NULL
)
WITH (fillfactor='80');
CREATE TABLE other.ledger_heads (
    ledger_id integer NOT NULL,
    ledger text NOT NULL,
    token uuid DEFAULT gen_random_uuid() NOT NULL,
    last_log_id bigint DEFAULT '-1'::integer NOT NULL,
    last_imported_log_id bigint DEFAULT '-1'::integer NOT NULL,
    last_transaction_id bigint DEFAULT '-1'::integer NOT NULL,
    transaction_count bigint DEFAULT 0 NOT NULL,
    last_account_id bigint DEFAULT 0 NOT NULL,
    last_position_id integer DEFAULT 0 NOT NULL,
    last_posting_id bigint DEFAULT 0 NOT NULL,
    last_date timestamp with time zone DEFAULT '1970-01-01 00:00:00+00'::timestamp with time zone NOT NULL,
    last_hash bytea,
    last_format_1_log_id bigint DEFAULT '-1'::integer NOT NULL,
    closed_before timestamp with time zone,
    schema_count integer DEFAULT 0 NOT NULL,
    reserved_at timestamp with time zone,
    in_flight bytea,
    format integer DEFAULT 2 NOT NULL
)
WITH (fillfactor='10', toast_tuple_target='4000');
ALTER TABLE ONLY other.ledger_heads ALTER COLUMN in_flight SET COMPRESSION lz4;
CREATE TABLE other.limit_usage (
    ledger_id integer NOT NULL,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    counters text NOT NULL
)
WITH (fillfactor='60');
CREATE TABLE other.limits (
    ledger_id integer NOT NULL,
    name text NOT NULL COLLATE pg_catalog."C",
    definition json NOT NULL
);
CREATE TABLE other.log (
    id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    transaction_id bigint,
    ledger_id integer NOT NULL,
    type smallint NOT NULL,
    fingerprint uuid,
    key text COLLATE pg_catalog."C",
    hash bytea,
    movements json,
    reference text COLLATE pg_catalog."C",
    schema_version text,
    data json,
    metadata jsonb,
    "timestamp" timestamp with time zone,
    inserted_at timestamp with time zone,
    current_metadata jsonb,
    updated_at timestamp with time zone,
    reverted_at timestamp with time zone,
    template text,
    actor text,
    reason text
);
CREATE TABLE other.log_blocks (
    ledger_id integer NOT NULL,
    after_log_id bigint NOT NULL,
    last_log_id bigint NOT NULL,
    hash bytea NOT NULL
);
CREATE TABLE other.log_types (
    type smallint NOT NULL,
    name text NOT NULL
);
CREATE TABLE other.refunds (
    ledger_id integer NOT NULL,
    transfer_id text NOT NULL COLLATE pg_catalog."C",
    amounts json NOT NULL
);
CREATE VIEW other.report_account_history AS
 SELECT h.ledger,
    v.account_id AS id,
    v.address,
    v.version,
    v.policy,
        CASE
            WHEN (v.policy = 'CappedOverdraft'::text) THEN v.floor
            ELSE NULL::numeric
        END AS floor,
    ARRAY( SELECT flag.name
           FROM UNNEST(ARRAY[0, 1, 8, 9, 10, 11, 12, 13, 14, 15], ARRAY['FROZEN'::text, 'CLOSED'::text, 'USER_0'::text, 'USER_1'::text, 'USER_2'::text, 'USER_3'::text, 'USER_4'::text, 'USER_5'::text, 'USER_6'::text, 'USER_7'::text]) flag("bit", name)
          WHERE ((v.flags & (1 << flag."bit")) <> 0)) AS flags,
    v.book,
    v.user_u128,
    v.user_u64,
    v.user_u32,
    v.metadata,
    v.binary_metadata,
    v.date AS written_at,
    v.floors,
    v.assets,
    l.actor,
    l.reason
   FROM ((other.account_versions v
     JOIN other.ledger_heads h USING (ledger_id))
     LEFT JOIN other.log l ON (((l.ledger_id = v.ledger_id) AND (l.id = v.log_id))));
CREATE VIEW other.report_accounts AS
 SELECT v.ledger,
    v.id,
    v.address,
    v.version,
    v.policy,
    v.floor,
    v.flags,
    v.book,
    v.user_u128,
    v.user_u64,
    v.user_u32,
    v.metadata,
    v.binary_metadata,
    v.written_at,
    a.first_usage,
    a.inserted_at,
    v.floors,
    v.assets,
    v.actor,
    v.reason
   FROM ((other.accounts a
     JOIN other.ledger_heads h USING (ledger_id))
     JOIN other.report_account_history v ON (((v.ledger = h.ledger) AND (v.id = a.id) AND (v.version = ( SELECT max(account_versions.version) AS max
           FROM other.account_versions
          WHERE ((account_versions.ledger_id = a.ledger_id) AND (account_versions.account_id = a.id)))))));
CREATE VIEW other.report_balances AS
 SELECT h.ledger,
    p.address,
    p.asset,
    (p.held + active.sum) AS balance,
    active.sum AS available
   FROM ((other.account_positions p
     JOIN other.ledger_heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT COALESCE(sum(((live.value ->> 1))::numeric), (0)::numeric) AS sum
           FROM json_array_elements((p.postings)::json) live(value)) active);
CREATE VIEW other.report_journal AS
 SELECT h.ledger,
    e.transaction_id,
    p.address,
    e.asset,
    side.direction,
    side.value,
    COALESCE(t."timestamp", t.date) AS "timestamp"
   FROM ((((other.account_entries e
     JOIN other.account_positions p ON (((p.ledger_id = e.ledger_id) AND (p.id = e.position_id))))
     JOIN other.log t ON (((t.ledger_id = e.ledger_id) AND (t.transaction_id = e.transaction_id))))
     JOIN other.ledger_heads h ON ((h.ledger_id = e.ledger_id)))
     CROSS JOIN LATERAL ( VALUES ('debit'::text,e.output), ('credit'::text,e.input)) side(direction, value))
  WHERE (side.value <> (0)::numeric);
CREATE VIEW other.report_limits AS
 SELECT h.ledger,
    a.address,
    (l.definition ->> 'name'::text) AS name,
        CASE
            WHEN l.is_own THEN 'account'::text
            ELSE 'ledger'::text
        END AS scope,
    d.asset,
        CASE
            WHEN (d.max_balance IS NULL) THEN lower(COALESCE((l.definition ->> 'direction'::text), 'out'::text))
            ELSE NULL::text
        END AS direction,
    d.period AS "window",
        CASE
            WHEN (d.period <> ALL (ARRAY['transfer'::text, 'lifetime'::text])) THEN COALESCE((l.definition ->> 'timeZone'::text), 'UTC'::text)
            ELSE NULL::text
        END AS time_zone,
    ((l.definition ->> 'rollingSeconds'::text))::bigint AS rolling_seconds,
    d.max_amount,
    d.max_count,
    d.max_balance,
    COALESCE(holding.amount, used.amount) AS used_amount,
        CASE
            WHEN (d.max_balance IS NULL) THEN used.count
            ELSE NULL::bigint
        END AS used_count,
        CASE
            WHEN (COALESCE(d.max_balance, d.max_amount) IS NOT NULL) THEN GREATEST(COALESCE((d.max_balance - holding.amount), (d.max_amount - used.amount)), (0)::numeric)
            ELSE NULL::numeric
        END AS remaining_amount,
        CASE
            WHEN (d.max_count IS NOT NULL) THEN GREATEST((d.max_count - used.count), (0)::bigint)
            ELSE NULL::bigint
        END AS remaining_count,
        CASE
            WHEN (d.period IS DISTINCT FROM 'lifetime'::text) THEN ('1970-01-01 00:00:00+00'::timestamp with time zone + ((used.first_end || ' microseconds'::text))::interval)
            ELSE NULL::timestamp with time zone
        END AS resets_at
   FROM ((((((other.accounts a
     JOIN other.ledger_heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT account_versions.metadata,
            account_versions.limits
           FROM other.account_versions
          WHERE ((account_versions.ledger_id = a.ledger_id) AND (account_versions.account_id = a.id))
          ORDER BY account_versions.version DESC
         LIMIT 1) v)
     CROSS JOIN LATERAL ( SELECT own.value AS definition,
            true AS is_own
           FROM json_array_elements((v.limits -> 'all'::text)) own(value)
        UNION ALL
         SELECT s.definition,
            false
           FROM other.limits s
          WHERE ((s.ledger_id = a.ledger_id) AND (v.metadata @> (((s.definition -> 'covers'::text) -> 'metadata'::text))::jsonb) AND ((json_array_length(((s.definition -> 'covers'::text) -> 'accounts'::text)) = 0) OR (EXISTS ( SELECT
                   FROM json_array_elements_text(((s.definition -> 'covers'::text) -> 'accounts'::text)) pattern(value),
                    string_to_array(a.address, ':'::text) have(have),
                    LATERAL string_to_array(pattern.value, ':'::text) want(want)
                  WHERE (
                        CASE
                            WHEN (want.want[cardinality(want.want)] = '...'::text) THEN (cardinality(have.have) >= (cardinality(want.want) - 1))
                            ELSE (cardinality(have.have) = cardinality(want.want))
                        END AND (NOT (EXISTS ( SELECT
                           FROM UNNEST(want.want, have.have) segment(wanted, had)
                          WHERE ((segment.wanted <> ALL (ARRAY[''::text, '...'::text])) AND (segment.wanted <> segment.had))))))))))) l)
     CROSS JOIN LATERAL ( SELECT (l.definition ->> 'asset'::text) AS asset,
            lower((l.definition ->> 'window'::text)) AS period,
            ((l.definition ->> 'maxAmount'::text))::numeric AS max_amount,
            ((l.definition ->> 'maxCount'::text))::bigint AS max_count,
            ((l.definition ->> 'maxBalance'::text))::numeric AS max_balance) d)
     CROSS JOIN LATERAL ( SELECT COALESCE(sum(((slice.value ->> 1))::numeric), (0)::numeric) AS amount,
            (COALESCE(sum(((slice.value ->> 2))::bigint), (0)::numeric))::bigint AS count,
            min(((slice.value ->> 0))::bigint) FILTER (WHERE (((slice.value ->> 1) <> '0'::text) OR ((slice.value ->> 2) <> '0'::text))) AS first_end
           FROM other.limit_usage u,
            LATERAL json_array_elements((u.counters)::json) counter(value),
            LATERAL json_array_elements((counter.value -> 3)) slice(value)
          WHERE (((u.ledger_id = a.ledger_id) AND (u.address = a.address) AND (u.asset = d.asset)) AND ((counter.value ->> 0) = (l.definition ->> 'name'::text)) AND (((counter.value ->> 1))::boolean = l.is_own) AND ((((counter.value ->> 2))::bigint)::numeric = (EXTRACT(epoch FROM ((l.definition ->> 'since'::text))::timestamp with time zone) * (1000000)::numeric)) AND ((((slice.value ->> 0))::bigint)::numeric > (EXTRACT(epoch FROM GREATEST(now(), h.last_date)) * (1000000)::numeric)))) used)
     LEFT JOIN LATERAL ( SELECT (COALESCE(( SELECT (p.input - p.output)
                   FROM other.account_positions p
                  WHERE ((p.ledger_id = a.ledger_id) AND (p.address = a.address) AND (p.asset = d.asset))), (0)::numeric) + COALESCE(( SELECT i.amount
                   FROM other.incoming i
                  WHERE ((i.ledger_id = a.ledger_id) AND (i.address = a.address) AND (i.asset = d.asset))), (0)::numeric)) AS amount
          WHERE (d.max_balance IS NOT NULL)) holding ON (true));
CREATE VIEW other.report_postings AS
 SELECT h.ledger,
    p.address,
    p.asset,
    posting.value,
    posting.status,
    posting.id
   FROM ((other.account_positions p
     JOIN other.ledger_heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT ((live.value ->> 0))::bigint AS id,
            ((live.value ->> 1))::numeric AS value,
            'Active'::text AS status
           FROM json_array_elements((p.postings)::json) live(value)
        UNION ALL
         SELECT (((e.created -> '-1'::integer) ->> 0))::bigint AS int8,
            (((e.created -> '-1'::integer) ->> 1))::numeric AS "numeric",
            'PendingInactive'::text
           FROM (other.hold_entries e
             JOIN other.holds open ON (((open.ledger_id = e.ledger_id) AND (COALESCE(open.held_log_id, open.log_id) = e.log_id) AND (open.state = 'Held'::text))))
          WHERE ((e.ledger_id = p.ledger_id) AND (e.position_id = p.id) AND (NOT e.is_emptied))
        UNION ALL
         SELECT ((used.value ->> 0))::bigint AS int8,
            ((used.value ->> 1))::numeric AS "numeric",
            'Inactive'::text
           FROM (( SELECT account_entries.consumed
                   FROM other.account_entries
                  WHERE ((account_entries.ledger_id = p.ledger_id) AND (account_entries.position_id = p.id))
                UNION ALL
                 SELECT hold_entries.consumed
                   FROM other.hold_entries
                  WHERE ((hold_entries.ledger_id = p.ledger_id) AND (hold_entries.position_id = p.id))) e
             CROSS JOIN LATERAL json_array_elements(e.consumed) used(value))) posting);
CREATE VIEW other.report_transactions AS
 SELECT h.ledger,
    t.transaction_id AS id,
    COALESCE(t."timestamp", t.date) AS "timestamp",
    t.reference,
    COALESCE(t.current_metadata, t.metadata, '{}'::jsonb) AS metadata,
    COALESCE(t.inserted_at, t.date) AS inserted_at,
    t.reverted_at,
    t.actor,
    t.reason
   FROM (other.log t
     JOIN other.ledger_heads h USING (ledger_id))
  WHERE (t.transaction_id IS NOT NULL);
CREATE TABLE other.sagaledger_migrations (
    version integer NOT NULL,
    name text NOT NULL,
    installation uuid NOT NULL,
    applied_at timestamp with time zone NOT NULL
);
CREATE TABLE other.schemas (
    ledger_id integer NOT NULL,
    version text NOT NULL COLLATE pg_catalog."C",
    created_at timestamp with time zone NOT NULL,
    definition json NOT NULL
);
CREATE TABLE other.transaction_metadata (
    transaction_id bigint NOT NULL,
    log_id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    metadata jsonb NOT NULL
);
CREATE TABLE other.transfer_terms (
    ledger_id integer NOT NULL,
    place bigint NOT NULL,
    log_id bigint NOT NULL,
    "time" timestamp with time zone NOT NULL,
    is_booked boolean NOT NULL,
    term text NOT NULL COLLATE pg_catalog."C",
    state text NOT NULL COLLATE pg_catalog."C"
);
INSERT INTO _default.account_positions VALUES
	(1, 4, '2027-01-02 07:26:01.090174+00', 'world', 'EUR/2', 0, 1000000000000000000000001, 0, '[[5,-1000000000000000000000001]]', NULL),
	(1, 5, '2027-01-02 07:26:01.090174+00', 'shop:2', 'EUR/2', 1000000000000000000000001, 0, 0, '[[6,1000000000000000000000001]]', NULL),
	(1, 2, '2027-01-02 07:26:01.206273+00', 'ada', 'USD/2', 100, 25, 60, '[[15,15]]', NULL),
	(1, 6, '2027-01-02 07:26:01.435691+00', 'crew:cy', 'USD/2', 5, 0, 0, '[[18,5]]', NULL),
	(1, 1, '2027-01-02 07:26:01.435691+00', 'world', 'USD/2', 40, 145, 0, '[[3,-40],[17,-5],[21,-10],[28,-50]]', '{0,40,1577836800000000,2,0,40,1,1798874761035974,3,0,40,0}'),
	(1, 3, '2027-01-02 07:26:01.593909+00', 'shop:1', 'USD/2', 95, 50, 0, '[[14,25],[29,20]]', '{40,0,1577836800000000,2,40,0,1,1798874761035974,3,40,0,0}'),
	(1, 7, '2027-01-02 07:26:01.593909+00', 'bo', 'USD/2', 10, 30, 97, '[[26,-20],[30,-90],[31,-7]]', NULL),
	(3, 1, '2027-01-02 07:26:02.551122+00', 'world', 'USD/2', 0, 100, 0, '[[1,-100]]', NULL),
	(3, 2, '2027-01-02 07:26:02.551122+00', 'ada', 'USD/2', 100, 0, 0, '[[2,100]]', NULL);
INSERT INTO _default.account_versions VALUES
	(1, 2, '2027-01-02 07:26:00.641947+00', 1, 1, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½"}', '{"key": "AP8="}', NULL, NULL, NULL),
	(2, 3, '2027-01-02 07:26:00.791409+00', 1, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL),
	(3, 4, '2027-01-02 07:26:00.966149+00', 1, 1, 0, 'shop:1', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL),
	(4, 6, '2027-01-02 07:26:01.090174+00', 1, 1, 0, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL, NULL),
	(1, 16, '2027-01-02 07:26:01.31386+00', 1, 2, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½", "tier": "gold"}', '{"key": "AP8="}', NULL, NULL, NULL),
	(4, 17, '2027-01-02 07:26:01.328924+00', 1, 2, 1, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL, NULL),
	(5, 19, '2027-01-02 07:26:01.435691+00', 1, 1, 0, 'crew:cy', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"rank": "low"}', '{}', NULL, NULL, NULL),
	(6, 20, '2027-01-02 07:26:01.475455+00', 1, 1, 0, 'bo', 'CappedOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', '{"USD/2": -900}', '["EUR/2", "USD/2"]', NULL),
	(6, 30, '2027-01-02 07:26:01.715159+00', 1, 2, 0, 'bo', 'CappedOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', '{"USD/2": -900}', '["EUR/2", "USD/2"]', '{"all":[{"name":"total","asset":"USD/2","window":"Lifetime","maxCount":3,"since":"2027-01-02T07:26:01.715159Z"}]}'),
	(1, 1, '2027-01-02 07:26:02.540129+00', 3, 1, 0, 'ada', 'NoOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL),
	(2, 2, '2027-01-02 07:26:02.551122+00', 3, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL),
	(3, 3, '2027-01-02 07:26:02.562316+00', 3, 1, 0, 'shop', 'NoOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL);
INSERT INTO _default.accounts VALUES
	(2, '2019-01-01 00:00:00+00', '2027-01-02 07:26:00.791409+00', '2027-01-02 07:26:01.035974+00', 1, 'world', '{}', '{0:world}'),
	(3, '2019-01-01 00:00:00+00', '2027-01-02 07:26:00.966149+00', '2027-01-02 07:26:01.035974+00', 1, 'shop:1', '{}', '{0:shop,1:1}'),
	(1, '2027-01-02 07:26:00.641947+00', '2027-01-02 07:26:00.641947+00', '2027-01-02 07:26:01.31386+00', 1, 'ada', '{"name": "Ada <&> ½", "tier": "gold"}', '{0:ada}'),
	(4, '2027-01-02 07:26:01.090174+00', '2027-01-02 07:26:01.090174+00', '2027-01-02 07:26:01.328924+00', 1, 'shop:2', '{"k": "1"}', '{0:shop,1:2}'),
	(5, '2027-01-02 07:26:01.435691+00', '2027-01-02 07:26:01.435691+00', '2027-01-02 07:26:01.435691+00', 1, 'crew:cy', '{"rank": "low"}', '{0:crew,1:cy}'),
	(6, '2027-01-02 07:26:01.475455+00', '2027-01-02 07:26:01.475455+00', '2027-01-02 07:26:01.715159+00', 1, 'bo', '{}', '{0:bo}'),
	(1, '2027-01-02 07:26:02.540129+00', '2027-01-02 07:26:02.540129+00', '2027-01-02 07:26:02.540129+00', 3, 'ada', '{}', '{0:ada}'),
	(2, '2027-01-02 07:26:02.551122+00', '2027-01-02 07:26:02.551122+00', '2027-01-02 07:26:02.551122+00', 3, 'world', '{}', '{0:world}'),
	(3, '2027-01-02 07:26:02.562316+00', '2027-01-02 07:26:02.562316+00', '2027-01-02 07:26:02.562316+00', 3, 'shop', '{}', '{0:shop}');
INSERT INTO _default.bank_answers VALUES
	('1c3e82d6-d29b-abbe-8f41-5c494db95cd4', 1, 'march', '{"statements":[{"id":1,"from":"2026-03-03","to":"2026-03-05","opening":0,"closing":75,"lines":2,"sum":75,"addsUp":true,"uploadedAt":"2027-01-02T07:26:01.965747+00:00"}],"added":2,"repeated":0,"matched":1}');
INSERT INTO _default.bank_lines VALUES
	(2, 2, NULL, 1, '2026-03-04', 'USD/2', -25, 'CSV', '{}', 'Fee', NULL, NULL),
	(1, 2, 1, 1, '2026-03-03', 'USD/2', 100, 'CSV', '{}', 'Deposit r1', NULL, NULL);
INSERT INTO _default.bank_matched_transactions VALUES
	(2, 1, 1, 1, 'USD/2');
INSERT INTO _default.bank_matches VALUES
	(1, 2, '2026-03-03 00:00:00+00', '2027-01-02 07:26:00.791409+00', '2027-01-02 07:26:02.036366+00', NULL, 1, false, 'USD/2', 'reference', '{1}', '{2026-03-03}', '{100}', '{1}', '{"2027-01-02 07:26:00.791409+00"}', '{100}', NULL, NULL);
INSERT INTO _default.bank_statement_lines VALUES
	(1, 1, 0, 0, NULL, NULL, NULL),
	(1, 2, 1, 100, NULL, NULL, NULL);
INSERT INTO _default.bank_statements VALUES
	(1, 2, '2027-01-02 07:26:01.965747+00', '0a18a64b-530e-1408-e0b0-75a05e480f95', 1, '2026-03-03', '2026-03-04', 2, 'USD/2', NULL, 0, 75, 75, NULL);
INSERT INTO _default.books VALUES
	(1, 'eu', '{"name":"eu","assets":["USD/2"],"accounts":["world"]}');
INSERT INTO _default.dated_entries VALUES
	(1, 1, 2, 3, '2020-01-01 00:00:00+00', '2027-01-02 07:26:00.966149+00', 1, false, false, 'USD/2', 0, 40, '[]', 0, 140, 0, 40, 0, 40, false),
	(1, 3, 2, 4, '2020-01-01 00:00:00+00', '2027-01-02 07:26:00.966149+00', 2, false, false, 'USD/2', 40, 0, '[]', 40, 0, 40, 0, 40, 0, false),
	(1, 1, 3, 0, '2019-01-01 00:00:00+00', '2027-01-02 07:26:01.035974+00', 1, true, false, 'USD/2', 0, 0, '[]', 0, 140, 0, 40, 0, 40, true),
	(1, 3, 3, 0, '2019-01-01 00:00:00+00', '2027-01-02 07:26:01.035974+00', 2, true, false, 'USD/2', 0, 0, '[]', 40, 0, 40, 0, 40, 0, true);
INSERT INTO _default.hold_entries VALUES
	(1, 2, 7, '[[2,100]]', '[[7,40],[8,60]]', false),
	(1, 2, 8, '[[7,40]]', '[[9,-20],[10,60]]', false),
	(1, 2, 9, '[]', '[[11,-60],[12,60]]', false),
	(1, 2, 11, '[[13,-25],[9,-20],[12,60]]', '[[15,15]]', false),
	(1, 7, 21, '[]', '[[19,-100],[20,100]]', false),
	(1, 1, 21, '[]', '[[21,-10],[22,10]]', false),
	(1, 7, 22, '[]', '[[23,70]]', false),
	(1, 1, 22, '[[22,10]]', '[[25,10]]', false),
	(1, 7, 23, '[[23,70]]', '[[26,-20],[27,90]]', false),
	(1, 1, 23, '[[16,-60],[25,10]]', '[[28,-50]]', true),
	(1, 7, 31, '[]', '[[31,-7],[32,7]]', false);
INSERT INTO _default.holds VALUES
	(7, '2027-01-02 07:26:01.125313+00', NULL, NULL, NULL, 1, 'open', 'Held', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', '[{"address":"ada","asset":"USD/2","id":8,"value":60}]', NULL, NULL, NULL, NULL, NULL),
	(8, '2027-01-02 07:26:01.174163+00', '2027-01-02 08:26:01.174163+00', 10, 5, 1, 'captured', 'Committed', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:01.174163Z"}', '[{"address":"ada","asset":"USD/2","id":10,"value":60}]', '[25]', NULL, NULL, NULL, NULL),
	(9, '2027-01-02 07:26:01.181934+00', '2027-01-02 08:26:01.181934+00', 11, NULL, 1, 'voided', 'Voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:01.181934Z"}', '[{"address":"ada","asset":"USD/2","id":12,"value":60}]', NULL, NULL, NULL, NULL, NULL),
	(21, '2027-01-02 07:26:01.501102+00', NULL, NULL, NULL, 1, 'parts', 'Held', NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', '[{"address":"bo","asset":"USD/2","id":27,"value":90}]', NULL, 23, '[{"logId":22,"amounts":[30,0],"transactionId":8,"captureId":"1"},{"logId":23,"amounts":[120,0]}]', NULL, NULL),
	(31, '2027-01-02 07:26:01.71516+00', NULL, NULL, NULL, 1, 'limited', 'Held', NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":7}],"metadata":{}},"options":{},"windows":[{"timeZone":"Europe/Paris","window":"Day","end":"2027-01-02T23:00:00Z"}]}', '[{"address":"bo","asset":"USD/2","id":32,"value":7}]', NULL, NULL, NULL, NULL, '[{"account":"bo","asset":"USD/2","counter":{"name":"total","isOwn":true,"since":"2027-01-02T07:26:01.715159Z"},"slice":{"end":"9999-12-31T23:59:59.999999Z","amount":7,"count":1}},{"account":"bo","asset":"USD/2","counter":{"name":"daily","since":"2027-01-02T07:26:01.715158Z"},"slice":{"end":"2027-01-02T23:00:00Z","amount":7,"count":1}}]');
INSERT INTO _default.incoming VALUES
	(1, 'shop:1', 'USD/2', 157);
INSERT INTO _default.ledger_heads VALUES
	(1, 'full', '23a0f032-6dc5-4224-a844-26ec8d35cfdc', 32, -1, 9, 9, 6, 7, 32, '2027-01-02 07:26:01.715161+00', '\x021ca4a0df73ee9b219ca86332fe97978c5839db68ed412fb00bf6da91391ea0', -1, '2018-01-01 00:00:00+00', 1, NULL, NULL, 3),
	(3, 'interrupted', '5000943c-f1c4-48be-869c-e35f9a4550de', 3, -1, 1, 1, 3, 2, 2, '2027-01-02 07:26:02.562316+00', '\xb41c4432e5c9afc16d2ee4deaf1e2c75d2bf36da3d56df8453855ea532a789e6', -1, NULL, 0, '2027-01-02 07:26:02.580476+00', '\x7b22666f726d6174223a332c227475726e223a2239343364396362322d303139612d343065392d623136352d366164376634363333636266222c2264617465223a22323032372d30312d30325430373a32363a30322e3538303437365a222c227265636f766572696573223a302c227375626d697373696f6e73223a5b7b226d6f6465223a22496e646570656e64656e74222c22777269746573223a5b7b226b6579223a226c696d6974222c2272657175657374223a7b2274797065223a227365744c696d6974222c226c696d6974223a7b226e616d65223a22746f74616c222c226173736574223a225553442f32222c2277696e646f77223a224c69666574696d65222c226d6178416d6f756e74223a35302c22636f76657273223a7b226163636f756e7473223a5b22616461225d2c226d65746164617461223a7b7d7d7d7d7d2c7b226b6579223a226c6f7374222c2272657175657374223a7b2274797065223a227472616e73666572222c227465726d73223a7b226d6f76656d656e7473223a5b7b22736f75726365223a22616461222c2264657374696e6174696f6e223a2273686f70222c226173736574223a225553442f32222c22616d6f756e74223a33307d5d2c226d65746164617461223a7b7d7d7d2c227265736572766564223a5b7b2261646472657373223a22616461222c226173736574223a225553442f32222c226964223a322c2276616c7565223a3130307d5d7d5d7d5d7d', 2);
INSERT INTO _default.limit_usage VALUES
	(1, 'bo', 'USD/2', '[["total",true,1798874761715159,[[253402300799999999,7,1]]],["daily",false,1798874761715158,[[1798930800000000,7,1]]]]');
INSERT INTO _default.limits VALUES
	(1, 'daily', '{"name":"daily","asset":"USD/2","window":"Day","timeZone":"Europe/Paris","maxAmount":500,"covers":{"accounts":["bo"],"metadata":{}},"since":"2027-01-02T07:26:01.715158Z"}');
INSERT INTO _default.log VALUES
	(1, '2027-01-02 07:26:00.27628+00', NULL, 1, 6, NULL, NULL, '\xee3945bc55cc51d9f6759ac3c6f7718e47c1cd9ff5ec2f66421362d608107b5c', NULL, NULL, NULL, '{"book":{"name":"eu","assets":["USD/2"],"accounts":["world"]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(2, '2027-01-02 07:26:00.641947+00', NULL, 1, 5, NULL, NULL, '\xcb083454f7004e4d677fac4878c1a2b8def075a19f2bf2c28e7c0849e13f6cc1', NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{"type":"CappedOverdraft","floor":-500},"flags":"User7","book":"eu","userData":{"u128":1,"u64":2,"u32":3},"metadata":{"name":"Ada \u003c\u0026\u003e ½"},"binaryMetadata":{"key":"AP8="}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '2027-01-02 07:26:00.791409+00', 1, 1, 0, 'b178941c-2995-9a7a-308b-67585b7dc240', 'deposit', '\xf83eb8a740689622ac6ee7f25b2e9d1978d085875ae55076a997757f26370a7e', '[["world","ada","USD/2",100]]', 'r1', NULL, '{"transaction":{"postings":[{"source":"world","destination":"ada","amount":100,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:00.791409Z","reference":"r1","id":1,"insertedAt":"2027-01-02T07:26:00.791409Z","updatedAt":"2027-01-02T07:26:00.791409Z","reverted":false},"accountMetadata":{},"sagaledger":{"book":"eu","snapshots":{"ada":"53c565dfb2dcae5f66c7d613700ba3d172d2a0f014be2010b47ede27509e4a35"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(5, '2027-01-02 07:26:01.035974+00', 3, 1, 0, NULL, NULL, '\x68d0483f011ff9d03d773fb840a08ceecf2f35b136dee8d8f7fcbbac12e69778', '[["world","shop:1","USD/2",0]]', NULL, NULL, NULL, NULL, '2019-01-01 00:00:00+00', '2027-01-02 07:26:01.035974+00', NULL, NULL, NULL, NULL, NULL, NULL),
	(6, '2027-01-02 07:26:01.090174+00', 4, 1, 0, NULL, NULL, '\x35dbea4a8700f415c7a51ea6eefce9952061a9511b903d8c3c112736957d3c1a', '[["world","shop:2","EUR/2",1000000000000000000000001]]', NULL, NULL, '{"transaction":{"postings":[{"source":"world","destination":"shop:2","amount":1000000000000000000000001,"asset":"EUR/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:01.090174Z","id":4,"insertedAt":"2027-01-02T07:26:01.090174Z","updatedAt":"2027-01-02T07:26:01.090174Z","reverted":false},"accountMetadata":{"shop:2":{"k":"1"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(7, '2027-01-02 07:26:01.125313+00', NULL, 1, 7, '0c9fb770-6831-fdc5-56be-7ac13fcd2d9d', 'open', '\x4ca097ad086e810cafd8aff4edbc741ff0a8c90068a91fb3a2447c7fbe752e4d', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(8, '2027-01-02 07:26:01.174163+00', NULL, 1, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'captured', '\xd532baf9c73f3cc74f64f29882cf056ed5ac05b257d04a5242cb0ebff7cfdecd', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:01.174163Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(9, '2027-01-02 07:26:01.181934+00', NULL, 1, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'voided', '\x17eae68009e0e0550dc31713aae7e41956cddb9ea8b2125321369520814c1414', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:01.181934Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(10, '2027-01-02 07:26:01.206273+00', 5, 1, 0, NULL, NULL, '\x387d00412f209d51a2e299a224c50c12b2a16dad11f0badc02543c11782cfcee', '[["ada","shop:1","USD/2",25]]', NULL, NULL, '{"transaction":{"postings":[{"source":"ada","destination":"shop:1","amount":25,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:01.206273Z","id":5,"insertedAt":"2027-01-02T07:26:01.206273Z","updatedAt":"2027-01-02T07:26:01.206273Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"captured","amounts":[25]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(11, '2027-01-02 07:26:01.234858+00', NULL, 1, 8, NULL, NULL, '\xc46cb476da62f9b50a3415ac4a863c85602ff5e0869b619ad2aed930b9063083', NULL, NULL, NULL, '{"id":"voided","state":"Voided"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(12, '2027-01-02 07:26:01.25273+00', NULL, 1, 9, '0cebaa37-4e65-adab-b32b-a8e2a0a32dc7', 'refused', '\x209320cda15741dc50e31c56542ac80bdd2efabc13c18a549865924382c9011c', NULL, NULL, NULL, '{"request":{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":9999}],"metadata":{}}},"rejection":{"code":"OVERDRAFT_EXCEEDED","message":"Account ada has 15 USD/2 available and would end at -9984, below its floor of -500."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(13, '2027-01-02 07:26:01.272174+00', NULL, 1, 2, NULL, NULL, '\x8f6edfc407b3e399f7e760195cca5add6f5e4e34e02fa6a1900f2ed6b7aaeb0d', NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"metadata":{"a":"1","b":"2"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(14, '2027-01-02 07:26:01.283389+00', NULL, 1, 3, NULL, NULL, '\x9123b2974b8f95294a09d35611ba9498ef939b790f7132702ba1c5e8e9c8d9b5', NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"key":"a"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(15, '2027-01-02 07:26:01.300087+00', 6, 1, 1, NULL, NULL, '\x831ad15e8ad67064e3d8c677de361b7e746c647bc90d192688e8d54041cdf46b', '[["shop:1","world","USD/2",40]]', NULL, NULL, '{"revertedTransaction":{"postings":[{"source":"world","destination":"shop:1","amount":40,"asset":"USD/2"}],"metadata":{"b":"2"},"timestamp":"2020-01-01T00:00:00Z","id":2,"insertedAt":"2027-01-02T07:26:00.966149Z","updatedAt":"2027-01-02T07:26:01.300087Z","revertedAt":"2027-01-02T07:26:01.300087Z","reverted":true},"transaction":{"postings":[{"source":"shop:1","destination":"world","amount":40,"asset":"USD/2"}],"metadata":{"com.formance.spec/state/reverts":"2"},"timestamp":"2027-01-02T07:26:01.300087Z","id":6,"insertedAt":"2027-01-02T07:26:01.300087Z","updatedAt":"2027-01-02T07:26:01.300087Z","reverted":false}}', '{"com.formance.spec/state/reverts": "2"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(4, '2027-01-02 07:26:00.966149+00', 2, 1, 0, '847adde2-6cc1-8c21-d2e2-5f175d647232', 'backdated', '\x3b13cc44b108183c99a2520d5e7d3d821d342a4658ee15376e01bd0962ce716d', '[["world","shop:1","USD/2",40]]', NULL, NULL, NULL, NULL, '2020-01-01 00:00:00+00', '2027-01-02 07:26:00.966149+00', '{"b": "2"}', '2027-01-02 07:26:01.300087+00', '2027-01-02 07:26:01.300087+00', NULL, NULL, NULL),
	(16, '2027-01-02 07:26:01.31386+00', NULL, 1, 2, NULL, NULL, '\xc35fc1221ee01f4fd2f791525f0c090a10521ad1351ec1ff251b577ff18c904c', NULL, NULL, NULL, '{"targetType":"ACCOUNT","targetId":"ada","metadata":{"tier":"gold"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(17, '2027-01-02 07:26:01.328924+00', NULL, 1, 5, NULL, NULL, '\xe196b2f9583b945000407ff4064a6e39760d2c939c42fd4b27d14af26a7ddc55', NULL, NULL, NULL, '{"account":{"id":4,"address":"shop:2","version":2,"policy":{"type":"OverdraftOnRequest"},"flags":"Frozen","book":"default","metadata":{"k":"1"},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(18, '2027-01-02 07:26:01.388819+00', NULL, 1, 4, NULL, NULL, '\xb9933c93db0f81462ef3d3de97b6807ffb48d2b5ef280aebb16d8edddcea9020', NULL, NULL, NULL, '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2027-01-02T07:26:01.388819Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(19, '2027-01-02 07:26:01.435691+00', 7, 1, 0, NULL, NULL, '\xd4dc32b14491de6e63d09c23dd71e448c7424a13c7ca7f7d502c27d6d698e940', '[["world","crew:cy","USD/2",5]]', NULL, 'v1', '{"transaction":{"postings":[{"source":"world","destination":"crew:cy","amount":5,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:01.435691Z","id":7,"insertedAt":"2027-01-02T07:26:01.435691Z","updatedAt":"2027-01-02T07:26:01.435691Z","template":"PAY","reverted":false},"accountMetadata":{}}', NULL, NULL, NULL, NULL, NULL, NULL, 'PAY', NULL, NULL),
	(20, '2027-01-02 07:26:01.475455+00', NULL, 1, 5, NULL, NULL, '\xed3951cf02e9824768867fc509b9ac4762886ea4b549c8127d95a5d9bd3520fe', NULL, NULL, NULL, '{"account":{"id":6,"address":"bo","version":1,"policy":{"type":"CappedOverdraft","floors":[{"asset":"USD/2","floor":-900}]},"book":"default","metadata":{},"binaryMetadata":{},"assets":{"only":["EUR/2","USD/2"]}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'New customer'),
	(21, '2027-01-02 07:26:01.501102+00', NULL, 1, 7, '82d16f4c-451c-f784-0dc8-4b67ef75e871', 'parts', '\x7bf1b8bb3df3f36d1e7fdef6b3ae217965d852f969ef658a284e5781b168a012', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(22, '2027-01-02 07:26:01.528997+00', 8, 1, 0, '58a52e29-123f-8a50-2358-2f2db078418e', 'capture/ab9576b1d28ea1745fd6d16ae0e979e72943651e', '\x12bd31d79ddbadef1f182c9e003713c4d594e09f4344e2a43c4f70270883d447', '[["bo","shop:1","USD/2",30]]', NULL, NULL, '{"transaction":{"postings":[{"source":"bo","destination":"shop:1","amount":30,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:01.528997Z","id":8,"insertedAt":"2027-01-02T07:26:01.528997Z","updatedAt":"2027-01-02T07:26:01.528997Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"parts","amounts":[30,0],"captureId":"1","keepsRest":true}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(23, '2027-01-02 07:26:01.554667+00', NULL, 1, 11, 'b0a0a14e-ae9a-98a5-3229-c744db0a5255', 'adjust/ab9576b1d28ea1745fd6d16ae0e979e72943651e', '\x5506a4da397ab8b1ef5691f01aa6ac8930f3d7b6deddadb0ce19826dea24358e', NULL, NULL, NULL, '{"id":"parts","adjustmentId":"1","amounts":[120,0]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(24, '2027-01-02 07:26:01.56783+00', NULL, 1, 10, 'e80cf948-89a7-d27d-5b0a-3118e567ef5f', 'capture/30a9a080d06dd7dc7f871d738b53f352db31eab4', '\xfbdd78753332aa493813f57db21838828a842e7d70ad5833fab0c97d30896152', NULL, NULL, NULL, '{"command":{"transferId":"parts","messageId":"capture/30a9a080d06dd7dc7f871d738b53f352db31eab4","isCapture":true},"rejection":{"code":"CAPTURE_EXCEEDS_HOLD","message":"amounts[0] is 999, but 90 is held."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(25, '2027-01-02 07:26:01.593909+00', 9, 1, 0, '7e0301ef-2447-45e9-ed41-3fa4b71db615', 'back', '\x9df56f1780d52dba3b5467aa2b4c9c89d4776caa9a1ee8b876bc24fe0ee215f2', '[["shop:1","bo","USD/2",10]]', NULL, NULL, '{"transaction":{"postings":[{"source":"shop:1","destination":"bo","amount":10,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:01.593909Z","id":9,"insertedAt":"2027-01-02T07:26:01.593909Z","updatedAt":"2027-01-02T07:26:01.593909Z","reverted":false},"accountMetadata":{},"sagaledger":{"amounts":[10,0],"refundOf":"parts"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(26, '2027-01-02 07:26:01.614378+00', NULL, 1, 12, NULL, NULL, '\x503d1c82568b07430042e770ebdd238101dcd2c49f7ae06adcde889fd0eb7f7f', NULL, NULL, NULL, '{"closedBefore":"2018-01-01T00:00:00Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(27, '2027-01-02 07:26:01.715156+00', NULL, 1, 14, 'c424d4db-d297-e91b-fb0c-6d8774e09d97', 'limits/1', '\xfa9f4a1ccabf8583388a6d5570e37875eef1d8cf18bc55b42527d2df89dfcefb', NULL, NULL, NULL, '{"limit":{"name":"gone","asset":"EUR/2","maxBalance":5,"covers":{"accounts":[],"metadata":{}},"since":"2027-01-02T07:26:01.715156Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(28, '2027-01-02 07:26:01.715157+00', NULL, 1, 15, '43bbca71-70db-edfa-6456-add4b2bd2ecf', 'limits/2', '\xf64227ffb66d10e60b74ab4b47c815fe825dcf83479a0686247b5a886064a1df', NULL, NULL, NULL, '{"limit":{"name":"gone","asset":"EUR/2","maxBalance":5,"covers":{"accounts":[],"metadata":{}},"since":"2027-01-02T07:26:01.715156Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'A mistake'),
	(29, '2027-01-02 07:26:01.715158+00', NULL, 1, 14, '16698a4c-0d99-d4af-21b4-7ee319611fe0', 'limits/3', '\x3c40ed2c6c87f7f2d2afde77b8de549132bb23494f8f2fde13c0aa09a44156af', NULL, NULL, NULL, '{"limit":{"name":"daily","asset":"USD/2","window":"Day","timeZone":"Europe/Paris","maxAmount":500,"covers":{"accounts":["bo"],"metadata":{}},"since":"2027-01-02T07:26:01.715158Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(30, '2027-01-02 07:26:01.715159+00', NULL, 1, 5, 'fde45dee-2359-33c3-d155-8bcaeb953e85', 'limits/4', '\x68443831f08842a247e39807097e4cc7d1233326de01ef956cce5839c4f07ffe', NULL, NULL, NULL, '{"account":{"id":6,"address":"bo","version":2,"policy":{"type":"CappedOverdraft","floors":[{"asset":"USD/2","floor":-900}]},"book":"default","metadata":{},"binaryMetadata":{},"assets":{"only":["EUR/2","USD/2"]},"limits":{"all":[{"name":"total","asset":"USD/2","window":"Lifetime","maxCount":3,"since":"2027-01-02T07:26:01.715159Z"}]}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(31, '2027-01-02 07:26:01.71516+00', NULL, 1, 7, '9128cd7a-7b40-922c-6c0b-abfa8a736b44', 'limited', '\xde335c2a6c33746a6a9caf2376535cf7069e19c376a852ae29dd6d1c7cce1a6a', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":7}],"metadata":{}},"options":{},"windows":[{"timeZone":"Europe/Paris","window":"Day","end":"2027-01-02T23:00:00Z"}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(32, '2027-01-02 07:26:01.715161+00', NULL, 1, 13, 'fe48d5d1-6314-c81d-67b0-495950474aab', 'limits', '\x021ca4a0df73ee9b219ca86332fe97978c5839db68ed412fb00bf6da91391ea0', NULL, NULL, NULL, '{"name":"limits"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(1, '2027-01-02 07:26:02.540129+00', NULL, 3, 5, NULL, NULL, '\x7111347a94b623fda2d1a528a5f9db2a15c46f6a03f1e31cac806cb0ce260795', NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{},"book":"default","metadata":{},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(2, '2027-01-02 07:26:02.551122+00', 1, 3, 0, '1fbf6d2d-1f58-30f3-5a29-8e5a327a8e8a', '1mbamn39kmk9638dx8jnaame', '\xe73319480f4f3f33ae477f4e0d5050b8237bd100f34b067b584db9bb27746984', '[["world","ada","USD/2",100]]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '2027-01-02 07:26:02.562316+00', NULL, 3, 5, NULL, NULL, '\xb41c4432e5c9afc16d2ee4deaf1e2c75d2bf36da3d56df8453855ea532a789e6', NULL, NULL, NULL, '{"account":{"id":3,"address":"shop","version":1,"policy":{},"book":"default","metadata":{},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO _default.log_types VALUES
	(0, 'NEW_TRANSACTION'),
	(1, 'REVERTED_TRANSACTION'),
	(2, 'SET_METADATA'),
	(3, 'DELETE_METADATA'),
	(4, 'INSERTED_SCHEMA'),
	(5, 'ACCOUNT_CHANGED'),
	(6, 'BOOK_DEFINED'),
	(7, 'HOLD_PLACED'),
	(8, 'HOLD_RELEASED'),
	(9, 'TRANSFER_REJECTED'),
	(10, 'COMMAND_REFUSED'),
	(11, 'HOLD_ADJUSTED'),
	(12, 'PERIOD_CLOSED'),
	(13, 'KEY_CLAIMED'),
	(14, 'LIMIT_SET'),
	(15, 'LIMIT_DELETED');
INSERT INTO _default.plain_entries VALUES
	(1, 1, 1, 1, 1, 'USD/2', 0, 100, '[]', 0, 100, 0, 0),
	(1, 2, 1, 2, 2, 'USD/2', 100, 0, '[]', 100, 0, 0, 0),
	(1, 4, 4, 5, 1, 'EUR/2', 0, 1000000000000000000000001, '[]', 0, 1000000000000000000000001, 0, 0),
	(1, 5, 4, 6, 2, 'EUR/2', 1000000000000000000000001, 0, '[]', 1000000000000000000000001, 0, 0, 0),
	(1, 2, 5, 13, 1, 'USD/2', 0, 25, '[[11,-60],[10,60]]', 100, 25, 0, 0),
	(1, 3, 5, 14, 2, 'USD/2', 25, 0, '[]', 65, 0, 40, 0),
	(1, 3, 6, 0, 1, 'USD/2', 0, 40, '[[4,40]]', 65, 40, 40, 0),
	(1, 1, 6, 16, 2, 'USD/2', 40, 0, '[[1,-100]]', 40, 140, 0, 40),
	(1, 1, 7, 17, 1, 'USD/2', 0, 5, '[]', 40, 145, 0, 40),
	(1, 6, 7, 18, 2, 'USD/2', 5, 0, '[]', 5, 0, 0, 0),
	(1, 7, 8, 0, 1, 'USD/2', 0, 30, '[[20,100]]', 0, 30, 0, 0),
	(1, 3, 8, 24, 2, 'USD/2', 30, 0, '[]', 95, 40, 40, 0),
	(1, 3, 9, 29, 1, 'USD/2', 0, 10, '[[24,30]]', 95, 50, 40, 0),
	(1, 7, 9, 30, 2, 'USD/2', 10, 0, '[[19,-100]]', 10, 30, 0, 0),
	(3, 1, 1, 1, 1, 'USD/2', 0, 100, '[]', 0, 100, 0, 0),
	(3, 2, 1, 2, 2, 'USD/2', 100, 0, '[]', 100, 0, 0, 0);
INSERT INTO _default.refunds VALUES
	(1, 'parts', '[10,0]');
INSERT INTO _default.sagaledger_migrations VALUES
	(1, 'ledgers', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.285773+00'),
	(2, 'guards', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.285773+00'),
	(3, 'reports', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.285773+00'),
	(4, 'format_2', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.285773+00'),
	(5, 'format_3', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.285773+00'),
	(6, 'bank_statements', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.285773+00');
INSERT INTO _default.schemas VALUES
	(1, 'v1', '2027-01-02 07:26:01.388819+00', '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2027-01-02T07:26:01.388819Z"}}');
INSERT INTO _default.transaction_metadata VALUES
	(2, 13, '2027-01-02 07:26:01.272174+00', 1, '{"a": "1", "b": "2"}'),
	(2, 14, '2027-01-02 07:26:01.283389+00', 1, '{"b": "2"}');
INSERT INTO _default.transfer_terms VALUES
	(1, 1, 3, '2027-01-02 07:26:00.791409+00', true, 'world', 'Committed'),
	(1, 1, 3, '2027-01-02 07:26:00.791409+00', true, 'world#eu', 'Committed'),
	(1, 1, 3, '2027-01-02 07:26:00.791409+00', true, 'ada', 'Committed'),
	(1, 1, 3, '2027-01-02 07:26:00.791409+00', true, 'ada#eu', 'Committed'),
	(1, 1, 3, '2027-01-02 07:26:00.791409+00', true, '', 'Committed'),
	(1, 1, 3, '2027-01-02 07:26:00.791409+00', true, '#eu', 'Committed'),
	(1, -4611686018427387898, 7, '2027-01-02 07:26:01.125313+00', false, 'ada', 'Held'),
	(1, -4611686018427387898, 7, '2027-01-02 07:26:01.125313+00', false, 'shop:1', 'Held'),
	(1, -4611686018427387898, 7, '2027-01-02 07:26:01.125313+00', false, '', 'Held'),
	(1, -4611686018427387897, 8, '2027-01-02 07:26:01.174163+00', false, 'ada', 'Committed'),
	(1, -4611686018427387897, 8, '2027-01-02 07:26:01.174163+00', false, 'shop:1', 'Committed'),
	(1, -4611686018427387897, 8, '2027-01-02 07:26:01.174163+00', false, '', 'Committed'),
	(1, -4611686018427387896, 9, '2027-01-02 07:26:01.181934+00', false, 'ada', 'Voided'),
	(1, -4611686018427387896, 9, '2027-01-02 07:26:01.181934+00', false, 'shop:1', 'Voided'),
	(1, -4611686018427387896, 9, '2027-01-02 07:26:01.181934+00', false, '', 'Voided'),
	(1, -4611686018427387893, 12, '2027-01-02 07:26:01.25273+00', false, 'ada', 'Rejected'),
	(1, -4611686018427387893, 12, '2027-01-02 07:26:01.25273+00', false, 'shop:1', 'Rejected'),
	(1, -4611686018427387893, 12, '2027-01-02 07:26:01.25273+00', false, '', 'Rejected'),
	(1, -4611686018427387884, 21, '2027-01-02 07:26:01.501102+00', false, 'bo', 'Held'),
	(1, -4611686018427387884, 21, '2027-01-02 07:26:01.501102+00', false, 'shop:1', 'Held'),
	(1, -4611686018427387884, 21, '2027-01-02 07:26:01.501102+00', false, 'world', 'Held'),
	(1, -4611686018427387884, 21, '2027-01-02 07:26:01.501102+00', false, '', 'Held'),
	(1, 9, 25, '2027-01-02 07:26:01.593909+00', false, '<parts', 'Committed'),
	(1, -4611686018427387874, 31, '2027-01-02 07:26:01.71516+00', false, 'bo', 'Held'),
	(1, -4611686018427387874, 31, '2027-01-02 07:26:01.71516+00', false, 'shop:1', 'Held'),
	(1, -4611686018427387874, 31, '2027-01-02 07:26:01.71516+00', false, '', 'Held');
INSERT INTO _system.bucket_homes VALUES
	('_default', NULL, '2027-01-02 07:25:59.615604+00', NULL),
	('other', NULL, '2027-01-02 07:25:59.929509+00', NULL);
INSERT INTO _system.console_keys OVERRIDING SYSTEM VALUE VALUES
	(1, '<key id="1a8388c3-0852-4225-b6a1-4e4472983e10" version="1">
  <creationDate>2027-01-02T07:25:58.8663039Z</creationDate>
  <activationDate>2027-01-02T07:25:58.8663039Z</activationDate>
  <expirationDate>2027-04-02T07:25:58.8663039Z</expirationDate>
  <descriptor deserializerType="Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel.AuthenticatedEncryptorDescriptorDeserializer, Microsoft.AspNetCore.DataProtection, Version=10.0.0.0, Culture=neutral, PublicKeyToken=adb9793829ddae60">
    <descriptor>
      <encryption algorithm="AES_256_CBC" />
      <validation algorithm="HMACSHA256" />
      <masterKey p4:requiresEncryption="true" xmlns:p4="http://schemas.asp.net/2015/03/dataProtection">
        <!-- Warning: the key below is in an unencrypted form. -->
        <value>Y7t3g+L+hvquYFC/SgclC3FMnmgZQykpMrIHhxbs4Qzc6pI4ICOsMwMSwCcY7XF/Tqgpdp8/ErhGmsNrZeQurQ==</value>
      </masterKey>
    </descriptor>
  </descriptor>
</key>');
INSERT INTO _system.incarnation VALUES
	('1798874757.813309 base/16384/16401');
INSERT INTO _system.ledgers OVERRIDING SYSTEM VALUE VALUES
	(1, 'full', '_default', '{"HASH_LOGS": "SYNC", "MOVES_HISTORY": "ON", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "SYNC", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "SYNC", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "SYNC"}', '{}', '2027-01-02 07:25:59.628373+00'),
	(2, 'lean', 'other', '{"HASH_LOGS": "DISABLED", "MOVES_HISTORY": "OFF", "INDEX_ADDRESS_SEGMENTS": "OFF", "ACCOUNT_METADATA_HISTORY": "DISABLED", "INDEX_TRANSACTION_ACCOUNTS": "OFF", "TRANSACTION_METADATA_HISTORY": "DISABLED", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "DISABLED"}', '{}', '2027-01-02 07:25:59.933778+00'),
	(3, 'interrupted', '_default', '{"HASH_LOGS": "SYNC", "MOVES_HISTORY": "ON", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "SYNC", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "SYNC", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "SYNC"}', '{}', '2027-01-02 07:26:02.522208+00');
INSERT INTO _system.sagaledger_migrations VALUES
	(1, 'catalog', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:58.746347+00'),
	(2, 'console_keys', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:58.746347+00'),
	(3, 'format_2', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:58.746347+00'),
	(4, 'format_3', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:58.746347+00');
INSERT INTO other.account_positions VALUES
	(2, 4, '2027-01-02 07:26:02.348706+00', 'world', 'EUR/2', 0, 1000000000000000000000001, 0, '[[5,-1000000000000000000000001]]', NULL),
	(2, 5, '2027-01-02 07:26:02.348706+00', 'shop:2', 'EUR/2', 1000000000000000000000001, 0, 0, '[[6,1000000000000000000000001]]', NULL),
	(2, 2, '2027-01-02 07:26:02.376599+00', 'ada', 'USD/2', 100, 25, 60, '[[15,15]]', NULL),
	(2, 6, '2027-01-02 07:26:02.422079+00', 'crew:cy', 'USD/2', 5, 0, 0, '[[18,5]]', NULL),
	(2, 1, '2027-01-02 07:26:02.422079+00', 'world', 'USD/2', 40, 145, 0, '[[3,-40],[17,-5],[21,-10],[28,-50]]', '{0,40,1577836800000000,2,0,40,1,1798874762343244,3,0,40,0}'),
	(2, 3, '2027-01-02 07:26:02.458134+00', 'shop:1', 'USD/2', 95, 50, 0, '[[14,25],[29,20]]', '{40,0,1577836800000000,2,40,0,1,1798874762343244,3,40,0,0}'),
	(2, 7, '2027-01-02 07:26:02.458134+00', 'bo', 'USD/2', 10, 30, 97, '[[26,-20],[30,-90],[31,-7]]', NULL);
INSERT INTO other.account_versions VALUES
	(1, 2, '2027-01-02 07:26:02.310978+00', 2, 1, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½"}', '{"key": "AP8="}', NULL, NULL, NULL),
	(2, 3, '2027-01-02 07:26:02.319284+00', 2, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL),
	(3, 4, '2027-01-02 07:26:02.334755+00', 2, 1, 0, 'shop:1', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL, NULL),
	(4, 6, '2027-01-02 07:26:02.348706+00', 2, 1, 0, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL, NULL),
	(1, 16, '2027-01-02 07:26:02.408164+00', 2, 2, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½", "tier": "gold"}', '{"key": "AP8="}', NULL, NULL, NULL),
	(4, 17, '2027-01-02 07:26:02.411974+00', 2, 2, 1, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL, NULL),
	(5, 19, '2027-01-02 07:26:02.422079+00', 2, 1, 0, 'crew:cy', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"rank": "low"}', '{}', NULL, NULL, NULL),
	(6, 20, '2027-01-02 07:26:02.429673+00', 2, 1, 0, 'bo', 'CappedOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', '{"USD/2": -900}', '["EUR/2", "USD/2"]', NULL),
	(6, 30, '2027-01-02 07:26:02.467878+00', 2, 2, 0, 'bo', 'CappedOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', '{"USD/2": -900}', '["EUR/2", "USD/2"]', '{"all":[{"name":"total","asset":"USD/2","window":"Lifetime","maxCount":3,"since":"2027-01-02T07:26:02.467878Z"}]}');
INSERT INTO other.accounts VALUES
	(2, '2019-01-01 00:00:00+00', '2027-01-02 07:26:02.319284+00', '2027-01-02 07:26:02.343244+00', 2, 'world', '{}', NULL),
	(3, '2019-01-01 00:00:00+00', '2027-01-02 07:26:02.334755+00', '2027-01-02 07:26:02.343244+00', 2, 'shop:1', '{}', NULL),
	(1, '2027-01-02 07:26:02.310978+00', '2027-01-02 07:26:02.310978+00', '2027-01-02 07:26:02.408164+00', 2, 'ada', '{"name": "Ada <&> ½", "tier": "gold"}', NULL),
	(4, '2027-01-02 07:26:02.348706+00', '2027-01-02 07:26:02.348706+00', '2027-01-02 07:26:02.411974+00', 2, 'shop:2', '{"k": "1"}', NULL),
	(5, '2027-01-02 07:26:02.422079+00', '2027-01-02 07:26:02.422079+00', '2027-01-02 07:26:02.422079+00', 2, 'crew:cy', '{"rank": "low"}', NULL),
	(6, '2027-01-02 07:26:02.429673+00', '2027-01-02 07:26:02.429673+00', '2027-01-02 07:26:02.467878+00', 2, 'bo', '{}', NULL);
INSERT INTO other.bank_answers VALUES
	('1c3e82d6-d29b-abbe-8f41-5c494db95cd4', 2, 'march', '{"statements":[{"id":1,"from":"2026-03-03","to":"2026-03-05","opening":0,"closing":75,"lines":2,"sum":75,"addsUp":true,"uploadedAt":"2027-01-02T07:26:02.484371+00:00"}],"added":2,"repeated":0,"matched":1}');
INSERT INTO other.bank_lines VALUES
	(2, 2, NULL, 2, '2026-03-04', 'USD/2', -25, 'CSV', '{}', 'Fee', NULL, NULL),
	(1, 2, 1, 2, '2026-03-03', 'USD/2', 100, 'CSV', '{}', 'Deposit r1', NULL, NULL);
INSERT INTO other.bank_matched_transactions VALUES
	(2, 1, 1, 2, 'USD/2');
INSERT INTO other.bank_matches VALUES
	(1, 2, '2026-03-03 00:00:00+00', '2027-01-02 07:26:02.319284+00', '2027-01-02 07:26:02.492859+00', NULL, 2, false, 'USD/2', 'reference', '{1}', '{2026-03-03}', '{100}', '{1}', '{"2027-01-02 07:26:02.319284+00"}', '{100}', NULL, NULL);
INSERT INTO other.bank_statement_lines VALUES
	(1, 1, 0, 0, NULL, NULL, NULL),
	(1, 2, 1, 100, NULL, NULL, NULL);
INSERT INTO other.bank_statements VALUES
	(1, 2, '2027-01-02 07:26:02.484371+00', '0a18a64b-530e-1408-e0b0-75a05e480f95', 2, '2026-03-03', '2026-03-04', 2, 'USD/2', NULL, 0, 75, 75, NULL);
INSERT INTO other.books VALUES
	(2, 'eu', '{"name":"eu","assets":["USD/2"],"accounts":["world"]}');
INSERT INTO other.dated_entries VALUES
	(2, 1, 2, 3, '2020-01-01 00:00:00+00', '2027-01-02 07:26:02.334755+00', 1, false, false, 'USD/2', 0, 40, '[]', 0, 140, 0, 40, 0, 40, false),
	(2, 3, 2, 4, '2020-01-01 00:00:00+00', '2027-01-02 07:26:02.334755+00', 2, false, false, 'USD/2', 40, 0, '[]', 40, 0, 40, 0, 40, 0, false),
	(2, 1, 3, 0, '2019-01-01 00:00:00+00', '2027-01-02 07:26:02.343244+00', 1, true, false, 'USD/2', 0, 0, '[]', 0, 140, 0, 40, 0, 40, true),
	(2, 3, 3, 0, '2019-01-01 00:00:00+00', '2027-01-02 07:26:02.343244+00', 2, true, false, 'USD/2', 0, 0, '[]', 40, 0, 40, 0, 40, 0, true);
INSERT INTO other.hold_entries VALUES
	(2, 2, 7, '[[2,100]]', '[[7,40],[8,60]]', false),
	(2, 2, 8, '[[7,40]]', '[[9,-20],[10,60]]', false),
	(2, 2, 9, '[]', '[[11,-60],[12,60]]', false),
	(2, 2, 11, '[[13,-25],[9,-20],[12,60]]', '[[15,15]]', false),
	(2, 7, 21, '[]', '[[19,-100],[20,100]]', false),
	(2, 1, 21, '[]', '[[21,-10],[22,10]]', false),
	(2, 7, 22, '[]', '[[23,70]]', false),
	(2, 1, 22, '[[22,10]]', '[[25,10]]', false),
	(2, 7, 23, '[[23,70]]', '[[26,-20],[27,90]]', false),
	(2, 1, 23, '[[16,-60],[25,10]]', '[[28,-50]]', true),
	(2, 7, 31, '[]', '[[31,-7],[32,7]]', false);
INSERT INTO other.holds VALUES
	(7, '2027-01-02 07:26:02.353851+00', NULL, NULL, NULL, 2, 'open', 'Held', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', '[{"address":"ada","asset":"USD/2","id":8,"value":60}]', NULL, NULL, NULL, NULL, NULL),
	(8, '2027-01-02 07:26:02.360286+00', '2027-01-02 08:26:02.360286+00', 10, 5, 2, 'captured', 'Committed', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:02.360286Z"}', '[{"address":"ada","asset":"USD/2","id":10,"value":60}]', '[25]', NULL, NULL, NULL, NULL),
	(9, '2027-01-02 07:26:02.369975+00', '2027-01-02 08:26:02.369975+00', 11, NULL, 2, 'voided', 'Voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:02.369975Z"}', '[{"address":"ada","asset":"USD/2","id":12,"value":60}]', NULL, NULL, NULL, NULL, NULL),
	(21, '2027-01-02 07:26:02.433863+00', NULL, NULL, NULL, 2, 'parts', 'Held', NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', '[{"address":"bo","asset":"USD/2","id":27,"value":90}]', NULL, 23, '[{"logId":22,"amounts":[30,0],"transactionId":8,"captureId":"1"},{"logId":23,"amounts":[120,0]}]', NULL, NULL),
	(31, '2027-01-02 07:26:02.467879+00', NULL, NULL, NULL, 2, 'limited', 'Held', NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":7}],"metadata":{}},"options":{},"windows":[{"timeZone":"Europe/Paris","window":"Day","end":"2027-01-02T23:00:00Z"}]}', '[{"address":"bo","asset":"USD/2","id":32,"value":7}]', NULL, NULL, NULL, NULL, '[{"account":"bo","asset":"USD/2","counter":{"name":"total","isOwn":true,"since":"2027-01-02T07:26:02.467878Z"},"slice":{"end":"9999-12-31T23:59:59.999999Z","amount":7,"count":1}},{"account":"bo","asset":"USD/2","counter":{"name":"daily","since":"2027-01-02T07:26:02.467877Z"},"slice":{"end":"2027-01-02T23:00:00Z","amount":7,"count":1}}]');
INSERT INTO other.incoming VALUES
	(2, 'shop:1', 'USD/2', 157);
INSERT INTO other.ledger_heads VALUES
	(2, 'lean', '39cc0b35-a11a-4b04-9f74-d8974759365f', 32, -1, 9, 9, 6, 7, 32, '2027-01-02 07:26:02.46788+00', NULL, -1, '2018-01-01 00:00:00+00', 1, NULL, NULL, 3);
INSERT INTO other.limit_usage VALUES
	(2, 'bo', 'USD/2', '[["total",true,1798874762467878,[[253402300799999999,7,1]]],["daily",false,1798874762467877,[[1798930800000000,7,1]]]]');
INSERT INTO other.limits VALUES
	(2, 'daily', '{"name":"daily","asset":"USD/2","window":"Day","timeZone":"Europe/Paris","maxAmount":500,"covers":{"accounts":["bo"],"metadata":{}},"since":"2027-01-02T07:26:02.467877Z"}');
INSERT INTO other.log VALUES
	(1, '2027-01-02 07:26:02.302446+00', NULL, 2, 6, NULL, NULL, NULL, NULL, NULL, NULL, '{"book":{"name":"eu","assets":["USD/2"],"accounts":["world"]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(2, '2027-01-02 07:26:02.310978+00', NULL, 2, 5, NULL, NULL, NULL, NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{"type":"CappedOverdraft","floor":-500},"flags":"User7","book":"eu","userData":{"u128":1,"u64":2,"u32":3},"metadata":{"name":"Ada \u003c\u0026\u003e ½"},"binaryMetadata":{"key":"AP8="}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '2027-01-02 07:26:02.319284+00', 1, 2, 0, 'b178941c-2995-9a7a-308b-67585b7dc240', 'deposit', NULL, '[["world","ada","USD/2",100]]', 'r1', NULL, '{"transaction":{"postings":[{"source":"world","destination":"ada","amount":100,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:02.319284Z","reference":"r1","id":1,"insertedAt":"2027-01-02T07:26:02.319284Z","updatedAt":"2027-01-02T07:26:02.319284Z","reverted":false},"accountMetadata":{},"sagaledger":{"book":"eu","snapshots":{"ada":"53c565dfb2dcae5f66c7d613700ba3d172d2a0f014be2010b47ede27509e4a35"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(5, '2027-01-02 07:26:02.343244+00', 3, 2, 0, NULL, NULL, NULL, '[["world","shop:1","USD/2",0]]', NULL, NULL, NULL, NULL, '2019-01-01 00:00:00+00', '2027-01-02 07:26:02.343244+00', NULL, NULL, NULL, NULL, NULL, NULL),
	(6, '2027-01-02 07:26:02.348706+00', 4, 2, 0, NULL, NULL, NULL, '[["world","shop:2","EUR/2",1000000000000000000000001]]', NULL, NULL, '{"transaction":{"postings":[{"source":"world","destination":"shop:2","amount":1000000000000000000000001,"asset":"EUR/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:02.348706Z","id":4,"insertedAt":"2027-01-02T07:26:02.348706Z","updatedAt":"2027-01-02T07:26:02.348706Z","reverted":false},"accountMetadata":{"shop:2":{"k":"1"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(7, '2027-01-02 07:26:02.353851+00', NULL, 2, 7, '0c9fb770-6831-fdc5-56be-7ac13fcd2d9d', 'open', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(8, '2027-01-02 07:26:02.360286+00', NULL, 2, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'captured', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:02.360286Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(9, '2027-01-02 07:26:02.369975+00', NULL, 2, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'voided', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2027-01-02T08:26:02.369975Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(10, '2027-01-02 07:26:02.376599+00', 5, 2, 0, NULL, NULL, NULL, '[["ada","shop:1","USD/2",25]]', NULL, NULL, '{"transaction":{"postings":[{"source":"ada","destination":"shop:1","amount":25,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:02.376599Z","id":5,"insertedAt":"2027-01-02T07:26:02.376599Z","updatedAt":"2027-01-02T07:26:02.376599Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"captured","amounts":[25]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(11, '2027-01-02 07:26:02.382726+00', NULL, 2, 8, NULL, NULL, NULL, NULL, NULL, NULL, '{"id":"voided","state":"Voided"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(12, '2027-01-02 07:26:02.38727+00', NULL, 2, 9, '0cebaa37-4e65-adab-b32b-a8e2a0a32dc7', 'refused', NULL, NULL, NULL, NULL, '{"request":{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":9999}],"metadata":{}}},"rejection":{"code":"OVERDRAFT_EXCEEDED","message":"Account ada has 15 USD/2 available and would end at -9984, below its floor of -500."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(13, '2027-01-02 07:26:02.392328+00', NULL, 2, 2, NULL, NULL, NULL, NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"metadata":{"a":"1","b":"2"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(14, '2027-01-02 07:26:02.397274+00', NULL, 2, 3, NULL, NULL, NULL, NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"key":"a"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(15, '2027-01-02 07:26:02.402182+00', 6, 2, 1, NULL, NULL, NULL, '[["shop:1","world","USD/2",40]]', NULL, NULL, '{"revertedTransaction":{"postings":[{"source":"world","destination":"shop:1","amount":40,"asset":"USD/2"}],"metadata":{"b":"2"},"timestamp":"2020-01-01T00:00:00Z","id":2,"insertedAt":"2027-01-02T07:26:02.334755Z","updatedAt":"2027-01-02T07:26:02.402182Z","revertedAt":"2027-01-02T07:26:02.402182Z","reverted":true},"transaction":{"postings":[{"source":"shop:1","destination":"world","amount":40,"asset":"USD/2"}],"metadata":{"com.formance.spec/state/reverts":"2"},"timestamp":"2027-01-02T07:26:02.402182Z","id":6,"insertedAt":"2027-01-02T07:26:02.402182Z","updatedAt":"2027-01-02T07:26:02.402182Z","reverted":false}}', '{"com.formance.spec/state/reverts": "2"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(4, '2027-01-02 07:26:02.334755+00', 2, 2, 0, '847adde2-6cc1-8c21-d2e2-5f175d647232', 'backdated', NULL, '[["world","shop:1","USD/2",40]]', NULL, NULL, NULL, NULL, '2020-01-01 00:00:00+00', '2027-01-02 07:26:02.334755+00', '{"b": "2"}', '2027-01-02 07:26:02.402182+00', '2027-01-02 07:26:02.402182+00', NULL, NULL, NULL),
	(16, '2027-01-02 07:26:02.408164+00', NULL, 2, 2, NULL, NULL, NULL, NULL, NULL, NULL, '{"targetType":"ACCOUNT","targetId":"ada","metadata":{"tier":"gold"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(17, '2027-01-02 07:26:02.411974+00', NULL, 2, 5, NULL, NULL, NULL, NULL, NULL, NULL, '{"account":{"id":4,"address":"shop:2","version":2,"policy":{"type":"OverdraftOnRequest"},"flags":"Frozen","book":"default","metadata":{"k":"1"},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(18, '2027-01-02 07:26:02.417552+00', NULL, 2, 4, NULL, NULL, NULL, NULL, NULL, NULL, '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2027-01-02T07:26:02.417552Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(19, '2027-01-02 07:26:02.422079+00', 7, 2, 0, NULL, NULL, NULL, '[["world","crew:cy","USD/2",5]]', NULL, 'v1', '{"transaction":{"postings":[{"source":"world","destination":"crew:cy","amount":5,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:02.422079Z","id":7,"insertedAt":"2027-01-02T07:26:02.422079Z","updatedAt":"2027-01-02T07:26:02.422079Z","template":"PAY","reverted":false},"accountMetadata":{}}', NULL, NULL, NULL, NULL, NULL, NULL, 'PAY', NULL, NULL),
	(20, '2027-01-02 07:26:02.429673+00', NULL, 2, 5, NULL, NULL, NULL, NULL, NULL, NULL, '{"account":{"id":6,"address":"bo","version":1,"policy":{"type":"CappedOverdraft","floors":[{"asset":"USD/2","floor":-900}]},"book":"default","metadata":{},"binaryMetadata":{},"assets":{"only":["EUR/2","USD/2"]}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'New customer'),
	(21, '2027-01-02 07:26:02.433863+00', NULL, 2, 7, '82d16f4c-451c-f784-0dc8-4b67ef75e871', 'parts', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(22, '2027-01-02 07:26:02.440966+00', 8, 2, 0, '58a52e29-123f-8a50-2358-2f2db078418e', 'capture/ab9576b1d28ea1745fd6d16ae0e979e72943651e', NULL, '[["bo","shop:1","USD/2",30]]', NULL, NULL, '{"transaction":{"postings":[{"source":"bo","destination":"shop:1","amount":30,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:02.440966Z","id":8,"insertedAt":"2027-01-02T07:26:02.440966Z","updatedAt":"2027-01-02T07:26:02.440966Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"parts","amounts":[30,0],"captureId":"1","keepsRest":true}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(23, '2027-01-02 07:26:02.448398+00', NULL, 2, 11, 'b0a0a14e-ae9a-98a5-3229-c744db0a5255', 'adjust/ab9576b1d28ea1745fd6d16ae0e979e72943651e', NULL, NULL, NULL, NULL, '{"id":"parts","adjustmentId":"1","amounts":[120,0]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(24, '2027-01-02 07:26:02.453938+00', NULL, 2, 10, 'e80cf948-89a7-d27d-5b0a-3118e567ef5f', 'capture/30a9a080d06dd7dc7f871d738b53f352db31eab4', NULL, NULL, NULL, NULL, '{"command":{"transferId":"parts","messageId":"capture/30a9a080d06dd7dc7f871d738b53f352db31eab4","isCapture":true},"rejection":{"code":"CAPTURE_EXCEEDS_HOLD","message":"amounts[0] is 999, but 90 is held."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(25, '2027-01-02 07:26:02.458134+00', 9, 2, 0, '7e0301ef-2447-45e9-ed41-3fa4b71db615', 'back', NULL, '[["shop:1","bo","USD/2",10]]', NULL, NULL, '{"transaction":{"postings":[{"source":"shop:1","destination":"bo","amount":10,"asset":"USD/2"}],"metadata":{},"timestamp":"2027-01-02T07:26:02.458134Z","id":9,"insertedAt":"2027-01-02T07:26:02.458134Z","updatedAt":"2027-01-02T07:26:02.458134Z","reverted":false},"accountMetadata":{},"sagaledger":{"amounts":[10,0],"refundOf":"parts"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(26, '2027-01-02 07:26:02.46374+00', NULL, 2, 12, NULL, NULL, NULL, NULL, NULL, NULL, '{"closedBefore":"2018-01-01T00:00:00Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(27, '2027-01-02 07:26:02.467875+00', NULL, 2, 14, 'c424d4db-d297-e91b-fb0c-6d8774e09d97', 'limits/1', NULL, NULL, NULL, NULL, '{"limit":{"name":"gone","asset":"EUR/2","maxBalance":5,"covers":{"accounts":[],"metadata":{}},"since":"2027-01-02T07:26:02.467875Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(28, '2027-01-02 07:26:02.467876+00', NULL, 2, 15, '43bbca71-70db-edfa-6456-add4b2bd2ecf', 'limits/2', NULL, NULL, NULL, NULL, '{"limit":{"name":"gone","asset":"EUR/2","maxBalance":5,"covers":{"accounts":[],"metadata":{}},"since":"2027-01-02T07:26:02.467875Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'A mistake'),
	(29, '2027-01-02 07:26:02.467877+00', NULL, 2, 14, '16698a4c-0d99-d4af-21b4-7ee319611fe0', 'limits/3', NULL, NULL, NULL, NULL, '{"limit":{"name":"daily","asset":"USD/2","window":"Day","timeZone":"Europe/Paris","maxAmount":500,"covers":{"accounts":["bo"],"metadata":{}},"since":"2027-01-02T07:26:02.467877Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(30, '2027-01-02 07:26:02.467878+00', NULL, 2, 5, 'fde45dee-2359-33c3-d155-8bcaeb953e85', 'limits/4', NULL, NULL, NULL, NULL, '{"account":{"id":6,"address":"bo","version":2,"policy":{"type":"CappedOverdraft","floors":[{"asset":"USD/2","floor":-900}]},"book":"default","metadata":{},"binaryMetadata":{},"assets":{"only":["EUR/2","USD/2"]},"limits":{"all":[{"name":"total","asset":"USD/2","window":"Lifetime","maxCount":3,"since":"2027-01-02T07:26:02.467878Z"}]}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(31, '2027-01-02 07:26:02.467879+00', NULL, 2, 7, '9128cd7a-7b40-922c-6c0b-abfa8a736b44', 'limited', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":7}],"metadata":{}},"options":{},"windows":[{"timeZone":"Europe/Paris","window":"Day","end":"2027-01-02T23:00:00Z"}]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(32, '2027-01-02 07:26:02.46788+00', NULL, 2, 13, 'fe48d5d1-6314-c81d-67b0-495950474aab', 'limits', NULL, NULL, NULL, NULL, '{"name":"limits"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
INSERT INTO other.log_types VALUES
	(0, 'NEW_TRANSACTION'),
	(1, 'REVERTED_TRANSACTION'),
	(2, 'SET_METADATA'),
	(3, 'DELETE_METADATA'),
	(4, 'INSERTED_SCHEMA'),
	(5, 'ACCOUNT_CHANGED'),
	(6, 'BOOK_DEFINED'),
	(7, 'HOLD_PLACED'),
	(8, 'HOLD_RELEASED'),
	(9, 'TRANSFER_REJECTED'),
	(10, 'COMMAND_REFUSED'),
	(11, 'HOLD_ADJUSTED'),
	(12, 'PERIOD_CLOSED'),
	(13, 'KEY_CLAIMED'),
	(14, 'LIMIT_SET'),
	(15, 'LIMIT_DELETED');
INSERT INTO other.plain_entries VALUES
	(2, 1, 1, 1, 1, 'USD/2', 0, 100, '[]', 0, 100, 0, 0),
	(2, 2, 1, 2, 2, 'USD/2', 100, 0, '[]', 100, 0, 0, 0),
	(2, 4, 4, 5, 1, 'EUR/2', 0, 1000000000000000000000001, '[]', 0, 1000000000000000000000001, 0, 0),
	(2, 5, 4, 6, 2, 'EUR/2', 1000000000000000000000001, 0, '[]', 1000000000000000000000001, 0, 0, 0),
	(2, 2, 5, 13, 1, 'USD/2', 0, 25, '[[11,-60],[10,60]]', 100, 25, 0, 0),
	(2, 3, 5, 14, 2, 'USD/2', 25, 0, '[]', 65, 0, 40, 0),
	(2, 3, 6, 0, 1, 'USD/2', 0, 40, '[[4,40]]', 65, 40, 40, 0),
	(2, 1, 6, 16, 2, 'USD/2', 40, 0, '[[1,-100]]', 40, 140, 0, 40),
	(2, 1, 7, 17, 1, 'USD/2', 0, 5, '[]', 40, 145, 0, 40),
	(2, 6, 7, 18, 2, 'USD/2', 5, 0, '[]', 5, 0, 0, 0),
	(2, 7, 8, 0, 1, 'USD/2', 0, 30, '[[20,100]]', 0, 30, 0, 0),
	(2, 3, 8, 24, 2, 'USD/2', 30, 0, '[]', 95, 40, 40, 0),
	(2, 3, 9, 29, 1, 'USD/2', 0, 10, '[[24,30]]', 95, 50, 40, 0),
	(2, 7, 9, 30, 2, 'USD/2', 10, 0, '[[19,-100]]', 10, 30, 0, 0);
INSERT INTO other.refunds VALUES
	(2, 'parts', '[10,0]');
INSERT INTO other.sagaledger_migrations VALUES
	(1, 'ledgers', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.693031+00'),
	(2, 'guards', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.693031+00'),
	(3, 'reports', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.693031+00'),
	(4, 'format_2', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.693031+00'),
	(5, 'format_3', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.693031+00'),
	(6, 'bank_statements', '08681a20-8b98-439e-b5f3-98a52bfe9f12', '2027-01-02 07:25:59.693031+00');
INSERT INTO other.schemas VALUES
	(2, 'v1', '2027-01-02 07:26:02.417552+00', '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2027-01-02T07:26:02.417552Z"}}');
INSERT INTO other.transfer_terms VALUES
	(2, 1, 3, '2027-01-02 07:26:02.319284+00', true, 'world', 'Committed'),
	(2, 1, 3, '2027-01-02 07:26:02.319284+00', true, 'world#eu', 'Committed'),
	(2, 1, 3, '2027-01-02 07:26:02.319284+00', true, 'ada', 'Committed'),
	(2, 1, 3, '2027-01-02 07:26:02.319284+00', true, 'ada#eu', 'Committed'),
	(2, 1, 3, '2027-01-02 07:26:02.319284+00', true, '', 'Committed'),
	(2, 1, 3, '2027-01-02 07:26:02.319284+00', true, '#eu', 'Committed'),
	(2, -4611686018427387898, 7, '2027-01-02 07:26:02.353851+00', false, 'ada', 'Held'),
	(2, -4611686018427387898, 7, '2027-01-02 07:26:02.353851+00', false, 'shop:1', 'Held'),
	(2, -4611686018427387898, 7, '2027-01-02 07:26:02.353851+00', false, '', 'Held'),
	(2, -4611686018427387897, 8, '2027-01-02 07:26:02.360286+00', false, 'ada', 'Committed'),
	(2, -4611686018427387897, 8, '2027-01-02 07:26:02.360286+00', false, 'shop:1', 'Committed'),
	(2, -4611686018427387897, 8, '2027-01-02 07:26:02.360286+00', false, '', 'Committed'),
	(2, -4611686018427387896, 9, '2027-01-02 07:26:02.369975+00', false, 'ada', 'Voided'),
	(2, -4611686018427387896, 9, '2027-01-02 07:26:02.369975+00', false, 'shop:1', 'Voided'),
	(2, -4611686018427387896, 9, '2027-01-02 07:26:02.369975+00', false, '', 'Voided'),
	(2, -4611686018427387893, 12, '2027-01-02 07:26:02.38727+00', false, 'ada', 'Rejected'),
	(2, -4611686018427387893, 12, '2027-01-02 07:26:02.38727+00', false, 'shop:1', 'Rejected'),
	(2, -4611686018427387893, 12, '2027-01-02 07:26:02.38727+00', false, '', 'Rejected'),
	(2, -4611686018427387884, 21, '2027-01-02 07:26:02.433863+00', false, 'bo', 'Held'),
	(2, -4611686018427387884, 21, '2027-01-02 07:26:02.433863+00', false, 'shop:1', 'Held'),
	(2, -4611686018427387884, 21, '2027-01-02 07:26:02.433863+00', false, 'world', 'Held'),
	(2, -4611686018427387884, 21, '2027-01-02 07:26:02.433863+00', false, '', 'Held'),
	(2, 9, 25, '2027-01-02 07:26:02.458134+00', false, '<parts', 'Committed'),
	(2, -4611686018427387874, 31, '2027-01-02 07:26:02.467879+00', false, 'bo', 'Held'),
	(2, -4611686018427387874, 31, '2027-01-02 07:26:02.467879+00', false, 'shop:1', 'Held'),
	(2, -4611686018427387874, 31, '2027-01-02 07:26:02.467879+00', false, '', 'Held');
SELECT pg_catalog.setval('_default.bank_line_ids', 2, true);
SELECT pg_catalog.setval('_default.bank_match_ids', 1, true);
SELECT pg_catalog.setval('_default.bank_statement_ids', 1, true);
SELECT pg_catalog.setval('_system.console_keys_id_seq', 1, true);
SELECT pg_catalog.setval('_system.ledgers_id_seq', 3, true);
SELECT pg_catalog.setval('other.bank_line_ids', 2, true);
SELECT pg_catalog.setval('other.bank_match_ids', 1, true);
SELECT pg_catalog.setval('other.bank_statement_ids', 1, true);
ALTER TABLE ONLY _default.account_positions
    ADD CONSTRAINT account_positions_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY _default.account_versions
    ADD CONSTRAINT account_versions_pkey PRIMARY KEY (ledger_id, account_id, version);
ALTER TABLE ONLY _default.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (ledger_id, address);
ALTER TABLE ONLY _default.bank_answers
    ADD CONSTRAINT bank_answers_pkey PRIMARY KEY (ledger_id, key);
ALTER TABLE ONLY _default.bank_lines
    ADD CONSTRAINT bank_lines_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _default.bank_matched_transactions
    ADD CONSTRAINT bank_matched_transactions_pkey PRIMARY KEY (ledger_id, account_id, asset, transaction_id);
ALTER TABLE ONLY _default.bank_matches
    ADD CONSTRAINT bank_matches_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _default.bank_statement_lines
    ADD CONSTRAINT bank_statement_lines_pkey PRIMARY KEY (line_id, statement_id);
ALTER TABLE ONLY _default.bank_statements
    ADD CONSTRAINT bank_statements_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _default.books
    ADD CONSTRAINT books_pkey PRIMARY KEY (ledger_id, name);
ALTER TABLE ONLY _default.confirmations
    ADD CONSTRAINT confirmations_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY _default.dated_entries
    ADD CONSTRAINT dated_entries_pkey PRIMARY KEY (ledger_id, position_id, transaction_id);
ALTER TABLE ONLY _default.event_cursors
    ADD CONSTRAINT event_cursors_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY _default.followers
    ADD CONSTRAINT followers_pkey PRIMARY KEY (ledger_id, exporter_id);
ALTER TABLE ONLY _default.hold_entries
    ADD CONSTRAINT hold_entries_pkey PRIMARY KEY (ledger_id, position_id, log_id);
ALTER TABLE ONLY _default.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (ledger_id, transfer_id);
ALTER TABLE ONLY _default.incoming
    ADD CONSTRAINT incoming_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY _default.late_sums
    ADD CONSTRAINT late_sums_pkey PRIMARY KEY (ledger_id, position_id, by_insertion, level, period, block);
ALTER TABLE ONLY _default.ledger_heads
    ADD CONSTRAINT ledger_heads_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY _default.limit_usage
    ADD CONSTRAINT limit_usage_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY _default.limits
    ADD CONSTRAINT limits_pkey PRIMARY KEY (ledger_id, name);
ALTER TABLE ONLY _default.log_blocks
    ADD CONSTRAINT log_blocks_pkey PRIMARY KEY (ledger_id, after_log_id);
ALTER TABLE ONLY _default.log
    ADD CONSTRAINT log_pkey PRIMARY KEY (ledger_id, id) WITH (fillfactor='100');
ALTER TABLE ONLY _default.log_types
    ADD CONSTRAINT log_types_pkey PRIMARY KEY (type);
ALTER TABLE ONLY _default.plain_entries
    ADD CONSTRAINT plain_entries_pkey PRIMARY KEY (ledger_id, position_id, transaction_id);
ALTER TABLE ONLY _default.refunds
    ADD CONSTRAINT refunds_pkey PRIMARY KEY (ledger_id, transfer_id);
ALTER TABLE ONLY _default.sagaledger_migrations
    ADD CONSTRAINT sagaledger_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY _default.schemas
    ADD CONSTRAINT schemas_pkey PRIMARY KEY (ledger_id, version);
ALTER TABLE ONLY _default.transaction_metadata
    ADD CONSTRAINT transaction_metadata_pkey PRIMARY KEY (ledger_id, transaction_id, log_id);
ALTER TABLE ONLY _default.transfer_terms
    ADD CONSTRAINT transfer_terms_pkey PRIMARY KEY (ledger_id, term, place);
ALTER TABLE ONLY _system.bucket_homes
    ADD CONSTRAINT buckets_pkey PRIMARY KEY (name);
ALTER TABLE ONLY _system.console_keys
    ADD CONSTRAINT console_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _system.cursor_filters
    ADD CONSTRAINT cursor_filters_pkey PRIMARY KEY (hash);
ALTER TABLE ONLY _system.ended_sessions
    ADD CONSTRAINT ended_sessions_pkey PRIMARY KEY (browser);
ALTER TABLE ONLY _system.exporters
    ADD CONSTRAINT exporters_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_name_key UNIQUE (name);
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _system.sagaledger_migrations
    ADD CONSTRAINT sagaledger_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY other.account_positions
    ADD CONSTRAINT account_positions_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY other.account_versions
    ADD CONSTRAINT account_versions_pkey PRIMARY KEY (ledger_id, account_id, version);
ALTER TABLE ONLY other.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (ledger_id, address);
ALTER TABLE ONLY other.bank_answers
    ADD CONSTRAINT bank_answers_pkey PRIMARY KEY (ledger_id, key);
ALTER TABLE ONLY other.bank_lines
    ADD CONSTRAINT bank_lines_pkey PRIMARY KEY (id);
ALTER TABLE ONLY other.bank_matched_transactions
    ADD CONSTRAINT bank_matched_transactions_pkey PRIMARY KEY (ledger_id, account_id, asset, transaction_id);
ALTER TABLE ONLY other.bank_matches
    ADD CONSTRAINT bank_matches_pkey PRIMARY KEY (id);
ALTER TABLE ONLY other.bank_statement_lines
    ADD CONSTRAINT bank_statement_lines_pkey PRIMARY KEY (line_id, statement_id);
ALTER TABLE ONLY other.bank_statements
    ADD CONSTRAINT bank_statements_pkey PRIMARY KEY (id);
ALTER TABLE ONLY other.books
    ADD CONSTRAINT books_pkey PRIMARY KEY (ledger_id, name);
ALTER TABLE ONLY other.confirmations
    ADD CONSTRAINT confirmations_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY other.dated_entries
    ADD CONSTRAINT dated_entries_pkey PRIMARY KEY (ledger_id, position_id, transaction_id);
ALTER TABLE ONLY other.event_cursors
    ADD CONSTRAINT event_cursors_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY other.followers
    ADD CONSTRAINT followers_pkey PRIMARY KEY (ledger_id, exporter_id);
ALTER TABLE ONLY other.hold_entries
    ADD CONSTRAINT hold_entries_pkey PRIMARY KEY (ledger_id, position_id, log_id);
ALTER TABLE ONLY other.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (ledger_id, transfer_id);
ALTER TABLE ONLY other.incoming
    ADD CONSTRAINT incoming_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY other.late_sums
    ADD CONSTRAINT late_sums_pkey PRIMARY KEY (ledger_id, position_id, by_insertion, level, period, block);
ALTER TABLE ONLY other.ledger_heads
    ADD CONSTRAINT ledger_heads_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY other.limit_usage
    ADD CONSTRAINT limit_usage_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY other.limits
    ADD CONSTRAINT limits_pkey PRIMARY KEY (ledger_id, name);
ALTER TABLE ONLY other.log_blocks
    ADD CONSTRAINT log_blocks_pkey PRIMARY KEY (ledger_id, after_log_id);
ALTER TABLE ONLY other.log
    ADD CONSTRAINT log_pkey PRIMARY KEY (ledger_id, id) WITH (fillfactor='100');
ALTER TABLE ONLY other.log_types
    ADD CONSTRAINT log_types_pkey PRIMARY KEY (type);
ALTER TABLE ONLY other.plain_entries
    ADD CONSTRAINT plain_entries_pkey PRIMARY KEY (ledger_id, position_id, transaction_id);
ALTER TABLE ONLY other.refunds
    ADD CONSTRAINT refunds_pkey PRIMARY KEY (ledger_id, transfer_id);
ALTER TABLE ONLY other.sagaledger_migrations
    ADD CONSTRAINT sagaledger_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY other.schemas
    ADD CONSTRAINT schemas_pkey PRIMARY KEY (ledger_id, version);
ALTER TABLE ONLY other.transaction_metadata
    ADD CONSTRAINT transaction_metadata_pkey PRIMARY KEY (ledger_id, transaction_id, log_id);
ALTER TABLE ONLY other.transfer_terms
    ADD CONSTRAINT transfer_terms_pkey PRIMARY KEY (ledger_id, term, place);
CREATE INDEX account_versions_by_log ON _default.account_versions USING btree (ledger_id, log_id) WHERE (log_id IS NOT NULL);
CREATE INDEX accounts_by_metadata ON _default.accounts USING gin (metadata jsonb_path_ops) WHERE (metadata <> '{}'::jsonb);
CREATE INDEX accounts_by_segment ON _default.accounts USING gin (segments) WHERE (segments IS NOT NULL);
CREATE INDEX bank_lines_by_date ON _default.bank_lines USING btree (ledger_id, account_id, asset, date, id) WHERE (date IS NOT NULL);
CREATE INDEX bank_lines_open ON _default.bank_lines USING btree (ledger_id, account_id, asset, date, id) WHERE (match_id IS NULL);
CREATE INDEX bank_matches_barred ON _default.bank_matches USING btree (ledger_id, account_id, asset) WHERE is_barred;
CREATE INDEX bank_matches_by_end ON _default.bank_matches USING btree (ledger_id, account_id, asset, last_at, first_at) WHERE (last_at IS NOT NULL);
CREATE INDEX bank_matches_in_order ON _default.bank_matches USING btree (ledger_id, account_id, asset, id) WHERE (matched_at IS NOT NULL);
CREATE INDEX bank_statement_lines_in_order ON _default.bank_statement_lines USING btree (statement_id, place) WHERE (place IS NOT NULL);
CREATE UNIQUE INDEX bank_statements_by_content ON _default.bank_statements USING btree (ledger_id, account_id, asset, fingerprint) WHERE (fingerprint IS NOT NULL);
CREATE INDEX bank_statements_by_day ON _default.bank_statements USING btree (ledger_id, account_id, asset, first_day, id) WHERE (first_day IS NOT NULL);
CREATE INDEX dated_entries_by_insertion ON _default.dated_entries USING btree (ledger_id, position_id, inserted_at, transaction_id) WHERE (NOT is_overtaken);
CREATE INDEX dated_entries_by_timestamp ON _default.dated_entries USING btree (ledger_id, position_id, is_late, "timestamp", transaction_id) WHERE ("timestamp" IS NOT NULL);
CREATE INDEX dated_entries_unsummed ON _default.dated_entries USING btree (ledger_id, position_id, is_overtaken) WHERE is_unsummed;
CREATE INDEX holds_by_deadline ON _default.holds USING btree (ledger_id, expires_at) WHERE ((state = 'Held'::text) AND (expires_at IS NOT NULL));
CREATE INDEX holds_by_reference ON _default.holds USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX holds_by_reservation ON _default.holds USING btree (ledger_id, COALESCE(held_log_id, log_id)) WHERE (state = 'Held'::text);
CREATE INDEX holds_by_state ON _default.holds USING btree (ledger_id, state, log_id) WHERE (state IS NOT NULL);
CREATE INDEX log_by_clock ON _default.log USING btree (ledger_id, date) WITH (fillfactor='100') WHERE ((transaction_id IS NOT NULL) AND ("timestamp" IS NULL));
CREATE INDEX log_by_command ON _default.log USING btree (ledger_id, (((data -> 'command'::text) ->> 'messageId'::text)) COLLATE "C") WHERE (type = 10);
CREATE INDEX log_by_date ON _default.log USING btree (ledger_id, date, id) WHERE ((transaction_id IS NULL) OR ("timestamp" IS NOT NULL));
CREATE INDEX log_by_insertion ON _default.log USING btree (ledger_id, inserted_at, transaction_id) WHERE (inserted_at IS NOT NULL);
CREATE UNIQUE INDEX log_by_key ON _default.log USING btree (hashtextextended(key, (ledger_id)::bigint), hashtextextended(key, ((- ledger_id))::bigint)) WHERE (key IS NOT NULL);
CREATE INDEX log_by_metadata ON _default.log USING gin (COALESCE(current_metadata, metadata) jsonb_path_ops) WHERE (COALESCE(current_metadata, metadata) <> '{}'::jsonb);
CREATE UNIQUE INDEX log_by_reference ON _default.log USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX log_by_revert ON _default.log USING btree (ledger_id, reverted_at, transaction_id) WHERE (reverted_at IS NOT NULL);
CREATE INDEX log_by_timestamp ON _default.log USING btree (ledger_id, "timestamp", transaction_id) WHERE ("timestamp" IS NOT NULL);
CREATE UNIQUE INDEX log_by_transaction ON _default.log USING btree (ledger_id, transaction_id) WITH (fillfactor='100') WHERE (transaction_id IS NOT NULL);
CREATE INDEX log_by_type ON _default.log USING btree (ledger_id, type, id) WHERE (type <> 0);
CREATE INDEX log_by_update ON _default.log USING btree (ledger_id, updated_at, transaction_id) WHERE (updated_at IS NOT NULL);
CREATE INDEX transfer_terms_by_time ON _default.transfer_terms USING btree (ledger_id, term, state, "time", place) WHERE (state IS NOT NULL);
CREATE INDEX cursor_filters_by_use ON _system.cursor_filters USING btree (used_at);
CREATE INDEX ledgers_by_bucket ON _system.ledgers USING btree (bucket);
CREATE INDEX account_versions_by_log ON other.account_versions USING btree (ledger_id, log_id) WHERE (log_id IS NOT NULL);
CREATE INDEX accounts_by_metadata ON other.accounts USING gin (metadata jsonb_path_ops) WHERE (metadata <> '{}'::jsonb);
CREATE INDEX accounts_by_segment ON other.accounts USING gin (segments) WHERE (segments IS NOT NULL);
CREATE INDEX bank_lines_by_date ON other.bank_lines USING btree (ledger_id, account_id, asset, date, id) WHERE (date IS NOT NULL);
CREATE INDEX bank_lines_open ON other.bank_lines USING btree (ledger_id, account_id, asset, date, id) WHERE (match_id IS NULL);
CREATE INDEX bank_matches_barred ON other.bank_matches USING btree (ledger_id, account_id, asset) WHERE is_barred;
CREATE INDEX bank_matches_by_end ON other.bank_matches USING btree (ledger_id, account_id, asset, last_at, first_at) WHERE (last_at IS NOT NULL);
CREATE INDEX bank_matches_in_order ON other.bank_matches USING btree (ledger_id, account_id, asset, id) WHERE (matched_at IS NOT NULL);
CREATE INDEX bank_statement_lines_in_order ON other.bank_statement_lines USING btree (statement_id, place) WHERE (place IS NOT NULL);
CREATE UNIQUE INDEX bank_statements_by_content ON other.bank_statements USING btree (ledger_id, account_id, asset, fingerprint) WHERE (fingerprint IS NOT NULL);
CREATE INDEX bank_statements_by_day ON other.bank_statements USING btree (ledger_id, account_id, asset, first_day, id) WHERE (first_day IS NOT NULL);
CREATE INDEX dated_entries_by_insertion ON other.dated_entries USING btree (ledger_id, position_id, inserted_at, transaction_id) WHERE (NOT is_overtaken);
CREATE INDEX dated_entries_by_timestamp ON other.dated_entries USING btree (ledger_id, position_id, is_late, "timestamp", transaction_id) WHERE ("timestamp" IS NOT NULL);
CREATE INDEX dated_entries_unsummed ON other.dated_entries USING btree (ledger_id, position_id, is_overtaken) WHERE is_unsummed;
CREATE INDEX holds_by_deadline ON other.holds USING btree (ledger_id, expires_at) WHERE ((state = 'Held'::text) AND (expires_at IS NOT NULL));
CREATE INDEX holds_by_reference ON other.holds USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX holds_by_reservation ON other.holds USING btree (ledger_id, COALESCE(held_log_id, log_id)) WHERE (state = 'Held'::text);
CREATE INDEX holds_by_state ON other.holds USING btree (ledger_id, state, log_id) WHERE (state IS NOT NULL);
CREATE INDEX log_by_clock ON other.log USING btree (ledger_id, date) WITH (fillfactor='100') WHERE ((transaction_id IS NOT NULL) AND ("timestamp" IS NULL));
CREATE INDEX log_by_command ON other.log USING btree (ledger_id, (((data -> 'command'::text) ->> 'messageId'::text)) COLLATE "C") WHERE (type = 10);
CREATE INDEX log_by_date ON other.log USING btree (ledger_id, date, id) WHERE ((transaction_id IS NULL) OR ("timestamp" IS NOT NULL));
CREATE INDEX log_by_insertion ON other.log USING btree (ledger_id, inserted_at, transaction_id) WHERE (inserted_at IS NOT NULL);
CREATE UNIQUE INDEX log_by_key ON other.log USING btree (hashtextextended(key, (ledger_id)::bigint), hashtextextended(key, ((- ledger_id))::bigint)) WHERE (key IS NOT NULL);
CREATE INDEX log_by_metadata ON other.log USING gin (COALESCE(current_metadata, metadata) jsonb_path_ops) WHERE (COALESCE(current_metadata, metadata) <> '{}'::jsonb);
CREATE UNIQUE INDEX log_by_reference ON other.log USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX log_by_revert ON other.log USING btree (ledger_id, reverted_at, transaction_id) WHERE (reverted_at IS NOT NULL);
CREATE INDEX log_by_timestamp ON other.log USING btree (ledger_id, "timestamp", transaction_id) WHERE ("timestamp" IS NOT NULL);
CREATE UNIQUE INDEX log_by_transaction ON other.log USING btree (ledger_id, transaction_id) WITH (fillfactor='100') WHERE (transaction_id IS NOT NULL);
CREATE INDEX log_by_type ON other.log USING btree (ledger_id, type, id) WHERE (type <> 0);
CREATE INDEX log_by_update ON other.log USING btree (ledger_id, updated_at, transaction_id) WHERE (updated_at IS NOT NULL);
CREATE INDEX transfer_terms_by_time ON other.transfer_terms USING btree (ledger_id, term, state, "time", place) WHERE (state IS NOT NULL);
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.account_versions FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed, "timestamp", inserted_at OR TRUNCATE ON _default.dated_entries FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.hold_entries FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, id, date, transaction_id, type, fingerprint, key, hash, movements, reference, schema_version, data, metadata, "timestamp", inserted_at, template, actor, reason OR TRUNCATE ON _default.log FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.log_blocks FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.log_types FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed OR TRUNCATE ON _default.plain_entries FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.transaction_metadata FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER balanced AFTER INSERT ON _default.dated_entries REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION _default.require_balanced_entries();
CREATE TRIGGER balanced AFTER INSERT ON _default.plain_entries REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION _default.require_balanced_entries();
CREATE TRIGGER consecutive AFTER INSERT ON _default.account_versions REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION _default.require_consecutive_versions();
CREATE TRIGGER newer_writers_only BEFORE UPDATE OF token ON _default.ledger_heads FOR EACH ROW WHEN (
        CASE COALESCE(current_setting('sagaledger.format'::text, true), ''::text)
            WHEN ''::text THEN ((old.format > 2) OR (SUBSTRING(old.in_flight FROM 1 FOR 10) = '\x7b22666f726d6174223a'::bytea))
            ELSE (old.format > (current_setting('sagaledger.format'::text, true))::integer)
        END) EXECUTE FUNCTION _default.refuse_older_writer();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.account_versions FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed, "timestamp", inserted_at OR TRUNCATE ON other.dated_entries FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.hold_entries FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, id, date, transaction_id, type, fingerprint, key, hash, movements, reference, schema_version, data, metadata, "timestamp", inserted_at, template, actor, reason OR TRUNCATE ON other.log FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.log_blocks FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.log_types FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, position_id, transaction_id, created_id, sides, asset, input, output, consumed OR TRUNCATE ON other.plain_entries FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.transaction_metadata FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER balanced AFTER INSERT ON other.dated_entries REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION other.require_balanced_entries();
CREATE TRIGGER balanced AFTER INSERT ON other.plain_entries REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION other.require_balanced_entries();
CREATE TRIGGER consecutive AFTER INSERT ON other.account_versions REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION other.require_consecutive_versions();
CREATE TRIGGER newer_writers_only BEFORE UPDATE OF token ON other.ledger_heads FOR EACH ROW WHEN (
        CASE COALESCE(current_setting('sagaledger.format'::text, true), ''::text)
            WHEN ''::text THEN ((old.format > 2) OR (SUBSTRING(old.in_flight FROM 1 FOR 10) = '\x7b22666f726d6174223a'::bytea))
            ELSE (old.format > (current_setting('sagaledger.format'::text, true))::integer)
        END) EXECUTE FUNCTION other.refuse_older_writer();
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_bucket_fkey FOREIGN KEY (bucket) REFERENCES _system.bucket_homes(name) ON DELETE CASCADE;
