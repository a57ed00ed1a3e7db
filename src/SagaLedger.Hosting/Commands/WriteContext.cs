using System.Diagnostics;

namespace SagaLedger.Hosting.Commands;

/// <summary>What a caller says about a write, beside its content. It is complete when an edge hands it over.</summary>
internal sealed record WriteContext
{
    /// <summary>The idempotency key.</summary>
    public string? Key { get; init; }

    public bool IsDryRun { get; init; }

    /// <summary>Who sends it, as the edge has made sure.</summary>
    public string? Actor { get; init; }

    public string? Reason { get; init; }

    public string? SchemaVersion { get; init; }

    public bool ShowsBalances { get; init; }

    /// <summary>Set if a broker brought it, and so may bring it again by itself.</summary>
    public Delivery? Delivery { get; init; }

    /// <summary>By default, the current one.</summary>
    public ActivityContext? Trace { get; init; }
}

/// <param name="MessageId">It stands in for a key where the command has no id.</param>
/// <param name="Body">The message's bytes, by which its redelivery is known.</param>
internal sealed record Delivery(string? MessageId, ReadOnlyMemory<byte> Body, bool IsRedelivered);
