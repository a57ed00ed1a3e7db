using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Following;

/// <summary>
/// The cursor of a pipeline or of the HTTP publisher. Its lease is a row that expires, so a receiver that hangs holds
/// no connection. Each lease has a token of its own: a restore that loses the batch loses the token too, and then the
/// cursor stays where it is.
/// </summary>
internal sealed class FollowerCursor(LedgerScope scope, Guid exporter, int pageRows) : ILogCursor
{
    private static readonly Sql Expiry = Sql.Raw("now() + interval '10 seconds'");

    // A holder that cannot renew gives up well before another may begin.
    private static readonly TimeSpan RenewalPatience = TimeSpan.FromSeconds(5);

    private readonly Guid lease = Guid.NewGuid();
    private long stored;
    private long position;
    private bool isHeld;

    /// <summary>A lease that nobody holds, and that keeps every node away until it expires.</summary>
    public static Guid Paused => Guid.Empty;

    public long End { get; private set; }

    private Sql Mine => $"ledger_id = {scope.Id} and exporter_id = {exporter} and lease = {lease}";

    private Sql IsNotReset => $"coalesce(last_log_id, -1) = {stored}";

    /// <returns>False if the follower is stopped, gone or up to date, or another process has it.</returns>
    public async Task<bool> TryLeaseAsync() => isHeld = await UpdateAsync(
        $"""
        lease = {lease}, leased_until = {Expiry}
        from {scope.Schema}.ledger_heads h
        where h.ledger_id = f.ledger_id and f.ledger_id = {scope.Id} and f.exporter_id = {exporter} and f.enabled
          and {FollowerQueries.Position} < h.last_log_id
          and (f.lease is null or f.lease = {lease} or f.leased_until < now())
        returning coalesce(f.last_log_id, -1), {FollowerQueries.Position}, h.last_log_id
        """,
        row => (stored, position, End) = (row.Int64(), row.Int64(), row.Int64()));

    public async Task<IReadOnlyList<LogEntry>> ReadAsync()
    {
        var entries = await scope.ReadAsync(connection => LogPages.ReadAsync(connection, scope, position, pageRows));
        return entries.FindAll(entry => entry.Id <= End);
    }

    public Task<bool> RenewAsync() =>
        UpdateAsync(
            $"leased_until = {Expiry} where {Mine} and enabled and {IsNotReset} returning true", StatementBatch.Ignore)
            .WaitAsync(RenewalPatience);

    public Task FinishAsync(long? deliveredThrough, string? error, TimeSpan? pause = null) => ReleaseAsync(
        $"""
        last_log_id = coalesce(case when {IsNotReset} then {deliveredThrough}::bigint end, last_log_id),
        last_error = {error}::text, failed_at = case when {error is not null} then now() end,
        enabled = enabled and {pause != Timeout.InfiniteTimeSpan},
        """,
        pause);

    public async ValueTask DisposeAsync()
    {
        try
        {
            if (isHeld)
                await ReleaseAsync(Sql.Raw(""), pause: null);
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            // The lease expires.
        }
    }

    private Task<bool> ReleaseAsync(Sql changes, TimeSpan? pause)
    {
        isHeld = false;
        var next = pause is { Ticks: > 0, TotalSeconds: var seconds }
            ? Sql.Of($"lease = {Paused}, leased_until = now() + make_interval(secs => {seconds})")
            : $"lease = null, leased_until = null";
        return UpdateAsync($"{changes} {next} where {Mine} returning true", StatementBatch.Ignore);
    }

    // What a crash sets back is only delivered again, so nothing here is flushed.
    private Task<bool> UpdateAsync(Sql change, Action<Row> read) => scope.Server.ReadAsync(async connection =>
    {
        var isChanged = false;
        var batch = new StatementBatch();
        batch.Add($"select {SessionSettings.UnflushedCommit}", StatementBatch.Ignore);
        batch.Add($"update {scope.Schema}.followers f set {change}", row =>
        {
            read(row);
            isChanged = true;
        });

        await batch.RunAsync(connection);
        return isChanged;
    });
}
