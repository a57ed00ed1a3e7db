-- A pg_dump of format 2, with a ledger of every feature, one without them, and an interrupted turn. Never edit it.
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
           and e.transaction_id between last_transaction >> 10 << 10 and last_transaction and not of_insertion)) part;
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
           and e.transaction_id between last_transaction >> 10 << 10 and last_transaction and not of_insertion)) part;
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
    inserted_output numeric NOT NULL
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
    assets jsonb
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
    actor text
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
    in_flight bytea
)
WITH (fillfactor='10', toast_tuple_target='4000');
ALTER TABLE ONLY _default.ledger_heads ALTER COLUMN in_flight SET COMPRESSION lz4;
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
    inserted_output numeric NOT NULL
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
    assets jsonb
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
    actor text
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
    in_flight bytea
)
WITH (fillfactor='10', toast_tuple_target='4000');
ALTER TABLE ONLY other.ledger_heads ALTER COLUMN in_flight SET COMPRESSION lz4;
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
	(1, 4, '2026-12-21 03:17:59.311945+00', 'world', 'EUR/2', 0, 1000000000000000000000001, 0, '[[5,-1000000000000000000000001]]', NULL),
	(1, 5, '2026-12-21 03:17:59.311945+00', 'shop:2', 'EUR/2', 1000000000000000000000001, 0, 0, '[[6,1000000000000000000000001]]', NULL),
	(1, 2, '2026-12-21 03:17:59.477259+00', 'ada', 'USD/2', 100, 25, 60, '[[15,15]]', NULL),
	(1, 6, '2026-12-21 03:17:59.875355+00', 'crew:cy', 'USD/2', 5, 0, 0, '[[18,5]]', NULL),
	(1, 1, '2026-12-21 03:17:59.875355+00', 'world', 'USD/2', 40, 145, 0, '[[3,-40],[17,-5],[21,-10],[28,-50]]', '{0,40,1577836800000000,2,0,40,1,1797823079249847,3,0,40,0}'),
	(1, 3, '2026-12-21 03:18:00.166801+00', 'shop:1', 'USD/2', 95, 50, 0, '[[14,25],[29,20]]', '{40,0,1577836800000000,2,40,0,1,1797823079249847,3,40,0,0}'),
	(1, 7, '2026-12-21 03:18:00.166801+00', 'bo', 'USD/2', 10, 30, 90, '[[26,-20],[30,-90]]', NULL),
	(3, 1, '2026-12-21 03:18:00.692419+00', 'world', 'USD/2', 0, 100, 0, '[[1,-100]]', NULL),
	(3, 2, '2026-12-21 03:18:00.692419+00', 'ada', 'USD/2', 100, 0, 0, '[[2,100]]', NULL);
