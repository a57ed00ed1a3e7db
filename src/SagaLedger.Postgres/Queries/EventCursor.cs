using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// The log as an outbox. One process at a time holds a ledger's cursor, which keeps its events in order.
/// </summary>
public sealed class EventCursor : IAsyncDisposable
{
    private const int PageRows = 1_000;

    private readonly LedgerScope scope;
    private readonly SessionLock session;
    private long position;
    private long lastLogId;

    private EventCursor(LedgerScope scope, SessionLock session) => (this.scope, this.session) = (scope, session);

    /// <summary>Whether the log went on beyond the cursor when the lease was taken.</summary>
    public bool IsBehind => position < lastLogId;

    /// <summary>The next entries to publish. Imported ones are passed over.</summary>
    public async Task<IReadOnlyList<LogEntry>> ReadAsync()
    {
        if (!IsBehind)
            return [];

        var entries = await LogPages.ReadAsync(
            session.Connection, scope, position, (int)Math.Min(PageRows, lastLogId - position));
        return entries.FindAll(entry => entry.Id <= lastLogId);
    }

    /// <summary>Keeps the lease while a slow broker takes its time. Only a process that hangs should lose it.</summary>
    public async Task KeepDuringAsync(Task publishing)
    {
        try
        {
            while (!publishing.IsCompleted)
            {
                await publishing.WaitAsync(TimeSpan.FromSeconds(1))
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                if (!publishing.IsCompleted)
                    await session.Connection.ExecuteAsync($"select");
            }
        }
        finally
        {
            await publishing;
        }
    }

    /// <summary>Records that the broker has confirmed everything up to an entry.</summary>
    public async Task AdvanceAsync(long logId)
    {
        // A cursor that a crash sets back only repeats events, so it need not be flushed.
        var batch = new Batch();
        batch.Add($"select {SessionSettings.UnflushedCommit}");
        batch.Add($"""
            insert into {scope.Schema}.event_cursors values ({scope.Id}, {logId})
            on conflict (ledger_id) do update set last_log_id = excluded.last_log_id
            """);

        await batch.RunAsync(session.Connection);
        position = logId;
    }

    public ValueTask DisposeAsync() => session.DisposeAsync();

    internal static async Task<EventCursor?> TryLeaseAsync(LedgerScope scope)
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
                row => new EventCursor(scope, session) { position = row.Int64(), lastLogId = row.Int64() });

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
