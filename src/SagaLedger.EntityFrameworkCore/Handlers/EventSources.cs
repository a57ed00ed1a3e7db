using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace SagaLedger.EntityFrameworkCore.Handlers;

/// <param name="Read">Gives the event. Null if it is of a type that the handler does not take.</param>
internal readonly record struct SourcedEvent(string Id, Func<TypedEvent?>? Read);

/// <summary>Where one handler's events come from.</summary>
internal interface IEventSource
{
    /// <summary>The events after a position, in order. It waits for new ones until it is cancelled.</summary>
    IAsyncEnumerable<SourcedEvent> ReadAsync(string? after, CancellationToken cancellation);

    Task<string?> FindEndAsync(CancellationToken cancellation);
}

/// <summary>The ledger's log, as its feed of events gives it.</summary>
internal sealed class FeedSource(ApplicationDatabase database, HandlerRegistration handler) : IEventSource
{
    public async IAsyncEnumerable<SourcedEvent> ReadAsync(
        string? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var ledger = await database.OpenLedgerAsync(handler.Ledger, cancellation);
        await foreach (var next in ledger.ReadEventsAsync(after, follow: true, cancellation))
        {
            var isTaken = handler.EventType.IsAssignableFrom(TypedEvents.ContractOf(next.Type));
            yield return new(next.Id, isTaken ? () => TypedEvents.Of(next) : null);
        }
    }

    public async Task<string?> FindEndAsync(CancellationToken cancellation) =>
        (await (await database.OpenLedgerAsync(handler.Ledger, cancellation)).GetEndOfEventsAsync(cancellation))
        .OrThrow();
}

/// <summary>The refusals that the outbox has kept. One delivery at a time adds them, so they commit in order.</summary>
internal sealed class RefusalSource(ApplicationDatabase database, HandlerRegistration handler) : IEventSource
{
    private const int PageSize = 100;

    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);
    private static TaskCompletionSource added = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Spares this process's handlers the wait for their next poll.</summary>
    public static void Signal() =>
        Interlocked.Exchange(ref added, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    public async IAsyncEnumerable<SourcedEvent> ReadAsync(
        string? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        await DeleteHandledAsync(cancellation);
        for (var last = NumberOf(after); ;)
        {
            var signalled = Volatile.Read(ref added).Task;
            var page = await database.UseAsync(db =>
                Kept(db).Where(row => row.Id > last).OrderBy(row => row.Id).Take(PageSize).ToListAsync(cancellation));
            foreach (var row in page)
            {
                last = row.Id;
                yield return new(row.Id.ToString(CultureInfo.InvariantCulture), () => EventOf(row));
            }

            if (page is [])
                await signalled.WaitAsync(Poll, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            else
                await DeleteHandledAsync(cancellation);
        }
    }

    public async Task<string?> FindEndAsync(CancellationToken cancellation) =>
        (await database.UseAsync(db => Kept(db).MaxAsync(row => (long?)row.Id, cancellation)))
        ?.ToString(CultureInfo.InvariantCulture);

    private static long NumberOf(string? position) => long.Parse(position ?? "0", CultureInfo.InvariantCulture);

    private TypedEvent? EventOf(LedgerRefusalRow row) =>
        (TypedEvent?)JsonSerializer.Deserialize(row.Event, handler.EventType, JsonSerializerOptions.Web);

    private IQueryable<LedgerRefusalRow> Kept(DbContext db) => db.Set<LedgerRefusalRow>().AsNoTracking()
        .Where(row => row.Ledger == handler.Ledger && row.EventType == handler.EventType.Name);

    private Task<int> DeleteHandledAsync(CancellationToken cancellation) => database.UseAsync(async db =>
    {
        var positions = await db.Set<LedgerHandlerRow>()
            .Where(row => row.Ledger == handler.Ledger && row.EventType == handler.EventType.Name)
            .Select(row => row.Position)
            .ToListAsync(cancellation);
        var passedByAll = positions.Select(NumberOf).DefaultIfEmpty().Min();
        return await Kept(db).Where(row => row.Id <= passedByAll).ExecuteDeleteAsync(cancellation);
    });
}
