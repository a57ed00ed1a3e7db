using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>Moves back all that a transaction moved. The answer is a transfer.</summary>
[EntityName(Exchanges.Commands)]
public sealed record RevertTransaction(string Ledger, long TransactionId) : ILedgerCommand
{
    static RevertTransaction() => new QueueAddressGuard<RevertTransaction>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "revert";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>Whether the revert may overdraw accounts whose policy is <c>OverdraftOnRequest</c>.</summary>
    public bool? Force { get; init; }

    /// <summary>Whether the revert is dated as the original is, rather than now.</summary>
    public bool? AtEffectiveDate { get; init; }

    /// <summary>Metadata for the new transaction.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>Why you make this request. The log keeps it.</summary>
    public string? Reason { get; init; }

    /// <summary>
    /// If set, the request is refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }
}

/// <summary>Changes a transaction's metadata.</summary>
/// <param name="Metadata">The changes, merged by key. A null value deletes its key.</param>
[EntityName(Exchanges.Commands)]
public sealed record EditTransactionMetadata(
    string Ledger, long TransactionId, IReadOnlyDictionary<string, string?> Metadata) : ILedgerCommand
{
    static EditTransactionMetadata() => new QueueAddressGuard<EditTransactionMetadata>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "metadata";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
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

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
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

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }
}
