using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>A transaction, as the bank would see it.</summary>
public sealed record BankTransaction
{
    /// <summary>The transaction's number.</summary>
    public required long TransactionId { get; init; }

    /// <summary>The id of its transfer or hold, if that has one.</summary>
    public string? TransferId { get; init; }

    /// <summary>The sender's own name for it.</summary>
    public string? Reference { get; init; }

    /// <summary>When it takes effect.</summary>
    public required DateTimeOffset Timestamp { get; init; }

    /// <summary>Its net on the account, with the bank's sign: what leaves the ledger account is positive.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Amount { get; init; }

    /// <summary>Whether it has been reverted.</summary>
    public bool Reverted { get; init; }

    /// <summary>The transaction that it reverts, if it is a revert.</summary>
    public long? Reverts { get; init; }

    /// <summary>Set if it is open only because the rest of its match lies after the report's end.</summary>
    public long? MatchId { get; init; }
}

/// <summary>A match to make by hand. The two sides must have the same sum, and one of them may be empty.</summary>
public sealed record NewBankMatch(IReadOnlyList<long>? LineIds = null, IReadOnlyList<long>? TransactionIds = null)
{
    /// <summary>Marks the transactions as part of the first opening balance. It takes no lines.</summary>
    public bool Opening { get; init; }
}

/// <summary>Lines and transactions that are the same money.</summary>
public sealed record BankMatch
{
    /// <summary>Its number.</summary>
    public required long Id { get; init; }

    /// <summary>Its lines.</summary>
    public required IReadOnlyList<long> LineIds { get; init; }

    /// <summary>Its transactions.</summary>
    public required IReadOnlyList<long> TransactionIds { get; init; }

    /// <summary>The sum of its transactions, with the bank's sign.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Amount { get; init; }

    /// <summary>How it was made: <c>reference</c>, <c>amount</c>, <c>hand</c> or <c>opening</c>.</summary>
    public required string Rule { get; init; }

    /// <summary>As on a <see cref="BankLine"/>.</summary>
    public required string MatchedBy { get; init; }

    /// <summary>When it was made.</summary>
    public required DateTimeOffset MatchedAt { get; init; }

    /// <summary>Who removed it, or deleted its statement, if that is known.</summary>
    public string? RemovedBy { get; init; }

    /// <summary>Null while it stands.</summary>
    public DateTimeOffset? RemovedAt { get; init; }
}

/// <summary>Which reconciliation to give.</summary>
public sealed record ReconciliationQuery
{
    /// <summary>Exclusive. By default, the day after the last statement ends.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>How many days a line and a transaction may lie apart, to match by amount. By default, 3.</summary>
    public int? ToleranceDays { get; init; }
}

/// <summary>The bank's balance, the ledger's, and what explains the difference. All have the bank's sign.</summary>
public sealed record ReconciliationReport
{
    /// <summary>It covers what happened before this time. Null, for all time, while there is no statement.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>The first day of the first statement. Null while there is none.</summary>
    public DateOnly? StatementsFrom { get; init; }

    /// <summary>The day after the last statement ends. Null while there is none.</summary>
    public DateOnly? StatementsTo { get; init; }

    /// <summary>Null if no file gave a balance.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public BigInteger? BankBalance { get; init; }

    /// <summary>The account's ledger balance, negated.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger LedgerBalance { get; init; }

    /// <summary>What the bank has, and the ledger does not.</summary>
    public required OpenItems<BankLine> OpenAtBank { get; init; }

    /// <summary>What the ledger has, and the bank does not.</summary>
    public required OpenItems<BankTransaction> OpenInLedger { get; init; }

    /// <summary>The part of the difference that no open item explains. Null if no file gave a balance.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public BigInteger? Unexplained { get; init; }

    /// <summary>
    /// Whether transactions from before the first statement are taken as settled, with no balance to confirm that.
    /// </summary>
    public bool AssumesEarlierSettled { get; init; }

    /// <summary>Whether there is a statement, and nothing is open or unexplained.</summary>
    public bool Reconciled => StatementsTo is not null
        && OpenAtBank.Count == 0 && OpenInLedger.Count == 0 && Unexplained is not { IsZero: false };
}

/// <summary>One side's open items.</summary>
/// <param name="Items">The oldest 100 of them.</param>
public sealed record OpenItems<T>(
    long Count, [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Amount, IReadOnlyList<T> Items);
