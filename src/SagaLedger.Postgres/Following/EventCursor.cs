using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Following;

/// <summary>
/// The cursor of the broker's events, which passes over imported entries. Its lease is an advisory lock, so another
/// node takes over the moment that this one dies.
/// </summary>
internal sealed class EventCursor : ILogCursor
{
    private const int PageRows = 1_000;

    private readonly LedgerScope scope;
    private readonly SessionLock session;
    private long position;

    private EventCursor(LedgerScope scope, SessionLock session) => (this.scope, this.session) = (scope, session);

    public long End { get; private init; }

    private bool IsBehind => position < End;

    public async Task<IReadOnlyList<LogEntry>> ReadAsync()
    {
        if (!IsBehind)
            return [];

        var entries = await scope.Server.TranslateAsync(
            LogPages.ReadAsync(session.Connection, scope, position, (int)Math.Min(PageRows, End - position)));
        return entries.FindAll(entry => entry.Id <= End);
    }

    public async Task<bool> RenewAsync()
    {
        await scope.Server.TranslateAsync(
            session.Connection.ExecuteAsync($"select", SessionLock.AnswerTimeoutSeconds));
        return true;
    }

    public async Task FinishAsync(long? deliveredThrough, string? error, TimeSpan? pause = null)
    {
        if (deliveredThrough is not { } logId)
            return;

        // A cursor that a crash sets back only repeats events, so it need not be flushed.
        var batch = new StatementBatch();
        batch.Add($"select {SessionSettings.UnflushedCommit}");
        batch.Add($"""
            insert into {scope.Schema}.event_cursors values ({scope.Id}, {logId})
            on conflict (ledger_id) do update set last_log_id = excluded.last_log_id
            """);

        await scope.Server.TranslateAsync(batch.RunAsync(session.Connection));
        position = logId;
    }

    public ValueTask DisposeAsync() => session.DisposeAsync();

    internal static async Task<ILogCursor?> TryLeaseAsync(LedgerScope scope)
    {
        var session = new SessionLock(scope.Server.Writes, await scope.Server.Writes.OpenAsync());
        EventCursor? cursor = null;
        try
        {
            if ((await session.TryAcquireAsync(AdvisoryLocks.Publisher, [scope.Id])).Count == 0)
            {
                await session.EvictStalledHolderAsync(AdvisoryLocks.Publisher, scope.Id);
                return null;
            }

            // Imports come before any other write, so everything between these two ids is to be published.
            var cursors = await session.Connection.ListAsync(
                $"""
                select greatest(h.last_imported_log_id, c.last_log_id), h.last_log_id
                from {scope.Schema}.ledger_heads h left join {scope.Schema}.event_cursors c using (ledger_id)
                where ledger_id = {scope.Id}
                """,
                row => new EventCursor(scope, session) { position = row.Int64(), End = row.Int64() });

            // No event may tell of a commit that a failover could still lose.
            if (cursors is [{ IsBehind: true }])
                await scope.Server.Durability.ConfirmAsync(scope);

            return cursor = cursors.SingleOrDefault();
        }
        finally
        {
            if (cursor is null)
                await session.DisposeAsync();
        }
    }
}
