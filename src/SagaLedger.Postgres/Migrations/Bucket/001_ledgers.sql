-- The tables of one bucket. docs/storage.md describes them.
--
-- A secondary index that begins with ledger_id carries a predicate that its own lookups imply, even if every row
-- meets it. That keeps a plan made while a table was nearly empty from scanning it for a lookup by primary key.

-- Where each ledger's log ends. Every write compares and replaces the token.
create table heads (
    ledger_id            integer primary key,
    ledger               text not null,
    token                uuid not null default gen_random_uuid(),
    last_log_id          bigint not null default -1,
    last_imported_log_id bigint not null default -1,
    last_transaction_id  bigint not null default -1,
    transaction_count    bigint not null default 0,
    last_account_id      bigint not null default 0,
    last_position_id     integer not null default 0,
    last_posting_id      bigint not null default 0,
    last_date            timestamptz not null default 'epoch',
    last_hash            bytea,
    in_flight            json -- the write-ahead record of a turn that is reserved and not finalized
) with (fillfactor = 50);

-- The record lives for a millisecond, so the default compression would cost more than it saves.
do $$
begin
    alter table heads alter column in_flight set compression lz4;
exception when feature_not_supported then
    alter table heads alter column in_flight set storage external;
end $$;

-- History: rows are only ever appended, so indexes that grow at their end keep no room for later rows.

create table log_types (
    type smallint primary key,
    name text not null
);

insert into log_types values
    (0, 'NEW_TRANSACTION'), (1, 'REVERTED_TRANSACTION'), (2, 'SET_METADATA'), (3, 'DELETE_METADATA'),
    (4, 'INSERTED_SCHEMA'), (5, 'ACCOUNT_CHANGED'), (6, 'BOOK_DEFINED'), (7, 'HOLD_PLACED'), (8, 'HOLD_RELEASED'),
    (9, 'TRANSFER_REJECTED'), (10, 'COMMAND_REFUSED');

create table logs (
    id             bigint not null,
    date           timestamptz not null,
    transaction_id bigint,
    ledger_id      integer not null,
    type           smallint not null,
    fingerprint    uuid,
    key            text collate "C", -- the transfer id or idempotency key
    hash           bytea,
    data           json, -- null when the row in transactions says it all
    schema_version text,
    primary key (ledger_id, id) with (fillfactor = 100)
);

create unique index logs_by_key on logs (ledger_id, key) where key is not null;
create index logs_by_date on logs (ledger_id, date, id) with (fillfactor = 100) where date is not null;
create index logs_by_type on logs (ledger_id, type, id) where type <> 0;
create index logs_by_command on logs (ledger_id, ((data -> 'command' ->> 'messageId') collate "C")) where type = 10;

create table log_blocks (
    ledger_id    integer not null,
    after_log_id bigint not null,
    last_log_id  bigint not null,
    hash         bytea not null,
    primary key (ledger_id, after_log_id)
);

create table transactions (
    id               bigint not null,
    log_id           bigint not null,
    timestamp        timestamptz not null,
    inserted_at      timestamptz not null,
    ledger_id        integer not null,
    movements        json not null, -- [[source, destination, asset, amount], ...]
    metadata         jsonb not null, -- as it was committed
    reference        text collate "C",
    -- Derived, and null until the transaction is edited or reverted.
    current_metadata jsonb,
    updated_at       timestamptz,
    reverted_at      timestamptz,
    primary key (ledger_id, id) with (fillfactor = 100)
);

create unique index transactions_by_reference on transactions (ledger_id, reference) where reference is not null;
create index transactions_by_timestamp on transactions (ledger_id, timestamp, id)
    with (fillfactor = 100) where timestamp is not null;
create index transactions_by_insertion on transactions (ledger_id, inserted_at, id)
    with (fillfactor = 100) where inserted_at is not null;
create index transactions_by_update on transactions (ledger_id, updated_at, id) where updated_at is not null;
create index transactions_by_revert on transactions (ledger_id, reverted_at, id) where reverted_at is not null;
create index transactions_by_metadata on transactions using gin (coalesce(current_metadata, metadata) jsonb_path_ops)
    where coalesce(current_metadata, metadata) <> '{}';

-- A transaction's whole metadata after each edit, while TRANSACTION_METADATA_HISTORY is on.
create table transaction_metadata (
    transaction_id bigint not null,
    log_id         bigint not null,
    date           timestamptz not null,
    ledger_id      integer not null,
    metadata       jsonb not null,
    primary key (ledger_id, transaction_id, log_id)
);

