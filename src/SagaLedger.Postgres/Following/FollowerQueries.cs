using SagaLedger.Engine.Store;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Following;

/// <summary>A pipeline, or the HTTP publisher, on one ledger.</summary>
/// <param name="Lag">How far it is behind the log, in log ids.</param>
/// <param name="LastError">Null once a delivery has succeeded.</param>
public sealed record StoredFollower(
    Guid Id,
    string Ledger,
    Guid Exporter,
    DateTime CreatedAt,
    bool IsEnabled,
    long? LastLogId,
    long Lag,
    string? LastError,
    DateTime? FailedAt)
{
    /// <summary>Stands where a pipeline has its exporter's id.</summary>
    public static Guid Publisher => Guid.Empty;

    public bool IsPublisher => Exporter == Publisher;
}

/// <summary>The followers of one ledger's log.</summary>
public sealed class FollowerQueries
{
    private readonly LedgerScope scope;

    internal FollowerQueries(LedgerScope scope) => this.scope = scope;

    /// <summary>What follower <c>f</c> has behind it. The publisher passes over imported entries.</summary>
    internal static Sql Position { get; } = Sql.Raw($"""
        greatest(-1, f.last_log_id,
            case when f.exporter_id = '{StoredFollower.Publisher}' then h.last_imported_log_id end)
        """);

    /// <summary>Takes the right to publish this ledger's events on the broker.</summary>
    /// <returns>Null while another process has it.</returns>
    public Task<ILogCursor?> TryLeaseEventsAsync() => scope.Server.TranslateAsync(EventCursor.TryLeaseAsync(scope));

    /// <returns>Null if there is nothing for this process to deliver.</returns>
    public async Task<ILogCursor?> TryLeaseAsync(Guid exporter, int pageRows)
    {
        var cursor = new FollowerCursor(scope, exporter, pageRows);
        return await cursor.TryLeaseAsync() ? cursor : null;
    }

    public Task<List<StoredFollower>> ListAsync() =>
        scope.ListAsync(Select(scope.Schema, $"f.ledger_id = {scope.Id}"), Read);

    /// <returns>0 if the ledger already has a pipeline to this exporter.</returns>
    public Task<int> AddAsync(Guid id, Guid exporter, DateTime now) => scope.Server.ChangeDurablyAsync($"""
        insert into {scope.Schema}.followers (ledger_id, exporter_id, id, created_at)
        values ({scope.Id}, {exporter}, {id}, {now}) on conflict do nothing
        """);

    /// <returns>0 if it is missing, or already so.</returns>
    public Task<int> SetEnabledAsync(Guid id, bool isEnabled) => scope.Server.ChangeDurablyAsync(
        $"""
        update {scope.Schema}.followers set enabled = {isEnabled}, {EndPause}
        where {Is(id)} and enabled <> {isEnabled}
        """);

    /// <returns>0 unless it is failing, and that entry is the next one that it must deliver.</returns>
    public Task<int> SkipAsync(Guid id, long logId) => scope.Server.ChangeDurablyAsync($"""
        update {scope.Schema}.followers f set last_log_id = {logId}, last_error = null, failed_at = null, {EndPause}
        where {Is(id)} and last_error is not null and {logId} = (
            select min(id) from {scope.Schema}.log where ledger_id = {scope.Id} and id > coalesce(f.last_log_id, -1))
        """);

    /// <summary>Each reset counts further below zero, so a delivery in flight sees it even at the start.</summary>
    public Task<int> ResetAsync(Guid id) => scope.Server.ChangeDurablyAsync(
        $"update {scope.Schema}.followers set last_log_id = least(last_log_id, -1) - 1, {EndPause} where {Is(id)}");

    public Task<int> DeleteAsync(Guid id) =>
        scope.Server.ChangeDurablyAsync($"delete from {scope.Schema}.followers where {Is(id)}");

    // Old exports number from 0, so a log that ends at 0 may still have an entry to deliver.
    internal static Sql Select(Sql schema, Sql condition) => $"""
        select f.id, h.ledger, f.exporter_id, f.created_at, f.enabled, nullif(greatest(f.last_log_id, -1), -1),
               greatest(h.last_log_id - greatest({Position}, 0), ({Position} < h.last_log_id)::integer),
               f.last_error, f.failed_at
        from {schema}.followers f join {schema}.ledger_heads h using (ledger_id)
        where {condition} order by f.created_at, f.id
        """;

    internal static StoredFollower Read(Row row) => new(
        row.Guid(),
        row.Text(),
        row.Guid(),
        row.Date(),
        row.Boolean(),
        row.Get<long?>(),
        row.Int64(),
        row.OrNull<string>(),
        row.DateOrNull());

    private static Sql EndPause => $"lease = nullif(lease, {FollowerCursor.Paused})";

    private Sql Is(Guid id) => $"ledger_id = {scope.Id} and id = {id}";
}
