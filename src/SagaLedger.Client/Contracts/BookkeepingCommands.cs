using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>Moves back all that a transaction moved. It is answered as a transfer.</summary>
[EntityName(Exchanges.Commands)]
public sealed record RevertTransaction(string Ledger, long TransactionId) : ILedgerCommand
{
    static RevertTransaction() => new QueueAddressGuard<RevertTransaction>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "revert";

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>Whether accounts that allow it on request may be overdrawn.</summary>
    public bool? Force { get; init; }

    /// <summary>Whether the revert is dated as the original is, rather than now.</summary>
    public bool? AtEffectiveDate { get; init; }

    /// <summary>For the new transaction.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>Why, for the log.</summary>
    public string? Reason { get; init; }

    /// <summary>Has it refused with <c>TRANSFER_CHANGED</c> unless its transfer still has these figures.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }
}

/// <summary>Changes a transaction's metadata.</summary>
/// <param name="Metadata">Is merged by key. A null value deletes its key.</param>
[EntityName(Exchanges.Commands)]
public sealed record EditTransactionMetadata(
    string Ledger, long TransactionId, IReadOnlyDictionary<string, string?> Metadata) : ILedgerCommand
{
    static EditTransactionMetadata() => new QueueAddressGuard<EditTransactionMetadata>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "metadata";

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}

/// <summary>Defines a book, or replaces its definition.</summary>
[EntityName(Exchanges.Commands)]
public sealed record DefineBook(string Ledger, string Name) : ILedgerCommand
{
    static DefineBook() => new QueueAddressGuard<DefineBook>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "book";

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>The assets that its transfers may move. An empty list sets no limit.</summary>
    public IReadOnlyList<string>? Assets { get; init; }

    /// <summary>Address patterns that are allowed beside the book's own members.</summary>
    public IReadOnlyList<string>? Accounts { get; init; }
}

/// <summary>Moves the end of the closed period.</summary>
/// <param name="ClosedBefore">Nothing can then be dated earlier. Null opens every period again.</param>
[EntityName(Exchanges.Commands)]
public sealed record ClosePeriod(
    string Ledger, [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] DateTimeOffset? ClosedBefore)
    : ILedgerCommand
{
    static ClosePeriod() => new QueueAddressGuard<ClosePeriod>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "period";

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }
}
