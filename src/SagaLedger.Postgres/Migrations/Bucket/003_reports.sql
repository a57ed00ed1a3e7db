-- The views that reports may rely on. Columns may be added at their ends, but none is ever removed or changed.

create view report_account_history as
select h.ledger, v.account_id as id, v.address, v.version, v.policy,
       case when v.policy = 'CappedOverdraft' then v.floor end as floor,
       array(select name
             from unnest(array[0, 1, 8, 9, 10, 11, 12, 13, 14, 15],
                         array['FROZEN', 'CLOSED', 'USER_0', 'USER_1', 'USER_2', 'USER_3', 'USER_4', 'USER_5',
                               'USER_6', 'USER_7']) flag (bit, name)
             where v.flags & (1 << bit) <> 0) as flags,
       v.book, v.user_u128, v.user_u64, v.user_u32, v.metadata, v.binary_metadata, v.date as written_at
from account_versions v join heads h using (ledger_id);

create view report_accounts as
select v.*, a.first_usage, a.inserted_at
from accounts a
join heads h using (ledger_id)
join report_account_history v on v.ledger = h.ledger and v.id = a.id and v.version = (
    select max(version) from account_versions where ledger_id = a.ledger_id and account_id = a.id);

create view report_transactions as
select h.ledger, t.id, t.timestamp, t.reference, coalesce(t.current_metadata, t.metadata) as metadata,
       t.inserted_at, t.reverted_at
from transactions t join heads h using (ledger_id);

create view report_journal as
select h.ledger, e.transaction_id, p.address, e.asset, side.direction, side.value, e.timestamp
from entries e
join positions p on p.ledger_id = e.ledger_id and p.id = e.position_id
join heads h on h.ledger_id = e.ledger_id
cross join lateral (values ('debit', e.output), ('credit', e.input)) side (direction, value)
where side.value <> 0;

create view report_postings as
select h.ledger, p.address, p.asset, posting.value, posting.status, posting.id
from positions p
join heads h using (ledger_id)
cross join lateral (
    select live.id, live.value, case when live.id = any(p.reserved) then 'PendingInactive' else 'Active' end as status
    from unnest(p.posting_ids, p.posting_values) live (id, value)
    union all
    select (e.created -> -1 ->> 0)::bigint, (e.created -> -1 ->> 1)::numeric, 'PendingInactive'
    from hold_entries e join holds open on (open.ledger_id, open.log_id, open.state) = (e.ledger_id, e.log_id, 'Held')
    where e.ledger_id = p.ledger_id and e.position_id = p.id
    union all
    select (used ->> 0)::bigint, (used ->> 1)::numeric, 'Inactive'
    from (select consumed from entries where ledger_id = p.ledger_id and position_id = p.id
          union all
          select consumed from hold_entries where ledger_id = p.ledger_id and position_id = p.id) e
    cross join lateral json_array_elements(e.consumed) used) posting;

create view report_balances as
select h.ledger, p.address, p.asset, p.held + coalesce(sums.live, 0) as balance, coalesce(sums.active, 0) as available
from positions p
join heads h using (ledger_id)
cross join lateral (
    select sum(value) as live, sum(value) filter (where id <> all(coalesce(p.reserved, '{}'))) as active
    from unnest(p.posting_ids, p.posting_values) live (id, value)) sums;
