-- Format 2 of the catalog.

alter table buckets rename to bucket_homes;

-- A node of format 1 that still runs reads this name before anything else. It takes the error for an outage, so it
-- answers 503 and leaves commands in their queue. The function is immutable so that even planning a query fails.
create function refuse_format_1() returns boolean language plpgsql immutable as $$
begin
    raise exception 'the data has been upgraded to format 2; replace this node' using errcode = 'cannot_connect_now';
end $$;

do $$
begin
    if (select applied_at < now() from sagaledger_migrations where version = 1) then
        create view buckets as select * from bucket_homes where refuse_format_1();
    end if;
end $$;

-- A failover or a restore always changes this, and either may have lost ledgers whose ids nodes still remember.
create function current_incarnation() returns text language sql stable set search_path from current as $$
    select concat_ws(' ', extract(epoch from pg_postmaster_start_time()), pg_relation_filepath('ledgers'))
$$;

-- The incarnation in which the last ledger was created.
create table incarnation (value text not null);
alter table incarnation replica identity full;
insert into incarnation select current_incarnation() from sagaledger_migrations where version = 1 and applied_at = now();

-- Filters that are too long to travel in their cursors.
create table cursor_filters (
    hash    bytea primary key,
    used_at timestamptz not null,
    filter  bytea not null
);

create index cursor_filters_by_use on cursor_filters (used_at);

-- Where pipelines deliver to. The pipelines themselves are in their ledgers' buckets.
create table exporters (
    id         uuid primary key,
    created_at timestamptz not null,
    driver     text not null,
    config     text not null -- JSON as it was sent, secrets included
);