INSERT INTO _default.account_versions VALUES
	(1, 2, '2026-12-21 03:17:58.771972+00', 1, 1, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½"}', '{"key": "AP8="}', NULL, NULL),
	(2, 3, '2026-12-21 03:17:58.949436+00', 1, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL),
	(3, 4, '2026-12-21 03:17:59.159494+00', 1, 1, 0, 'shop:1', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL),
	(4, 6, '2026-12-21 03:17:59.311945+00', 1, 1, 0, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL),
	(1, 16, '2026-12-21 03:17:59.623555+00', 1, 2, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½", "tier": "gold"}', '{"key": "AP8="}', NULL, NULL),
	(4, 17, '2026-12-21 03:17:59.633736+00', 1, 2, 1, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL),
	(5, 19, '2026-12-21 03:17:59.875355+00', 1, 1, 0, 'crew:cy', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"rank": "low"}', '{}', NULL, NULL),
	(6, 20, '2026-12-21 03:17:59.973214+00', 1, 1, 0, 'bo', 'CappedOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', '{"USD/2": -900}', '["EUR/2", "USD/2"]'),
	(1, 1, '2026-12-21 03:18:00.667214+00', 3, 1, 0, 'ada', 'NoOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL),
	(2, 2, '2026-12-21 03:18:00.692419+00', 3, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL),
	(3, 3, '2026-12-21 03:18:00.705982+00', 3, 1, 0, 'shop', 'NoOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL);
INSERT INTO _default.accounts VALUES
	(2, '2019-01-01 00:00:00+00', '2026-12-21 03:17:58.949436+00', '2026-12-21 03:17:59.249847+00', 1, 'world', '{}', '{0:world}'),
	(3, '2019-01-01 00:00:00+00', '2026-12-21 03:17:59.159494+00', '2026-12-21 03:17:59.249847+00', 1, 'shop:1', '{}', '{0:shop,1:1}'),
	(1, '2026-12-21 03:17:58.771972+00', '2026-12-21 03:17:58.771972+00', '2026-12-21 03:17:59.623555+00', 1, 'ada', '{"name": "Ada <&> ½", "tier": "gold"}', '{0:ada}'),
	(4, '2026-12-21 03:17:59.311945+00', '2026-12-21 03:17:59.311945+00', '2026-12-21 03:17:59.633736+00', 1, 'shop:2', '{"k": "1"}', '{0:shop,1:2}'),
	(5, '2026-12-21 03:17:59.875355+00', '2026-12-21 03:17:59.875355+00', '2026-12-21 03:17:59.875355+00', 1, 'crew:cy', '{"rank": "low"}', '{0:crew,1:cy}'),
	(6, '2026-12-21 03:17:59.973214+00', '2026-12-21 03:17:59.973214+00', '2026-12-21 03:17:59.973214+00', 1, 'bo', '{}', '{0:bo}'),
	(1, '2026-12-21 03:18:00.667214+00', '2026-12-21 03:18:00.667214+00', '2026-12-21 03:18:00.667214+00', 3, 'ada', '{}', '{0:ada}'),
	(2, '2026-12-21 03:18:00.692419+00', '2026-12-21 03:18:00.692419+00', '2026-12-21 03:18:00.692419+00', 3, 'world', '{}', '{0:world}'),
	(3, '2026-12-21 03:18:00.705982+00', '2026-12-21 03:18:00.705982+00', '2026-12-21 03:18:00.705982+00', 3, 'shop', '{}', '{0:shop}');
INSERT INTO _default.books VALUES
	(1, 'eu', '{"name":"eu","assets":["USD/2"],"accounts":["world"]}');
INSERT INTO _default.dated_entries VALUES
	(1, 1, 2, 3, '2020-01-01 00:00:00+00', '2026-12-21 03:17:59.159494+00', 1, false, false, 'USD/2', 0, 40, '[]', 0, 140, 0, 40, 0, 40),
	(1, 3, 2, 4, '2020-01-01 00:00:00+00', '2026-12-21 03:17:59.159494+00', 2, false, false, 'USD/2', 40, 0, '[]', 40, 0, 40, 0, 40, 0),
	(1, 1, 3, 0, '2019-01-01 00:00:00+00', '2026-12-21 03:17:59.249847+00', 1, true, false, 'USD/2', 0, 0, '[]', 0, 140, 0, 40, 0, 40),
	(1, 3, 3, 0, '2019-01-01 00:00:00+00', '2026-12-21 03:17:59.249847+00', 2, true, false, 'USD/2', 0, 0, '[]', 40, 0, 40, 0, 40, 0);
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
	(1, 1, 23, '[[16,-60],[25,10]]', '[[28,-50]]', true);
INSERT INTO _default.holds VALUES
	(7, '2026-12-21 03:17:59.376689+00', NULL, NULL, NULL, 1, 'open', 'Held', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', '[{"address":"ada","asset":"USD/2","id":8,"value":60}]', NULL, NULL, NULL, NULL),
	(8, '2026-12-21 03:17:59.394278+00', '2026-12-21 04:17:59.394278+00', 10, 5, 1, 'captured', 'Committed', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:17:59.394278Z"}', '[{"address":"ada","asset":"USD/2","id":10,"value":60}]', '[25]', NULL, NULL, NULL),
	(9, '2026-12-21 03:17:59.399312+00', '2026-12-21 04:17:59.399312+00', 11, NULL, 1, 'voided', 'Voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:17:59.399312Z"}', '[{"address":"ada","asset":"USD/2","id":12,"value":60}]', NULL, NULL, NULL, NULL),
	(21, '2026-12-21 03:18:00.017803+00', NULL, NULL, NULL, 1, 'parts', 'Held', NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', '[{"address":"bo","asset":"USD/2","id":27,"value":90}]', NULL, 23, '[{"logId":22,"amounts":[30,0],"transactionId":8,"captureId":"1"},{"logId":23,"amounts":[120,0]}]', NULL);
INSERT INTO _default.incoming VALUES
	(1, 'shop:1', 'USD/2', 150);
INSERT INTO _default.late_sums VALUES
	(1, 1, 1546300800000000, 0, 1, 0, false, 0, 0),
	(1, 1, 1510059375000, 0, 1, 10, false, 0, 0),
	(1, 1, 5898669433, 0, 1, 18, false, 0, 0),
	(1, 1, 23041677, 0, 1, 26, false, 0, 0),
	(1, 1, 90006, 0, 1, 34, false, 0, 0),
	(1, 1, 351, 0, 1, 42, false, 0, 0),
	(1, 1, 1, 0, 1, 50, false, 0, 0),
	(1, 3, 1546300800000000, 0, 1, 0, false, 0, 0),
	(1, 3, 1510059375000, 0, 1, 10, false, 0, 0),
	(1, 3, 5898669433, 0, 1, 18, false, 0, 0),
	(1, 3, 23041677, 0, 1, 26, false, 0, 0),
	(1, 3, 90006, 0, 1, 34, false, 0, 0),
	(1, 3, 351, 0, 1, 42, false, 0, 0),
	(1, 3, 1, 0, 1, 50, false, 0, 0);
INSERT INTO _default.ledger_heads VALUES
	(1, 'full', '9e0f84af-8490-4e79-9b75-6cc2a90aba17', 26, -1, 9, 9, 6, 7, 30, '2026-12-21 03:18:00.19894+00', '\x231d835a99837075bb56a787bed77950710f6055aa23284715b5e19c6f64a05f', -1, '2018-01-01 00:00:00+00', 1, NULL, NULL),
	(3, 'interrupted', '916009a6-3745-4c14-a7db-a7f8fe20607c', 3, -1, 1, 1, 3, 2, 2, '2026-12-21 03:18:00.705982+00', '\x712229f009819c22985fd6e04b20b0227ab100b6e3adf5a6d30fe7b4a3e6075e', -1, NULL, 0, '2026-12-21 03:18:00.730949+00', '\x7b227475726e223a2266396236326134652d303463622d343431302d393964342d313133393939326633386365222c2264617465223a22323032362d31322d32315430333a31383a30302e3733303934395a222c227265636f766572696573223a302c227375626d697373696f6e73223a5b7b226d6f6465223a22496e646570656e64656e74222c22777269746573223a5b7b226b6579223a226c6f7374222c2272657175657374223a7b2274797065223a227472616e73666572222c227465726d73223a7b226d6f76656d656e7473223a5b7b22736f75726365223a22616461222c2264657374696e6174696f6e223a2273686f70222c226173736574223a225553442f32222c22616d6f756e74223a33307d5d2c226d65746164617461223a7b7d7d7d2c227265736572766564223a5b7b2261646472657373223a22616461222c226173736574223a225553442f32222c226964223a322c2276616c7565223a3130307d5d7d5d7d5d7d');
INSERT INTO _default.log VALUES
	(1, '2026-12-21 03:17:58.43108+00', NULL, 1, 6, NULL, NULL, '\x2a2b2b345c61d56f18ebc3eba25b99d096448fa9c8536fd4e0652fce3d88a057', NULL, NULL, NULL, '{"book":{"name":"eu","assets":["USD/2"],"accounts":["world"]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(2, '2026-12-21 03:17:58.771972+00', NULL, 1, 5, NULL, NULL, '\x4c5f6d82496adeb96c7daebd63bd5b7a8ef4b484caa36a22aa19f61c51347064', NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{"type":"CappedOverdraft","floor":-500},"flags":"User7","book":"eu","userData":{"u128":1,"u64":2,"u32":3},"metadata":{"name":"Ada \u003c\u0026\u003e ½"},"binaryMetadata":{"key":"AP8="}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '2026-12-21 03:17:58.949436+00', 1, 1, 0, 'b178941c-2995-9a7a-308b-67585b7dc240', 'deposit', '\x78c7244b5264535140e6b1c4131d03fcd551f9ef4892cca01f12d238d7bab922', '[["world","ada","USD/2",100]]', 'r1', NULL, '{"transaction":{"postings":[{"source":"world","destination":"ada","amount":100,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:17:58.949436Z","reference":"r1","id":1,"insertedAt":"2026-12-21T03:17:58.949436Z","updatedAt":"2026-12-21T03:17:58.949436Z","reverted":false},"accountMetadata":{},"sagaledger":{"book":"eu","snapshots":{"ada":"53c565dfb2dcae5f66c7d613700ba3d172d2a0f014be2010b47ede27509e4a35"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(5, '2026-12-21 03:17:59.249847+00', 3, 1, 0, NULL, NULL, '\x00fafcf36d4ad34e6c273bd839a8d635a1a17d2e87ce2377ac110e0615e85671', '[["world","shop:1","USD/2",0]]', NULL, NULL, NULL, NULL, '2019-01-01 00:00:00+00', '2026-12-21 03:17:59.249847+00', NULL, NULL, NULL, NULL, NULL, NULL),
	(6, '2026-12-21 03:17:59.311945+00', 4, 1, 0, NULL, NULL, '\xfd7881b34bd8ecc5ac3e01c9cd80ea581552435baa66f4a253f88aacbb5a7503', '[["world","shop:2","EUR/2",1000000000000000000000001]]', NULL, NULL, '{"transaction":{"postings":[{"source":"world","destination":"shop:2","amount":1000000000000000000000001,"asset":"EUR/2"}],"metadata":{},"timestamp":"2026-12-21T03:17:59.311945Z","id":4,"insertedAt":"2026-12-21T03:17:59.311945Z","updatedAt":"2026-12-21T03:17:59.311945Z","reverted":false},"accountMetadata":{"shop:2":{"k":"1"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(7, '2026-12-21 03:17:59.376689+00', NULL, 1, 7, '0c9fb770-6831-fdc5-56be-7ac13fcd2d9d', 'open', '\xb185ca8dc1dff4430af4907edad84b79c7db6d1dd08f448361d04c7064c70682', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(8, '2026-12-21 03:17:59.394278+00', NULL, 1, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'captured', '\xf3fbcf539b6e4a9d2bbd5210f5081c1c03b9b13546ac0f6a6b0b871c6de5771f', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:17:59.394278Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(9, '2026-12-21 03:17:59.399312+00', NULL, 1, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'voided', '\xc6264b10f62daa31eb9143fec415769f167ec2cf1f815d34b95c5c15a34f7a62', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:17:59.399312Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(10, '2026-12-21 03:17:59.477259+00', 5, 1, 0, NULL, NULL, '\xda39a30d36f973c506cd98701275bd031044ff6ba039f4e0d60f7020ee72741e', '[["ada","shop:1","USD/2",25]]', NULL, NULL, '{"transaction":{"postings":[{"source":"ada","destination":"shop:1","amount":25,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:17:59.477259Z","id":5,"insertedAt":"2026-12-21T03:17:59.477259Z","updatedAt":"2026-12-21T03:17:59.477259Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"captured","amounts":[25]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(11, '2026-12-21 03:17:59.519162+00', NULL, 1, 8, NULL, NULL, '\x15d63a76e42fd9027bc4e5763cd3b015b062686088d43a6687a669556b8083b0', NULL, NULL, NULL, '{"id":"voided","state":"Voided"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(12, '2026-12-21 03:17:59.535148+00', NULL, 1, 9, '0cebaa37-4e65-adab-b32b-a8e2a0a32dc7', 'refused', '\x52a6895f7edf2ea55073f92a40512b5a063176e3e990380040cceed222940bda', NULL, NULL, NULL, '{"request":{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":9999}],"metadata":{}}},"rejection":{"code":"OVERDRAFT_EXCEEDED","message":"Account ada has 15 USD/2 available and would end at -9984, below its floor of -500."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(13, '2026-12-21 03:17:59.561039+00', NULL, 1, 2, NULL, NULL, '\x57a5385a8e75864bd078114ea1902171c00752425fc8aa121fdb9f132ae60f0f', NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"metadata":{"a":"1","b":"2"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(14, '2026-12-21 03:17:59.582111+00', NULL, 1, 3, NULL, NULL, '\x3bf2693557a7cea6f94093df776571f0fab077a9348e4630e7aa2ab60cefe074', NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"key":"a"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(15, '2026-12-21 03:17:59.603615+00', 6, 1, 1, NULL, NULL, '\x5c1ff520a6361a01405099b3ff225aa1e3468a47c125c86a24a30d67563bb5ec', '[["shop:1","world","USD/2",40]]', NULL, NULL, '{"revertedTransaction":{"postings":[{"source":"world","destination":"shop:1","amount":40,"asset":"USD/2"}],"metadata":{"b":"2"},"timestamp":"2020-01-01T00:00:00Z","id":2,"insertedAt":"2026-12-21T03:17:59.159494Z","updatedAt":"2026-12-21T03:17:59.603615Z","revertedAt":"2026-12-21T03:17:59.603615Z","reverted":true},"transaction":{"postings":[{"source":"shop:1","destination":"world","amount":40,"asset":"USD/2"}],"metadata":{"com.formance.spec/state/reverts":"2"},"timestamp":"2026-12-21T03:17:59.603615Z","id":6,"insertedAt":"2026-12-21T03:17:59.603615Z","updatedAt":"2026-12-21T03:17:59.603615Z","reverted":false}}', '{"com.formance.spec/state/reverts": "2"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(4, '2026-12-21 03:17:59.159494+00', 2, 1, 0, '847adde2-6cc1-8c21-d2e2-5f175d647232', 'backdated', '\x5dc3b777876e1607533dffb6ace5944398d418341f4752a81e1b4ea56aaeb003', '[["world","shop:1","USD/2",40]]', NULL, NULL, NULL, NULL, '2020-01-01 00:00:00+00', '2026-12-21 03:17:59.159494+00', '{"b": "2"}', '2026-12-21 03:17:59.603615+00', '2026-12-21 03:17:59.603615+00', NULL, NULL, NULL),
	(16, '2026-12-21 03:17:59.623555+00', NULL, 1, 2, NULL, NULL, '\xbd7778325502be7b56c507a2f6c7987d1ce63e556ca1bc62cbca92af40b36d89', NULL, NULL, NULL, '{"targetType":"ACCOUNT","targetId":"ada","metadata":{"tier":"gold"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(17, '2026-12-21 03:17:59.633736+00', NULL, 1, 5, NULL, NULL, '\x909cba9ae1648de0e7e0205e9677e47582619e410ffbd4baf31f0010c553045a', NULL, NULL, NULL, '{"account":{"id":4,"address":"shop:2","version":2,"policy":{"type":"OverdraftOnRequest"},"flags":"Frozen","book":"default","metadata":{"k":"1"},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(18, '2026-12-21 03:17:59.776445+00', NULL, 1, 4, NULL, NULL, '\xb33c229fe93578d3a2d733697ad15f4347a1f12dcaf31d14c7648dbcfec29e49', NULL, NULL, NULL, '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2026-12-21T03:17:59.776445Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(19, '2026-12-21 03:17:59.875355+00', 7, 1, 0, NULL, NULL, '\xe24ec8f9091b20ad51aecc4f29dde579e4aed3f2a5c21494151f741a2761b94f', '[["world","crew:cy","USD/2",5]]', NULL, 'v1', '{"transaction":{"postings":[{"source":"world","destination":"crew:cy","amount":5,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:17:59.875355Z","id":7,"insertedAt":"2026-12-21T03:17:59.875355Z","updatedAt":"2026-12-21T03:17:59.875355Z","template":"PAY","reverted":false},"accountMetadata":{}}', NULL, NULL, NULL, NULL, NULL, NULL, 'PAY', NULL, NULL),
	(20, '2026-12-21 03:17:59.973214+00', NULL, 1, 5, NULL, NULL, '\x525e81e70a87fa63d7057006d95916c5f3bf6692fc81e0bb156079d72e887670', NULL, NULL, NULL, '{"account":{"id":6,"address":"bo","version":1,"policy":{"type":"CappedOverdraft","floors":[{"asset":"USD/2","floor":-900}]},"book":"default","metadata":{},"binaryMetadata":{},"assets":{"only":["EUR/2","USD/2"]}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'New customer'),
	(21, '2026-12-21 03:18:00.017803+00', NULL, 1, 7, '82d16f4c-451c-f784-0dc8-4b67ef75e871', 'parts', '\x0426261569583f2812b3ab3c185acde19b9e2891191ca34e7390308c871547df', NULL, NULL, NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(22, '2026-12-21 03:18:00.043982+00', 8, 1, 0, '58a52e29-123f-8a50-2358-2f2db078418e', 'capture/ab9576b1d28ea1745fd6d16ae0e979e72943651e', '\xe4153f22d050977082d46dba8e4d70ecc771f0a68c4556c7ffb7c480c571b1d7', '[["bo","shop:1","USD/2",30]]', NULL, NULL, '{"transaction":{"postings":[{"source":"bo","destination":"shop:1","amount":30,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.043982Z","id":8,"insertedAt":"2026-12-21T03:18:00.043982Z","updatedAt":"2026-12-21T03:18:00.043982Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"parts","amounts":[30,0],"captureId":"1","keepsRest":true}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(23, '2026-12-21 03:18:00.082058+00', NULL, 1, 11, 'b0a0a14e-ae9a-98a5-3229-c744db0a5255', 'adjust/ab9576b1d28ea1745fd6d16ae0e979e72943651e', '\x11bc13589cd74f35829780d74141eeb9c6ac4fa58b39cc95e1aab969574ef85a', NULL, NULL, NULL, '{"id":"parts","adjustmentId":"1","amounts":[120,0]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(24, '2026-12-21 03:18:00.143443+00', NULL, 1, 10, 'e80cf948-89a7-d27d-5b0a-3118e567ef5f', 'capture/30a9a080d06dd7dc7f871d738b53f352db31eab4', '\xf539ecea70b13588c1bb2dc3523d147fee24dc323851ba368f2288eecf6e8c4e', NULL, NULL, NULL, '{"command":{"transferId":"parts","messageId":"capture/30a9a080d06dd7dc7f871d738b53f352db31eab4","isCapture":true},"rejection":{"code":"CAPTURE_EXCEEDS_HOLD","message":"amounts[0] is 999, but 90 is held."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(25, '2026-12-21 03:18:00.166801+00', 9, 1, 0, '7e0301ef-2447-45e9-ed41-3fa4b71db615', 'back', '\x4cef6c3250e3dee5d020b39f801fc88fb2b7be870430b9fc7cce0c7383e44632', '[["shop:1","bo","USD/2",10]]', NULL, NULL, '{"transaction":{"postings":[{"source":"shop:1","destination":"bo","amount":10,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.166801Z","id":9,"insertedAt":"2026-12-21T03:18:00.166801Z","updatedAt":"2026-12-21T03:18:00.166801Z","reverted":false},"accountMetadata":{},"sagaledger":{"amounts":[10,0],"refundOf":"parts"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(26, '2026-12-21 03:18:00.19894+00', NULL, 1, 12, NULL, NULL, '\x231d835a99837075bb56a787bed77950710f6055aa23284715b5e19c6f64a05f', NULL, NULL, NULL, '{"closedBefore":"2018-01-01T00:00:00Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(1, '2026-12-21 03:18:00.667214+00', NULL, 3, 5, NULL, NULL, '\x6cc3044f253c98fa93a5ed6cf420a9319ea6ececa85f4e9dd103768542c24bda', NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{},"book":"default","metadata":{},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(2, '2026-12-21 03:18:00.692419+00', 1, 3, 0, '1fbf6d2d-1f58-30f3-5a29-8e5a327a8e8a', '1mab9pa7jr45z3q7b7hz3w5k', '\x0f072dfedbc840c308217fddb9c34925c3edf0b83f77d9c86f84397853e34833', '[["world","ada","USD/2",100]]', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '2026-12-21 03:18:00.705982+00', NULL, 3, 5, NULL, NULL, '\x712229f009819c22985fd6e04b20b0227ab100b6e3adf5a6d30fe7b4a3e6075e', NULL, NULL, NULL, '{"account":{"id":3,"address":"shop","version":1,"policy":{},"book":"default","metadata":{},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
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
	(12, 'PERIOD_CLOSED');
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
	(1, 'ledgers', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:56.415888+00'),
	(2, 'guards', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:56.415888+00'),
	(3, 'reports', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:56.415888+00'),
	(4, 'format_2', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:56.415888+00');
INSERT INTO _default.schemas VALUES
	(1, 'v1', '2026-12-21 03:17:59.776445+00', '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2026-12-21T03:17:59.776445Z"}}');
INSERT INTO _default.transaction_metadata VALUES
	(2, 13, '2026-12-21 03:17:59.561039+00', 1, '{"a": "1", "b": "2"}'),
	(2, 14, '2026-12-21 03:17:59.582111+00', 1, '{"b": "2"}');
INSERT INTO _default.transfer_terms VALUES
	(1, 1, 3, '2026-12-21 03:17:58.949436+00', true, 'world', 'Committed'),
	(1, 1, 3, '2026-12-21 03:17:58.949436+00', true, 'world#eu', 'Committed'),
	(1, 1, 3, '2026-12-21 03:17:58.949436+00', true, 'ada', 'Committed'),
	(1, 1, 3, '2026-12-21 03:17:58.949436+00', true, 'ada#eu', 'Committed'),
	(1, 1, 3, '2026-12-21 03:17:58.949436+00', true, '', 'Committed'),
	(1, 1, 3, '2026-12-21 03:17:58.949436+00', true, '#eu', 'Committed'),
	(1, -4611686018427387898, 7, '2026-12-21 03:17:59.376689+00', false, 'ada', 'Held'),
	(1, -4611686018427387898, 7, '2026-12-21 03:17:59.376689+00', false, 'shop:1', 'Held'),
	(1, -4611686018427387898, 7, '2026-12-21 03:17:59.376689+00', false, '', 'Held'),
	(1, -4611686018427387897, 8, '2026-12-21 03:17:59.394278+00', false, 'ada', 'Committed'),
	(1, -4611686018427387897, 8, '2026-12-21 03:17:59.394278+00', false, 'shop:1', 'Committed'),
	(1, -4611686018427387897, 8, '2026-12-21 03:17:59.394278+00', false, '', 'Committed'),
	(1, -4611686018427387896, 9, '2026-12-21 03:17:59.399312+00', false, 'ada', 'Voided'),
	(1, -4611686018427387896, 9, '2026-12-21 03:17:59.399312+00', false, 'shop:1', 'Voided'),
	(1, -4611686018427387896, 9, '2026-12-21 03:17:59.399312+00', false, '', 'Voided'),
	(1, -4611686018427387893, 12, '2026-12-21 03:17:59.535148+00', false, 'ada', 'Rejected'),
	(1, -4611686018427387893, 12, '2026-12-21 03:17:59.535148+00', false, 'shop:1', 'Rejected'),
	(1, -4611686018427387893, 12, '2026-12-21 03:17:59.535148+00', false, '', 'Rejected'),
	(1, -4611686018427387884, 21, '2026-12-21 03:18:00.017803+00', false, 'bo', 'Held'),
	(1, -4611686018427387884, 21, '2026-12-21 03:18:00.017803+00', false, 'shop:1', 'Held'),
	(1, -4611686018427387884, 21, '2026-12-21 03:18:00.017803+00', false, 'world', 'Held'),
	(1, -4611686018427387884, 21, '2026-12-21 03:18:00.017803+00', false, '', 'Held'),
	(1, 9, 25, '2026-12-21 03:18:00.166801+00', false, '<parts', 'Committed');
INSERT INTO _system.bucket_homes VALUES
	('_default', NULL, '2026-12-21 03:17:56.103228+00', NULL),
	('other', NULL, '2026-12-21 03:17:57.451615+00', NULL);
INSERT INTO _system.console_keys OVERRIDING SYSTEM VALUE VALUES
	(1, '<key id="b8d7cae5-edc6-4ba2-93ba-340f664c0802" version="1">
  <creationDate>2026-12-21T03:17:54.6960151Z</creationDate>
  <activationDate>2026-12-21T03:17:54.6960151Z</activationDate>
  <expirationDate>2027-03-21T03:17:54.6960151Z</expirationDate>
  <descriptor deserializerType="Microsoft.AspNetCore.DataProtection.AuthenticatedEncryption.ConfigurationModel.AuthenticatedEncryptorDescriptorDeserializer, Microsoft.AspNetCore.DataProtection, Version=10.0.0.0, Culture=neutral, PublicKeyToken=adb9793829ddae60">
    <descriptor>
      <encryption algorithm="AES_256_CBC" />
      <validation algorithm="HMACSHA256" />
      <masterKey p4:requiresEncryption="true" xmlns:p4="http://schemas.asp.net/2015/03/dataProtection">
        <!-- Warning: the key below is in an unencrypted form. -->
        <value>huNUiA2LZiQUJ+tfUQeosXt8Zme0j2AaP2Z5Hd1IQ0eFh6Yr3XnE+wR8j9ZbJSdtwpE7itRuGoN2NWNmJHiBmw==</value>
      </masterKey>
    </descriptor>
  </descriptor>
</key>');
INSERT INTO _system.incarnation VALUES
	('1797823070.310139 base/16384/16401');
INSERT INTO _system.ledgers OVERRIDING SYSTEM VALUE VALUES
	(1, 'full', '_default', '{"HASH_LOGS": "SYNC", "MOVES_HISTORY": "ON", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "SYNC", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "SYNC", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "SYNC"}', '{}', '2026-12-21 03:17:56.966453+00'),
	(2, 'lean', 'other', '{"HASH_LOGS": "DISABLED", "MOVES_HISTORY": "OFF", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "DISABLED", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "DISABLED", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "DISABLED"}', '{}', '2026-12-21 03:17:57.928284+00'),
	(3, 'interrupted', '_default', '{"HASH_LOGS": "SYNC", "MOVES_HISTORY": "ON", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "SYNC", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "SYNC", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "SYNC"}', '{}', '2026-12-21 03:17:58.010249+00');
INSERT INTO _system.sagaledger_migrations VALUES
	(1, 'catalog', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:52.075068+00'),
	(2, 'console_keys', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:52.075068+00'),
	(3, 'format_2', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:52.075068+00');
INSERT INTO other.account_positions VALUES
	(2, 4, '2026-12-21 03:18:00.33219+00', 'world', 'EUR/2', 0, 1000000000000000000000001, 0, '[[5,-1000000000000000000000001]]', NULL),
	(2, 5, '2026-12-21 03:18:00.33219+00', 'shop:2', 'EUR/2', 1000000000000000000000001, 0, 0, '[[6,1000000000000000000000001]]', NULL),
	(2, 2, '2026-12-21 03:18:00.383385+00', 'ada', 'USD/2', 100, 25, 60, '[[15,15]]', NULL),
	(2, 6, '2026-12-21 03:18:00.509168+00', 'crew:cy', 'USD/2', 5, 0, 0, '[[18,5]]', NULL),
	(2, 1, '2026-12-21 03:18:00.509168+00', 'world', 'USD/2', 40, 145, 0, '[[3,-40],[17,-5],[21,-10],[28,-50]]', '{0,40,1577836800000000,2,0,40,1,1797823080323427,3,0,40,0}'),
	(2, 3, '2026-12-21 03:18:00.586942+00', 'shop:1', 'USD/2', 95, 50, 0, '[[14,25],[29,20]]', '{40,0,1577836800000000,2,40,0,1,1797823080323427,3,40,0,0}'),
	(2, 7, '2026-12-21 03:18:00.586942+00', 'bo', 'USD/2', 10, 30, 90, '[[26,-20],[30,-90]]', NULL);
INSERT INTO other.account_versions VALUES
	(1, 2, '2026-12-21 03:18:00.269938+00', 2, 1, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½"}', '{"key": "AP8="}', NULL, NULL),
	(2, 3, '2026-12-21 03:18:00.288984+00', 2, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL),
	(3, 4, '2026-12-21 03:18:00.31119+00', 2, 1, 0, 'shop:1', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{}', '{}', NULL, NULL),
	(4, 6, '2026-12-21 03:18:00.33219+00', 2, 1, 0, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL),
	(1, 16, '2026-12-21 03:18:00.448341+00', 2, 2, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½", "tier": "gold"}', '{"key": "AP8="}', NULL, NULL),
	(4, 17, '2026-12-21 03:18:00.459467+00', 2, 2, 1, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}', NULL, NULL),
	(5, 19, '2026-12-21 03:18:00.509168+00', 2, 1, 0, 'crew:cy', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"rank": "low"}', '{}', NULL, NULL),
	(6, 20, '2026-12-21 03:18:00.521263+00', 2, 1, 0, 'bo', 'CappedOverdraft', 0, 'default', 0, 0, 0, '{}', '{}', '{"USD/2": -900}', '["EUR/2", "USD/2"]');
INSERT INTO other.accounts VALUES
	(2, '2019-01-01 00:00:00+00', '2026-12-21 03:18:00.288984+00', '2026-12-21 03:18:00.323427+00', 2, 'world', '{}', '{0:world}'),
	(3, '2019-01-01 00:00:00+00', '2026-12-21 03:18:00.31119+00', '2026-12-21 03:18:00.323427+00', 2, 'shop:1', '{}', '{0:shop,1:1}'),
	(1, '2026-12-21 03:18:00.269938+00', '2026-12-21 03:18:00.269938+00', '2026-12-21 03:18:00.448341+00', 2, 'ada', '{"name": "Ada <&> ½", "tier": "gold"}', '{0:ada}'),
	(4, '2026-12-21 03:18:00.33219+00', '2026-12-21 03:18:00.33219+00', '2026-12-21 03:18:00.459467+00', 2, 'shop:2', '{"k": "1"}', '{0:shop,1:2}'),
	(5, '2026-12-21 03:18:00.509168+00', '2026-12-21 03:18:00.509168+00', '2026-12-21 03:18:00.509168+00', 2, 'crew:cy', '{"rank": "low"}', '{0:crew,1:cy}'),
	(6, '2026-12-21 03:18:00.521263+00', '2026-12-21 03:18:00.521263+00', '2026-12-21 03:18:00.521263+00', 2, 'bo', '{}', '{0:bo}');
INSERT INTO other.books VALUES
	(2, 'eu', '{"name":"eu","assets":["USD/2"],"accounts":["world"]}');
INSERT INTO other.dated_entries VALUES
	(2, 1, 2, 3, '2020-01-01 00:00:00+00', '2026-12-21 03:18:00.31119+00', 1, false, false, 'USD/2', 0, 40, '[]', 0, 140, 0, 40, 0, 40),
	(2, 3, 2, 4, '2020-01-01 00:00:00+00', '2026-12-21 03:18:00.31119+00', 2, false, false, 'USD/2', 40, 0, '[]', 40, 0, 40, 0, 40, 0),
	(2, 1, 3, 0, '2019-01-01 00:00:00+00', '2026-12-21 03:18:00.323427+00', 1, true, false, 'USD/2', 0, 0, '[]', 0, 140, 0, 40, 0, 40),
	(2, 3, 3, 0, '2019-01-01 00:00:00+00', '2026-12-21 03:18:00.323427+00', 2, true, false, 'USD/2', 0, 0, '[]', 40, 0, 40, 0, 40, 0);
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
	(2, 1, 23, '[[16,-60],[25,10]]', '[[28,-50]]', true);
INSERT INTO other.holds VALUES
	(7, '2026-12-21 03:18:00.346831+00', NULL, NULL, NULL, 2, 'open', 'Held', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', '[{"address":"ada","asset":"USD/2","id":8,"value":60}]', NULL, NULL, NULL, NULL),
	(8, '2026-12-21 03:18:00.359621+00', '2026-12-21 04:18:00.359621+00', 10, 5, 2, 'captured', 'Committed', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:18:00.359621Z"}', '[{"address":"ada","asset":"USD/2","id":10,"value":60}]', '[25]', NULL, NULL, NULL),
	(9, '2026-12-21 03:18:00.368955+00', '2026-12-21 04:18:00.368955+00', 11, NULL, 2, 'voided', 'Voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:18:00.368955Z"}', '[{"address":"ada","asset":"USD/2","id":12,"value":60}]', NULL, NULL, NULL, NULL),
	(21, '2026-12-21 03:18:00.535318+00', NULL, NULL, NULL, 2, 'parts', 'Held', NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', '[{"address":"bo","asset":"USD/2","id":27,"value":90}]', NULL, 23, '[{"logId":22,"amounts":[30,0],"transactionId":8,"captureId":"1"},{"logId":23,"amounts":[120,0]}]', NULL);
INSERT INTO other.incoming VALUES
	(2, 'shop:1', 'USD/2', 150);
INSERT INTO other.late_sums VALUES
	(2, 1, 1546300800000000, 0, 1, 0, false, 0, 0),
	(2, 1, 1510059375000, 0, 1, 10, false, 0, 0),
	(2, 1, 5898669433, 0, 1, 18, false, 0, 0),
	(2, 1, 23041677, 0, 1, 26, false, 0, 0),
	(2, 1, 90006, 0, 1, 34, false, 0, 0),
	(2, 1, 351, 0, 1, 42, false, 0, 0),
	(2, 1, 1, 0, 1, 50, false, 0, 0),
	(2, 3, 1546300800000000, 0, 1, 0, false, 0, 0),
	(2, 3, 1510059375000, 0, 1, 10, false, 0, 0),
	(2, 3, 5898669433, 0, 1, 18, false, 0, 0),
	(2, 3, 23041677, 0, 1, 26, false, 0, 0),
	(2, 3, 90006, 0, 1, 34, false, 0, 0),
	(2, 3, 351, 0, 1, 42, false, 0, 0),
	(2, 3, 1, 0, 1, 50, false, 0, 0);
INSERT INTO other.ledger_heads VALUES
	(2, 'lean', '1b6cefa1-74f8-45e0-b452-0b3e12e7c4e2', 26, -1, 9, 9, 6, 7, 30, '2026-12-21 03:18:00.59583+00', NULL, -1, '2018-01-01 00:00:00+00', 1, NULL, NULL);
INSERT INTO other.log VALUES
	(1, '2026-12-21 03:18:00.256668+00', NULL, 2, 6, NULL, NULL, NULL, NULL, NULL, NULL, '{"book":{"name":"eu","assets":["USD/2"],"accounts":["world"]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(2, '2026-12-21 03:18:00.269938+00', NULL, 2, 5, NULL, NULL, NULL, NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{"type":"CappedOverdraft","floor":-500},"flags":"User7","book":"eu","userData":{"u128":1,"u64":2,"u32":3},"metadata":{"name":"Ada \u003c\u0026\u003e ½"},"binaryMetadata":{"key":"AP8="}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(3, '2026-12-21 03:18:00.288984+00', 1, 2, 0, 'b178941c-2995-9a7a-308b-67585b7dc240', 'deposit', NULL, '[["world","ada","USD/2",100]]', 'r1', NULL, '{"transaction":{"postings":[{"source":"world","destination":"ada","amount":100,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.288984Z","reference":"r1","id":1,"insertedAt":"2026-12-21T03:18:00.288984Z","updatedAt":"2026-12-21T03:18:00.288984Z","reverted":false},"accountMetadata":{},"sagaledger":{"book":"eu","snapshots":{"ada":"53c565dfb2dcae5f66c7d613700ba3d172d2a0f014be2010b47ede27509e4a35"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(5, '2026-12-21 03:18:00.323427+00', 3, 2, 0, NULL, NULL, NULL, '[["world","shop:1","USD/2",0]]', NULL, NULL, NULL, NULL, '2019-01-01 00:00:00+00', '2026-12-21 03:18:00.323427+00', NULL, NULL, NULL, NULL, NULL, NULL),
	(6, '2026-12-21 03:18:00.33219+00', 4, 2, 0, NULL, NULL, NULL, '[["world","shop:2","EUR/2",1000000000000000000000001]]', NULL, NULL, '{"transaction":{"postings":[{"source":"world","destination":"shop:2","amount":1000000000000000000000001,"asset":"EUR/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.33219Z","id":4,"insertedAt":"2026-12-21T03:18:00.33219Z","updatedAt":"2026-12-21T03:18:00.33219Z","reverted":false},"accountMetadata":{"shop:2":{"k":"1"}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(7, '2026-12-21 03:18:00.346831+00', NULL, 2, 7, '0c9fb770-6831-fdc5-56be-7ac13fcd2d9d', 'open', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(8, '2026-12-21 03:18:00.359621+00', NULL, 2, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'captured', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:18:00.359621Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(9, '2026-12-21 03:18:00.368955+00', NULL, 2, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'voided', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-21T04:18:00.368955Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(10, '2026-12-21 03:18:00.383385+00', 5, 2, 0, NULL, NULL, NULL, '[["ada","shop:1","USD/2",25]]', NULL, NULL, '{"transaction":{"postings":[{"source":"ada","destination":"shop:1","amount":25,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.383385Z","id":5,"insertedAt":"2026-12-21T03:18:00.383385Z","updatedAt":"2026-12-21T03:18:00.383385Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"captured","amounts":[25]}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(11, '2026-12-21 03:18:00.399215+00', NULL, 2, 8, NULL, NULL, NULL, NULL, NULL, NULL, '{"id":"voided","state":"Voided"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(12, '2026-12-21 03:18:00.407454+00', NULL, 2, 9, '0cebaa37-4e65-adab-b32b-a8e2a0a32dc7', 'refused', NULL, NULL, NULL, NULL, '{"request":{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":9999}],"metadata":{}}},"rejection":{"code":"OVERDRAFT_EXCEEDED","message":"Account ada has 15 USD/2 available and would end at -9984, below its floor of -500."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(13, '2026-12-21 03:18:00.413983+00', NULL, 2, 2, NULL, NULL, NULL, NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"metadata":{"a":"1","b":"2"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(14, '2026-12-21 03:18:00.423039+00', NULL, 2, 3, NULL, NULL, NULL, NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"key":"a"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(15, '2026-12-21 03:18:00.436286+00', 6, 2, 1, NULL, NULL, NULL, '[["shop:1","world","USD/2",40]]', NULL, NULL, '{"revertedTransaction":{"postings":[{"source":"world","destination":"shop:1","amount":40,"asset":"USD/2"}],"metadata":{"b":"2"},"timestamp":"2020-01-01T00:00:00Z","id":2,"insertedAt":"2026-12-21T03:18:00.31119Z","updatedAt":"2026-12-21T03:18:00.436286Z","revertedAt":"2026-12-21T03:18:00.436286Z","reverted":true},"transaction":{"postings":[{"source":"shop:1","destination":"world","amount":40,"asset":"USD/2"}],"metadata":{"com.formance.spec/state/reverts":"2"},"timestamp":"2026-12-21T03:18:00.436286Z","id":6,"insertedAt":"2026-12-21T03:18:00.436286Z","updatedAt":"2026-12-21T03:18:00.436286Z","reverted":false}}', '{"com.formance.spec/state/reverts": "2"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(4, '2026-12-21 03:18:00.31119+00', 2, 2, 0, '847adde2-6cc1-8c21-d2e2-5f175d647232', 'backdated', NULL, '[["world","shop:1","USD/2",40]]', NULL, NULL, NULL, NULL, '2020-01-01 00:00:00+00', '2026-12-21 03:18:00.31119+00', '{"b": "2"}', '2026-12-21 03:18:00.436286+00', '2026-12-21 03:18:00.436286+00', NULL, NULL, NULL),
	(16, '2026-12-21 03:18:00.448341+00', NULL, 2, 2, NULL, NULL, NULL, NULL, NULL, NULL, '{"targetType":"ACCOUNT","targetId":"ada","metadata":{"tier":"gold"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(17, '2026-12-21 03:18:00.459467+00', NULL, 2, 5, NULL, NULL, NULL, NULL, NULL, NULL, '{"account":{"id":4,"address":"shop:2","version":2,"policy":{"type":"OverdraftOnRequest"},"flags":"Frozen","book":"default","metadata":{"k":"1"},"binaryMetadata":{}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(18, '2026-12-21 03:18:00.499106+00', NULL, 2, 4, NULL, NULL, NULL, NULL, NULL, NULL, '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2026-12-21T03:18:00.499106Z"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(19, '2026-12-21 03:18:00.509168+00', 7, 2, 0, NULL, NULL, NULL, '[["world","crew:cy","USD/2",5]]', NULL, 'v1', '{"transaction":{"postings":[{"source":"world","destination":"crew:cy","amount":5,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.509168Z","id":7,"insertedAt":"2026-12-21T03:18:00.509168Z","updatedAt":"2026-12-21T03:18:00.509168Z","template":"PAY","reverted":false},"accountMetadata":{}}', NULL, NULL, NULL, NULL, NULL, NULL, 'PAY', NULL, NULL),
	(20, '2026-12-21 03:18:00.521263+00', NULL, 2, 5, NULL, NULL, NULL, NULL, NULL, NULL, '{"account":{"id":6,"address":"bo","version":1,"policy":{"type":"CappedOverdraft","floors":[{"asset":"USD/2","floor":-900}]},"book":"default","metadata":{},"binaryMetadata":{},"assets":{"only":["EUR/2","USD/2"]}}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'New customer'),
	(21, '2026-12-21 03:18:00.535318+00', NULL, 2, 7, '82d16f4c-451c-f784-0dc8-4b67ef75e871', 'parts', NULL, NULL, NULL, NULL, '{"terms":{"movements":[{"source":"bo","destination":"shop:1","asset":"USD/2","amount":100},{"source":"world","destination":"shop:1","asset":"USD/2","amount":10}],"metadata":{},"conditions":[{"account":"bo","asset":"USD/2","max":0}]},"options":{}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(22, '2026-12-21 03:18:00.546288+00', 8, 2, 0, '58a52e29-123f-8a50-2358-2f2db078418e', 'capture/ab9576b1d28ea1745fd6d16ae0e979e72943651e', NULL, '[["bo","shop:1","USD/2",30]]', NULL, NULL, '{"transaction":{"postings":[{"source":"bo","destination":"shop:1","amount":30,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.546288Z","id":8,"insertedAt":"2026-12-21T03:18:00.546288Z","updatedAt":"2026-12-21T03:18:00.546288Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"parts","amounts":[30,0],"captureId":"1","keepsRest":true}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(23, '2026-12-21 03:18:00.554573+00', NULL, 2, 11, 'b0a0a14e-ae9a-98a5-3229-c744db0a5255', 'adjust/ab9576b1d28ea1745fd6d16ae0e979e72943651e', NULL, NULL, NULL, NULL, '{"id":"parts","adjustmentId":"1","amounts":[120,0]}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(24, '2026-12-21 03:18:00.578251+00', NULL, 2, 10, 'e80cf948-89a7-d27d-5b0a-3118e567ef5f', 'capture/30a9a080d06dd7dc7f871d738b53f352db31eab4', NULL, NULL, NULL, NULL, '{"command":{"transferId":"parts","messageId":"capture/30a9a080d06dd7dc7f871d738b53f352db31eab4","isCapture":true},"rejection":{"code":"CAPTURE_EXCEEDS_HOLD","message":"amounts[0] is 999, but 90 is held."}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(25, '2026-12-21 03:18:00.586942+00', 9, 2, 0, '7e0301ef-2447-45e9-ed41-3fa4b71db615', 'back', NULL, '[["shop:1","bo","USD/2",10]]', NULL, NULL, '{"transaction":{"postings":[{"source":"shop:1","destination":"bo","amount":10,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-21T03:18:00.586942Z","id":9,"insertedAt":"2026-12-21T03:18:00.586942Z","updatedAt":"2026-12-21T03:18:00.586942Z","reverted":false},"accountMetadata":{},"sagaledger":{"amounts":[10,0],"refundOf":"parts"}}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
	(26, '2026-12-21 03:18:00.59583+00', NULL, 2, 12, NULL, NULL, NULL, NULL, NULL, NULL, '{"closedBefore":"2018-01-01T00:00:00Z"}', NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL);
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
	(12, 'PERIOD_CLOSED');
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
	(1, 'ledgers', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:57.452262+00'),
	(2, 'guards', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:57.452262+00'),
	(3, 'reports', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:57.452262+00'),
	(4, 'format_2', 'ce6387ed-ac35-4e49-b610-48d8e97ae71c', '2026-12-21 03:17:57.452262+00');
INSERT INTO other.schemas VALUES
	(2, 'v1', '2026-12-21 03:18:00.499106+00', '{"schema":{"chart":{"crew":{"$id":{".metadata":{"rank":{"default":"low"}},".pattern":"^[a-z]+$"}},"world":{}},"transactions":{"PAY":{"description":"","script":"send [USD/2 5] (source = @world destination = @crew:cy)"}},"version":"v1","createdAt":"2026-12-21T03:18:00.499106Z"}}');
INSERT INTO other.transfer_terms VALUES
	(2, 1, 3, '2026-12-21 03:18:00.288984+00', true, 'world', 'Committed'),
	(2, 1, 3, '2026-12-21 03:18:00.288984+00', true, 'world#eu', 'Committed'),
	(2, 1, 3, '2026-12-21 03:18:00.288984+00', true, 'ada', 'Committed'),
	(2, 1, 3, '2026-12-21 03:18:00.288984+00', true, 'ada#eu', 'Committed'),
	(2, 1, 3, '2026-12-21 03:18:00.288984+00', true, '', 'Committed'),
	(2, 1, 3, '2026-12-21 03:18:00.288984+00', true, '#eu', 'Committed'),
	(2, -4611686018427387898, 7, '2026-12-21 03:18:00.346831+00', false, 'ada', 'Held'),
	(2, -4611686018427387898, 7, '2026-12-21 03:18:00.346831+00', false, 'shop:1', 'Held'),
	(2, -4611686018427387898, 7, '2026-12-21 03:18:00.346831+00', false, '', 'Held'),
	(2, -4611686018427387897, 8, '2026-12-21 03:18:00.359621+00', false, 'ada', 'Committed'),
	(2, -4611686018427387897, 8, '2026-12-21 03:18:00.359621+00', false, 'shop:1', 'Committed'),
	(2, -4611686018427387897, 8, '2026-12-21 03:18:00.359621+00', false, '', 'Committed'),
	(2, -4611686018427387896, 9, '2026-12-21 03:18:00.368955+00', false, 'ada', 'Voided'),
	(2, -4611686018427387896, 9, '2026-12-21 03:18:00.368955+00', false, 'shop:1', 'Voided'),
	(2, -4611686018427387896, 9, '2026-12-21 03:18:00.368955+00', false, '', 'Voided'),
	(2, -4611686018427387893, 12, '2026-12-21 03:18:00.407454+00', false, 'ada', 'Rejected'),
	(2, -4611686018427387893, 12, '2026-12-21 03:18:00.407454+00', false, 'shop:1', 'Rejected'),
	(2, -4611686018427387893, 12, '2026-12-21 03:18:00.407454+00', false, '', 'Rejected'),
	(2, -4611686018427387884, 21, '2026-12-21 03:18:00.535318+00', false, 'bo', 'Held'),
	(2, -4611686018427387884, 21, '2026-12-21 03:18:00.535318+00', false, 'shop:1', 'Held'),
	(2, -4611686018427387884, 21, '2026-12-21 03:18:00.535318+00', false, 'world', 'Held'),
	(2, -4611686018427387884, 21, '2026-12-21 03:18:00.535318+00', false, '', 'Held'),
	(2, 9, 25, '2026-12-21 03:18:00.586942+00', false, '<parts', 'Committed');
SELECT pg_catalog.setval('_system.console_keys_id_seq', 1, true);
SELECT pg_catalog.setval('_system.ledgers_id_seq', 3, true);
ALTER TABLE ONLY _default.account_positions
    ADD CONSTRAINT account_positions_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY _default.account_versions
    ADD CONSTRAINT account_versions_pkey PRIMARY KEY (ledger_id, account_id, version);
ALTER TABLE ONLY _default.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (ledger_id, address);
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
CREATE INDEX dated_entries_by_insertion ON _default.dated_entries USING btree (ledger_id, position_id, inserted_at, transaction_id) WHERE (NOT is_overtaken);
CREATE INDEX dated_entries_by_timestamp ON _default.dated_entries USING btree (ledger_id, position_id, is_late, "timestamp", transaction_id) WHERE ("timestamp" IS NOT NULL);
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
CREATE INDEX dated_entries_by_insertion ON other.dated_entries USING btree (ledger_id, position_id, inserted_at, transaction_id) WHERE (NOT is_overtaken);
CREATE INDEX dated_entries_by_timestamp ON other.dated_entries USING btree (ledger_id, position_id, is_late, "timestamp", transaction_id) WHERE ("timestamp" IS NOT NULL);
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
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_bucket_fkey FOREIGN KEY (bucket) REFERENCES _system.bucket_homes(name) ON DELETE CASCADE;
