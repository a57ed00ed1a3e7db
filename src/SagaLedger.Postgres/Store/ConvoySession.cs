using System.Text;
using Npgsql;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>The statements of a convoy, for ledgers of one bucket and one set of features.</summary>
/// <param name="any">Any of those ledgers.</param>
internal sealed class ConvoySession(
    WriterSession session, LedgerScope any, RowWriter writer, int locksHeld, Action ended)
    : IConvoySession
{
    /// <summary>Says what a fault means to the engine.</summary>
    public static Exception Translate(Exception fault, LedgerScope scope) => fault switch
    {
        PostgresException { SqlState: RowWriter.ShortRowCount } => new ConditionFailedException(),
        PostgresException { SqlState: PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName } =>
            new LedgerGoneException(scope.Ledger.Name),
        PostgresException refused when scope.Server.Untranslatable(refused) is { } invalid => invalid,
        _ when PostgresServer.IsOutage(fault) => scope.Server.Unavailable(fault),
        _ => fault,
    };

    public ITurnReader ReaderOf(LedgerScope scope) => new Reader(this, scope);

    public Task ReserveAsync(IReadOnlyList<ReserveCall> together)
    {
        var batch = new StatementBatch();
        batch.Add($"select {SessionSettings.UnflushedCommit}", StatementBatch.Ignore);
        writer.Reserve(batch, together);
        return RunAsync(batch, together[0].Ledger);
    }

    public async Task FinalizeAsync(IReadOnlyList<FinalizeCall> together)
    {
        // Such a database takes any bytes, but cannot search them as JSON.
        if (any.Server.Encoding == "SQL_ASCII"
            && !together.All(call => call.Finalization.Changes.Logs.TrueForAll(HasAsciiMetadata)))
        {
            throw any.Server.Untranslatable();
        }

        var batch = new StatementBatch();
        writer.Finalize(batch, [.. together.Select(call => (call.Ledger.Id, call.Finalization))]);
        batch.Add(CommitAndUnlock(together));
        await RunAsync(batch, together[0].Ledger);

        Released(together.Count);
        foreach (var call in together)
            any.Server.Durability.NoteCommit(any, call.Ledger.Id, call.Finalization.After);
    }

    public async Task UnlockAsync(IReadOnlyList<LeaveCall> together)
    {
        var batch = new StatementBatch();
        batch.Add($"select pg_advisory_unlock({AdvisoryLocks.Writer}, unnest({IdsOf(together)}))");
        await RunAsync(batch, together[0].Ledger);
        locksHeld -= together.Count;
    }

    public async ValueTask DisposeAsync()
    {
        await session.DisposeAsync();
        ended();
    }

    // Each lock passes from the session to the transaction, and so ends with the commit.
    private Sql CommitAndUnlock(IReadOnlyList<FinalizeCall> together)
    {
        // A lock that was asked for alone may have been granted more than once.
        Sql unlock = locksHeld == 1
            ? Sql.Raw("pg_advisory_unlock_all()")
            : $"pg_advisory_unlock({AdvisoryLocks.Writer}, id)";
        return $"""
            select pg_advisory_xact_lock({AdvisoryLocks.Writer}, id), {unlock}, {SessionSettings.DurableCommit},
                   set_config('idle_session_timeout', {(together.Count == locksHeld ? "0" : "5s")}, false)
            from unnest({IdsOf(together)}) id
            """;
    }

    private void Released(int locks)
    {
        locksHeld -= locks;
        if (locksHeld == 0)
            session.MarkReleased();
    }

    private async Task RunAsync(StatementBatch batch, Ledger ledger)
    {
        try
        {
            await session.RunAsync(batch);
        }
        catch (Exception fault) when (Translate(fault, any with { Ledger = ledger }) is var meant && meant != fault)
        {
            throw meant;
        }
    }

    private static int[] IdsOf(IEnumerable<StoreCall> together) => [.. together.Select(call => call.Ledger.Id)];

    private static bool HasAsciiMetadata(LogEntry entry)
    {
        IEnumerable<Metadata> maps = entry.Event switch
        {
            NewTransaction created => [created.Transaction.Metadata, .. created.AccountMetadata?.Values ?? []],
            TransactionReverted reverted => [reverted.Transaction.Metadata],
            HoldPlaced { Terms: var terms } => [terms.Metadata, .. terms.AccountMetadata?.Values ?? []],
            AccountChanged { Account: var account } => [account.Metadata, account.BinaryMetadata],
            MetadataSet set => [set.Metadata],
            LimitSet { Limit.Covers: { } covers } => [covers.Metadata],
            SchemaInserted schema => [Metadata.Of("", schema.Json)],
            _ => [],
        };
        return maps.SelectMany(map => map.Keys.Concat(map.Values)).All(text => Ascii.IsValid(text));
    }

    private sealed class Reader(ConvoySession session, LedgerScope scope) : ITurnReader
    {
        public async Task LoadAsync(Facts facts)
        {
            var batch = new StatementBatch();
            new FactLoader(scope).Load(batch, facts);
            await session.RunAsync(batch, scope.Ledger);
            facts.MarkRestAbsent();
        }

        public async Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(
            IReadOnlyList<(int PositionId, DateTime At)> moments)
        {
            List<Volumes> volumes = new(moments.Count);
            var batch = new StatementBatch();
            batch.Add(new FactLoader(scope).EffectiveVolumes(moments), row => volumes.Add(row.Volumes()));
            await session.RunAsync(batch, scope.Ledger);
            return volumes;
        }
    }
}
