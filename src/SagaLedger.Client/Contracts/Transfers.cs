using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>An amount of one asset, in minor units, that leaves one account and arrives in another.</summary>
[method: JsonConstructor]
public sealed record Movement(
    string Source,
    string Destination,
    string Asset,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Amount)
{
    /// <summary>Moves an amount of money from one account to another.</summary>
    public Movement(string source, string destination, Money money)
        : this(source, destination, money.Asset, money.MinorUnits)
    {
    }

    /// <summary>
    /// Leaves out the movements of zero, such as a fee that rounds to nothing. The ledger refuses a transfer that has
    /// one.
    /// </summary>
    public static IReadOnlyList<Movement> WithoutZeros(params IEnumerable<Movement> movements) =>
        [.. movements.Where(movement => !movement.Amount.IsZero)];

    /// <summary>Its amount and its asset.</summary>
    public Money ToMoney() => Money.OfMinorUnits(Amount, Asset);
}

/// <summary>Makes a transfer a hold: it stays reserved until it is captured, voided or expires.</summary>
/// <param name="ExpiresInSeconds">Null for a hold that never expires.</param>
public sealed record HoldOptions(long? ExpiresInSeconds = null);

/// <summary>A Numscript program, and the values of its variables.</summary>
public sealed record Script(string Plain, IReadOnlyDictionary<string, JsonElement>? Vars = null)
{
    /// <summary>Names a transaction template of the request's schema. <see cref="Plain"/> is then empty.</summary>
    public string? Template { get; init; }
}

/// <summary>Bounds on a balance, as a transfer would leave it. Both are inclusive, and one is required.</summary>
public sealed record Condition(string Account, string Asset)
{
    /// <summary><c>available</c>, which is the default, or <c>ledger</c>.</summary>
    public string? Balance { get; init; }

    /// <summary>The lowest balance allowed.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger? Min { get; init; }

    /// <summary>The highest balance allowed.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger? Max { get; init; }
}

/// <summary>Movements to apply atomically.</summary>
public record TransferRequest
{
    /// <summary>Has one outcome for good, so a request with an id can always be sent again.</summary>
    public string? Id { get; init; }

    /// <summary>All are applied, or none.</summary>
    public IReadOnlyList<Movement>? Movements { get; init; }

    /// <summary>Works out the movements, in place of <see cref="Movements"/>.</summary>
    public Script? Script { get; init; }

    /// <summary>Addresses, each with the snapshot hash that its account must still have.</summary>
    public IReadOnlyDictionary<string, string>? Snapshots { get; init; }

    /// <summary>Makes it a hold.</summary>
    public HoldOptions? Hold { get; init; }

    /// <summary>The book whose limits apply.</summary>
    public string? Book { get; init; }

    /// <summary>Your own name for the transfer. It is unique within the ledger.</summary>
    public string? Reference { get; init; }

    /// <summary>When the transfer takes effect; by default, when it is committed.</summary>
    public DateTimeOffset? Timestamp { get; init; }

    /// <summary>Your own notes, which its transaction keeps.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>All must hold. A hold's are judged again when it is raised, and at each capture.</summary>
    public IReadOnlyList<Condition>? Conditions { get; init; }

    /// <summary>The version of the schema to check against.</summary>
    public string? SchemaVersion { get; init; }
}

/// <summary>Where a transfer stands.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<TransferState>))]
public enum TransferState
{
    /// <summary>Its postings are being set aside.</summary>
    Reserving,

    /// <summary>Its postings are set aside, and it awaits its second validation.</summary>
    Reserved,

    /// <summary>It waits for a capture, a void or its deadline.</summary>
    Held,

    /// <summary>It is being committed.</summary>
    Finalizing,

    /// <summary>The money has moved.</summary>
    Committed,

    /// <summary>It was refused for good.</summary>
    Rejected,

    /// <summary>The hold was released on request.</summary>
    Voided,

    /// <summary>The hold was released at its deadline.</summary>
    Expired,
}

/// <summary>A transfer as it now stands.</summary>
public sealed record Transfer
{
    /// <summary>Null only for a Formance transaction that was sent without an idempotency key.</summary>
    public string? Id { get; init; }

    /// <summary>Where it stands.</summary>
    public required TransferState State { get; init; }

    /// <summary>What it moves or holds.</summary>
    public required IReadOnlyList<Movement> Movements { get; init; }

    /// <summary>The snapshot hashes that it required, by address.</summary>
    public IReadOnlyDictionary<string, string>? Snapshots { get; init; }

    /// <summary>Null unless it was sent as a hold.</summary>
    public HoldOptions? Hold { get; init; }

    /// <summary>The book whose limits apply.</summary>
    public required string Book { get; init; }

    /// <summary>The sender's own name for it.</summary>
    public string? Reference { get; init; }

    /// <summary>When it takes effect.</summary>
    public DateTimeOffset? Timestamp { get; init; }

    /// <summary>The sender's own notes.</summary>
    public required IReadOnlyDictionary<string, string> Metadata { get; init; }

    /// <summary>When the ledger received it.</summary>
    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>A hold's deadline, if it has one.</summary>
    public DateTimeOffset? ExpiresAt { get; init; }

    /// <summary>What the captures of a hold took of each movement, together.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? CapturedAmounts { get; init; }

    /// <summary>Set once it is committed.</summary>
    public long? TransactionId { get; init; }

    /// <summary>Set once it is rejected.</summary>
    public string? ErrorCode { get; init; }

    /// <summary>Why it was rejected, in words.</summary>
    public string? ErrorMessage { get; init; }

    /// <summary>What a hold still reserves for each movement.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? RemainingAmounts { get; init; }

    /// <summary>A hold's captures, oldest first.</summary>
    public IReadOnlyList<Capture>? Captures { get; init; }

    /// <summary>What refunds and reverts have moved back of each movement. Null while there are none.</summary>
    [JsonConverter(typeof(AmountListJsonConverter))]
    public IReadOnlyList<BigInteger>? RefundedAmounts { get; init; }

    /// <summary>For a refund, the id of the transfer that it moves back.</summary>
    public string? RefundOf { get; init; }

    /// <summary>For a revert, the number of the transaction that it reverts.</summary>
    public long? RevertOf { get; init; }

    /// <summary>Only where sagas are listed or explained: its writes that were begun and not finished.</summary>
    public IReadOnlyList<InterruptedWrite>? Interrupted { get; init; }

    /// <summary>The conditions that it was sent with.</summary>
    public IReadOnlyList<Condition>? Conditions { get; init; }

    /// <summary>Who sent it, if the credentials said.</summary>
    public string? Actor { get; init; }

    /// <summary>If they were asked for: the balances of its accounts, by address and then by asset.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Balance>>? Balances { get; init; }
}

/// <summary>Which transfers to list. What is null sets no limit.</summary>
public sealed record TransferQuery
{
    /// <summary>An address, on either side.</summary>
    public string? Account { get; init; }

    /// <summary>The state that they are now in.</summary>
    public TransferState? State { get; init; }

    /// <summary>Their whole reference. Refusals that had it are found too.</summary>
    public string? Reference { get; init; }

    /// <summary>The book that they name.</summary>
    public string? Book { get; init; }

    /// <summary>Inclusive. It goes by a transfer's timestamp, or else by when it was created.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive.</summary>
    public DateTimeOffset? To { get; init; }
}
