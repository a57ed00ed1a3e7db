-- Format 3 only adds, and reads no history, so it takes a moment however large the bucket is.

insert into log_types values (13, 'KEY_CLAIMED');

-- The oldest format whose writers know every kind of entry in the ledger's log.
alter table ledger_heads add column format integer not null default 2;

-- A node of format 2 checks a bucket's format only once, so one that is still running goes on writing. It must not
-- write to a ledger whose log it cannot follow, nor recover a turn that it cannot read in full. It takes this error
-- for an outage: it answers 503, and leaves commands in their queue.
create function refuse_older_writer() returns trigger language plpgsql as $$
begin
    raise exception 'the ledger % needs a node of a newer release', old.ledger using errcode = 'cannot_connect_now';
end $$;

create trigger newer_writers_only before update of token on ledger_heads for each row
when (case coalesce(current_setting('sagaledger.format', true), '')
      when '' then old.format > 2 or substring(old.in_flight for 10) = '{"format":'::bytea
      else old.format > current_setting('sagaledger.format', true)::integer end)
execute function refuse_older_writer();
