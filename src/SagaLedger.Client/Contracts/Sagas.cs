using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>What recovery or an abort did with one unfinished write, or in a dry run would do.</summary>
public sealed record SagaResult(string Id, TransferState State, string Summary)
{
    /// <summary>The kind of write, such as <c>transfer</c>, <c>capture</c> or <c>freeze</c>.</summary>
    public string? Type { get; init; }

    /// <summary>For a step of a hold, its key, such as its captureId.</summary>
    public string? Key { get; init; }

    /// <summary>For a write that was refused or dropped: whether sending it again could still run it.</summary>
    public bool? CanRunAgain { get; init; }
}

/// <summary>
/// A write whose node stopped before finishing it. It has had no effect yet, and its sender has had no answer.
/// </summary>
/// <param name="Type">Such as <c>transfer</c>, <c>capture</c> or <c>freeze</c>.</param>
/// <param name="Description">What it asks for, in a few words.</param>
/// <param name="Movements">What it would move or hold. For a void, what it would release.</param>
/// <param name="OnRecover">What recovery would do with it.</param>
public sealed record InterruptedWrite(
    string Type, string Description, IReadOnlyList<Movement> Movements, string OnRecover)
{
    /// <summary>Its id or idempotency key. For a step of a hold, its captureId or adjustmentId.</summary>
    public string? Key { get; init; }

    /// <summary>In a batch that has an id: that id, a slash, and the write's number in the batch.</summary>
    public string? Place { get; init; }

    /// <summary>Who sent it, if that is known.</summary>
    public string? Actor { get; init; }
}

/// <summary>A posting that an unfinished transfer or a hold has reserved.</summary>
public sealed record ReservedPosting(
    string Address, string Asset, long Id, [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Value);

/// <summary>The state of one transfer, and what an operator can do with it, in plain words.</summary>
/// <param name="OnRecover">What recovery would do with it.</param>
/// <param name="OnAbort">What an abort would do with it.</param>
public sealed record SagaReport(
    Transfer Transfer, string Standing, IReadOnlyList<ReservedPosting> Reserved, string OnRecover, string OnAbort);
