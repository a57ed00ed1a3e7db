-- The list of buckets and ledgers. It lives on the main server only.

create table buckets (
    name       text collate "C" primary key,
    server     text, -- a name from the configuration; null for the main server
    added_at   timestamptz not null,
    deleted_at timestamptz
);

create table ledgers (
    id       integer generated always as identity primary key,
    name     text collate "C" not null unique,
    bucket   text collate "C" not null references buckets on delete cascade,
    features jsonb not null,
    metadata jsonb not null,
    added_at timestamptz not null
);

create index ledgers_by_bucket on ledgers (bucket);
