using System.Numerics;
using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>A write, in the one form that RabbitMQ and batches share.</summary>
[ExcludeFromTopology]
[ExcludeFromImplementedTypes]
[JsonConverter(typeof(LedgerCommandJsonConverter))]
public interface ILedgerCommand
{
    /// <summary>The ledger's name. In a batch it may be empty, and is otherwise the batch's own.</summary>
    string Ledger { get; }

    /// <summary>The kind of command, such as <c>transfer</c>.</summary>
    string Type { get; }
}

/// <summary>Asks for a transfer or a hold. Without an id, the message's id stands in.</summary>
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

    /// <summary>False keeps the rest held, and needs a <see cref="CaptureId"/>. By default, it is released.</summary>
    public bool? Final { get; init; }

    /// <summary>Is merged over the hold's own, for this capture's transaction.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>Why, for the log.</summary>
    public string? Reason { get; init; }

    /// <summary>Has it refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.</summary>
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

    /// <summary>Why, for the log.</summary>
    public string? Reason { get; init; }

    /// <summary>Has it refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.</summary>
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

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>The book that it is a member of.</summary>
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

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }

    /// <summary>The version that the account must be at, as <c>If-Match</c> says on its route.</summary>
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

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>Why. It shows on the version.</summary>
    public string? Reason { get; init; }

    /// <summary>The version that the account must be at, as <c>If-Match</c> says on its route.</summary>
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

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>Why. It shows on the version.</summary>
    public string? Reason { get; init; }

    /// <summary>The version that the account must be at, as <c>If-Match</c> says on its route.</summary>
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

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>Why. It shows on the version.</summary>
    public string? Reason { get; init; }

    /// <summary>The version that the account must be at, as <c>If-Match</c> says on its route.</summary>
    public int? IfVersion { get; init; }
}

/// <summary>Runs several commands in order.</summary>
[EntityName(Exchanges.Commands)]
public sealed record SubmitBatch(string Ledger) : BatchRequest, ILedgerCommand
{
    static SubmitBatch() => new QueueAddressGuard<SubmitBatch>().Install();

    /// <inheritdoc/>
    public string Type { get; init; } = "batch";

    /// <summary>Its idempotency key. Without one, the message's id stands in.</summary>
    public string? Id { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}
