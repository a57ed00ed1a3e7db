namespace SagaLedger.Postgres.Store;

/// <summary>The statements that write a ledger. Each covers a whole batch of rows, and decides nothing.</summary>
internal sealed class RowWriter(LedgerScope scope)
{
    public const string ShortRowCount = "SL001";

    private static readonly Sql Unreserved = Sql.Raw("reserved = null");

    private readonly LedgerTables tables = new(scope.Features);

    /// <summary>Replaces the head's token, if it is the expected one, together with other assignments.</summary>
    public Sql SwapHead(Guid expected, Guid token, Sql assignments) => Exactly(
        1,
        $"update {scope.Schema}.heads set token = {token}, {assignments} where ledger_id = {scope.Id} and token = {expected}");

    public static Sql Assignments(Head head) => $"""
        last_log_id = {head.LastLogId}, last_imported_log_id = {head.LastImportedLogId},
        last_transaction_id = {head.LastTransactionId}, transaction_count = {head.TransactionCount},
        last_account_id = {head.LastAccountId}, last_position_id = {head.LastPositionId},
        last_posting_id = {head.LastPostingId}, last_date = {head.LastDate}, last_hash = {head.LastHash}::bytea
        """;

    public Sql Reserve(IReadOnlyDictionary<PositionKey, List<long>> postings) => Exactly(
        postings.Count,
        tables.Reservations.Update(scope, postings, condition: $"t.reserved is null and t.posting_ids @> u.reserved"));

    public Sql Release(IReadOnlyCollection<PositionKey> positions) => tables.PositionKeys.Update(scope, positions, Unreserved);

    /// <param name="reserved">The positions whose reservation ends with this write.</param>
    public void Write(Batch batch, Head before, ChangeSet changes, IReadOnlySet<PositionKey> reserved)
    {
        Insert(batch, tables.Logs, changes.Logs);
        Insert(batch, tables.AccountVersions, changes.AccountVersions);
        Insert(batch, tables.Transactions, changes.Transactions);
        Insert(batch, tables.MetadataRevisions, changes.MetadataRevisions);
        Insert(batch, tables.Entries, changes.Entries);
        Insert(batch, tables.HoldEntries, changes.HoldEntries);

        var (opened, changed) = Partition(changes.Accounts.Values, state => state.Account.Id > before.LastAccountId);
        Insert(batch, tables.Accounts, opened);
        if (changed.Count > 0)
            batch.Add(tables.Accounts.Update(scope, changed));

        WritePositions(batch, before, changes, reserved);
        if (changes.EditedTransactions.Count > 0)
            batch.Add(tables.EditedTransactions.Update(scope, changes.EditedTransactions.Values));

        if (changes.Books.Count > 0)
            batch.Add(tables.Books.Upsert(scope, changes.Books.Values));

        if (changes.Holds.Count > 0)
            batch.Add(tables.Holds.Upsert(scope, changes.Holds.Values));

        if (scope.Features.EffectiveVolumes && changes.Entries.FindAll(entry => entry.IsBackdated) is [_, ..] backdated)
            batch.Add(ShiftEffectiveVolumes(backdated));
    }

    private void WritePositions(Batch batch, Head before, ChangeSet changes, IReadOnlySet<PositionKey> reserved)
    {
        var (opened, changed) = Partition(changes.Positions.Values, position => position.Id > before.LastPositionId);
        var (ours, others) = Partition(changed, position => reserved.Contains(position.Key));
        Insert(batch, tables.Positions, opened);
        if (ours.Count > 0)
            batch.Add(Exactly(ours.Count, tables.Positions.Update(scope, ours, Unreserved)));

        if (others.Count > 0)
            batch.Add(Exactly(others.Count, tables.Positions.Update(scope, others, condition: $"t.reserved is null")));

        if (ours.Count < reserved.Count)
            batch.Add(Release([.. reserved.Except(ours.Select(position => position.Key))]));
    }

    // Each position is summed again from its earliest backdated entry on, so the cost is that of the entries passed.
    private Sql ShiftEffectiveVolumes(List<Entry> backdated)
    {
        var starts = backdated
            .GroupBy(entry => entry.Position.Id, (_, entries) => entries.MinBy(e => (e.Timestamp, e.TransactionId))!)
            .ToList();

        var inPosition = Sql.Of($"ledger_id = {scope.Id} and position_id = s.position_id and total_input is not null");
        return $"""
            update {scope.Schema}.entries e
            set effective_input = shifted.input, effective_output = shifted.output
            from (
                select later.tid,
                       coalesce(base.effective_input, 0) + later.input as input,
                       coalesce(base.effective_output, 0) + later.output as output
                from unnest({starts.Select(e => e.Position.Id).ToArray()}, {starts.Select(e => e.Timestamp).ToArray()},
                            {starts.Select(e => e.TransactionId).ToArray()}) s (position_id, since, first_id)
                left join lateral (
                    select effective_input, effective_output from {scope.Schema}.entries
                    where {inPosition} and (timestamp, transaction_id) < (s.since, s.first_id)
                    order by timestamp desc, transaction_id desc limit 1) base on true
                cross join lateral (
                    select ctid as tid, sum(input) over running as input, sum(output) over running as output
                    from {scope.Schema}.entries
                    where {inPosition} and (timestamp, transaction_id) >= (s.since, s.first_id)
                    window running as (order by timestamp, transaction_id rows unbounded preceding)) later
                offset 0) shifted
            where e.ctid = shifted.tid and (e.effective_input, e.effective_output) <> (shifted.input, shifted.output)
            """;
    }

    private Sql Exactly(int rows, Sql update) => $"""
        with updated as ({update} returning 1)
        select {Sql.Identifier(scope.Ledger.Bucket)}.expect_rows(count(*), {rows}) from updated
        """;

    private void Insert<T>(Batch batch, Table<T> table, List<T> rows)
    {
        if (rows.Count > 0)
            batch.Add(table.Insert(scope, rows));
    }

    private static (List<T> Matching, List<T> Others) Partition<T>(IEnumerable<T> items, Func<T, bool> matches)
    {
        (List<T> Matching, List<T> Others) parts = ([], []);
        foreach (var item in items)
            (matches(item) ? parts.Matching : parts.Others).Add(item);

        return parts;
    }
}
