using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>
/// The statements that write ledgers of one bucket and one set of features. Each covers a whole batch of rows, of any
/// number of those ledgers, and decides nothing.
/// </summary>
/// <param name="scope">Any of those ledgers.</param>
/// <param name="isCopy">Whether it fills a verification's copy, which needs no conditions.</param>
internal sealed class RowWriter(LedgerScope scope, bool isCopy = false)
{
    public const string ShortRowCount = "SL001";

    private const string SameToken = "t.token = u.expected_token";

    private readonly StoredTables tables = new(scope.Features);

    private Sql Schema => scope.Schema;

    /// <summary>Writes the records whose tokens match, and tells their calls of any newer versions.</summary>
    public void Reserve(StatementBatch batch, IReadOnlyList<ReserveCall> calls)
    {
        List<(int, Reservation)> turns = [.. calls.Select(call => (call.Ledger.Id, call.Reservation))];
        var heads = Rows<Reservation>.Of(turns, reservation => [reservation]);
        foreach (var call in calls)
            call.NewerVersions = null;

        batch.Add(
            $"{tables.HeadsInFlight.Update(Schema, heads, condition: SameToken)} returning t.ledger_id",
            row => CallOf(row.Int32()).NewerVersions = []);
        batch.Add(NewerVersions(turns), row => CallOf(row.Int32()).NewerVersions?.Add(RowReader.ReadVersion(row)));

        ReserveCall CallOf(int ledgerId) => calls.First(call => call.Ledger.Id == ledgerId);
    }

    public void Finalize(StatementBatch batch, IReadOnlyList<(int LedgerId, Finalization Part)> turns)
    {
        batch.Add(SwapHeads(turns, alsoSet: ", in_flight = null, reserved_at = null"));
        Write(batch, turns);
    }

    public Sql SwapHeads(IReadOnlyList<(int LedgerId, Finalization Part)> turns, string alsoSet = "")
    {
        var heads = Rows<Finalization>.Of(turns, turn => [turn]);
        return Exactly(heads.Count, tables.Heads.Update(Schema, heads, alsoSet, SameToken));
    }

    /// <summary>Writes every row but the heads.</summary>
    public void Write(StatementBatch batch, IReadOnlyList<(int LedgerId, Finalization Part)> turns)
    {
        Add(
            LogRows,
            rows => (rows.Items.TrueForAll(row => row.IsPlain) ? tables.PlainLogs : tables.Logs).Insert(Schema, rows));
        Insert(tables.AccountVersions, turn => turn.Changes.AccountVersions);
        Insert(tables.MetadataRevisions, turn => turn.Changes.MetadataRevisions);
        Insert(tables.PlainEntries, turn => turn.Changes.Entries.Where(entry => entry.Dated is null));
        Insert(tables.DatedEntries, turn => turn.Changes.Entries.Where(entry => entry.Dated is not null));
        Insert(tables.HoldEntries, turn => turn.Changes.HoldEntries);
        Add(LateSums, rows => tables.LateSums.Accumulate(Schema, rows));

        Insert(tables.Accounts, turn => AccountsOf(turn, areNew: true));
        Add(turn => AccountsOf(turn, areNew: false), rows => tables.Accounts.Update(Schema, rows));
        Insert(tables.Positions, turn => PositionsOf(turn, areNew: true));
        if (isCopy)
            Add(turn => PositionsOf(turn, areNew: false), rows => tables.Positions.Update(Schema, rows));
        else
            Add(ChangedPositions, ReplacePostings);

        Add(turn => turn.Changes.EditedTransactions.Values, rows => tables.EditedTransactions.Update(Schema, rows));
        Add(turn => turn.Changes.Books.Values, rows => tables.Books.Upsert(Schema, rows));
        Insert(tables.Holds, turn => HoldsOf(turn, areNew: true));
        Add(turn => HoldsOf(turn, areNew: false), rows => tables.ChangedHolds.Update(Schema, rows));
        Add(turn => turn.Changes.Refunds, rows => tables.Refunds.Upsert(Schema, rows));
        Add(turn => turn.Changes.Incoming, rows => tables.Incoming.Accumulate(Schema, rows));
        Add(turn => turn.Changes.Limits.Values.OfType<Limit>(), rows => tables.Limits.Upsert(Schema, rows));
        Add(DeletedLimits, rows => tables.DeletedLimits.Delete(Schema, rows));
        Add(turn => turn.Changes.Usage, rows => tables.Usage.Upsert(Schema, rows));
        Insert(tables.TransferTerms, NewTerms);
        Add(EndedTerms, rows => tables.EndedTerms.Update(Schema, rows));
        Insert(tables.Schemas, turn => turn.Changes.Schemas);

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
    private Sql NewerVersions(IReadOnlyList<(int LedgerId, Reservation Part)> turns)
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

    private static IEnumerable<AccountState> AccountsOf(Finalization turn, bool areNew) =>
        turn.Changes.Accounts.Values.Where(state => state.Account.Id > turn.Before.LastAccountId == areNew);

    private static IEnumerable<Position> PositionsOf(Finalization turn, bool areNew) =>
        turn.Changes.Positions.Values.Where(position => position.Id > turn.Before.LastPositionId == areNew);

    private static IEnumerable<Hold> HoldsOf(Finalization turn, bool areNew) =>
        turn.Changes.Holds.Values.Where(hold => hold.LogId > turn.Before.LastLogId == areNew);

    private static IEnumerable<string> DeletedLimits(Finalization turn) =>
        turn.Changes.Limits.Where(change => change.Value is null).Select(change => change.Key);

    private static IEnumerable<TransferTerm> NewTerms(Finalization turn) =>
        HoldsOf(turn, areNew: true).SelectMany(TransferTerm.Of).Concat(turn.Changes.Logs.SelectMany(TransferTerm.Of));

    // A hold's terms change only once, when it ends.
    private static IEnumerable<TransferTerm> EndedTerms(Finalization turn) =>
        HoldsOf(turn, areNew: false).Where(hold => hold.Settlement is not null).SelectMany(TransferTerm.Of);

    private static IEnumerable<(Position, ImmutableArray<Posting>)> ChangedPositions(Finalization turn) =>
        PositionsOf(turn, areNew: false).Select(position => (position, turn.Changes.FormerPostings[position.Id]));

    // Every posting that the turn consumes must still be there.
    private Sql ReplacePostings(Rows<(Position, ImmutableArray<Posting>)> rows) => Exactly(
        rows.Count, tables.ChangedPositions.Update(Schema, rows, condition: "t.postings = u.expected_postings"));

    private IEnumerable<LogRow> LogRows(Finalization turn) =>
        from entry in turn.Changes.Logs
        let transaction = (entry.Event as TransactionEvent)?.Transaction
        where transaction is not null || !isCopy
        select new LogRow(
            entry, transaction is not null && turn.Changes.DatedTransactions.Contains(transaction.Id), isCopy);

    // A verification works out its own sums, once it has all the entries.
    private IEnumerable<LateSum> LateSums(Finalization turn) =>
        isCopy || turn.Changes.DatedTransactions.Count == 0 ? [] : LateSum.Of(turn.Changes.Entries);

    private Sql Exactly(int rows, Sql update) => $"""
        with updated as ({update} returning 1)
        select {Sql.Identifier(scope.Ledger.Bucket)}.expect_rows(count(*), {rows}) from updated
        """;
}
