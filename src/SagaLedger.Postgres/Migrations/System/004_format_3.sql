-- Browsers that have signed out of the console. A row is kept until every session of that browser has expired.
create table ended_sessions (
    browser    uuid primary key,
    kept_until timestamptz not null
);
