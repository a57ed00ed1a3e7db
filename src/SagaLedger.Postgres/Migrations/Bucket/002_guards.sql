-- The database's own defence of history. Every trigger runs once for a statement, however many rows it has.
-- Dropping a purged bucket's schema fires none of them.

create function refuse_change() returns trigger language plpgsql as $$
begin
    raise exception '%.% is history: % is not allowed', tg_table_schema, tg_table_name, tg_op
        using errcode = 'integrity_constraint_violation';
end $$;

create trigger append_only before update or delete or truncate on logs execute function refuse_change();
create trigger append_only before update or delete or truncate on log_types execute function refuse_change();
create trigger append_only before update or delete or truncate on log_blocks execute function refuse_change();
create trigger append_only before update or delete or truncate on account_versions execute function refuse_change();
create trigger append_only before update or delete or truncate on transaction_metadata execute function refuse_change();
create trigger append_only before update or delete or truncate on hold_entries execute function refuse_change();

-- The derived columns of these two are left out, and so may change.
create trigger append_only
    before update of ledger_id, id, log_id, timestamp, inserted_at, movements, metadata, reference or delete or truncate
    on transactions execute function refuse_change();

create trigger append_only
    before update of ledger_id, position_id, transaction_id, timestamp, sides, asset, input, output, consumed, created
        or delete or truncate
    on entries execute function refuse_change();

create function require_consecutive_versions() returns trigger language plpgsql set search_path from current as $$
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

create trigger consecutive after insert on account_versions referencing new table as added
    execute function require_consecutive_versions();

create function require_balanced_entries() returns trigger language plpgsql as $$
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

create trigger balanced after insert on entries referencing new table as added
    execute function require_balanced_entries();
