-- A pg_dump of format 1, with a ledger of every feature, one without them, and an interrupted turn. Never edit it.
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
CREATE FUNCTION _default.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
    raise exception '%.% is history: % is not allowed', tg_table_schema, tg_table_name, tg_op
        using errcode = 'integrity_constraint_violation';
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
CREATE FUNCTION other.expect_rows(actual bigint, expected bigint) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
    if actual <> expected then
        raise exception 'expected % rows, and found %', expected, actual using errcode = 'SL001';
    end if;
end $$;
CREATE FUNCTION other.refuse_change() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
    raise exception '%.% is history: % is not allowed', tg_table_schema, tg_table_name, tg_op
        using errcode = 'integrity_constraint_violation';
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
SET default_tablespace = '';
SET default_table_access_method = heap;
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
    binary_metadata jsonb NOT NULL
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
CREATE TABLE _default.entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    transaction_id bigint NOT NULL,
    "timestamp" timestamp with time zone NOT NULL,
    sides smallint,
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    consumed json NOT NULL,
    created json NOT NULL,
    total_input numeric,
    total_output numeric,
    effective_input numeric,
    effective_output numeric
);
CREATE TABLE _default.event_cursors (
    ledger_id integer NOT NULL,
    last_log_id bigint NOT NULL
);
CREATE TABLE _default.heads (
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
    in_flight json
)
WITH (fillfactor='50');
ALTER TABLE ONLY _default.heads ALTER COLUMN in_flight SET COMPRESSION lz4;
CREATE TABLE _default.hold_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    log_id bigint NOT NULL,
    consumed json NOT NULL,
    created json NOT NULL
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
    amounts json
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
CREATE TABLE _default.logs (
    id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    transaction_id bigint,
    ledger_id integer NOT NULL,
    type smallint NOT NULL,
    fingerprint uuid,
    key text COLLATE pg_catalog."C",
    hash bytea,
    data json,
    schema_version text
);
CREATE TABLE _default.positions (
    ledger_id integer NOT NULL,
    id integer NOT NULL,
    last_transaction_id bigint,
    last_timestamp timestamp with time zone,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    held numeric NOT NULL,
    posting_ids bigint[] NOT NULL,
    posting_values numeric[] NOT NULL,
    reserved bigint[]
)
WITH (fillfactor='60');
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
    v.date AS written_at
   FROM (_default.account_versions v
     JOIN _default.heads h USING (ledger_id));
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
    a.inserted_at
   FROM ((_default.accounts a
     JOIN _default.heads h USING (ledger_id))
     JOIN _default.report_account_history v ON (((v.ledger = h.ledger) AND (v.id = a.id) AND (v.version = ( SELECT max(account_versions.version) AS max
           FROM _default.account_versions
          WHERE ((account_versions.ledger_id = a.ledger_id) AND (account_versions.account_id = a.id)))))));
CREATE VIEW _default.report_balances AS
 SELECT h.ledger,
    p.address,
    p.asset,
    (p.held + COALESCE(sums.live, (0)::numeric)) AS balance,
    COALESCE(sums.active, (0)::numeric) AS available
   FROM ((_default.positions p
     JOIN _default.heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT sum(live.value) AS live,
            sum(live.value) FILTER (WHERE (live.id <> ALL (COALESCE(p.reserved, '{}'::bigint[])))) AS active
           FROM UNNEST(p.posting_ids, p.posting_values) live(id, value)) sums);
CREATE VIEW _default.report_journal AS
 SELECT h.ledger,
    e.transaction_id,
    p.address,
    e.asset,
    side.direction,
    side.value,
    e."timestamp"
   FROM (((_default.entries e
     JOIN _default.positions p ON (((p.ledger_id = e.ledger_id) AND (p.id = e.position_id))))
     JOIN _default.heads h ON ((h.ledger_id = e.ledger_id)))
     CROSS JOIN LATERAL ( VALUES ('debit'::text,e.output), ('credit'::text,e.input)) side(direction, value))
  WHERE (side.value <> (0)::numeric);
CREATE VIEW _default.report_postings AS
 SELECT h.ledger,
    p.address,
    p.asset,
    posting.value,
    posting.status,
    posting.id
   FROM ((_default.positions p
     JOIN _default.heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT live.id,
            live.value,
                CASE
                    WHEN (live.id = ANY (p.reserved)) THEN 'PendingInactive'::text
                    ELSE 'Active'::text
                END AS status
           FROM UNNEST(p.posting_ids, p.posting_values) live(id, value)
        UNION ALL
         SELECT (((e.created -> '-1'::integer) ->> 0))::bigint AS int8,
            (((e.created -> '-1'::integer) ->> 1))::numeric AS "numeric",
            'PendingInactive'::text
           FROM (_default.hold_entries e
             JOIN _default.holds open ON (((open.ledger_id = e.ledger_id) AND (open.log_id = e.log_id) AND (open.state = 'Held'::text))))
          WHERE ((e.ledger_id = p.ledger_id) AND (e.position_id = p.id))
        UNION ALL
         SELECT ((used.value ->> 0))::bigint AS int8,
            ((used.value ->> 1))::numeric AS "numeric",
            'Inactive'::text
           FROM (( SELECT entries.consumed
                   FROM _default.entries
                  WHERE ((entries.ledger_id = p.ledger_id) AND (entries.position_id = p.id))
                UNION ALL
                 SELECT hold_entries.consumed
                   FROM _default.hold_entries
                  WHERE ((hold_entries.ledger_id = p.ledger_id) AND (hold_entries.position_id = p.id))) e
             CROSS JOIN LATERAL json_array_elements(e.consumed) used(value))) posting);
CREATE TABLE _default.transactions (
    id bigint NOT NULL,
    log_id bigint NOT NULL,
    "timestamp" timestamp with time zone NOT NULL,
    inserted_at timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    movements json NOT NULL,
    metadata jsonb NOT NULL,
    reference text COLLATE pg_catalog."C",
    current_metadata jsonb,
    updated_at timestamp with time zone,
    reverted_at timestamp with time zone
);
CREATE VIEW _default.report_transactions AS
 SELECT h.ledger,
    t.id,
    t."timestamp",
    t.reference,
    COALESCE(t.current_metadata, t.metadata) AS metadata,
    t.inserted_at,
    t.reverted_at
   FROM (_default.transactions t
     JOIN _default.heads h USING (ledger_id));
