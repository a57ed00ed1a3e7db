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
    /// <summary>
    /// The transfer's idempotency key. A transfer that is sent again with the same id gets the same outcome, and moves
    /// no more money.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>The movements to make. All are applied, or none.</summary>
    public IReadOnlyList<Movement>? Movements { get; init; }

    /// <summary>A Numscript program that works out the movements, in place of <see cref="Movements"/>.</summary>
    public Script? Script { get; init; }

    /// <summary>
    /// Snapshot hashes by address. The transfer is refused if one of those accounts no longer has its hash.
    /// </summary>
    public IReadOnlyDictionary<string, string>? Snapshots { get; init; }

    /// <summary>Makes the transfer a hold, which reserves the money and does not yet move it.</summary>
    public HoldOptions? Hold { get; init; }

    /// <summary>The book that restricts which assets and accounts the transfer may use.</summary>
    public string? Book { get; init; }

    /// <summary>Your own name for the transfer. It is unique within the ledger.</summary>
    public string? Reference { get; init; }

    /// <summary>When the transfer takes effect; by default, when it is committed.</summary>
    public DateTimeOffset? Timestamp { get; init; }

    /// <summary>Your own keys and values. The log keeps them for good, so leave personal data out.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }

    /// <summary>
    /// Bounds on balances, all of which must be met. A hold's conditions are checked again when it is raised, and at
    /// each capture.
    /// </summary>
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

    /// <summary>The book that restricts which assets and accounts the transfer may use.</summary>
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

    /// <summary>The number of the transfer's transaction. Null until the transfer is committed.</summary>
    public long? TransactionId { get; init; }

    /// <summary>Why the transfer was rejected, as a code. Null unless it was rejected.</summary>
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

    /// <summary>
    /// The writes of this transfer that a crash interrupted. Only <see cref="ILedger.ListSagasAsync"/> and
    /// <see cref="ILedger.ExplainSagaAsync"/> set it.
    /// </summary>
    public IReadOnlyList<InterruptedWrite>? Interrupted { get; init; }

    /// <summary>The conditions that it was sent with.</summary>
    public IReadOnlyList<Condition>? Conditions { get; init; }

    /// <summary>Who sent the transfer, if that is known.</summary>
    public string? Actor { get; init; }

    /// <summary>
    /// The balances of the transfer's accounts, by address and then by asset. Null unless you asked for them with
    /// <see cref="WriteOptions.ExpandBalances"/>.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, Balance>>? Balances { get; init; }
}

/// <summary>Which transfers to list. A member that is null matches every transfer.</summary>
public sealed record TransferQuery
{
    /// <summary>An address, on either side.</summary>
    public string? Account { get; init; }

    /// <summary>The state that they are now in.</summary>
    public TransferState? State { get; init; }

    /// <summary>The exact reference. Rejected transfers that had it are found too.</summary>
    public string? Reference { get; init; }

    /// <summary>The book that they name.</summary>
    public string? Book { get; init; }

    /// <summary>
    /// The earliest time, inclusive. A transfer's time is its timestamp, or else when it was created.
    /// </summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The end of the period, exclusive.</summary>
    public DateTimeOffset? To { get; init; }
}
