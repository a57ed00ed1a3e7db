using System.Numerics;
using System.Text.Json.Serialization;

namespace SagaLedger.Client;

/// <summary>A committed transfer, or one capture of a hold. Only its metadata and its reverted mark change.</summary>
public sealed record Transaction
{
    /// <summary>Its number in the ledger.</summary>
    public required long Id { get; init; }

    /// <summary>What it moved.</summary>
    [JsonPropertyName("postings")]
    public required IReadOnlyList<Movement> Movements { get; init; }

    /// <summary>The transaction's current metadata.</summary>
    public required IReadOnlyDictionary<string, string> Metadata { get; init; }

    /// <summary>When it takes effect.</summary>
    public required DateTimeOffset Timestamp { get; init; }

    /// <summary>When it was written.</summary>
    public required DateTimeOffset InsertedAt { get; init; }

    /// <summary>The sender's own name for it.</summary>
    public string? Reference { get; init; }

    /// <summary>Null unless it has been reverted.</summary>
    public DateTimeOffset? RevertedAt { get; init; }
}

/// <summary>How to revert a transaction.</summary>
public sealed record RevertOptions
{
    /// <summary>Lets <c>OverdraftOnRequest</c> accounts go below zero. Other floors still hold.</summary>
    public bool Force { get; init; }

    /// <summary>Gives the new transaction the date of the original, instead of the current time.</summary>
    public bool AtEffectiveDate { get; init; }

    /// <summary>Metadata for the new transaction.</summary>
    public IReadOnlyDictionary<string, string>? Metadata { get; init; }
}

/// <summary>What went into and out of one account, in one asset.</summary>
public sealed record AccountVolumes(
    string Account,
    string Asset,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Input,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Output,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Balance);

/// <summary>Which volumes to list.</summary>
public sealed record VolumeQuery
{
    /// <summary>A filter, as JSON.</summary>
    public string? Filter { get; init; }

    /// <summary>The earliest time that counts, inclusive.</summary>
    public DateTimeOffset? StartTime { get; init; }

    /// <summary>The latest time that counts, inclusive too.</summary>
    public DateTimeOffset? EndTime { get; init; }

    /// <summary>Sums the accounts whose addresses share this many first segments. Zero lists each account.</summary>
    public int GroupBy { get; init; }
}