CREATE TABLE _default.sagaledger_migrations (
    version integer NOT NULL,
    name text NOT NULL,
    installation uuid NOT NULL,
    applied_at timestamp with time zone NOT NULL
);
CREATE TABLE _default.transaction_metadata (
    transaction_id bigint NOT NULL,
    log_id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    metadata jsonb NOT NULL
);
CREATE TABLE _system.buckets (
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
    binary_metadata jsonb NOT NULL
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
CREATE TABLE other.entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    transaction_id bigint NOT NULL,
    "timestamp" timestamp with time zone NOT NULL,
    sides smallint,
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    consumed json NOT NULL,
    created json NOT NULL,
    total_input numeric,
    total_output numeric,
    effective_input numeric,
    effective_output numeric
);
CREATE TABLE other.event_cursors (
    ledger_id integer NOT NULL,
    last_log_id bigint NOT NULL
);
CREATE TABLE other.heads (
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
    in_flight json
)
WITH (fillfactor='50');
ALTER TABLE ONLY other.heads ALTER COLUMN in_flight SET COMPRESSION lz4;
CREATE TABLE other.hold_entries (
    ledger_id integer NOT NULL,
    position_id integer NOT NULL,
    log_id bigint NOT NULL,
    consumed json NOT NULL,
    created json NOT NULL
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
    amounts json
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
CREATE TABLE other.logs (
    id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    transaction_id bigint,
    ledger_id integer NOT NULL,
    type smallint NOT NULL,
    fingerprint uuid,
    key text COLLATE pg_catalog."C",
    hash bytea,
    data json,
    schema_version text
);
CREATE TABLE other.positions (
    ledger_id integer NOT NULL,
    id integer NOT NULL,
    last_transaction_id bigint,
    last_timestamp timestamp with time zone,
    address text NOT NULL COLLATE pg_catalog."C",
    asset text NOT NULL COLLATE pg_catalog."C",
    input numeric NOT NULL,
    output numeric NOT NULL,
    held numeric NOT NULL,
    posting_ids bigint[] NOT NULL,
    posting_values numeric[] NOT NULL,
    reserved bigint[]
)
WITH (fillfactor='60');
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
    v.date AS written_at
   FROM (other.account_versions v
     JOIN other.heads h USING (ledger_id));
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
    a.inserted_at
   FROM ((other.accounts a
     JOIN other.heads h USING (ledger_id))
     JOIN other.report_account_history v ON (((v.ledger = h.ledger) AND (v.id = a.id) AND (v.version = ( SELECT max(account_versions.version) AS max
           FROM other.account_versions
          WHERE ((account_versions.ledger_id = a.ledger_id) AND (account_versions.account_id = a.id)))))));
CREATE VIEW other.report_balances AS
 SELECT h.ledger,
    p.address,
    p.asset,
    (p.held + COALESCE(sums.live, (0)::numeric)) AS balance,
    COALESCE(sums.active, (0)::numeric) AS available
   FROM ((other.positions p
     JOIN other.heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT sum(live.value) AS live,
            sum(live.value) FILTER (WHERE (live.id <> ALL (COALESCE(p.reserved, '{}'::bigint[])))) AS active
           FROM UNNEST(p.posting_ids, p.posting_values) live(id, value)) sums);
CREATE VIEW other.report_journal AS
 SELECT h.ledger,
    e.transaction_id,
    p.address,
    e.asset,
    side.direction,
    side.value,
    e."timestamp"
   FROM (((other.entries e
     JOIN other.positions p ON (((p.ledger_id = e.ledger_id) AND (p.id = e.position_id))))
     JOIN other.heads h ON ((h.ledger_id = e.ledger_id)))
     CROSS JOIN LATERAL ( VALUES ('debit'::text,e.output), ('credit'::text,e.input)) side(direction, value))
  WHERE (side.value <> (0)::numeric);
CREATE VIEW other.report_postings AS
 SELECT h.ledger,
    p.address,
    p.asset,
    posting.value,
    posting.status,
    posting.id
   FROM ((other.positions p
     JOIN other.heads h USING (ledger_id))
     CROSS JOIN LATERAL ( SELECT live.id,
            live.value,
                CASE
                    WHEN (live.id = ANY (p.reserved)) THEN 'PendingInactive'::text
                    ELSE 'Active'::text
                END AS status
           FROM UNNEST(p.posting_ids, p.posting_values) live(id, value)
        UNION ALL
         SELECT (((e.created -> '-1'::integer) ->> 0))::bigint AS int8,
            (((e.created -> '-1'::integer) ->> 1))::numeric AS "numeric",
            'PendingInactive'::text
           FROM (other.hold_entries e
             JOIN other.holds open ON (((open.ledger_id = e.ledger_id) AND (open.log_id = e.log_id) AND (open.state = 'Held'::text))))
          WHERE ((e.ledger_id = p.ledger_id) AND (e.position_id = p.id))
        UNION ALL
         SELECT ((used.value ->> 0))::bigint AS int8,
            ((used.value ->> 1))::numeric AS "numeric",
            'Inactive'::text
           FROM (( SELECT entries.consumed
                   FROM other.entries
                  WHERE ((entries.ledger_id = p.ledger_id) AND (entries.position_id = p.id))
                UNION ALL
                 SELECT hold_entries.consumed
                   FROM other.hold_entries
                  WHERE ((hold_entries.ledger_id = p.ledger_id) AND (hold_entries.position_id = p.id))) e
             CROSS JOIN LATERAL json_array_elements(e.consumed) used(value))) posting);
CREATE TABLE other.transactions (
    id bigint NOT NULL,
    log_id bigint NOT NULL,
    "timestamp" timestamp with time zone NOT NULL,
    inserted_at timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    movements json NOT NULL,
    metadata jsonb NOT NULL,
    reference text COLLATE pg_catalog."C",
    current_metadata jsonb,
    updated_at timestamp with time zone,
    reverted_at timestamp with time zone
);
CREATE VIEW other.report_transactions AS
 SELECT h.ledger,
    t.id,
    t."timestamp",
    t.reference,
    COALESCE(t.current_metadata, t.metadata) AS metadata,
    t.inserted_at,
    t.reverted_at
   FROM (other.transactions t
     JOIN other.heads h USING (ledger_id));
CREATE TABLE other.sagaledger_migrations (
    version integer NOT NULL,
    name text NOT NULL,
    installation uuid NOT NULL,
    applied_at timestamp with time zone NOT NULL
);
CREATE TABLE other.transaction_metadata (
    transaction_id bigint NOT NULL,
    log_id bigint NOT NULL,
    date timestamp with time zone NOT NULL,
    ledger_id integer NOT NULL,
    metadata jsonb NOT NULL
);
INSERT INTO _default.account_versions VALUES
	(1, 2, '2026-12-20 07:29:12.833009+00', 1, 1, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½"}', '{"key": "AP8="}'),
	(2, 3, '2026-12-20 07:29:12.935845+00', 1, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}'),
	(3, 4, '2026-12-20 07:29:13.079827+00', 1, 1, 0, 'shop:1', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{}', '{}'),
	(4, 5, '2026-12-20 07:29:13.171005+00', 1, 1, 0, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}'),
	(1, 15, '2026-12-20 07:29:13.37245+00', 1, 2, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½", "tier": "gold"}', '{"key": "AP8="}'),
	(4, 16, '2026-12-20 07:29:13.378915+00', 1, 2, 1, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}'),
	(1, 1, '2026-12-20 07:29:16.430579+00', 3, 1, 0, 'ada', 'NoOverdraft', 0, 'default', 0, 0, 0, '{}', '{}'),
	(2, 2, '2026-12-20 07:29:16.446952+00', 3, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}'),
	(3, 3, '2026-12-20 07:29:16.455697+00', 3, 1, 0, 'shop', 'NoOverdraft', 0, 'default', 0, 0, 0, '{}', '{}');
INSERT INTO _default.accounts VALUES
	(3, '2020-01-01 00:00:00+00', '2026-12-20 07:29:13.079827+00', '2026-12-20 07:29:13.079827+00', 1, 'shop:1', '{}', '{0:shop,1:1}'),
	(2, '2020-01-01 00:00:00+00', '2026-12-20 07:29:12.935845+00', '2026-12-20 07:29:13.079827+00', 1, 'world', '{}', '{0:world}'),
	(1, '2026-12-20 07:29:12.833009+00', '2026-12-20 07:29:12.833009+00', '2026-12-20 07:29:13.37245+00', 1, 'ada', '{"name": "Ada <&> ½", "tier": "gold"}', '{0:ada}'),
	(4, '2026-12-20 07:29:13.171005+00', '2026-12-20 07:29:13.171005+00', '2026-12-20 07:29:13.378915+00', 1, 'shop:2', '{"k": "1"}', '{0:shop,1:2}'),
	(1, '2026-12-20 07:29:16.430579+00', '2026-12-20 07:29:16.430579+00', '2026-12-20 07:29:16.430579+00', 3, 'ada', '{}', '{0:ada}'),
	(2, '2026-12-20 07:29:16.446952+00', '2026-12-20 07:29:16.446952+00', '2026-12-20 07:29:16.446952+00', 3, 'world', '{}', '{0:world}'),
	(3, '2026-12-20 07:29:16.455697+00', '2026-12-20 07:29:16.455697+00', '2026-12-20 07:29:16.455697+00', 3, 'shop', '{}', '{0:shop}');
INSERT INTO _default.books VALUES
	(1, 'eu', '{"name":"eu","assets":["USD/2"],"accounts":["world"]}');
INSERT INTO _default.entries VALUES
	(1, 2, 1, '2026-12-20 07:29:12.935845+00', 2, 'USD/2', 100, 0, '[]', '[[2,100]]', 100, 0, 100, 0),
	(1, 1, 2, '2020-01-01 00:00:00+00', 1, 'USD/2', 0, 40, '[]', '[[3,-40]]', 0, 140, 0, 40),
	(1, 3, 2, '2020-01-01 00:00:00+00', 2, 'USD/2', 40, 0, '[]', '[[4,40]]', 40, 0, 40, 0),
	(1, 1, 1, '2026-12-20 07:29:12.935845+00', 1, 'USD/2', 0, 100, '[]', '[[1,-100]]', 0, 100, 0, 140),
	(1, 4, 3, '2026-12-20 07:29:13.171005+00', 1, 'EUR/2', 0, 1000000000000000000000001, '[]', '[[5,-1000000000000000000000001]]', 0, 1000000000000000000000001, 0, 1000000000000000000000001),
	(1, 5, 3, '2026-12-20 07:29:13.171005+00', 2, 'EUR/2', 1000000000000000000000001, 0, '[]', '[[6,1000000000000000000000001]]', 1000000000000000000000001, 0, 1000000000000000000000001, 0),
	(1, 2, 4, '2026-12-20 07:29:13.293565+00', 1, 'USD/2', 0, 25, '[[11,-60],[10,60]]', '[[13,-25]]', 100, 25, 100, 25),
	(1, 3, 4, '2026-12-20 07:29:13.293565+00', 2, 'USD/2', 25, 0, '[]', '[[14,25]]', 65, 0, 65, 0),
	(1, 3, 5, '2026-12-20 07:29:13.362649+00', 1, 'USD/2', 0, 40, '[[4,40]]', '[]', 65, 40, 65, 40),
	(1, 1, 5, '2026-12-20 07:29:13.362649+00', 2, 'USD/2', 40, 0, '[[1,-100]]', '[[16,-60]]', 40, 140, 40, 140),
	(3, 1, 1, '2026-12-20 07:29:16.446952+00', 1, 'USD/2', 0, 100, '[]', '[[1,-100]]', 0, 100, 0, 100),
	(3, 2, 1, '2026-12-20 07:29:16.446952+00', 2, 'USD/2', 100, 0, '[]', '[[2,100]]', 100, 0, 100, 0);
INSERT INTO _default.heads VALUES
	(3, 'interrupted', 'c0973996-239c-481e-bfa0-192d3568a74f', 3, -1, 1, 1, 3, 2, 2, '2026-12-20 07:29:16.455697+00', '\xd7ecad6de650ddef66584c5a75350cfe4e25125b4116707035fc84ff33fe56a3', '{"turn":"24a9d64d-4169-4621-b9f9-756eefe7e5e4","date":"2026-12-20T07:29:16.468689Z","submissions":[{"mode":"Independent","writes":[{"key":"lost","request":{"type":"transfer","terms":{"movements":[{"source":"ada","destination":"shop","asset":"USD/2","amount":30}],"metadata":{}}},"reserved":[{"address":"ada","asset":"USD/2","id":2,"value":100}]}]}]}'),
	(1, 'full', 'dfebbe31-19ec-4953-ad20-afa08247032a', 16, -1, 5, 5, 4, 5, 16, '2026-12-20 07:29:13.378915+00', '\x152126355a51df07fa9da1659c39fbbb672c2209a4442e13d45462b72b3c6fde', NULL);
INSERT INTO _default.hold_entries VALUES
	(1, 2, 6, '[[2,100]]', '[[7,40],[8,60]]'),
	(1, 2, 7, '[[7,40]]', '[[9,-20],[10,60]]'),
	(1, 2, 8, '[]', '[[11,-60],[12,60]]'),
	(1, 2, 10, '[[13,-25],[9,-20],[12,60]]', '[[15,15]]');
INSERT INTO _default.holds VALUES
	(6, '2026-12-20 07:29:13.218469+00', NULL, NULL, NULL, 1, 'open', 'Held', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', '[{"address":"ada","asset":"USD/2","id":8,"value":60}]', NULL),
	(7, '2026-12-20 07:29:13.245214+00', '2026-12-20 08:29:13.245214+00', 9, 4, 1, 'captured', 'Committed', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.245214Z"}', '[{"address":"ada","asset":"USD/2","id":10,"value":60}]', '[25]'),
	(8, '2026-12-20 07:29:13.252561+00', '2026-12-20 08:29:13.252561+00', 10, NULL, 1, 'voided', 'Voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.252561Z"}', '[{"address":"ada","asset":"USD/2","id":12,"value":60}]', NULL);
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
	(10, 'COMMAND_REFUSED');
INSERT INTO _default.logs VALUES
	(1, '2026-12-20 07:29:12.674201+00', NULL, 1, 6, NULL, NULL, '\x27871138d71ee4839f341d6c4060c835325e3770bf2750ab5a90f23c9380b194', '{"book":{"name":"eu","assets":["USD/2"],"accounts":["world"]}}', NULL),
	(2, '2026-12-20 07:29:12.833009+00', NULL, 1, 5, NULL, NULL, '\x62c3b051d151719e4081a5854fd83c8d45e916ec767abcd9c961de557eb64cb3', '{"account":{"id":1,"address":"ada","version":1,"policy":{"type":"CappedOverdraft","floor":-500},"flags":"User7","book":"eu","userData":{"u128":1,"u64":2,"u32":3},"metadata":{"name":"Ada \u003c\u0026\u003e ½"},"binaryMetadata":{"key":"AP8="}}}', NULL),
	(3, '2026-12-20 07:29:12.935845+00', 1, 1, 0, 'b178941c-2995-9a7a-308b-67585b7dc240', 'deposit', '\x543a6592254bd9a7b1edd8f052195ef50e7763ac5f040b300c877cc1448f5d12', '{"transaction":{"postings":[{"source":"world","destination":"ada","amount":100,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-20T07:29:12.935845Z","reference":"r1","id":1,"insertedAt":"2026-12-20T07:29:12.935845Z","updatedAt":"2026-12-20T07:29:12.935845Z","reverted":false},"accountMetadata":{},"sagaledger":{"book":"eu","snapshots":{"ada":"53c565dfb2dcae5f66c7d613700ba3d172d2a0f014be2010b47ede27509e4a35"}}}', NULL),
	(4, '2026-12-20 07:29:13.079827+00', 2, 1, 0, '847adde2-6cc1-8c21-d2e2-5f175d647232', 'backdated', '\x5a564f0d716292d643f22a8fad0621f464f8cd2a4064ff6e25664aa869c5077c', NULL, NULL),
	(5, '2026-12-20 07:29:13.171005+00', 3, 1, 0, NULL, NULL, '\x400da51c2ae6e8580397492e52f89b378568d0ad609861061c46c65a46b2a898', '{"transaction":{"postings":[{"source":"world","destination":"shop:2","amount":1000000000000000000000001,"asset":"EUR/2"}],"metadata":{},"timestamp":"2026-12-20T07:29:13.171005Z","id":3,"insertedAt":"2026-12-20T07:29:13.171005Z","updatedAt":"2026-12-20T07:29:13.171005Z","reverted":false},"accountMetadata":{"shop:2":{"k":"1"}}}', NULL),
	(6, '2026-12-20 07:29:13.218469+00', NULL, 1, 7, '0c9fb770-6831-fdc5-56be-7ac13fcd2d9d', 'open', '\xa0288b845756a609ef6db2651ad8f7f99ac631823af113666064e400cbfe6194', '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', NULL),
	(7, '2026-12-20 07:29:13.245214+00', NULL, 1, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'captured', '\xd6c94989b62b06b844a4842352f3485dc3fb3a1d7831ece40f212b5e72bb3e3f', '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.245214Z"}', NULL),
	(8, '2026-12-20 07:29:13.252561+00', NULL, 1, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'voided', '\x36970a361ab7051e803f705593ec92d44e7c84bf97f2446a27366598d1b25bbc', '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.252561Z"}', NULL),
	(9, '2026-12-20 07:29:13.293565+00', 4, 1, 0, NULL, NULL, '\x8908c1f05dd01808159d344a59d9b6a755df1e6564adb1a765849d68f1f8841e', '{"transaction":{"postings":[{"source":"ada","destination":"shop:1","amount":25,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-20T07:29:13.293565Z","id":4,"insertedAt":"2026-12-20T07:29:13.293565Z","updatedAt":"2026-12-20T07:29:13.293565Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"captured","amounts":[25]}}', NULL),
	(10, '2026-12-20 07:29:13.312872+00', NULL, 1, 8, NULL, NULL, '\xf2dda127cbee543b8b8643d6343f65504d126ca277225891a023a9ecfed9d393', '{"id":"voided","state":"Voided"}', NULL),
	(11, '2026-12-20 07:29:13.329521+00', NULL, 1, 9, '0cebaa37-4e65-adab-b32b-a8e2a0a32dc7', 'refused', '\x1dbca226a34343008476939f0a6aecf6eadf9aacdfd6c9b6f563c095a27e468c', '{"request":{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":9999}],"metadata":{}}},"rejection":{"code":"OVERDRAFT_EXCEEDED","message":"Account ada has 15 USD/2 available and would end at -9984, below its floor of -500."}}', NULL),
	(12, '2026-12-20 07:29:13.34684+00', NULL, 1, 2, NULL, NULL, '\xb959e3e6bf10b7a62b7b9bc11f1a2553e6703e8c4873706473d5ee31cdb24575', '{"targetType":"TRANSACTION","targetId":2,"metadata":{"a":"1","b":"2"}}', NULL),
	(13, '2026-12-20 07:29:13.355367+00', NULL, 1, 3, NULL, NULL, '\x5f37aa225493583eee9772b529cc7d8ca08764474dba2468af575f45c597eb49', '{"targetType":"TRANSACTION","targetId":2,"key":"a"}', NULL),
	(14, '2026-12-20 07:29:13.362649+00', 5, 1, 1, NULL, NULL, '\xb2c97e34457bd160a8c3fb43720a90b757503012e5bbc1b7b267b0370f6fb5ee', '{"revertedTransaction":{"postings":[{"source":"world","destination":"shop:1","amount":40,"asset":"USD/2"}],"metadata":{"b":"2"},"timestamp":"2020-01-01T00:00:00Z","id":2,"insertedAt":"2026-12-20T07:29:13.079827Z","updatedAt":"2026-12-20T07:29:13.362649Z","revertedAt":"2026-12-20T07:29:13.362649Z","reverted":true},"transaction":{"postings":[{"source":"shop:1","destination":"world","amount":40,"asset":"USD/2"}],"metadata":{"com.formance.spec/state/reverts":"2"},"timestamp":"2026-12-20T07:29:13.362649Z","id":5,"insertedAt":"2026-12-20T07:29:13.362649Z","updatedAt":"2026-12-20T07:29:13.362649Z","reverted":false}}', NULL),
	(15, '2026-12-20 07:29:13.37245+00', NULL, 1, 2, NULL, NULL, '\x1d97ab1c038c49620570bb473fc425566b1ebac6856678e381318e8cbc2cc791', '{"targetType":"ACCOUNT","targetId":"ada","metadata":{"tier":"gold"}}', NULL),
	(16, '2026-12-20 07:29:13.378915+00', NULL, 1, 5, NULL, NULL, '\x152126355a51df07fa9da1659c39fbbb672c2209a4442e13d45462b72b3c6fde', '{"account":{"id":4,"address":"shop:2","version":2,"policy":{"type":"OverdraftOnRequest"},"flags":"Frozen","book":"default","metadata":{"k":"1"},"binaryMetadata":{}}}', NULL),
	(1, '2026-12-20 07:29:16.430579+00', NULL, 3, 5, NULL, NULL, '\x31b2fa445d78f92dcdca3ece9de05126e7fb1ea8efe44697500236a05de7ac5b', '{"account":{"id":1,"address":"ada","version":1,"policy":{},"book":"default","metadata":{},"binaryMetadata":{}}}', NULL),
	(2, '2026-12-20 07:29:16.446952+00', 1, 3, 0, '1fbf6d2d-1f58-30f3-5a29-8e5a327a8e8a', '1ma95nnmx8pg4e8w5tarp984', '\x4b4e78ab28fa1c198337f041e12090f435b8144120af8f5aa716e2f1526910b8', NULL, NULL),
	(3, '2026-12-20 07:29:16.455697+00', NULL, 3, 5, NULL, NULL, '\xd7ecad6de650ddef66584c5a75350cfe4e25125b4116707035fc84ff33fe56a3', '{"account":{"id":3,"address":"shop","version":1,"policy":{},"book":"default","metadata":{},"binaryMetadata":{}}}', NULL);
INSERT INTO _default.positions VALUES
	(1, 4, 3, '2026-12-20 07:29:13.171005+00', 'world', 'EUR/2', 0, 1000000000000000000000001, 0, '{5}', '{-1000000000000000000000001}', NULL),
	(1, 5, 3, '2026-12-20 07:29:13.171005+00', 'shop:2', 'EUR/2', 1000000000000000000000001, 0, 0, '{6}', '{1000000000000000000000001}', NULL),
	(1, 2, 4, '2026-12-20 07:29:13.293565+00', 'ada', 'USD/2', 100, 25, 60, '{15}', '{15}', NULL),
	(1, 3, 5, '2026-12-20 07:29:13.362649+00', 'shop:1', 'USD/2', 65, 40, 0, '{14}', '{25}', NULL),
	(1, 1, 5, '2026-12-20 07:29:13.362649+00', 'world', 'USD/2', 40, 140, 0, '{3,16}', '{-40,-60}', NULL),
	(3, 1, 1, '2026-12-20 07:29:16.446952+00', 'world', 'USD/2', 0, 100, 0, '{1}', '{-100}', NULL),
	(3, 2, 1, '2026-12-20 07:29:16.446952+00', 'ada', 'USD/2', 100, 0, 0, '{2}', '{100}', '{2}');
INSERT INTO _default.sagaledger_migrations VALUES
	(1, 'ledgers', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:12.043932+00'),
	(2, 'guards', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:12.043932+00'),
	(3, 'reports', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:12.043932+00');
INSERT INTO _default.transaction_metadata VALUES
	(2, 12, '2026-12-20 07:29:13.34684+00', 1, '{"a": "1", "b": "2"}'),
	(2, 13, '2026-12-20 07:29:13.355367+00', 1, '{"b": "2"}');
INSERT INTO _default.transactions VALUES
	(1, 3, '2026-12-20 07:29:12.935845+00', '2026-12-20 07:29:12.935845+00', 1, '[["world","ada","USD/2",100]]', '{}', 'r1', NULL, NULL, NULL),
	(3, 5, '2026-12-20 07:29:13.171005+00', '2026-12-20 07:29:13.171005+00', 1, '[["world","shop:2","EUR/2",1000000000000000000000001]]', '{}', NULL, NULL, NULL, NULL),
	(4, 9, '2026-12-20 07:29:13.293565+00', '2026-12-20 07:29:13.293565+00', 1, '[["ada","shop:1","USD/2",25]]', '{}', NULL, NULL, NULL, NULL),
	(5, 14, '2026-12-20 07:29:13.362649+00', '2026-12-20 07:29:13.362649+00', 1, '[["shop:1","world","USD/2",40]]', '{"com.formance.spec/state/reverts": "2"}', NULL, NULL, NULL, NULL),
	(2, 4, '2020-01-01 00:00:00+00', '2026-12-20 07:29:13.079827+00', 1, '[["world","shop:1","USD/2",40]]', '{}', NULL, '{"b": "2"}', '2026-12-20 07:29:13.362649+00', '2026-12-20 07:29:13.362649+00'),
	(1, 2, '2026-12-20 07:29:16.446952+00', '2026-12-20 07:29:16.446952+00', 3, '[["world","ada","USD/2",100]]', '{}', NULL, NULL, NULL, NULL);
INSERT INTO _system.buckets VALUES
	('_default', NULL, '2026-12-20 07:29:11.932146+00', NULL),
	('other', NULL, '2026-12-20 07:29:12.31938+00', NULL);
INSERT INTO _system.ledgers OVERRIDING SYSTEM VALUE VALUES
	(1, 'full', '_default', '{"HASH_LOGS": "SYNC", "MOVES_HISTORY": "ON", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "SYNC", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "SYNC", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "SYNC"}', '{"team": "payments"}', '2026-12-20 07:29:12.153708+00'),
	(2, 'lean', 'other', '{"HASH_LOGS": "ASYNC", "MOVES_HISTORY": "OFF", "INDEX_ADDRESS_SEGMENTS": "OFF", "ACCOUNT_METADATA_HISTORY": "DISABLED", "INDEX_TRANSACTION_ACCOUNTS": "OFF", "TRANSACTION_METADATA_HISTORY": "DISABLED", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "DISABLED"}', '{}', '2026-12-20 07:29:12.386923+00'),
	(3, 'interrupted', '_default', '{"HASH_LOGS": "SYNC", "MOVES_HISTORY": "ON", "INDEX_ADDRESS_SEGMENTS": "ON", "ACCOUNT_METADATA_HISTORY": "SYNC", "INDEX_TRANSACTION_ACCOUNTS": "ON", "TRANSACTION_METADATA_HISTORY": "SYNC", "MOVES_HISTORY_POST_COMMIT_EFFECTIVE_VOLUMES": "SYNC"}', '{}', '2026-12-20 07:29:16.364745+00');
INSERT INTO _system.sagaledger_migrations VALUES
	(1, 'catalog', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:10.416358+00'),
	(2, 'console_keys', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:10.416358+00');
INSERT INTO other.account_versions VALUES
	(1, 2, '2026-12-20 07:29:13.437748+00', 2, 1, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½"}', '{"key": "AP8="}'),
	(2, 3, '2026-12-20 07:29:13.448787+00', 2, 1, 0, 'world', 'ExternalAccount', 0, 'default', 0, 0, 0, '{}', '{}'),
	(3, 4, '2026-12-20 07:29:13.459155+00', 2, 1, 0, 'shop:1', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{}', '{}'),
	(4, 5, '2026-12-20 07:29:13.467505+00', 2, 1, 0, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}'),
	(1, 15, '2026-12-20 07:29:13.51961+00', 2, 2, 32768, 'ada', 'CappedOverdraft', -500, 'eu', 1, 2, 3, '{"name": "Ada <&> ½", "tier": "gold"}', '{"key": "AP8="}'),
	(4, 16, '2026-12-20 07:29:13.522051+00', 2, 2, 1, 'shop:2', 'OverdraftOnRequest', 0, 'default', 0, 0, 0, '{"k": "1"}', '{}');
INSERT INTO other.accounts VALUES
	(3, '2020-01-01 00:00:00+00', '2026-12-20 07:29:13.459155+00', '2026-12-20 07:29:13.459155+00', 2, 'shop:1', '{}', NULL),
	(2, '2020-01-01 00:00:00+00', '2026-12-20 07:29:13.448787+00', '2026-12-20 07:29:13.459155+00', 2, 'world', '{}', NULL),
	(1, '2026-12-20 07:29:13.437748+00', '2026-12-20 07:29:13.437748+00', '2026-12-20 07:29:13.51961+00', 2, 'ada', '{"name": "Ada <&> ½", "tier": "gold"}', NULL),
	(4, '2026-12-20 07:29:13.467505+00', '2026-12-20 07:29:13.467505+00', '2026-12-20 07:29:13.522051+00', 2, 'shop:2', '{"k": "1"}', NULL);
INSERT INTO other.books VALUES
	(2, 'eu', '{"name":"eu","assets":["USD/2"],"accounts":["world"]}');
INSERT INTO other.entries VALUES
	(2, 1, 1, '2026-12-20 07:29:13.448787+00', NULL, 'USD/2', 0, 100, '[]', '[[1,-100]]', NULL, NULL, NULL, NULL),
	(2, 2, 1, '2026-12-20 07:29:13.448787+00', NULL, 'USD/2', 100, 0, '[]', '[[2,100]]', NULL, NULL, NULL, NULL),
	(2, 1, 2, '2020-01-01 00:00:00+00', NULL, 'USD/2', 0, 40, '[]', '[[3,-40]]', NULL, NULL, NULL, NULL),
	(2, 3, 2, '2020-01-01 00:00:00+00', NULL, 'USD/2', 40, 0, '[]', '[[4,40]]', NULL, NULL, NULL, NULL),
	(2, 4, 3, '2026-12-20 07:29:13.467505+00', NULL, 'EUR/2', 0, 1000000000000000000000001, '[]', '[[5,-1000000000000000000000001]]', NULL, NULL, NULL, NULL),
	(2, 5, 3, '2026-12-20 07:29:13.467505+00', NULL, 'EUR/2', 1000000000000000000000001, 0, '[]', '[[6,1000000000000000000000001]]', NULL, NULL, NULL, NULL),
	(2, 2, 4, '2026-12-20 07:29:13.492904+00', NULL, 'USD/2', 0, 25, '[[11,-60],[10,60]]', '[[13,-25]]', NULL, NULL, NULL, NULL),
	(2, 3, 4, '2026-12-20 07:29:13.492904+00', NULL, 'USD/2', 25, 0, '[]', '[[14,25]]', NULL, NULL, NULL, NULL),
	(2, 3, 5, '2026-12-20 07:29:13.514349+00', NULL, 'USD/2', 0, 40, '[[4,40]]', '[]', NULL, NULL, NULL, NULL),
	(2, 1, 5, '2026-12-20 07:29:13.514349+00', NULL, 'USD/2', 40, 0, '[[1,-100]]', '[[16,-60]]', NULL, NULL, NULL, NULL);
INSERT INTO other.heads VALUES
	(2, 'lean', '12fee525-010d-4502-b144-03c6c317ead4', 16, -1, 5, 5, 4, 5, 16, '2026-12-20 07:29:13.522051+00', NULL, NULL);
INSERT INTO other.hold_entries VALUES
	(2, 2, 6, '[[2,100]]', '[[7,40],[8,60]]'),
	(2, 2, 7, '[[7,40]]', '[[9,-20],[10,60]]'),
	(2, 2, 8, '[]', '[[11,-60],[12,60]]'),
	(2, 2, 10, '[[13,-25],[9,-20],[12,60]]', '[[15,15]]');
INSERT INTO other.holds VALUES
	(6, '2026-12-20 07:29:13.474343+00', NULL, NULL, NULL, 2, 'open', 'Held', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', '[{"address":"ada","asset":"USD/2","id":8,"value":60}]', NULL),
	(7, '2026-12-20 07:29:13.481404+00', '2026-12-20 08:29:13.481404+00', 9, 4, 2, 'captured', 'Committed', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.481404Z"}', '[{"address":"ada","asset":"USD/2","id":10,"value":60}]', '[25]'),
	(8, '2026-12-20 07:29:13.486443+00', '2026-12-20 08:29:13.486443+00', 10, NULL, 2, 'voided', 'Voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.486443Z"}', '[{"address":"ada","asset":"USD/2","id":12,"value":60}]', NULL);
INSERT INTO other.log_blocks VALUES
	(2, -1, 5, '\x89845e867666e98b8265b5a3d4566b3e3a9475965d52e31ae204779d74a22c38'),
	(2, 5, 10, '\x31cfb56f312c39d25f0c5e33f38c5a1f9d8911bc8515d95b532417b80c1fb9b5'),
	(2, 10, 15, '\x2486e0b7dfd4abe93fb068fd0d018c05fe507c8dfcb097de87e333b9fa96820c'),
	(2, 15, 16, '\xe2262c2ad7cabecc0225a68d7e474c3fc64920f9aac540e132c70da4623c7044');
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
	(10, 'COMMAND_REFUSED');
INSERT INTO other.logs VALUES
	(1, '2026-12-20 07:29:13.427695+00', NULL, 2, 6, NULL, NULL, NULL, '{"book":{"name":"eu","assets":["USD/2"],"accounts":["world"]}}', NULL),
	(2, '2026-12-20 07:29:13.437748+00', NULL, 2, 5, NULL, NULL, NULL, '{"account":{"id":1,"address":"ada","version":1,"policy":{"type":"CappedOverdraft","floor":-500},"flags":"User7","book":"eu","userData":{"u128":1,"u64":2,"u32":3},"metadata":{"name":"Ada \u003c\u0026\u003e ½"},"binaryMetadata":{"key":"AP8="}}}', NULL),
	(3, '2026-12-20 07:29:13.448787+00', 1, 2, 0, 'b178941c-2995-9a7a-308b-67585b7dc240', 'deposit', NULL, '{"transaction":{"postings":[{"source":"world","destination":"ada","amount":100,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-20T07:29:13.448787Z","reference":"r1","id":1,"insertedAt":"2026-12-20T07:29:13.448787Z","updatedAt":"2026-12-20T07:29:13.448787Z","reverted":false},"accountMetadata":{},"sagaledger":{"book":"eu","snapshots":{"ada":"53c565dfb2dcae5f66c7d613700ba3d172d2a0f014be2010b47ede27509e4a35"}}}', NULL),
	(4, '2026-12-20 07:29:13.459155+00', 2, 2, 0, '847adde2-6cc1-8c21-d2e2-5f175d647232', 'backdated', NULL, NULL, NULL),
	(5, '2026-12-20 07:29:13.467505+00', 3, 2, 0, NULL, NULL, NULL, '{"transaction":{"postings":[{"source":"world","destination":"shop:2","amount":1000000000000000000000001,"asset":"EUR/2"}],"metadata":{},"timestamp":"2026-12-20T07:29:13.467505Z","id":3,"insertedAt":"2026-12-20T07:29:13.467505Z","updatedAt":"2026-12-20T07:29:13.467505Z","reverted":false},"accountMetadata":{"shop:2":{"k":"1"}}}', NULL),
	(6, '2026-12-20 07:29:13.474343+00', NULL, 2, 7, '0c9fb770-6831-fdc5-56be-7ac13fcd2d9d', 'open', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{}}', NULL),
	(7, '2026-12-20 07:29:13.481404+00', NULL, 2, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'captured', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.481404Z"}', NULL),
	(8, '2026-12-20 07:29:13.486443+00', NULL, 2, 7, '50411870-338d-fb16-18b5-c04fc0c0c9b1', 'voided', NULL, '{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":60}],"metadata":{}},"options":{"expiresInSeconds":3600},"expiresAt":"2026-12-20T08:29:13.486443Z"}', NULL),
	(9, '2026-12-20 07:29:13.492904+00', 4, 2, 0, NULL, NULL, NULL, '{"transaction":{"postings":[{"source":"ada","destination":"shop:1","amount":25,"asset":"USD/2"}],"metadata":{},"timestamp":"2026-12-20T07:29:13.492904Z","id":4,"insertedAt":"2026-12-20T07:29:13.492904Z","updatedAt":"2026-12-20T07:29:13.492904Z","reverted":false},"accountMetadata":{},"sagaledger":{"hold":"captured","amounts":[25]}}', NULL),
	(10, '2026-12-20 07:29:13.499712+00', NULL, 2, 8, NULL, NULL, NULL, '{"id":"voided","state":"Voided"}', NULL),
	(11, '2026-12-20 07:29:13.504857+00', NULL, 2, 9, '0cebaa37-4e65-adab-b32b-a8e2a0a32dc7', 'refused', NULL, '{"request":{"terms":{"movements":[{"source":"ada","destination":"shop:1","asset":"USD/2","amount":9999}],"metadata":{}}},"rejection":{"code":"OVERDRAFT_EXCEEDED","message":"Account ada has 15 USD/2 available and would end at -9984, below its floor of -500."}}', NULL),
	(12, '2026-12-20 07:29:13.507938+00', NULL, 2, 2, NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"metadata":{"a":"1","b":"2"}}', NULL),
	(13, '2026-12-20 07:29:13.511375+00', NULL, 2, 3, NULL, NULL, NULL, '{"targetType":"TRANSACTION","targetId":2,"key":"a"}', NULL),
	(14, '2026-12-20 07:29:13.514349+00', 5, 2, 1, NULL, NULL, NULL, '{"revertedTransaction":{"postings":[{"source":"world","destination":"shop:1","amount":40,"asset":"USD/2"}],"metadata":{"b":"2"},"timestamp":"2020-01-01T00:00:00Z","id":2,"insertedAt":"2026-12-20T07:29:13.459155Z","updatedAt":"2026-12-20T07:29:13.514349Z","revertedAt":"2026-12-20T07:29:13.514349Z","reverted":true},"transaction":{"postings":[{"source":"shop:1","destination":"world","amount":40,"asset":"USD/2"}],"metadata":{"com.formance.spec/state/reverts":"2"},"timestamp":"2026-12-20T07:29:13.514349Z","id":5,"insertedAt":"2026-12-20T07:29:13.514349Z","updatedAt":"2026-12-20T07:29:13.514349Z","reverted":false}}', NULL),
	(15, '2026-12-20 07:29:13.51961+00', NULL, 2, 2, NULL, NULL, NULL, '{"targetType":"ACCOUNT","targetId":"ada","metadata":{"tier":"gold"}}', NULL),
	(16, '2026-12-20 07:29:13.522051+00', NULL, 2, 5, NULL, NULL, NULL, '{"account":{"id":4,"address":"shop:2","version":2,"policy":{"type":"OverdraftOnRequest"},"flags":"Frozen","book":"default","metadata":{"k":"1"},"binaryMetadata":{}}}', NULL);
INSERT INTO other.positions VALUES
	(2, 4, 3, '2026-12-20 07:29:13.467505+00', 'world', 'EUR/2', 0, 1000000000000000000000001, 0, '{5}', '{-1000000000000000000000001}', NULL),
	(2, 5, 3, '2026-12-20 07:29:13.467505+00', 'shop:2', 'EUR/2', 1000000000000000000000001, 0, 0, '{6}', '{1000000000000000000000001}', NULL),
	(2, 2, 4, '2026-12-20 07:29:13.492904+00', 'ada', 'USD/2', 100, 25, 60, '{15}', '{15}', NULL),
	(2, 3, 5, '2026-12-20 07:29:13.514349+00', 'shop:1', 'USD/2', 65, 40, 0, '{14}', '{25}', NULL),
	(2, 1, 5, '2026-12-20 07:29:13.514349+00', 'world', 'USD/2', 40, 140, 0, '{3,16}', '{-40,-60}', NULL);
INSERT INTO other.sagaledger_migrations VALUES
	(1, 'ledgers', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:12.319796+00'),
	(2, 'guards', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:12.319796+00'),
	(3, 'reports', '7bb1c315-458b-4f4e-a24d-07b94b6f8f87', '2026-12-20 07:29:12.319796+00');
INSERT INTO other.transactions VALUES
	(1, 3, '2026-12-20 07:29:13.448787+00', '2026-12-20 07:29:13.448787+00', 2, '[["world","ada","USD/2",100]]', '{}', 'r1', NULL, NULL, NULL),
	(3, 5, '2026-12-20 07:29:13.467505+00', '2026-12-20 07:29:13.467505+00', 2, '[["world","shop:2","EUR/2",1000000000000000000000001]]', '{}', NULL, NULL, NULL, NULL),
	(4, 9, '2026-12-20 07:29:13.492904+00', '2026-12-20 07:29:13.492904+00', 2, '[["ada","shop:1","USD/2",25]]', '{}', NULL, NULL, NULL, NULL),
	(5, 14, '2026-12-20 07:29:13.514349+00', '2026-12-20 07:29:13.514349+00', 2, '[["shop:1","world","USD/2",40]]', '{"com.formance.spec/state/reverts": "2"}', NULL, NULL, NULL, NULL),
	(2, 4, '2020-01-01 00:00:00+00', '2026-12-20 07:29:13.459155+00', 2, '[["world","shop:1","USD/2",40]]', '{}', NULL, '{"b": "2"}', '2026-12-20 07:29:13.514349+00', '2026-12-20 07:29:13.514349+00');
SELECT pg_catalog.setval('_system.console_keys_id_seq', 1, true);
SELECT pg_catalog.setval('_system.ledgers_id_seq', 3, true);
ALTER TABLE ONLY _default.account_versions
    ADD CONSTRAINT account_versions_pkey PRIMARY KEY (ledger_id, account_id, version);
ALTER TABLE ONLY _default.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (ledger_id, address);
ALTER TABLE ONLY _default.books
    ADD CONSTRAINT books_pkey PRIMARY KEY (ledger_id, name);
ALTER TABLE ONLY _default.entries
    ADD CONSTRAINT entries_pkey PRIMARY KEY (ledger_id, position_id, transaction_id);
ALTER TABLE ONLY _default.event_cursors
    ADD CONSTRAINT event_cursors_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY _default.heads
    ADD CONSTRAINT heads_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY _default.hold_entries
    ADD CONSTRAINT hold_entries_pkey PRIMARY KEY (ledger_id, position_id, log_id);
ALTER TABLE ONLY _default.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (ledger_id, transfer_id);
ALTER TABLE ONLY _default.log_blocks
    ADD CONSTRAINT log_blocks_pkey PRIMARY KEY (ledger_id, after_log_id);
ALTER TABLE ONLY _default.log_types
    ADD CONSTRAINT log_types_pkey PRIMARY KEY (type);
ALTER TABLE ONLY _default.logs
    ADD CONSTRAINT logs_pkey PRIMARY KEY (ledger_id, id) WITH (fillfactor='100');
ALTER TABLE ONLY _default.positions
    ADD CONSTRAINT positions_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY _default.sagaledger_migrations
    ADD CONSTRAINT sagaledger_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY _default.transaction_metadata
    ADD CONSTRAINT transaction_metadata_pkey PRIMARY KEY (ledger_id, transaction_id, log_id);
ALTER TABLE ONLY _default.transactions
    ADD CONSTRAINT transactions_pkey PRIMARY KEY (ledger_id, id) WITH (fillfactor='100');
ALTER TABLE ONLY _system.buckets
    ADD CONSTRAINT buckets_pkey PRIMARY KEY (name);
ALTER TABLE ONLY _system.console_keys
    ADD CONSTRAINT console_keys_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_name_key UNIQUE (name);
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_pkey PRIMARY KEY (id);
ALTER TABLE ONLY _system.sagaledger_migrations
    ADD CONSTRAINT sagaledger_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY other.account_versions
    ADD CONSTRAINT account_versions_pkey PRIMARY KEY (ledger_id, account_id, version);
ALTER TABLE ONLY other.accounts
    ADD CONSTRAINT accounts_pkey PRIMARY KEY (ledger_id, address);
ALTER TABLE ONLY other.books
    ADD CONSTRAINT books_pkey PRIMARY KEY (ledger_id, name);
ALTER TABLE ONLY other.entries
    ADD CONSTRAINT entries_pkey PRIMARY KEY (ledger_id, position_id, transaction_id);
ALTER TABLE ONLY other.event_cursors
    ADD CONSTRAINT event_cursors_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY other.heads
    ADD CONSTRAINT heads_pkey PRIMARY KEY (ledger_id);
ALTER TABLE ONLY other.hold_entries
    ADD CONSTRAINT hold_entries_pkey PRIMARY KEY (ledger_id, position_id, log_id);
ALTER TABLE ONLY other.holds
    ADD CONSTRAINT holds_pkey PRIMARY KEY (ledger_id, transfer_id);
ALTER TABLE ONLY other.log_blocks
    ADD CONSTRAINT log_blocks_pkey PRIMARY KEY (ledger_id, after_log_id);
ALTER TABLE ONLY other.log_types
    ADD CONSTRAINT log_types_pkey PRIMARY KEY (type);
ALTER TABLE ONLY other.logs
    ADD CONSTRAINT logs_pkey PRIMARY KEY (ledger_id, id) WITH (fillfactor='100');
ALTER TABLE ONLY other.positions
    ADD CONSTRAINT positions_pkey PRIMARY KEY (ledger_id, address, asset);
ALTER TABLE ONLY other.sagaledger_migrations
    ADD CONSTRAINT sagaledger_migrations_pkey PRIMARY KEY (version);
ALTER TABLE ONLY other.transaction_metadata
    ADD CONSTRAINT transaction_metadata_pkey PRIMARY KEY (ledger_id, transaction_id, log_id);
ALTER TABLE ONLY other.transactions
    ADD CONSTRAINT transactions_pkey PRIMARY KEY (ledger_id, id) WITH (fillfactor='100');
CREATE INDEX account_versions_by_log ON _default.account_versions USING btree (ledger_id, log_id) WHERE (log_id IS NOT NULL);
CREATE INDEX accounts_by_metadata ON _default.accounts USING gin (metadata jsonb_path_ops) WHERE (metadata <> '{}'::jsonb);
CREATE INDEX accounts_by_segment ON _default.accounts USING gin (segments) WHERE (segments IS NOT NULL);
CREATE INDEX entries_by_timestamp ON _default.entries USING btree (ledger_id, position_id, "timestamp", transaction_id) WHERE (total_input IS NOT NULL);
CREATE INDEX holds_by_deadline ON _default.holds USING btree (ledger_id, expires_at) WHERE ((state = 'Held'::text) AND (expires_at IS NOT NULL));
CREATE INDEX holds_by_reference ON _default.holds USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX holds_by_state ON _default.holds USING btree (ledger_id, state, log_id) WHERE (state IS NOT NULL);
CREATE INDEX logs_by_command ON _default.logs USING btree (ledger_id, (((data -> 'command'::text) ->> 'messageId'::text)) COLLATE "C") WHERE (type = 10);
CREATE INDEX logs_by_date ON _default.logs USING btree (ledger_id, date, id) WITH (fillfactor='100') WHERE (date IS NOT NULL);
CREATE UNIQUE INDEX logs_by_key ON _default.logs USING btree (ledger_id, key) WHERE (key IS NOT NULL);
CREATE INDEX logs_by_type ON _default.logs USING btree (ledger_id, type, id) WHERE (type <> 0);
CREATE INDEX transactions_by_insertion ON _default.transactions USING btree (ledger_id, inserted_at, id) WITH (fillfactor='100') WHERE (inserted_at IS NOT NULL);
CREATE INDEX transactions_by_metadata ON _default.transactions USING gin (COALESCE(current_metadata, metadata) jsonb_path_ops) WHERE (COALESCE(current_metadata, metadata) <> '{}'::jsonb);
CREATE UNIQUE INDEX transactions_by_reference ON _default.transactions USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX transactions_by_revert ON _default.transactions USING btree (ledger_id, reverted_at, id) WHERE (reverted_at IS NOT NULL);
CREATE INDEX transactions_by_timestamp ON _default.transactions USING btree (ledger_id, "timestamp", id) WITH (fillfactor='100') WHERE ("timestamp" IS NOT NULL);
CREATE INDEX transactions_by_update ON _default.transactions USING btree (ledger_id, updated_at, id) WHERE (updated_at IS NOT NULL);
CREATE INDEX ledgers_by_bucket ON _system.ledgers USING btree (bucket);
CREATE INDEX account_versions_by_log ON other.account_versions USING btree (ledger_id, log_id) WHERE (log_id IS NOT NULL);
CREATE INDEX accounts_by_metadata ON other.accounts USING gin (metadata jsonb_path_ops) WHERE (metadata <> '{}'::jsonb);
CREATE INDEX accounts_by_segment ON other.accounts USING gin (segments) WHERE (segments IS NOT NULL);
CREATE INDEX entries_by_timestamp ON other.entries USING btree (ledger_id, position_id, "timestamp", transaction_id) WHERE (total_input IS NOT NULL);
CREATE INDEX holds_by_deadline ON other.holds USING btree (ledger_id, expires_at) WHERE ((state = 'Held'::text) AND (expires_at IS NOT NULL));
CREATE INDEX holds_by_reference ON other.holds USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX holds_by_state ON other.holds USING btree (ledger_id, state, log_id) WHERE (state IS NOT NULL);
CREATE INDEX logs_by_command ON other.logs USING btree (ledger_id, (((data -> 'command'::text) ->> 'messageId'::text)) COLLATE "C") WHERE (type = 10);
CREATE INDEX logs_by_date ON other.logs USING btree (ledger_id, date, id) WITH (fillfactor='100') WHERE (date IS NOT NULL);
CREATE UNIQUE INDEX logs_by_key ON other.logs USING btree (ledger_id, key) WHERE (key IS NOT NULL);
CREATE INDEX logs_by_type ON other.logs USING btree (ledger_id, type, id) WHERE (type <> 0);
CREATE INDEX transactions_by_insertion ON other.transactions USING btree (ledger_id, inserted_at, id) WITH (fillfactor='100') WHERE (inserted_at IS NOT NULL);
CREATE INDEX transactions_by_metadata ON other.transactions USING gin (COALESCE(current_metadata, metadata) jsonb_path_ops) WHERE (COALESCE(current_metadata, metadata) <> '{}'::jsonb);
CREATE UNIQUE INDEX transactions_by_reference ON other.transactions USING btree (ledger_id, reference) WHERE (reference IS NOT NULL);
CREATE INDEX transactions_by_revert ON other.transactions USING btree (ledger_id, reverted_at, id) WHERE (reverted_at IS NOT NULL);
CREATE INDEX transactions_by_timestamp ON other.transactions USING btree (ledger_id, "timestamp", id) WITH (fillfactor='100') WHERE ("timestamp" IS NOT NULL);
CREATE INDEX transactions_by_update ON other.transactions USING btree (ledger_id, updated_at, id) WHERE (updated_at IS NOT NULL);
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.account_versions FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, position_id, transaction_id, "timestamp", sides, asset, input, output, consumed, created OR TRUNCATE ON _default.entries FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.hold_entries FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.log_blocks FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.log_types FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.logs FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON _default.transaction_metadata FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, id, log_id, "timestamp", inserted_at, movements, metadata, reference OR TRUNCATE ON _default.transactions FOR EACH STATEMENT EXECUTE FUNCTION _default.refuse_change();
CREATE TRIGGER balanced AFTER INSERT ON _default.entries REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION _default.require_balanced_entries();
CREATE TRIGGER consecutive AFTER INSERT ON _default.account_versions REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION _default.require_consecutive_versions();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.account_versions FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, position_id, transaction_id, "timestamp", sides, asset, input, output, consumed, created OR TRUNCATE ON other.entries FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.hold_entries FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.log_blocks FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.log_types FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.logs FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON other.transaction_metadata FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OF ledger_id, id, log_id, "timestamp", inserted_at, movements, metadata, reference OR TRUNCATE ON other.transactions FOR EACH STATEMENT EXECUTE FUNCTION other.refuse_change();
CREATE TRIGGER balanced AFTER INSERT ON other.entries REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION other.require_balanced_entries();
CREATE TRIGGER consecutive AFTER INSERT ON other.account_versions REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION other.require_consecutive_versions();
ALTER TABLE ONLY _system.ledgers
    ADD CONSTRAINT ledgers_bucket_fkey FOREIGN KEY (bucket) REFERENCES _system.buckets(name) ON DELETE CASCADE;
