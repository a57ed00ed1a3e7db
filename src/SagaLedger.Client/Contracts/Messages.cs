using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>The names of the ledger's RabbitMQ exchanges.</summary>
public static class Exchanges
{
    /// <summary>A fanout exchange, bound to a quorum queue of the same name.</summary>
    public const string Commands = "sagaledger.commands";

    /// <summary>A topic exchange. Its routing keys are <c>{ledger}.{type}</c>.</summary>
    public const string Events = "sagaledger.events";
}

/// <summary>The response to a command that was sent as a MassTransit request.</summary>
/// <param name="Type">The type of the matching event, such as <c>transfer.committed</c>.</param>
/// <param name="Transfer">Null when the command was refused without becoming a transfer.</param>
public sealed record CommandOutcome(
    string Type,
    string? Ledger,
    string? Id,
    Transfer? Transfer = null,
    string? ErrorCode = null,
    string? ErrorMessage = null)
{
    /// <summary>The version that an account command wrote.</summary>
    public Account? Account { get; init; }

    /// <summary>One for each command of a batch.</summary>
    public IReadOnlyList<CommandResult>? Results { get; init; }

    /// <summary>The book that a <see cref="DefineBook"/> wrote.</summary>
    public Book? Book { get; init; }

    /// <summary>The period as a <see cref="ClosePeriod"/> left it.</summary>
    public ClosedPeriod? Period { get; init; }

    /// <summary>The limit that a <see cref="SetLimit"/> wrote, or a <see cref="DeleteLimit"/> deleted.</summary>
    public Limit? Limit { get; init; }

    /// <summary>All of the transaction's metadata, after an <see cref="EditTransactionMetadata"/>.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>
    /// Whether the command went to the error queue. It has not run, but it will if an operator sends it back.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool SetAside { get; init; }

    /// <summary>
    /// The key of the write that caused this: its id, or for a step of a hold its captureId or adjustmentId.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>Who sent that write, if that is known.</summary>
    public string? Actor { get; init; }

    /// <summary>The reason that the write gave, if any.</summary>
    public string? Reason { get; init; }
}

/// <summary>An event, or the reply to a plain command.</summary>
/// <param name="LogId">The id of the log entry, which increases within a ledger. Null for a refusal.</param>
public sealed record LedgerEvent(string Type, string Ledger, long? LogId, DateTimeOffset Date, JsonElement Data)
{
    /// <summary>
    /// The key of the write that caused this: its id, or for a step of a hold its captureId or adjustmentId.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>Who sent that write, if that is known.</summary>
    public string? Actor { get; init; }

    /// <summary>The reason that the write gave, if any.</summary>
    public string? Reason { get; init; }
}
