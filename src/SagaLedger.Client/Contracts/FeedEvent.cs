using System.Text.Json;

namespace SagaLedger.Client;

/// <summary>An event as the feed and webhooks give it.</summary>
/// <param name="Id">The same wherever and however often the event is sent. Keep it to resume after this event.</param>
/// <param name="Type">Such as <c>transfer.committed</c>. New types may appear.</param>
public sealed record FeedEvent(string Id, string Type, string Ledger, long LogId, DateTimeOffset Date, JsonElement Data)
{
    /// <summary>Whether bulky members were left out of <see cref="Data"/>, which would have passed 15 MiB.</summary>
    public bool Truncated { get; init; }

    /// <summary>
    /// The key of the write that caused this: its id, or for a step of a hold its captureId or adjustmentId.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>Who sent that write, if that is known.</summary>
    public string? Actor { get; init; }

    /// <summary>The reason that the write gave, if any.</summary>
    public string? Reason { get; init; }
}
