using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>A statement from a bank's file. Amounts have the bank's sign: money in is positive.</summary>
public sealed record BankStatement
{
    /// <summary>Its number.</summary>
    public required long Id { get; init; }

    /// <summary>The bank's name for the account, if the file or the request gave one.</summary>
    public string? BankAccount { get; init; }

    /// <summary>The first day that it covers.</summary>
    public required DateOnly From { get; init; }

    /// <summary>The day after the last that it covers.</summary>
    public required DateOnly To { get; init; }

    /// <summary>Null if the file gave none.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public BigInteger? Opening { get; init; }

    /// <summary>Null if the file gave none.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public BigInteger? Closing { get; init; }

    /// <summary>How many lines it has, those that it shares with other statements included.</summary>
    public required int Lines { get; init; }

    /// <summary>The sum of its lines.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Sum { get; init; }

    /// <summary>Whether the opening and the lines make the closing. Null if it lacks either balance.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.Never)]
    public bool? AddsUp { get; init; }

    /// <summary>When it was first stored.</summary>
    public required DateTimeOffset UploadedAt { get; init; }

    /// <summary>Who stored it, if that is known.</summary>
    public string? UploadedBy { get; init; }
}

/// <summary>What storing a bank's file did.</summary>
/// <param name="Statements">The file's statements. One that was stored before keeps its id.</param>
/// <param name="Added">How many of its lines are new.</param>
/// <param name="Repeated">How many of its lines were stored before.</param>
/// <param name="Matched">How many of the account's open lines were matched, earlier files' included.</param>
public sealed record BankUpload(IReadOnlyList<BankStatement> Statements, int Added, int Repeated, int Matched);

/// <summary>One entry that the bank has booked.</summary>
public sealed record BankLine
{
    /// <summary>Its number. In a report, 0 stands for a part of the opening balance that is booked later.</summary>
    public required long Id { get; init; }

    /// <summary>Its booking date, or else its value date.</summary>
    public required DateOnly Date { get; init; }

    /// <summary>Money in is positive.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public required BigInteger Amount { get; init; }

    /// <summary>The references that the file gave it.</summary>
    public required IReadOnlyList<string> References { get; init; }

    /// <summary>The bank's description.</summary>
    public required string Text { get; init; }

    /// <summary>Null while it is open.</summary>
    public long? MatchId { get; init; }

    /// <summary>The transactions of its match.</summary>
    public required IReadOnlyList<long> TransactionIds { get; init; }

    /// <summary>
    /// Who matched it by hand, or <c>hand</c> if that is not known. For an automatic match, <c>reference</c> or
    /// <c>amount</c>.
    /// </summary>
    public string? MatchedBy { get; init; }

    /// <summary>While it is open: up to ten open transactions that it may be, the likeliest first.</summary>
    public IReadOnlyList<BankTransaction>? Candidates { get; init; }
}

/// <summary>Whether a line has a match.</summary>
public enum BankLineStatus
{
    /// <summary>It has none.</summary>
    Open,

    /// <summary>It has one.</summary>
    Matched,
}
