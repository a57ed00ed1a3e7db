using Npgsql;
using SagaLedger.Engine.Store;
using SagaLedger.Engine.Verification;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Verification;

/// <summary>An audit in one repeatable-read transaction, with temporary tables for the replayed copy.</summary>
internal sealed class PostgresAudit : ILedgerAudit
{
    private const int PageRows = 2_000;

    // The copy is looked up in these. The others are only appended to, and read once.
    private static readonly string[] KeyedCopies =
    [
        "accounts (ledger_id, address)", "account_versions (ledger_id, account_id, version)", "books (ledger_id, name)",
        "account_positions (ledger_id, address, asset)", "log (ledger_id, transaction_id)",
        "holds (ledger_id, transfer_id)", "refunds (ledger_id, transfer_id)", "incoming (ledger_id, address, asset)",
        "transfer_terms (ledger_id, term, place)", "schemas (ledger_id, version)", "limits (ledger_id, name)",
        "limit_usage (ledger_id, address, asset)",
    ];

    private readonly LedgerScope scope;
    private readonly SessionLock session;
    private readonly FactLoader copyLoader;
    private readonly RowWriter copyWriter;

    private PostgresAudit(LedgerScope scope, SessionLock session)
    {
        (this.scope, this.session) = (scope, session);

        var copy = new LedgerScope(scope.Server, scope.Ledger, $"pg_temp");
        (copyLoader, copyWriter) = (new(copy), new(copy, isCopy: true));
    }

    public Ledger Ledger => scope.Ledger;

    public StoredHead Stored { get; private set; } = null!;

    private NpgsqlConnection Connection => session.Connection;

    /// <param name="locked">Whether to hold the ledger's lock, which stops its writes and allows a repair.</param>
    public static async Task<ILedgerAudit> BeginAsync(LedgerScope scope, bool locked)
    {
        var pool = scope.Server.Writes;
        var audit = new PostgresAudit(scope, new SessionLock(pool, await scope.Server.OpenLiveAsync(pool)));
        try
        {
            await audit.BeginAsync(locked);
            return audit;
        }
        catch
        {
            await audit.DisposeAsync();
            throw;
        }
    }

    public async Task<IReadOnlyList<LogEntry>> ReadLogAsync(long afterId) =>
        await LogPages.ReadAsync(Connection, scope, afterId, PageRows);

    public async Task<IReadOnlyList<LogBlock>> ReadBlocksAsync(long afterLogId) => await Connection.ListAsync(
        $"""
        select after_log_id, last_log_id, hash from {scope.Schema}.log_blocks
        where ledger_id = {scope.Id} and after_log_id >= {afterLogId} order by after_log_id limit {PageRows}
        """,
        RowReader.ReadBlock);

    public async Task LoadAsync(Facts facts)
    {
        var batch = new StatementBatch();
        copyLoader.Load(batch, facts);
        await batch.RunAsync(Connection, Sql.NoTimeout);
        facts.MarkRestAbsent();
    }

    public Task WriteCopyAsync(Head before, ChangeSet changes)
    {
        var batch = new StatementBatch();
        copyWriter.Write(batch, [(scope.Id, Rewriting(before, changes))]);
        return batch.RunAsync(Connection, Sql.NoTimeout);
    }

    public async Task<IReadOnlyList<Finding>> CompareAsync()
    {
        await Connection.ExecuteAsync($"""
            select set_config(name, 'on', true), set_config('work_mem', '32MB', true),
                   set_config('plan_cache_mode', 'force_custom_plan', true)
            from unnest(array['enable_seqscan', 'enable_sort', 'enable_hashjoin', 'enable_mergejoin']) name
            """);

        foreach (var completion in new AuditQueries(scope).SumsOfCopy())
            await Connection.ExecuteAsync(completion, Sql.NoTimeout);

        List<Finding> findings = [];
        foreach (var check in new AuditQueries(scope).Checks())
        {
            findings.AddRange(
                await Connection.ListAsync(
                    check, row => new Finding(row.Text(), row.Text(), row.Boolean()), Sql.NoTimeout));
        }

        return findings;
    }

    public async Task<long> RepairAsync(Head head)
    {
        long rows = 0;
        foreach (var repair in new AuditQueries(scope).Repairs())
            rows += await Connection.ExecuteAsync(repair, Sql.NoTimeout);

        await Connection.ExecuteAsync(new RowWriter(scope).SwapHeads([(scope.Id, Rewriting(head, new()))]));
        await Connection.ExecuteAsync($"select {SessionSettings.DurableCommit}");
        await Connection.ExecuteAsync($"commit", Sql.NoTimeout);
        session.MayBeInTransaction = false;
        return rows;
    }

    public ValueTask DisposeAsync() => session.DisposeAsync();

    private Finalization Rewriting(Head head, ChangeSet changes) =>
        new(Stored.Token, Guid.NewGuid(), head, head, changes);

    private async Task BeginAsync(bool locked)
    {
        if (locked)
        {
            var acquire = new StatementBatch();
            acquire.Add(SessionLock.Acquire(AdvisoryLocks.Writer, scope.Id));
            await session.AcquireAsync(AdvisoryLocks.Writer, scope.Id, acquire);
        }

        session.MayBeInTransaction = true;
        await Connection.ExecuteAsync($"begin isolation level repeatable read");
        var batch = new StatementBatch();
        batch.Add($"set local idle_in_transaction_session_timeout = '5min'");
        batch.Add($"set local lock_timeout = '1min'");
        foreach (var name in AuditedTable.All.Select(table => Sql.Raw(table.Name)))
            batch.Add($"create temporary table {name} (like {scope.Schema}.{name}) on commit drop");

        foreach (var key in KeyedCopies)
            batch.Add($"create unique index on pg_temp.{Sql.Raw(key)}");

        await batch.RunAsync(Connection, Sql.NoTimeout);
        var heads = await Connection.ListAsync(
            $"select {RowReader.HeadColumns} from {scope.Schema}.ledger_heads where ledger_id = {scope.Id}",
            RowReader.ReadHead);

        Stored = heads.SingleOrDefault() ?? throw new LedgerGoneException(Ledger.Name);
    }
}
