-- Format 3: bank statements, and which of their lines match which transactions. docs/month-end.md describes them.
--
-- None of this is in the log, and no write to a ledger reads it. Every row belongs to one account in one asset, and is
-- changed only under the advisory lock of that pair. Amounts have the bank's sign: money in is positive.
--
-- An index that begins with ledger_id carries a predicate that only its own lookups imply, so that a plan made without
-- statistics cannot take it for another.

create sequence bank_statement_ids;
create sequence bank_line_ids;
create sequence bank_match_ids;

create table bank_statements (
    id           bigint primary key,
    account_id   bigint not null,
    uploaded_at  timestamptz not null,
    fingerprint  uuid not null, -- of its content, by which it is known when it comes again
    ledger_id    integer not null,
    first_day    date not null,
    last_day     date not null,
    lines        integer not null,
    asset        text collate "C" not null,
    bank_account text,
    opening      numeric,
    closing      numeric,
    sum          numeric not null,
    uploaded_by  text
);

create unique index bank_statements_by_content on bank_statements (ledger_id, account_id, asset, fingerprint)
    where fingerprint is not null;
create index bank_statements_by_day on bank_statements (ledger_id, account_id, asset, first_day, id)
    where first_day is not null;

create table bank_lines (
    id         bigint primary key,
    account_id bigint not null,
    match_id   bigint, -- null while it is open
    ledger_id  integer not null,
    date       date not null,
    asset      text collate "C" not null,
    amount     numeric not null,
    format     text not null, -- these three are from the file that brought it, and never change
    refs       text[] not null,
    text       text not null,
    all_refs   text[], -- what its statements say together, or null while that is the same
    all_text   text
);

create index bank_lines_by_date on bank_lines (ledger_id, account_id, asset, date, id) where date is not null;
create index bank_lines_open on bank_lines (ledger_id, account_id, asset, date, id) where match_id is null;

-- Statements that overlap share their lines.
create table bank_statement_lines (
    statement_id   bigint not null,
    line_id        bigint not null,
    place          integer not null,
    balance_before numeric, -- null if the statement has no balance
    format         text, -- these three are null if the statement words the line as its first file did
    refs           text[],
    text           text,
    primary key (line_id, statement_id)
);

create index bank_statement_lines_in_order on bank_statement_lines (statement_id, place) where place is not null;

-- A match that is removed keeps its row. It repeats its items' dates and amounts, since its lines may be deleted.
create table bank_matches (
    id                  bigint primary key,
    account_id          bigint not null,
    first_at            timestamptz not null, -- the earliest and the latest of its items
    last_at             timestamptz not null,
    matched_at          timestamptz not null,
    removed_at          timestamptz,
    ledger_id           integer not null,
    is_barred           boolean not null default false, -- someone removed it, so it is never made automatically
    asset               text collate "C" not null,
    rule                text not null, -- reference, amount, hand or opening
    line_ids            bigint[] not null,
    line_dates          date[] not null,
    line_amounts        numeric[] not null,
    transaction_ids     bigint[] not null,
    transaction_times   timestamptz[] not null,
    transaction_amounts numeric[] not null,
    matched_by          text,
    removed_by          text
);

create index bank_matches_in_order on bank_matches (ledger_id, account_id, asset, id) where matched_at is not null;
create index bank_matches_by_end on bank_matches (ledger_id, account_id, asset, last_at, first_at)
    where last_at is not null;
create index bank_matches_barred on bank_matches (ledger_id, account_id, asset) where is_barred;

-- The primary key is what lets a transaction be matched only once for each account.
create table bank_matched_transactions (
    account_id     bigint not null,
    transaction_id bigint not null,
    match_id       bigint not null,
    ledger_id      integer not null,
    asset          text collate "C" not null,
    primary key (ledger_id, account_id, asset, transaction_id)
);

-- The answers to requests that had an idempotency key.
create table bank_answers (
    fingerprint uuid not null,
    ledger_id   integer not null,
    key         text collate "C" not null,
    answer      json not null,
    primary key (ledger_id, key)
);
