using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>Which statement to give.</summary>
public sealed record StatementQuery(string Asset)
{
    /// <summary>
    /// The start of the period, inclusive. By default, the statement begins with the first transaction.
    /// </summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>The end of the period, exclusive. By default, the statement ends with the last transaction.</summary>
    public DateTimeOffset? To { get; init; }
}

/// <summary>What one transaction did to an account, in one asset.</summary>
public sealed record StatementLine
{
    /// <summary>The transaction's number.</summary>
    public required long TransactionId { get; init; }

    /// <summary>The id of its transfer or hold, if that has one.</summary>
    public string? TransferId { get; init; }

    /// <summary>When it takes effect.</summary>
    public required DateTimeOffset Timestamp { get; init; }

    /// <summary>The sender's own name for it.</summary>
    public string? Reference { get; init; }

    /// <summary>The accounts on the other side, with the largest amount first.</summary>
    public required IReadOnlyList<string> Counterparties { get; init; }

    /// <summary>What came in, less what went out.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Amount { get; init; }

    /// <summary>The ledger balance after it.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Balance { get; init; }
}

/// <summary>The body of an answer with one page of a statement.</summary>
public sealed record StatementPage(
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Opening,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Closing,
    Cursor<StatementLine> Cursor);

/// <summary>
/// A period's opening and closing balances, and its lines. The lines are oldest first, and are fetched as you read.
/// </summary>
public sealed record Statement(
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Opening,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Closing,
    IAsyncEnumerable<StatementLine> Lines);

/// <summary>How much of a ledger's past is closed.</summary>
/// <param name="ClosedBefore">Nothing can be dated earlier. Null while no period is closed.</param>
public sealed record ClosedPeriod(
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] DateTimeOffset? ClosedBefore);
