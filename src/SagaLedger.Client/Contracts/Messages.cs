using System.Text.Json;

namespace SagaLedger.Client;

/// <summary>The names on the broker.</summary>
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
}

/// <summary>An event, or the reply to a plain command.</summary>
/// <param name="LogId">Rises within a ledger. Refusals have none.</param>
public sealed record LedgerEvent(string Type, string Ledger, long? LogId, DateTimeOffset Date, JsonElement Data);
