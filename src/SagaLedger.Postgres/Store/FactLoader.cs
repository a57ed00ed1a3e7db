using SagaLedger.Core.Schemas;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Postgres.Store;

/// <summary>Loads wanted facts with one statement for each kind, and one index lookup for each key.</summary>
internal sealed class FactLoader(LedgerScope scope)
{
    private const int BytesPerMovement = 250;

    /// <summary>Adds the statements to a batch. Once that has run, what is still wanted does not exist.</summary>
    public void Load(StatementBatch batch, Facts facts)
    {
        Load(facts.Accounts, Accounts, RowReader.ReadAccount, state => state.Account.Address);
        Load(facts.Positions, Positions, RowReader.ReadPosition, position => position.Key);
        Load(facts.Keys, Keys, RowReader.ReadLog, entry => entry.Key!);
        Load(facts.Entries, Entries, RowReader.ReadLog, entry => entry.Id);
        Load(facts.Holds, Holds, RowReader.ReadHold, hold => hold.Id);
        Load(facts.Transactions, Transactions, RowReader.ReadTransaction, transaction => transaction.Id);
        Load(facts.Books, Books, row => row.Json(StoredJson.Default.Book), book => book.Name);
        Load(facts.Schemas, Schemas, RowReader.ReadSchema, schema => schema.Version);
        Add(facts.Refunds, Refunds, row => facts.Refunds.Supply(row.Text(), row.Json(StoredJson.Default.AmountArray)));
        Add(facts.Reverted, Reverted, row => facts.Reverted.Supply(row.Int64(), true));
        LoadMetadata(facts.EditedMetadata, EditedMetadata);
        LoadMetadata(facts.FirstMetadata, FirstMetadata);
        Add(facts.Owners, Owners, row => facts.Owners.Supply(row.Int64(), row.OrNull<string>()));
        Add(
            facts.StoredIncoming,
            Incoming,
            row => facts.StoredIncoming.Supply(new(row.Address(), row.Asset()), row.Amount()));
        Add(facts.LedgerLimits, _ => LedgerLimits(), row => facts.LedgerLimits.Supply(
            default, new([.. row.Get<string[]>().Select(RowReader.ReadLimit)])));
        Add(facts.Usage, Usage, row =>
        {
            var (position, usage) = (new PositionKey(row.Address(), row.Asset()), UsageJson.Read(row.Get<byte[]>()));
            facts.CountLoaded(usage.Bytes);
            facts.Usage.Supply(position, usage);
        });
        Add(facts.References, References, row => facts.References.Supply(row.Text(), true));
        Add(facts.StoredAssets, Assets, row =>
            facts.StoredAssets.Supply(row.Address(), Array.ConvertAll(row.Get<string[]>(), text => new Asset(text))));
        Add(facts.RefusedCommands, RefusedCommands, row =>
        {
            var refused = row.Json(StoredJson.Default.CommandRefused);
            facts.RefusedCommands.Supply(refused.Command, refused.Rejection);
        });

        void Load<TKey, T>(FactTable<TKey, T> table, Func<TKey[], Sql> select, Func<Row, T> read, Func<T, TKey> key)
            where TKey : notnull => Add(table, select, row =>
            {
                var fact = read(row);
                facts.CountLoaded(SizeOf(fact));
                table.Supply(key(fact), fact);
            });

        void LoadMetadata(FactTable<long, Metadata> table, Func<long[], Sql> select) => Add(table, select, row =>
        {
            var (id, metadata) = (row.Int64(), row.Metadata());
            facts.CountLoaded(metadata.StoredBytes);
            table.Supply(id, metadata);
        });

        void Add<TKey, T>(FactTable<TKey, T> table, Func<TKey[], Sql> select, Action<Row> supply)
            where TKey : notnull
        {
            if (table.Wanted.Count > 0)
                batch.Add(select([.. table.Wanted]), supply);
        }
    }

    public Sql EffectiveVolumes(IReadOnlyList<(int PositionId, DateTime At)> moments) => $"""
        select volumes.input, volumes.output
        from unnest({moments.Select(m => m.PositionId).ToArray()}, {moments.Select(m => m.At).ToArray()})
            with ordinality m (position_id, at, n)
        cross join lateral {new RunningVolumes(scope).UpTo($"m.position_id", $"m.at")} volumes
        order by m.n
        """;

    private static long SizeOf<T>(T fact) => fact switch
    {
        AccountState { Account: var account } => account.StoredBytes,
        Transaction transaction => (BytesPerMovement * transaction.Movements.Length) + transaction.Metadata.StoredBytes,
        Hold { Placement.Terms: var terms } hold =>
            ((BytesPerMovement + (16L * hold.Steps.Length)) * terms.Movements.Length) + terms.Metadata.StoredBytes
                + (200L * hold.Charges.Length),
        Schema schema => 4L * schema.Data.Length,
        LogEntry { Event: TransactionEvent committed } => SizeOf(committed.Transaction),
        LogEntry { Event: TransferRejected { Request.Terms: var terms } } =>
            (BytesPerMovement * terms.Movements.Length) + terms.Metadata.StoredBytes,
        LogEntry { Event: AccountChanged changed } => changed.Account.StoredBytes,
        _ => 0,
    };

