using System.Text.Json;
using SagaLedger.EntityFrameworkCore.Handlers;

namespace SagaLedger.EntityFrameworkCore.Outbox;

internal enum DeliveryState
{
    Empty,
    HasMore,

    /// <summary>Another instance of the application is delivering.</summary>
    Taken,
}

/// <summary>
/// Delivers one ledger's commands, a batch at a time. The rows of a batch are marked with its key in a transaction of
/// their own, before it is sent. So whoever sends it again, after any crash, sends the same list under the same key,
/// and gets the first outcomes. There is no cursor, so a row that commits late is simply in a later batch.
/// </summary>
internal sealed partial class OutboxDelivery(ApplicationDatabase database, string ledger, Worker worker)
{
    private const int MostCommands = 500;
    private const int MostBytes = 1 << 20;

    // With the ledger's name, it names an advisory lock.
    private const string LockName = "sagaledger.outbox ";

    public async Task<DeliveryState> DeliverBatchAsync(CancellationToken cancellation)
    {
        var sender = new BatchSender(await database.OpenLedgerAsync(ledger, cancellation), ledger);
        var (state, delivered, refused) = await database.InTransactionAsync(
            (db, _) => DeliverBatchAsync(db, sender, cancellation), cancellation);

        worker.Count("ok", delivered);
        worker.Count("refused", refused);
        if (refused > 0)
            RefusalSource.Signal();

        return state;
    }

    private static Task<int> MarkAsync(DbContext db, List<long> ids, string? key, CancellationToken cancellation) =>
        db.Set<LedgerOutboxRow>().Where(row => ids.Contains(row.Id))
            .ExecuteUpdateAsync(change => change.SetProperty(row => row.BatchKey, key), cancellation);

    private async Task<(DeliveryState, int Delivered, int Refused)> DeliverBatchAsync(
        DbContext db, BatchSender sender, CancellationToken cancellation)
    {
        if (!await db.TryLockAsync(LockName + ledger, cancellation))
            return (DeliveryState.Taken, 0, 0);

        var marked = db.Set<LedgerOutboxRow>().Where(row => row.Ledger == ledger && row.BatchKey != null);
        var rows = await marked.AsNoTracking().ToListAsync(cancellation);
        rows.Sort((left, right) => left.Id.CompareTo(right.Id));

        var refusals = rows is [] ? [] : await sender.SendAsync(rows, cancellation);
        if (refusals is null)
        {
            // Halving the batch brings the malformed command to the front, where it is refused alone.
            var ids = rows.ConvertAll(row => row.Id);
            await MarkAsync(db, ids[..(ids.Count / 2)], MadeUpKeys.Next(), cancellation);
            await MarkAsync(db, ids[(ids.Count / 2)..], key: null, cancellation);
            return (DeliveryState.HasMore, 0, 0);
        }

        if (rows is not [])
            await marked.ExecuteDeleteAsync(cancellation);

        await KeepAsync(db, refusals, cancellation);
        var state = await MarkNextAsync(db, cancellation) ? DeliveryState.HasMore : DeliveryState.Empty;
        return (state, Math.Max(0, rows.Count - refusals.Count), refusals.Count);
    }

    private async Task<bool> MarkNextAsync(DbContext db, CancellationToken cancellation)
    {
        var waiting = await db.Set<LedgerOutboxRow>().Where(row => row.Ledger == ledger).OrderBy(row => row.Id)
            .Select(row => new { row.Id, row.Bytes, IsBatch = row.Type == SavedCommands.Batch })
            .Take(MostCommands)
            .ToListAsync(cancellation);

        // A batch cannot hold another, so the application's own batch goes alone.
        var bytes = 0L;
        var next = waiting.TakeWhile((row, index) =>
            ((bytes += row.Bytes) <= MostBytes && !row.IsBatch && !waiting[0].IsBatch) || index == 0);
        return waiting is not []
            && await MarkAsync(db, [.. next.Select(row => row.Id)], MadeUpKeys.Next(), cancellation) > 0;
    }

    private async Task KeepAsync(DbContext db, List<TypedEvent> refusals, CancellationToken cancellation)
    {
        if (refusals is [])
            return;

        var handled = await db.Set<LedgerHandlerRow>().Where(row => row.Ledger == ledger)
            .Select(row => row.EventType).ToListAsync(cancellation);
        foreach (var refusal in refusals)
        {
            var type = refusal.GetType();
            var json = JsonSerializer.Serialize(refusal, type, JsonSerializerOptions.Web);
            if (handled.Contains(type.Name))
                db.Add(new LedgerRefusalRow { Ledger = ledger, EventType = type.Name, Event = json });
            else
                LogUnhandled(worker.Logger, type.Name, json);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The ledger refused a command, and no handler takes {EventType}: {Refusal}")]
    private static partial void LogUnhandled(ILogger logger, string eventType, string refusal);
}
