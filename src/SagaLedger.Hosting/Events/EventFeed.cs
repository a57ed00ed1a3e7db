using System.Collections.Concurrent;
using System.Text.Json;
using SagaLedger.Hosting.Following;
using SagaLedger.Postgres.Following;

namespace SagaLedger.Hosting.Events;

/// <param name="Events">Each as JSON, with its id.</param>
internal sealed record FeedPage(IReadOnlyList<byte[]> Events, FeedPlace Next, LogEnd End);

/// <summary>A ledger's events, for readers who keep their own cursor. As on the broker, imports have none.</summary>
internal sealed class EventFeed(LogWatch watch)
{
    /// <summary>In place of a token: after the latest event.</summary>
    public const string Now = "now";

    public const int DefaultPageSize = 100;
    public const int LargestPageSize = 1_000;
    public const int LongestWaitSeconds = 60;

    // Readers who wait at one place are woken together, and share one read.
    private readonly ConcurrentDictionary<(OpenLedger, FeedPlace, int, LogEnd), Lazy<Task<Answer<FeedPage>>>>
        reads = [];

    /// <summary>An event's body with its id, as the feed and webhooks give it.</summary>
    public static byte[] WithId(EventMessage message)
    {
        var id = JsonEncodedText.Encode(message.Id!).EncodedUtf8Bytes;
        return [.. "{\"id\":\""u8, .. id, .. "\","u8, .. message.Body.AsSpan(1)];
    }

    /// <param name="cancellation">Ends the wait early, with an empty page.</param>
    public async Task<Answer<FeedPage>> ReadAsync(
        OpenLedger ledger, string? after, long pageSize, long waitSeconds, CancellationToken cancellation)
    {
        if (waitSeconds > LongestWaitSeconds)
            throw new InvalidInputException("waitSeconds", $"must be at most {LongestWaitSeconds}");

        var size = pageSize == 0 ? DefaultPageSize : (int)Math.Min(pageSize, LargestPageSize);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(TimeSpan.FromSeconds(waitSeconds));

        var answer = after == Now
            ? await ReadEndAsync(ledger)
            : await ReadPageAsync(ledger, FeedPlace.Parse(ledger, after), size);
        while (answer.Value is { Events: [] } page && waitSeconds > 0
            && await watch.WaitAsync(ledger.Ledger, page.End, patience.Token) is { } end)
            answer = await ShareAsync(ledger, page.Next, size, end);

        return answer;
    }

    private async Task<Answer<FeedPage>> ShareAsync(OpenLedger ledger, FeedPlace place, int size, LogEnd end)
    {
        var key = (ledger, place, size, end);
        var read = reads.GetOrAdd(key, _ => new(() => ReadPageAsync(ledger, place, size)));
        try
        {
            return await read.Value;
        }
        finally
        {
            reads.TryRemove(KeyValuePair.Create(key, read));
        }
    }

    public static async Task<Answer<FeedPage>> ReadEndAsync(OpenLedger ledger)
    {
        var head = await ledger.Reports.ReadHeadAsync();
        var last = head.LastLogId == head.LastImportedLogId
            ? []
            : await ledger.Log.ReadPageAsync(head.LastLogId - 1, 1);
        var place = last is [var entry] ? FeedPlace.After(ledger, entry) : FeedPlace.StartOf(ledger);
        return new FeedPage([], place, new(head.LastLogId, head.LastDate));
    }

    // Some entries have no event, so it reads on: an empty page always means that the reader has caught up.
    private static async Task<Answer<FeedPage>> ReadPageAsync(OpenLedger ledger, FeedPlace place, int size)
    {
        var head = await ledger.Reports.ReadHeadAsync();
        var end = new LogEnd(head.LastLogId, head.LastDate);
        while (true)
        {
            // The reader's own entry comes in the same statement, so what follows it is surely of its history.
            var entries = await ledger.Log.ReadPageAsync(place.LogId - 1 ?? head.LastImportedLogId, size + 1);
            if (place.LogId is null && head.LastLogId == head.LastImportedLogId)
                return new FeedPage([], place, end);

            // Large events make a page shorter, but it always goes past the reader's own entry.
            if (entries.Count > 2)
                entries = entries[..Math.Max(2, (await ledger.Events.SplitAsync(entries))[0].Count)];

            if (await EventsAfterAsync(ledger, place, entries) is not { } events)
                return new Rejection(
                    ErrorCodes.HistoryChanged,
                    "The ledger no longer has the history that you have read. A failover or a restore has lost it.");

            place = events.Count > size ? FeedPlace.After(events[size - 1])
                : entries is [.., var last] ? FeedPlace.After(ledger, last)
                : place;
            if (events.Count > 0 || entries.Count <= 1 || place.LogId >= end.LogId)
                return new FeedPage([.. events.Take(size).Select(WithId)], place, end);
        }
    }

    /// <returns>Null if the entries do not begin at the place.</returns>
    private static async Task<List<EventMessage>?> EventsAfterAsync(
        OpenLedger ledger, FeedPlace place, List<LogEntry> entries)
    {
        if (place.LogId is null)
            return await ledger.Events.OfAsync(entries);
        if (entries is [])
            return null;
        if (FeedPlace.After(ledger, entries[0]) == place)
            return entries is [_] ? [] : await ledger.Events.OfAsync(entries[1..]);

        var events = await ledger.Events.OfAsync(entries);
        var seen = events.FindIndex(message => message.Id == place.Text);
        return seen < 0 ? null : events[(seen + 1)..];
    }
}
