using System.Diagnostics;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace SagaLedger.EntityFrameworkCore.Handlers;

/// <summary>Gives one handler its events, in a loop of its own, so that one which fails delays no other.</summary>
internal sealed class HandlerService(IServiceProvider services, HandlerRegistration handler)
    : BackgroundService, IHealthCheck
{
    private const int LongestError = 2_000;

    // How long an instance leaves a handler to another instance that it finds at work on it.
    private static readonly TimeSpan OthersTurn = TimeSpan.FromSeconds(1);

    // Passing over events of other types is saved now and then, so that a restart need not read them all again.
    private static readonly TimeSpan SavePeriod = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(5);

    private readonly ApplicationDatabase database = new(services, handler.ContextType);
    private readonly Worker worker = new(services, handler.Name, handler.Ledger);

    // The position from which the ledger has lost the history. The handler stops there until an operator moves it.
    private volatile string? lostAt;

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default) => Task.FromResult(
        lostAt is not null
            ? HealthCheckResult.Unhealthy(
                $"{handler.Name} has stopped with HISTORY_CHANGED: the ledger {handler.Ledger} no longer has {lostAt}.")
            : worker.Problem is { } problem ? HealthCheckResult.Degraded(problem) : HealthCheckResult.Healthy());

    /// <summary>"Now" is taken before the application goes on, so that the handler misses none of its events.</summary>
    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        if (handler.StartsFromNow)
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
            patience.CancelAfter(StartPatience);
            await worker.RetryAsync(
                () => HandlerPositions.ReadAsync(database, handler, patience.Token), patience.Token);
        }

        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await worker.RetryAsync(() => FollowAsync(stoppingToken), stoppingToken);
            await Task.Delay(OthersTurn, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Handles events until someone else moves the position.</summary>
    private async Task FollowAsync(CancellationToken stopping)
    {
        var row = await HandlerPositions.ReadAsync(database, handler, stopping);
        var (position, savedAt) = (row.Position, Stopwatch.GetTimestamp());
        if (lostAt is not null && lostAt == (position ?? ""))
            return;

        lostAt = null;
        if (row.FailedEvent is null && worker.Problem is not null)
            await RequireReadableAsync(stopping);

        try
        {
            await foreach (var (id, read) in HandlerPositions.SourceOf(database, handler).ReadAsync(position, stopping))
            {
                if (read is null && Stopwatch.GetElapsedTime(savedAt) < SavePeriod)
                    continue;
                if (!await HandleAsync(position, id, read, stopping))
                    return;

                (position, savedAt) = (id, Stopwatch.GetTimestamp());
                worker.NoteProgress();
                worker.Count("ok", read is null ? 0 : 1);
            }
        }
        catch (RefusedException lost) when (lost.Refusal.Kind == RefusalKind.HistoryChanged)
        {
            lostAt = position ?? "";
            throw;
        }
    }

    // Following waits for the next event, and so could not show that a fault is over.
    private async Task RequireReadableAsync(CancellationToken stopping)
    {
        await HandlerPositions.SourceOf(database, handler).FindEndAsync(stopping);
        worker.NoteProgress();
    }

    /// <returns>False if another instance is at work on the handler, or the position was moved meanwhile.</returns>
    private async Task<bool> HandleAsync(
        string? position, string id, Func<TypedEvent?>? read, CancellationToken stopping)
    {
        try
        {
            return await database.InTransactionAsync(
                async (db, scope) =>
                {
                    if (!await db.TryLockAsync($"sagaledger.handler {handler.Ledger} {handler.Name}", stopping)
                        || !await HandlerPositions.MoveAsync(RowAt(db, position), to: id, stopping))
                    {
                        return false;
                    }

                    if (read?.Invoke() is { } message)
                        await handler.HandleAsync(scope, message, stopping);

                    return true;
                },
                stopping);
        }
        catch (Exception fault) when (read is not null && !stopping.IsCancellationRequested)
        {
            var storable = fault.GetBaseException().Message.Replace('\0', ' ').EnumerateRunes();
            var error = string.Concat(storable.Take(LongestError));
            await database.UseAsync(db => RowAt(db, position).ExecuteUpdateAsync(
                change => change.SetProperty(row => row.FailedEvent, id).SetProperty(row => row.Error, error),
                stopping));
            throw;
        }
    }

    private IQueryable<LedgerHandlerRow> RowAt(DbContext db, string? position) =>
        handler.RowIn(db).Where(row => row.Position == position);
}
