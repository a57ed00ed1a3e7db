using System.Numerics;
using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>A write that can be sent through RabbitMQ, in a batch or through an outbox.</summary>
[ExcludeFromTopology]
[ExcludeFromImplementedTypes]
[JsonConverter(typeof(LedgerCommandJsonConverter))]
public interface ILedgerCommand
{
    /// <summary>The ledger's name. Within a batch, it must be empty or the same as the batch's.</summary>
    string Ledger { get; }

    /// <summary>The kind of command, such as <c>transfer</c>.</summary>
    string Type { get; }
}

/// <summary>Asks for a transfer or a hold. Without an id, the RabbitMQ message id is used.</summary>
[EntityName(Exchanges.Commands)]
public sealed record SubmitTransfer(string Ledger) : TransferRequest, ILedgerCommand
{
    static SubmitTransfer() => new QueueAddressGuard<SubmitTransfer>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "transfer";
}

/// <summary>Captures an amount of each movement of the hold with this id, or all that remains.</summary>
[EntityName(Exchanges.Commands)]
public sealed record CaptureHold(
    string Ledger,
    string Id,
    [property: JsonConverter(typeof(AmountListJsonConverter))] IReadOnlyList<BigInteger>? Amounts = null)
    : ILedgerCommand
{
    static CaptureHold() => new QueueAddressGuard<CaptureHold>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "capture";

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>Names this capture within its hold, and makes it safe to send again.</summary>
    public string? CaptureId { get; init; }

    /// <summary>
    /// False keeps the rest of the hold open, and needs a <see cref="CaptureId"/>. By default, the rest is released.
    /// </summary>
    public bool? Final { get; init; }

    /// <summary>Metadata for this capture's transaction. It is merged over the hold's metadata.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>Why you make this request. The log keeps it.</summary>
    public string? Reason { get; init; }

    /// <summary>
    /// If set, the request is refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }
}

/// <summary>Releases what the hold with this id still reserves.</summary>
[EntityName(Exchanges.Commands)]
public sealed record VoidHold(string Ledger, string Id) : ILedgerCommand
{
    static VoidHold() => new QueueAddressGuard<VoidHold>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "void";

    /// <summary>Why you make this request. The log keeps it.</summary>
    public string? Reason { get; init; }

    /// <summary>
    /// If set, the request is refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }
}

/// <summary>Changes the amounts or the deadline of the hold with this id.</summary>
[EntityName(Exchanges.Commands)]
public sealed record AdjustHold(string Ledger, string Id) : AdjustRequest, ILedgerCommand
{
    static AdjustHold() => new QueueAddressGuard<AdjustHold>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "adjust";

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}

/// <summary>Refunds all or part of a transfer.</summary>
[EntityName(Exchanges.Commands)]
public sealed record RefundTransfer(string Ledger, string RefundOf) : RefundRequest, ILedgerCommand
{
    static RefundTransfer() => new QueueAddressGuard<RefundTransfer>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "refund";

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}

/// <summary>Opens an account.</summary>
[EntityName(Exchanges.Commands)]
public sealed record OpenAccount(string Ledger, string Address) : AccountUpdate, ILedgerCommand
{
    static OpenAccount() => new QueueAddressGuard<OpenAccount>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "open";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>The book that the account is a member of.</summary>
    public string? Book { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}

/// <summary>Changes an account.</summary>
[EntityName(Exchanges.Commands)]
public sealed record UpdateAccount(string Ledger, string Address) : AccountUpdate, ILedgerCommand
{
    static UpdateAccount() => new QueueAddressGuard<UpdateAccount>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "update";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>If set, the command is refused unless the account is at this version.</summary>
    public int? IfVersion { get; init; }
}

/// <summary>Stops an account from sending and receiving.</summary>
[EntityName(Exchanges.Commands)]
public sealed record FreezeAccount(string Ledger, string Address) : ILedgerCommand
{
    static FreezeAccount() => new QueueAddressGuard<FreezeAccount>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "freeze";

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>Why you make this change. The account's new version shows it.</summary>
    public string? Reason { get; init; }

    /// <summary>If set, the command is refused unless the account is at this version.</summary>
    public int? IfVersion { get; init; }
}

/// <summary>Lets a frozen account send and receive again.</summary>
[EntityName(Exchanges.Commands)]
public sealed record UnfreezeAccount(string Ledger, string Address) : ILedgerCommand
{
    static UnfreezeAccount() => new QueueAddressGuard<UnfreezeAccount>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "unfreeze";

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>Why you make this change. The account's new version shows it.</summary>
    public string? Reason { get; init; }

    /// <summary>If set, the command is refused unless the account is at this version.</summary>
    public int? IfVersion { get; init; }
}

/// <summary>Closes an empty account for good.</summary>
[EntityName(Exchanges.Commands)]
public sealed record CloseAccount(string Ledger, string Address) : ILedgerCommand
{
    static CloseAccount() => new QueueAddressGuard<CloseAccount>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "close";

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>Why you make this change. The account's new version shows it.</summary>
    public string? Reason { get; init; }

    /// <summary>If set, the command is refused unless the account is at this version.</summary>
    public int? IfVersion { get; init; }
}

/// <summary>Runs several commands in order.</summary>
[EntityName(Exchanges.Commands)]
public sealed record SubmitBatch(string Ledger) : BatchRequest, ILedgerCommand
{
    static SubmitBatch() => new QueueAddressGuard<SubmitBatch>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "batch";

    /// <summary>The command's idempotency key. Without one, the RabbitMQ message id is used.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}