-- What one transaction did to one position. Postings are written as [[id, value], ...].
create table entries (
    ledger_id        integer not null,
    position_id      integer not null,
    transaction_id   bigint not null,
    timestamp        timestamptz not null,
    sides            smallint, -- 1 source, 2 destination, 3 both; null while INDEX_TRANSACTION_ACCOUNTS is off
    asset            text collate "C" not null,
    input            numeric not null,
    output           numeric not null,
    consumed         json not null,
    created          json not null,
    -- Derived running volumes, by insertion and by timestamp. Each pair is null while its feature is off.
    total_input      numeric,
    total_output     numeric,
    effective_input  numeric,
    effective_output numeric,
    primary key (ledger_id, position_id, transaction_id)
);

create index entries_by_timestamp on entries (ledger_id, position_id, timestamp, transaction_id)
    where total_input is not null;

-- The postings that placing or releasing a hold consumed and created. A placement creates the held one last.
create table hold_entries (
    ledger_id   integer not null,
    position_id integer not null,
    log_id      bigint not null,
    consumed    json not null,
    created     json not null,
    primary key (ledger_id, position_id, log_id)
);

create table account_versions (
    account_id      bigint not null,
    log_id          bigint not null,
    date            timestamptz not null,
    ledger_id       integer not null,
    version         integer not null,
    flags           integer not null, -- bit 0 frozen, bit 1 closed, bits 8 to 15 the user's
    address         text collate "C" not null,
    policy          text not null,
    floor           numeric not null,
    book            text not null,
    user_u128       numeric not null,
    user_u64        numeric not null,
    user_u32        numeric not null,
    metadata        jsonb not null,
    binary_metadata jsonb not null, -- key to base64
    primary key (ledger_id, account_id, version)
);

create index account_versions_by_log on account_versions (ledger_id, log_id) where log_id is not null;

-- Derived rows: "sagaledger verify --repair" rebuilds them from the log.

create table accounts (
    id          bigint not null,
    first_usage timestamptz not null,
    inserted_at timestamptz not null,
    updated_at  timestamptz not null,
    ledger_id   integer not null,
    address     text collate "C" not null,
    metadata    jsonb not null, -- the latest version's, for filters
    segments    text[], -- {0:users, 1:ada}; null while INDEX_ADDRESS_SEGMENTS is off
    primary key (ledger_id, address)
);

create index accounts_by_segment on accounts using gin (segments) where segments is not null;
create index accounts_by_metadata on accounts using gin (metadata jsonb_path_ops) where metadata <> '{}';

-- What one account holds in one asset. There is no balance here: balances are sums of postings.
create table positions (
    ledger_id           integer not null,
    id                  integer not null,
    last_transaction_id bigint, -- null until a transaction touches it
    last_timestamp      timestamptz,
    address             text collate "C" not null,
    asset               text collate "C" not null,
    input               numeric not null,
    output              numeric not null,
    held                numeric not null, -- the sum of the postings that open holds reserve
    posting_ids         bigint[] not null,
    posting_values      numeric[] not null,
    reserved            bigint[], -- those of posting_ids that the turn in flight has reserved
    primary key (ledger_id, address, asset)
) with (fillfactor = 60);

create table books (
    ledger_id  integer not null,
    name       text collate "C" not null,
    definition json not null,
    primary key (ledger_id, name)
);

create table holds (
    log_id         bigint not null,
    placed_at      timestamptz not null,
    expires_at     timestamptz,
    settled_log_id bigint,
    transaction_id bigint,
    ledger_id      integer not null,
    transfer_id    text collate "C" not null,
    state          text not null,
    reference      text collate "C",
    placement      json not null,
    postings       json not null,
    amounts        json, -- what a capture took of each movement
    primary key (ledger_id, transfer_id)
);

create index holds_by_state on holds (ledger_id, state, log_id) where state is not null;
create index holds_by_deadline on holds (ledger_id, expires_at) where state = 'Held' and expires_at is not null;
create index holds_by_reference on holds (ledger_id, reference) where reference is not null;

-- How far each ledger's log has been published as events.
create table event_cursors (
    ledger_id   integer primary key,
    last_log_id bigint not null
);

-- Fails a whole batch when one of its conditional updates falls short, which saves a round trip to roll it back.
create function expect_rows(actual bigint, expected bigint) returns void language plpgsql as $$
begin
    if actual <> expected then
        raise exception 'expected % rows, and found %', expected, actual using errcode = 'SL001';
    end if;
end $$;
