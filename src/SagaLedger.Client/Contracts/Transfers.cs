using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>An amount of one asset, in minor units, that leaves one account and arrives in another.</summary>
public sealed record Movement(
    string Source,
    string Destination,
    string Asset,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Amount);

/// <summary>Makes a transfer a hold: it stays reserved until it is captured, voided or expires.</summary>
/// <param name="ExpiresInSeconds">Null for a hold that never expires.</param>
public sealed record HoldOptions(long? ExpiresInSeconds = null);

/// <summary>A Numscript program, and the values of its variables.</summary>
public sealed record Script(string Plain, IReadOnlyDictionary<string, JsonElement>? Vars = null);

/// <summary>Movements to apply atomically.</summary>
public record TransferRequest
{
    /// <summary>Has one outcome for good, so a request with an id can always be sent again.</summary>
    public string? Id { get; init; }

    public IReadOnlyList<Movement>? Movements { get; init; }

    /// <summary>Works out the movements, in place of <see cref="Movements"/>.</summary>
    public Script? Script { get; init; }

    /// <summary>Addresses, each with the snapshot hash that its account must still have.</summary>
    public IReadOnlyDictionary<string, string>? Snapshots { get; init; }

    public HoldOptions? Hold { get; init; }

    public string? Book { get; init; }

    /// <summary>Your own name for the transfer. It is unique within the ledger.</summary>
    public string? Reference { get; init; }

    /// <summary>When the transfer takes effect; by default, when it is committed.</summary>
    public DateTimeOffset? Timestamp { get; init; }

    public IReadOnlyDictionary<string, string>? Metadata { get; init; }
}

/// <param name="Amounts">One for each of the hold's movements. Null captures everything.</param>
public sealed record CaptureRequest(
    [property: JsonConverter(typeof(AmountListJsonConverter))] IReadOnlyList<BigInteger>? Amounts = null);

[JsonConverter(typeof(JsonStringEnumConverter<TransferState>))]
public enum TransferState
{
    Reserving,
    Reserved,
    Held,
    Finalizing,
    Committed,
    Rejected,
    Voided,
    Expired,
}

/// <summary>A transfer as it now stands.</summary>
public sealed record Transfer
{
    /// <summary>Null only for a Formance transaction that was sent without an idempotency key.</summary>
    public string? Id { get; init; }

    public required TransferState State { get; init; }

    public required IReadOnlyList<Movement> Movements { get; init; }

    public IReadOnlyDictionary<string, string>? Snapshots { get; init; }

    public HoldOptions? Hold { get; init; }

    public required string Book { get; init; }

    public string? Reference { get; init; }

    public DateTimeOffset? Timestamp { get; init; }

    public required IReadOnlyDictionary<string, string> Metadata { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>What a capture took of each movement.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? CapturedAmounts { get; init; }

    /// <summary>Set once it is committed.</summary>
    public long? TransactionId { get; init; }

    /// <summary>Set once it is rejected.</summary>
    public string? ErrorCode { get; init; }

    public string? ErrorMessage { get; init; }
}
