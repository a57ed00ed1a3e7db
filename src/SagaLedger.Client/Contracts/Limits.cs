using System.Numerics;
using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>
/// Bounds what an account may send or receive of one asset within a window, or with <see cref="MaxBalance"/>, what it
/// may hold. Amounts are minor units, and each maximum is inclusive.
/// </summary>
/// <param name="Name">It may be left out where a path or a map gives the name.</param>
[ExcludeFromTopology]
public record Limit(string? Name)
{
    /// <summary>A limit that a path or a map will name.</summary>
    [JsonConstructor]
    public Limit()
        : this(Name: null)
    {
    }

    /// <summary>
    /// For a ledger's limit: address patterns, such as <c>users::wallet</c>. Null covers every address.
    /// </summary>
    public IReadOnlyList<string>? Accounts { get; init; }

    /// <summary>For a ledger's limit: metadata that an account must have to come under it.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>The asset that is counted, such as <c>EUR/2</c>. It is required.</summary>
    public string? Asset { get; init; }

    /// <summary><c>out</c>, the default, counts what the account sends. <c>in</c> counts what it receives.</summary>
    public string? Direction { get; init; }

    /// <summary>
    /// <c>transfer</c>, <c>hour</c>, <c>day</c>, <c>week</c>, <c>month</c>, <c>year</c> or <c>lifetime</c>.
    /// </summary>
    public string? Window { get; init; }

    /// <summary>The IANA zone whose calendar the window follows, such as <c>Europe/Paris</c>. UTC by default.</summary>
    public string? TimeZone { get; init; }

    /// <summary>In place of a window: each write counts for this many seconds.</summary>
    public long? RollingSeconds { get; init; }

    /// <summary>The most that may move in one window.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger? MaxAmount { get; init; }

    /// <summary>The most transfers in one window. 0 blocks the direction.</summary>
    public long? MaxCount { get; init; }

    /// <summary>In place of a direction and a window: a ceiling on the ledger balance plus what is incoming.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger? MaxBalance { get; init; }
}

/// <summary>A limit that applies to an account, with what the account has used of it.</summary>
public sealed record LimitStatus : Limit
{
    /// <summary>For deserializers and stubs.</summary>
    public LimitStatus()
    {
    }

    internal LimitStatus(Limit limit)
        : base(limit)
    {
    }

    /// <summary><c>account</c> for a limit of the account's own, and <c>ledger</c> for one of the ledger's.</summary>
    public string Scope { get; init; } = "";

    /// <summary>What the window has counted. For a ceiling, the ledger balance plus what is incoming.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger UsedAmount { get; init; }

    /// <summary>How many transfers the window has counted. Null for a ceiling.</summary>
    public long? UsedCount { get; init; }

    /// <summary>Null if the limit bounds no amount.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger? RemainingAmount { get; init; }

    /// <summary>Null if the limit bounds no count.</summary>
    public long? RemainingCount { get; init; }

    /// <summary>No write from before this moment is counted. Null if the limit keeps no count.</summary>
    public DateTimeOffset? Since { get; init; }

    /// <summary>
    /// When the window ends, or the oldest write leaves a rolling one. Null if waiting frees nothing.
    /// </summary>
    public DateTimeOffset? ResetsAt { get; init; }
}

/// <summary>Sets one of the ledger's limits, or replaces it.</summary>
[EntityName(Exchanges.Commands)]
public sealed record SetLimit(string Ledger, string Name) : Limit(Name), ILedgerCommand
{
    static SetLimit() => new QueueAddressGuard<SetLimit>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "limit";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>Why you make this request. The log keeps it.</summary>
    public string? Reason { get; init; }
}

/// <summary>Deletes one of the ledger's limits, with what it has counted.</summary>
[EntityName(Exchanges.Commands)]
public sealed record DeleteLimit(string Ledger, string Name) : ILedgerCommand
{
    static DeleteLimit() => new QueueAddressGuard<DeleteLimit>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "unlimit";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>Why you make this request. The log keeps it.</summary>
    public string? Reason { get; init; }
}
