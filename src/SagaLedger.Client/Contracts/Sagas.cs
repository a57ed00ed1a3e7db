using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>What recovery or an abort did with one saga, or would do.</summary>
public sealed record SagaResult(string Id, TransferState State, string Summary);

/// <summary>A posting that a saga has set aside.</summary>
public sealed record ReservedPosting(
    string Address, string Asset, long Id, [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Value);

/// <summary>A saga, explained in plain words.</summary>
/// <param name="OnRecover">What recovery would do with it.</param>
/// <param name="OnAbort">What an abort would do with it.</param>
public sealed record SagaReport(
    Transfer Transfer, string Standing, IReadOnlyList<ReservedPosting> Reserved, string OnRecover, string OnAbort);
