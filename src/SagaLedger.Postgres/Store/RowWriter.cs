using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// The statements that write ledgers of one bucket and one set of features. Each covers a whole batch of rows, of any
/// number of those ledgers, and decides nothing.
/// </summary>
/// <param name="scope">Any of those ledgers.</param>
internal sealed class RowWriter(LedgerScope scope)
{
    public const string ShortRowCount = "SL001";

    private const string Unreserved = "reserved = null";
    private const string SameToken = "t.token = u.expected_token";

    private readonly LedgerTables tables = new(scope.Features);

    private Sql Schema => scope.Schema;

    public void Reserve(Batch batch, IReadOnlyList<(int LedgerId, Reservation Part)> turns)
    {
        var heads = Rows<Reservation>.Of(turns, reservation => [reservation]);
        batch.Add(Exactly(heads.Count, tables.HeadsInFlight.Update(Schema, heads, condition: SameToken)), Batch.Ignore);
        Release(batch, Rows<PositionKey>.Of(turns, reservation => reservation.Released));

        var postings = Rows<KeyValuePair<PositionKey, List<long>>>.Of(turns, reservation => reservation.Postings);
        if (postings.Count == 0)
            return;

        var update = tables.Reservations.Update(
            Schema, postings, condition: "t.reserved is null and t.posting_ids @> u.reserved");
        batch.Add(Exactly(postings.Count, update), Batch.Ignore);
    }

    public void Finalize(Batch batch, IReadOnlyList<(int LedgerId, Finalization Part)> turns)
    {
        batch.Add(SwapHeads(turns, alsoSet: "in_flight = null"));
        Write(batch, turns);
    }

    public Sql SwapHeads(IReadOnlyList<(int LedgerId, Finalization Part)> turns, string? alsoSet = null) =>
        Exactly(
            turns.Count, tables.Heads.Update(Schema, Rows<Finalization>.Of(turns, turn => [turn]), alsoSet, SameToken));

    /// <summary>Writes every row but the heads.</summary>
    public void Write(Batch batch, IReadOnlyList<(int LedgerId, Finalization Part)> turns)
    {
        Insert(tables.Logs, turn => turn.Changes.Logs);
        Insert(tables.AccountVersions, turn => turn.Changes.AccountVersions);
        Insert(tables.Transactions, turn => turn.Changes.Transactions);
        Insert(tables.MetadataRevisions, turn => turn.Changes.MetadataRevisions);
        Insert(tables.Entries, turn => turn.Changes.Entries);
        Insert(tables.HoldEntries, turn => turn.Changes.HoldEntries);

        Insert(
            tables.Accounts, turn => turn.Changes.Accounts.Values.Where(a => a.Account.Id > turn.Before.LastAccountId));
        Add(
            turn => turn.Changes.Accounts.Values.Where(state => state.Account.Id <= turn.Before.LastAccountId),
            rows => tables.Accounts.Update(Schema, rows));

        Insert(tables.Positions, turn => turn.Changes.Positions.Values.Where(p => p.Id > turn.Before.LastPositionId));
        Add(
            turn => turn.Changes.Positions.Values.Where(position => position.Id <= turn.Before.LastPositionId)
                .Select(position => (position, IsOurs: turn.Reserved.Contains(position.Key))),
            rows => Exactly(rows.Count, tables.ChangedPositions.Update(
                Schema, rows, Unreserved, "(u.expected_reserved or t.reserved is null)")));

        // Only a turn that was recovered can have reserved a position that it does not change.
        Release(batch, Rows<PositionKey>.Of(
            turns, turn => turn.Reserved.Except(turn.Changes.Positions.Values.Select(p => p.Key))));

        Add(turn => turn.Changes.EditedTransactions.Values, rows => tables.EditedTransactions.Update(Schema, rows));
        Add(turn => turn.Changes.Books.Values, rows => tables.Books.Upsert(Schema, rows));
        Add(turn => turn.Changes.Holds.Values, rows => tables.Holds.Upsert(Schema, rows));
        if (scope.Features.EffectiveVolumes)
            Add(EarliestBackdatedEntries, ShiftEffectiveVolumes);

        void Insert<T>(Table<T> table, Func<Finalization, IEnumerable<T>> select) =>
            Add(select, rows => table.Insert(Schema, rows));

        void Add<T>(Func<Finalization, IEnumerable<T>> select, Func<Rows<T>, Sql> statement)
        {
            if (Rows<T>.Of(turns, select) is { Count: > 0 } rows)
                batch.Add(statement(rows));
        }
    }

    /// <summary>
    /// Selects the ledger's id and the latest version of each account that has one newer than was relied on.
    /// </summary>
    public Sql NewerVersions(IReadOnlyList<(int LedgerId, Reservation Part)> turns)
    {
        var seen = Rows<Account>.Of(turns, reservation => reservation.ReliedOn);
        return $"""
            select v.ledger_id, {RowReader.VersionColumns}
            from (select unnest({seen.LedgerIds.ToArray()}) as ledger_id,
                         unnest({seen.Items.Select(account => account.Id).ToArray()}) as id,
                         unnest({seen.Items.Select(account => account.Version).ToArray()}) as version) seen
            cross join lateral (
                select * from {Schema}.account_versions
                where ledger_id = seen.ledger_id and account_id = seen.id and version > seen.version
                order by version desc limit 1) v
            """;
    }

    private static IEnumerable<Entry> EarliestBackdatedEntries(Finalization turn) => turn.Changes.Entries
        .Where(entry => entry.IsBackdated)
        .GroupBy(entry => entry.Position.Id, (_, entries) =>
            entries.MinBy(entry => (entry.Timestamp, entry.TransactionId))!);

    private void Release(Batch batch, Rows<PositionKey> positions)
    {
        if (positions.Count > 0)
            batch.Add(tables.PositionKeys.Update(Schema, positions, Unreserved));
    }

    // Each position is summed again from its earliest backdated entry on, so the cost is that of the entries passed.
    private Sql ShiftEffectiveVolumes(Rows<Entry> starts)
    {
        var inPosition = Sql.Of($"""
            {Schema}.entries
            where (ledger_id, position_id) = (s.ledger_id, s.position_id) and total_input is not null
            """);

        return $"""
            update {Schema}.entries e
            set effective_input = shifted.input, effective_output = shifted.output
            from (
                select later.tid,
                       coalesce(base.effective_input, 0) + later.input as input,
                       coalesce(base.effective_output, 0) + later.output as output
                from unnest(
                    {starts.LedgerIds.ToArray()}, {starts.Items.Select(entry => entry.Position.Id).ToArray()},
                    {starts.Items.Select(entry => entry.Timestamp).ToArray()},
                    {starts.Items.Select(entry => entry.TransactionId).ToArray()})
                    s (ledger_id, position_id, since, first_id)
                left join lateral (
                    select effective_input, effective_output
                    from {inPosition} and (timestamp, transaction_id) < (s.since, s.first_id)
                    order by timestamp desc, transaction_id desc limit 1) base on true
                cross join lateral (
                    select ctid as tid, sum(input) over running as input, sum(output) over running as output
                    from {inPosition} and (timestamp, transaction_id) >= (s.since, s.first_id)
                    window running as (order by timestamp, transaction_id rows unbounded preceding)) later
                offset 0) shifted
            where e.ctid = shifted.tid and (e.effective_input, e.effective_output) <> (shifted.input, shifted.output)
            """;
    }

    private Sql Exactly(int rows, Sql update) => $"""
        with updated as ({update} returning 1)
        select {Sql.Identifier(scope.Ledger.Bucket)}.expect_rows(count(*), {rows}) from updated
        """;
}
