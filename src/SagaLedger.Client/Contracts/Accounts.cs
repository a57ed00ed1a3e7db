using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using MassTransit;

namespace SagaLedger.Client;

/// <summary>How far below zero an account may go, in each asset.</summary>
/// <param name="Floor">For <c>CappedOverdraft</c> only: zero or less.</param>
public sealed record Policy(
    string Type, [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger? Floor = null)
{
    /// <summary>
    /// For <c>CappedOverdraft</c> only: a floor for each of some assets. <see cref="Floor"/> covers the rest.
    /// </summary>
    [JsonConverter(typeof(AmountMapJsonConverter))]
    public IReadOnlyDictionary<string, BigInteger>? Floors { get; init; }

    /// <summary>The balance never goes below zero.</summary>
    public static Policy NoOverdraft { get; } = new(nameof(NoOverdraft));

    /// <summary>The balance has no lower bound.</summary>
    public static Policy UncappedOverdraft { get; } = new(nameof(UncappedOverdraft));

    /// <summary>No lower bound, for an account of your own such as fees or revenue.</summary>
    public static Policy SystemAccount { get; } = new(nameof(SystemAccount));

    /// <summary>No lower bound, for an account that stands for money outside the ledger, such as at a bank.</summary>
    public static Policy ExternalAccount { get; } = new(nameof(ExternalAccount));

    /// <summary>Below zero only when a script or a forced revert asks.</summary>
    public static Policy OverdraftOnRequest { get; } = new(nameof(OverdraftOnRequest));

    /// <summary>The balance may go down to this floor, which is zero or less.</summary>
    public static Policy CappedOverdraft(BigInteger floor) => new(nameof(CappedOverdraft), floor);
}

/// <summary>
/// 28 bytes that you store with an account. In JSON the two wide numbers are strings, so that JavaScript cannot round
/// them.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowReadingFromString)]
public sealed record UserData(
    [property: JsonNumberHandling(JsonNumberHandling.AllowReadingFromString | JsonNumberHandling.WriteAsString)]
    UInt128? U128 = null,
    [property: JsonNumberHandling(JsonNumberHandling.AllowReadingFromString | JsonNumberHandling.WriteAsString)]
    ulong? U64 = null,
    uint? U32 = null);

/// <summary>A metadata value, which is either text or bytes.</summary>
[JsonConverter(typeof(MetadataValueJsonConverter))]
public sealed class MetadataValue
{
    private MetadataValue(string? text, ReadOnlyMemory<byte> bytes) => (Text, Bytes) = (text, bytes);

    /// <summary>Null when the value is bytes.</summary>
    public string? Text { get; }

    /// <summary>Empty when the value is text.</summary>
    public ReadOnlyMemory<byte> Bytes { get; }

    /// <summary>Makes a value of text.</summary>
    public static implicit operator MetadataValue(string text) => FromText(text);

    /// <summary>Makes a value of text.</summary>
    public static MetadataValue FromText(string text) => new(text, default);

    /// <summary>Makes a value of bytes.</summary>
    public static MetadataValue FromBytes(ReadOnlyMemory<byte> bytes) => new(null, bytes);
}

/// <summary>Changes to an account. A member that is null is left unchanged.</summary>
[ExcludeFromTopology]
public record AccountUpdate
{
    /// <summary>How far below zero the account may go.</summary>
    public Policy? Policy { get; init; }

    /// <summary>Replaces the flags <c>USER_0</c> to <c>USER_7</c>.</summary>
    public IReadOnlyList<string>? UserFlags { get; init; }

    /// <summary>Numbers that you store with the account. The ledger does not interpret them.</summary>
    public UserData? UserData { get; init; }

    /// <summary>
    /// Changes to the metadata, merged by key. A null value removes its key, though the account's history keeps the old
    /// value for good.
    /// </summary>
    public IReadOnlyDictionary<string, MetadataValue?>? Metadata { get; init; }

    /// <summary>The only assets that the account may send and receive. An empty list lifts the restriction.</summary>
    public IReadOnlyList<string>? Assets { get; init; }

    /// <summary>Limits of its own, merged by name. A null value deletes that limit.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Limit?>? Limits { get; init; }

    /// <summary>Why you make this change. The account's new version shows it.</summary>
    public string? Reason { get; init; }
}

/// <summary>An account to open. Its policy is <c>NoOverdraft</c> unless another is given.</summary>
public sealed record NewAccount(string Address) : AccountUpdate
{
    /// <summary>The book that the account is a member of.</summary>
    public string? Book { get; init; }
}

/// <summary>One version of an account.</summary>
public record Account
{
    /// <summary>Its name, such as <c>users:ada</c>.</summary>
    public required string Address { get; init; }

    /// <summary>Its number in the ledger.</summary>
    public required long Id { get; init; }

    /// <summary>Starts at 1, and rises with each change.</summary>
    public required int Version { get; init; }

    /// <summary>Identifies this version. A transfer can require it in its snapshots.</summary>
    public required string SnapshotHash { get; init; }

    /// <summary>How far below zero the account may go.</summary>
    public required Policy Policy { get; init; }

    /// <summary>Such as <c>FROZEN</c> and <c>USER_0</c>.</summary>
    public required IReadOnlyList<string> Flags { get; init; }

    /// <summary>The book that the account is a member of.</summary>
    public required string Book { get; init; }

    /// <summary>Numbers that you store with the account. The ledger does not interpret them.</summary>
    public required UserData UserData { get; init; }

    /// <summary>The metadata whose values are text.</summary>
    public required IReadOnlyDictionary<string, string> Metadata { get; init; }

    /// <summary>The metadata whose values were sent as bytes, in base64. Null when there is none.</summary>
    public IReadOnlyDictionary<string, string>? BinaryMetadata { get; init; }

    /// <summary>When this version was written.</summary>
    public required DateTimeOffset UpdatedAt { get; init; }

    /// <summary>The only assets that the account may send and receive. Null if there is no restriction.</summary>
    public IReadOnlyList<string>? Assets { get; init; }

    /// <summary>Its own limits, by name. Null when it has none.</summary>
    public IReadOnlyDictionary<string, Limit>? Limits { get; init; }

    /// <summary>Who wrote this version, if that is known.</summary>
    public string? Actor { get; init; }

    /// <summary>The reason that was given for this version, if any.</summary>
    public string? Reason { get; init; }
}

/// <summary>What an account has of one asset, in minor units.</summary>
/// <param name="Ledger">Everything the account owns, held or not.</param>
/// <param name="Available">What it can spend.</param>
public sealed record Balance(
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Ledger,
    [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Available)
{
    /// <summary>What open holds would deliver to the account. It cannot be spent until they are captured.</summary>
    [JsonConverter(typeof(AmountJsonConverter))]
    public BigInteger Incoming { get; init; }
}

/// <summary>What an account owned at some time.</summary>
public sealed record PastBalance([property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Ledger);

/// <summary>An unchangeable amount of one asset that an account owns. A balance is a sum of postings.</summary>
/// <param name="Status"><c>Active</c>, <c>PendingInactive</c> (reserved) or <c>Inactive</c> (consumed).</param>
public sealed record Posting(
    long Id, string Asset, [property: JsonConverter(typeof(AmountJsonConverter))] BigInteger Value, string Status);

/// <summary>The assets and accounts that a transfer may use if it names this book. An empty list allows any.</summary>
/// <param name="Accounts">Address patterns that are allowed beside the book's own members.</param>
public sealed record Book(
    string? Name = null, IReadOnlyList<string>? Assets = null, IReadOnlyList<string>? Accounts = null);

/// <summary>Writes text as a string, and bytes as <c>{"base64": "…"}</c>.</summary>
public sealed class MetadataValueJsonConverter : JsonConverter<MetadataValue>
{
    /// <inheritdoc/>
    public override MetadataValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.String)
            return reader.GetString()!;

        if (reader.TokenType == JsonTokenType.StartObject
            && reader.Read() && reader.TokenType == JsonTokenType.PropertyName && IsBase64(reader.GetString())
            && reader.Read() && reader.TokenType == JsonTokenType.String && reader.TryGetBytesFromBase64(out var bytes)
            && reader.Read() && reader.TokenType == JsonTokenType.EndObject)
        {
            return MetadataValue.FromBytes(bytes);
        }

        throw new JsonException("must be a string, or {\"base64\": \"…\"} with valid base64");
    }

    private static bool IsBase64(string? name) => "base64".Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, MetadataValue value, JsonSerializerOptions options)
    {
        if (value.Text is not null)
        {
            writer.WriteStringValue(value.Text);
            return;
        }

        writer.WriteStartObject();
        writer.WriteBase64String("base64"u8, value.Bytes.Span);
        writer.WriteEndObject();
    }
}
