using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>Which trial balance to give.</summary>
public sealed record TrialBalanceQuery
{
    /// <summary>Inclusive. By default, from the start.</summary>
    public DateTimeOffset? From { get; init; }

    /// <summary>Exclusive. By default, to the end.</summary>
    public DateTimeOffset? To { get; init; }

    /// <summary>The only asset to show. By default, all of them.</summary>
    public string? Asset { get; init; }

    /// <summary>Accounts that share this many first segments are summed in one row. By default, 1.</summary>
    public int? Depth { get; init; }

    /// <summary>A pattern such as <c>users:...</c>. Only the accounts that match it count.</summary>
    public string? Account { get; init; }
}

/// <summary>What a period did to one account, or to one group of accounts, in one asset.</summary>
public sealed record TrialBalanceRow
{
    /// <summary>The address, cut to the depth that was asked for.</summary>
    public required string Account { get; init; }

    /// <summary>The asset of the four figures, which are minor units.</summary>
    public required string Asset { get; init; }

    /// <summary>The ledger balance before the period.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Opening { get; init; }

    /// <summary>What left in the period.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Debits { get; init; }

    /// <summary>What came in during the period.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Credits { get; init; }

    /// <summary>The opening, less the debits, plus the credits.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Closing { get; init; }
}

/// <summary>The sum of all of a trial balance's rows in one asset.</summary>
public sealed record TrialBalanceTotal
{
    /// <summary>The asset of the rows that are summed.</summary>
    public required string Asset { get; init; }

    /// <summary>Zero, unless the query has a pattern of accounts.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Opening { get; init; }

    /// <summary>Equal to the credits, unless the query has a pattern of accounts.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Debits { get; init; }

    /// <summary>The sum of the rows' credits.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Credits { get; init; }

    /// <summary>The sum of the rows' closing balances.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Closing { get; init; }
}

/// <summary>The body of an answer with one page of a trial balance, and the totals of all its pages.</summary>
public sealed record TrialBalancePage(Cursor<TrialBalanceRow> Cursor, IReadOnlyList<TrialBalanceTotal> Totals);

/// <summary>A period's totals and its rows, all of one moment. The rows are fetched as they are read.</summary>
public sealed record TrialBalance(IReadOnlyList<TrialBalanceTotal> Totals, IAsyncEnumerable<TrialBalanceRow> Rows);