    private static string[] Texts(Address[] addresses) => Array.ConvertAll(addresses, address => address.Text);

    private Sql Accounts(Address[] addresses) => $"""
        select {RowReader.AccountColumns}
        from {Lookup("accounts", "address", Texts(addresses))} a {RowReader.JoinLatestVersion(scope)}
        """;

    private Sql Positions(PositionKey[] keys) =>
        $"select {RowReader.PositionColumns} from {Lookup("account_positions", keys)} p";

    private Sql Incoming(PositionKey[] keys) =>
        $"select i.address, i.asset, i.amount from {Lookup("incoming", keys)} i";

    private Sql LedgerLimits() =>
        $"select array(select definition::text from {scope.Schema}.limits where ledger_id = {scope.Id} order by name)";

    private Sql Usage(PositionKey[] keys) =>
        $"select u.address, u.asset, u.counters from {Lookup("limit_usage", keys)} u";

    private Sql Schemas(string[] versions) => $"select s.definition from {Lookup("schemas", "version", versions)} s";

    private Sql Refunds(string[] ids) =>
        $"select r.transfer_id, r.amounts from {Lookup("refunds", "transfer_id", ids)} r";

    private Sql Owners(long[] ids) => $"""
        select wanted, coalesce({LogSql.HoldOf("t")}, t.key)
        from unnest({ids}) w (wanted) cross join lateral ({BySecondaryIndex("log", "transaction_id")}) t
        """;

    private Sql Entries(long[] ids) => $"select {RowReader.LogColumns} from {Lookup("log", "id", ids)} l";

    private Sql Reverted(long[] ids) => $"""
        select wanted from unnest({ids}) w (wanted) cross join lateral ({BySecondaryIndex("log", "transaction_id")}) t
        where t.reverted_at is not null
        """;

    private Sql EditedMetadata(long[] ids) => $"""
        select wanted, t.current_metadata
        from unnest({ids}) w (wanted) cross join lateral ({BySecondaryIndex("log", "transaction_id")}) t
        where t.current_metadata <> coalesce(t.metadata, jsonb_build_object())
        """;

    private Sql FirstMetadata(long[] ids) => $"""
        select wanted, t.metadata
        from unnest({ids}) w (wanted) cross join lateral ({BySecondaryIndex("log", "transaction_id")}) t
        where t.metadata is not null
        """;

    private Sql Lookup(string table, PositionKey[] keys) => $"""
        unnest({Array.ConvertAll(keys, key => key.Address.Text)}, {Array.ConvertAll(keys, key => key.Asset.Text)})
            w (address, asset)
        cross join lateral (
            select * from {scope.Schema}.{Sql.Raw(table)}
            where ledger_id = {scope.Id} and address = w.address and asset = w.asset offset 0)
        """;

    private Sql Assets(Address[] addresses) => $"""
        select wanted, array(
            select asset from {scope.Schema}.account_positions where ledger_id = {scope.Id} and address = wanted)
        from unnest({Texts(addresses)}) w (wanted)
        """;

    private Sql Keys(string[] keys) => $"""
        select {RowReader.LogColumns} from (select unnest({keys}) as wanted) w
        cross join lateral (select * from {scope.Schema}.log l where {RowReader.HasKey(scope, $"wanted")} offset 0) l
        """;

    private Sql Holds(string[] ids) => $"select {RowReader.HoldColumns} from {Lookup("holds", "transfer_id", ids)} h";

    private Sql Transactions(long[] ids) => $"""
        select {RowReader.TransactionColumns}
        from unnest({ids}) w (wanted) cross join lateral ({BySecondaryIndex("log", "transaction_id")}) t
        """;

    private Sql Books(string[] names) => $"select b.definition from {Lookup("books", "name", names)} b";

    private Sql References(string[] references) => $"""
        select wanted from unnest({references}) w (wanted)
        cross join lateral (
            select from ({BySecondaryIndex("log", "reference")}) t
            union all select from ({BySecondaryIndex("holds", "reference")}) h) used
        """;

    private Sql RefusedCommands(CommandId[] commands)
    {
        var messageId = Sql.Raw("(data -> 'command' ->> 'messageId') collate \"C\"");
        return $"""
            select l.data from unnest({commands.Select(command => command.MessageId).Distinct().ToArray()}) w (wanted)
            cross join lateral (
                select data from {scope.Schema}.log
                where ledger_id = {scope.Id} and {LogSql.TypeIs("log", LogType.CommandRefused)}
                  and {messageId} >= wanted and {messageId} <= wanted
                order by {messageId} offset 0) l
            """;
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
}
