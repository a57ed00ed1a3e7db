using System.Diagnostics;
using Npgsql;
using NpgsqlTypes;
using SagaLedger.Engine.Store;

namespace SagaLedger.Postgres.Store;

/// <summary>A turn's one connection. The lock is the session's, so whatever ends the session releases it.</summary>
internal sealed class LockedLedger(PostgresStore store) : ILockedLedger
{
    private static readonly TimeSpan KeepAliveInterval = TimeSpan.FromSeconds(1);

    private readonly LedgerScope scope = store.Scope;
    private SessionLock? session;
    private long lastSpoke;

    public StoredHead Stored { get; private set; } = null!;

    public async Task LockAsync(Facts facts)
    {
        StoredHead? head = null;
        var batch = new Batch();
        batch.Add(SessionLock.Acquire(AdvisoryLocks.Writer, scope.Id), Batch.Ignore);
        batch.Add(
            $"select {RowReader.HeadColumns} from {scope.Schema}.heads where ledger_id = {scope.Id}",
            row => head = RowReader.ReadHead(row));

        var supply = store.Loader.Load(batch, facts);
        await GuardAsync(async () =>
        {
            session = new SessionLock(scope.Server.Writes, await scope.Server.Writes.OpenConnectionAsync());
            await session.AcquireAsync(AdvisoryLocks.Writer, scope.Id, batch);
        });

        Stored = head ?? throw new LedgerGoneException(scope.Ledger.Name);
        supply();
    }

    public async Task LoadAsync(Facts facts)
    {
        var batch = new Batch();
        var supply = store.Loader.Load(batch, facts);
        await RunAsync(batch);
        supply();
    }

    public ValueTask KeepAliveAsync() => Stopwatch.GetElapsedTime(lastSpoke) < KeepAliveInterval
        ? default
        : new(GuardAsync(() => session!.Connection.ExecuteAsync($"select")));

    public async Task<IReadOnlyList<Volumes>> ReadEffectiveVolumesAsync(IReadOnlyList<(int PositionId, DateTime At)> moments)
    {
        List<Volumes> volumes = new(moments.Count);
        var batch = new Batch();
        batch.Add(store.Loader.EffectiveVolumes(moments), row => volumes.Add(row.Volumes()));
        await RunAsync(batch);
        return volumes;
    }

    public async Task<IReadOnlyList<Account>?> ReserveAsync(Reservation reservation)
    {
        var record = new NpgsqlParameter { NpgsqlDbType = NpgsqlDbType.Json, Value = reservation.Record };
        var batch = new Batch();
        batch.Add($"select set_config('synchronous_commit', 'off', true)", Batch.Ignore);
        batch.Add(store.Writer.SwapHead(reservation.ExpectedToken, reservation.NewToken, $"in_flight = {record}"), Batch.Ignore);
        if (reservation.Released.Count > 0)
            batch.Add(store.Writer.Release(reservation.Released));

        if (reservation.Postings.Count > 0)
            batch.Add(store.Writer.Reserve(reservation.Postings), Batch.Ignore);

        List<Account> newer = [];
        batch.Add(store.Loader.NewerVersions(reservation.ReliedOn), row => newer.Add(RowReader.ReadVersion(row)));
        return await TryRunAsync(batch) ? newer : null;
    }

    public async Task<bool> FinalizeAsync(Finalization finalization)
    {
        var (expected, token, before, after, changes, reserved) = finalization;
        var batch = new Batch();
        batch.Add($"begin");
        batch.Add(store.Writer.SwapHead(expected, token, $"in_flight = null, {RowWriter.Assignments(after)}"));
        store.Writer.Write(batch, before, changes, reserved);
        batch.Add($"commit");
        batch.Add(SessionLock.Release);

        session!.MayBeInTransaction = true;
        var isWritten = await TryRunAsync(batch);
        if (isWritten)
            session.MarkReleased();

        await DisposeAsync();
        return isWritten;
    }

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref session, null) is { } held)
            await held.DisposeAsync();
    }

    private Task RunAsync(Batch batch) => GuardAsync(() => batch.RunAsync(session!.Connection));

    private async Task<bool> TryRunAsync(Batch batch)
    {
        try
        {
            await RunAsync(batch);
            return true;
        }
        catch (PostgresException e) when (e.SqlState == RowWriter.ShortRowCount)
        {
            return false;
        }
    }

    private async Task GuardAsync(Func<Task> call)
    {
        try
        {
            await call();
            lastSpoke = Stopwatch.GetTimestamp();
        }
        catch (PostgresException e) when (e.SqlState is PostgresErrorCodes.UndefinedTable or PostgresErrorCodes.InvalidSchemaName)
        {
            throw new LedgerGoneException(scope.Ledger.Name);
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            throw scope.Server.Unavailable(fault);
        }
    }
}
