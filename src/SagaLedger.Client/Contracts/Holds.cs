using System.Numerics;
using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>Takes all or part of what a hold reserves.</summary>
/// <param name="Amounts">One for each of the hold's movements. Null captures all that remains.</param>
public sealed record CaptureRequest(
    [property: JsonConverter(typeof(AmountListJsonConverter))] IReadOnlyList<BigInteger>? Amounts = null)
{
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

/// <summary>One capture of a hold.</summary>
public sealed record Capture(
    string? CaptureId,
    [property: JsonConverter(typeof(AmountListJsonConverter))] IReadOnlyList<BigInteger> Amounts,
    long TransactionId)
{
    /// <summary>
    /// The metadata of its transaction, where that differs from the hold's. Only a hold's latest capture shows it.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }
}

/// <summary>Changes a hold's amounts, its deadline, or both.</summary>
[ExcludeFromTopology]
public record AdjustRequest
{
    /// <summary>Names this adjustment within its hold, and makes it safe to send again.</summary>
    public string? AdjustmentId { get; init; }

    /// <summary>The new total of each movement, including what has been captured already.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? Amounts { get; init; }

    /// <summary>A new deadline, counted from now.</summary>
    public long? ExpiresInSeconds { get; init; }

    /// <summary>Why you make this request. The log keeps it.</summary>
    public string? Reason { get; init; }

    /// <summary>
    /// If set, the request is refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }
}

/// <summary>Moves back all or part of what a transfer moved.</summary>
[ExcludeFromTopology]
public record RefundRequest
{
    /// <summary>The refund's own id. A refund that is sent again with the same id gets the same outcome.</summary>
    public string? Id { get; init; }

    /// <summary>The amount to refund of each of the original's movements. Null refunds all that is left.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? Amounts { get; init; }

    /// <summary>Metadata for the refund's transaction.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>
    /// If set, the request is refused with <c>TRANSFER_CHANGED</c> unless the transfer still has these figures.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public TransferFigures? IfUnchanged { get; init; }
}

/// <summary>
/// A transfer's figures as you read them, with one amount for each movement. A list that you leave out is not compared.
/// For a list that the transfer does not show, give zeros.
/// </summary>
public sealed record TransferFigures
{
    /// <summary>What is still held.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? RemainingAmounts { get; init; }

    /// <summary>What has been captured.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? CapturedAmounts { get; init; }

    /// <summary>What has been refunded or reverted.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? RefundedAmounts { get; init; }
}
