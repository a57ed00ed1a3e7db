using System.Text.Json;

namespace SagaLedger.Postgres.Store;

/// <summary>Loads wanted facts with one statement for each kind, and one index lookup for each key.</summary>
internal sealed class FactLoader(LedgerScope scope)
{
    /// <summary>Adds the statements to a batch. Call what it returns once the batch has run.</summary>
    public Action Load(Batch batch, Facts facts)
    {
        var accounts = LoadAccounts(batch, facts.Accounts);
        LoadKeys(batch, facts.Keys);
        LoadReferences(batch, facts.References);
        LoadRefusedCommands(batch, facts.RefusedCommands);

        if (facts.Holds.Wanted.Count > 0)
        {
            batch.Add(
                $"select {RowReader.HoldColumns} from {Lookup("holds", "transfer_id", facts.Holds.Wanted.ToArray())} h",
                row => Supply(facts.Holds, RowReader.ReadHold(row), hold => hold.Id));
        }

        if (facts.Transactions.Wanted.Count > 0)
        {
            var transactions = Lookup("transactions", "id", facts.Transactions.Wanted.ToArray());
            batch.Add(
                $"select {RowReader.TransactionColumns} from {transactions} t",
                row => Supply(facts.Transactions, RowReader.ReadTransaction(row), transaction => transaction.Id));
        }

        if (facts.Books.Wanted.Count > 0)
        {
            batch.Add(
                $"select b.definition from {Lookup("books", "name", facts.Books.Wanted.ToArray())} b",
                row => Supply(facts.Books, row.Json(StoredJson.Default.Book), book => book.Name));
        }

        return () =>
        {
            foreach (var (address, state) in accounts)
                facts.Accounts.Supply(address, state);

            facts.MarkRestAbsent();
        };
    }

    public Sql EffectiveVolumes(IReadOnlyList<(int PositionId, DateTime At)> moments) => $"""
        select coalesce(e.effective_input, 0), coalesce(e.effective_output, 0)
        from unnest({moments.Select(m => m.PositionId).ToArray()}, {moments.Select(m => m.At).ToArray()})
            with ordinality m (position_id, at, n)
        left join lateral (
            select effective_input, effective_output from {scope.Schema}.entries
            where ledger_id = {scope.Id} and position_id = m.position_id and total_input is not null and timestamp <= m.at
            order by timestamp desc, transaction_id desc limit 1) e on true
        order by m.n
        """;

    private Dictionary<Address, AccountState> LoadAccounts(Batch batch, FactTable<Address, AccountState> table)
    {
        Dictionary<Address, AccountState> accounts = [];
        if (table.Wanted.Count == 0)
            return accounts;

        string[] addresses = [.. table.Wanted.Select(address => address.Text)];
        batch.Add(
            $"""
            select {RowReader.AccountColumns}
            from {Lookup("accounts", "address", addresses)} a {RowReader.JoinLatestVersion(scope)}
            """,
            row =>
            {
                var state = RowReader.ReadAccount(row);
                accounts[state.Account.Address] = state;
            });

        batch.Add(
            $"select {RowReader.PositionColumns} from {Lookup("positions", "address", addresses)} p",
            row =>
            {
                var position = RowReader.ReadPosition(row);
                var owner = accounts[position.Address];
                accounts[position.Address] = owner with { Positions = owner.Positions.Add(position.Asset, position) };
            });

        return accounts;
    }

    private void LoadKeys(Batch batch, FactTable<string, LogEntry> table)
    {
        if (table.Wanted.Count == 0)
            return;

        batch.Add(
            $"""
            select {RowReader.LogColumns}
            from unnest({table.Wanted.ToArray()}) w (wanted) cross join lateral ({BySecondaryIndex("logs", "key")}) l
            {RowReader.JoinTransaction(scope)}
            """,
            row => Supply(table, RowReader.ReadLog(row), log => log.Key!));
    }

    private void LoadReferences(Batch batch, FactTable<string, bool> table)
    {
        if (table.Wanted.Count == 0)
            return;

        batch.Add(
            $"""
            select wanted from unnest({table.Wanted.ToArray()}) w (wanted)
            cross join lateral (
                select from ({BySecondaryIndex("transactions", "reference")}) t
                union all select from ({BySecondaryIndex("holds", "reference")}) h) used
            """,
            row => table.Supply(row.Text(), true));
    }

    private void LoadRefusedCommands(Batch batch, FactTable<CommandId, Rejection> table)
    {
        if (table.Wanted.Count == 0)
            return;

        var messageId = Sql.Raw("(data -> 'command' ->> 'messageId') collate \"C\"");
        batch.Add(
            $"""
            select l.data from unnest({table.Wanted.Select(command => command.MessageId).Distinct().ToArray()}) w (wanted)
            cross join lateral (
                select data from {scope.Schema}.logs
                where ledger_id = {scope.Id} and type = 10 and {messageId} >= wanted and {messageId} <= wanted
                order by {messageId} offset 0) l
            """,
            row =>
            {
                var refused = JsonSerializer.Deserialize(row.Text(), StoredJson.Default.CommandRefused)!;
                table.Supply(refused.Command, refused.Rejection);
            });
    }

    // "offset 0" keeps the planner from turning the lookups into a join of its own choosing.
    private Sql Lookup<T>(string table, string column, T[] keys) => $"""
        unnest({keys}) w (wanted) cross join lateral (
            select * from {scope.Schema}.{Sql.Raw(table)}
            where ledger_id = {scope.Id} and {Sql.Raw(column)} = wanted offset 0)
        """;

    // Asking for the column's order leaves only its own index. With plain equality, the primary key would qualify too.
    private Sql BySecondaryIndex(string table, string column) => $"""
        select * from {scope.Schema}.{Sql.Raw(table)}
        where ledger_id = {scope.Id} and {Sql.Raw(column)} >= wanted and {Sql.Raw(column)} <= wanted
        order by {Sql.Raw(column)} limit 1
        """;

    private static void Supply<TKey, TValue>(FactTable<TKey, TValue> table, TValue value, Func<TValue, TKey> key)
        where TKey : notnull => table.Supply(key(value), value);
}
