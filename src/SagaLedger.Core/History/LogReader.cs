using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SagaLedger.Core.History;

/// <summary>
/// Reads log entries as we and Formance export them. Old history is taken as it is, if it can be stored.
/// </summary>
public static class LogReader
{
    public static LogEntry ReadEntry(JsonElement line)
    {
        var name = Text(line, "type");
        var type = LogTypeNames.TryParse(name)
            ?? throw new InvalidInputException("type", $"{UserText.Quote(name)} is not a log type");

        var date = ReadDate(Text(line, "date"), "date");
        var data = Member(line, "data", JsonValueKind.Object);
        return new LogEntry(
            Id(line, "id"),
            date,
            ReadData(type, data, date),
            OptionalText(line, "idempotencyKey") is { } key ? UserText.CheckId(key, "idempotencyKey") : null,
            ReadFingerprint(OptionalText(line, "idempotencyHash")),
            OptionalText(line, "hash") is { } hash ? ReadHash(hash) : null,
            OptionalText(line, "schemaVersion"),
            Optional(data, "sagaledger", JsonValueKind.Object) is { } ours
                ? Signature.Of(OptionalText(ours, "actor"), OptionalText(ours, "reason"))
                : null);
    }

    public static LogEvent ReadData(LogType type, JsonElement data, DateTime date) => type switch
    {
        LogType.NewTransaction => new NewTransaction(
            ReadTransaction(data, "transaction", date),
            Optional(data, "accountMetadata", JsonValueKind.Object) is { } accounts
                ? ReadAccountMetadata(accounts)
                : null,
            Optional(data, "sagaledger", JsonValueKind.Object) is { } origin ? ReadOrigin(origin) : null),
        LogType.RevertedTransaction => ReadRevert(data, date),
        LogType.SetMetadata => new MetadataSet(ReadTarget(data), ReadMetadataOf(data)),
        LogType.DeleteMetadata => new MetadataDeleted(ReadTarget(data), Text(data, "key")),
        LogType.InsertedSchema => new SchemaInserted(data.TryGetProperty("sagaledger", out _)
            ? $$"""{"schema":{{Member(data, "schema", JsonValueKind.Object).GetRawText()}}}"""
            : data.GetRawText()),
        LogType.HoldAdjusted => ReadOurs(data, StoredJson.Default.HoldAdjusted),
        LogType.PeriodClosed => ReadOurs(data, StoredJson.Default.PeriodClosed),
        LogType.AccountChanged => ReadOurs(data, StoredJson.Default.AccountChanged),
        LogType.BookDefined => ReadOurs(data, StoredJson.Default.BookDefined),
        LogType.HoldPlaced => ReadOurs(data, StoredJson.Default.HoldPlaced),
        LogType.HoldReleased => ReadOurs(data, StoredJson.Default.HoldReleased),
        LogType.TransferRejected => ReadOurs(data, StoredJson.Default.TransferRejected),
        LogType.CommandRefused => ReadOurs(data, StoredJson.Default.CommandRefused),
        LogType.KeyClaimed => ReadOurs(data, StoredJson.Default.KeyClaimed),
        LogType.LimitSet => ReadOurs(data, StoredJson.Default.LimitSet),
        LogType.LimitDeleted => ReadOurs(data, StoredJson.Default.LimitDeleted),
        _ => throw new InvalidInputException("type", $"{(int)type} is not a log type"),
    };

    private static TransferOrigin? ReadOrigin(JsonElement json)
    {
        var isSignatureAlone = json.GetPropertyCount() > 0
            && json.EnumerateObject().All(member => member.Name is "actor" or "reason");

        return isSignatureAlone ? null : ReadOurs(json, StoredJson.Default.TransferOrigin);
    }

    private static TransactionReverted ReadRevert(JsonElement data, DateTime date)
    {
        var reversal = ReadTransaction(data, "transaction", date);
        if (Optional(data, "revertedTransaction", JsonValueKind.Object) is null
            && data.TryGetProperty("revertedTransactionID", out _))
        {
            return new(Id(data, "revertedTransactionID"), Original: null, reversal);
        }

        var original = ReadTransaction(data, "revertedTransaction", date);
        return new(original.Id, original, reversal);
    }

    private static ImmutableSortedDictionary<Address, Metadata> ReadAccountMetadata(JsonElement accounts)
    {
        var found = ImmutableSortedDictionary.CreateBuilder<Address, Metadata>();
        foreach (var account in accounts.EnumerateObject())
        {
            if (!found.TryAdd(ReadAddress(account.Name, "accountMetadata"), ReadMetadata(account.Value)))
                throw new InvalidInputException("accountMetadata", $"names {UserText.Quote(account.Name)} twice");
        }

        return found.ToImmutable();
    }

    private static Transaction ReadTransaction(JsonElement data, string name, DateTime date)
    {
        var json = Member(data, name, JsonValueKind.Object);
        var insertedAt = OptionalDate(json, "insertedAt") ?? date;
        var isOriginal = name == "revertedTransaction";
        return new Transaction(
            Id(json, "id"),
            [.. Member(json, "postings", JsonValueKind.Array).EnumerateArray().Select(ReadMovement)],
            ReadMetadataOf(json),
            ReadDate(Text(json, "timestamp"), "timestamp"),
            OptionalText(json, "reference"),
            insertedAt,
            UpdatedAt: isOriginal ? OptionalDate(json, "updatedAt") ?? date : insertedAt,
            RevertedAt: isOriginal ? OptionalDate(json, "revertedAt") ?? date : null,
            OptionalText(json, "template"));
    }

    private static Movement ReadMovement(JsonElement json)
    {
        var amount = Amount.TryParseWhole(Member(json, "amount", JsonValueKind.Number).GetRawText());
        return new Movement(
            ReadAddress(Text(json, "source"), "source"),
            ReadAddress(Text(json, "destination"), "destination"),
            new Asset(UserText.Check(Text(json, "asset"), "asset", maxBytes: 64)),
            amount is { IsNegative: false } whole
                ? Amount.Parse(whole.Units, "amount")
                : throw new InvalidInputException("amount", "must be a whole number of minor units, zero or more"));
    }

    private static MetadataTarget ReadTarget(JsonElement data) => Text(data, "targetType").ToUpperInvariant() switch
    {
        "ACCOUNT" => new(ReadAddress(Text(data, "targetId"), "targetId")),
        "TRANSACTION" => new(TransactionId: Id(data, "targetId")),
        _ => throw new InvalidInputException("targetType", "must be ACCOUNT or TRANSACTION"),
    };

    private static Metadata ReadMetadataOf(JsonElement owner) =>
        Optional(owner, "metadata", JsonValueKind.Object) is { } json ? ReadMetadata(json) : Metadata.Null;

    private static Metadata ReadMetadata(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.Null)
            return Metadata.Null;

        return json.ValueKind == JsonValueKind.Object
            ? Metadata.From(
                json.EnumerateObject().Select(pair => KeyValuePair.Create(Storable(pair.Name), Value(pair))))
            : throw new InvalidInputException("metadata", "must be an object");

        static string Value(JsonProperty pair) => pair.Value.ValueKind == JsonValueKind.String
            ? Storable(pair.Value.GetString()!)
            : throw new InvalidInputException($"metadata[{UserText.Quote(pair.Name)}]", "must be a string");

        static string Storable(string text) => UserText.Check(text, "metadata", int.MaxValue);
    }

    // Formance accepts metadata for any address, however malformed, so its history may hold one.
    private static Address ReadAddress(string text, string field) =>
        new(UserText.Check(text, field, Limits.AddressBytes));

    private static Guid? ReadFingerprint(string? text) =>
        text is not null
        && text.StartsWith(LogWriter.FingerprintPrefix, StringComparison.Ordinal)
        && Guid.TryParseExact(text.AsSpan(LogWriter.FingerprintPrefix.Length), "N", out var fingerprint)
            ? fingerprint
            : null;

    private static byte[] ReadHash(string text) => System.Buffers.Text.Base64.IsValid(text)
        ? Convert.FromBase64String(text)
        : throw new InvalidInputException("hash", "must be base64");

    private static T ReadOurs<T>(JsonElement json, JsonTypeInfo<T> type)
    {
        try
        {
            return json.Deserialize(type)!;
        }
        catch (Exception e) when (e is JsonException or ArgumentException)
        {
            throw new InvalidInputException("data", e.Message);
        }
    }

    private static long Id(JsonElement owner, string name) =>
        Amount.TryParseWhole(Member(owner, name, JsonValueKind.Number).GetRawText())?.AsInt64()
            is >= 0 and <= (1L << 62) and long id
            ? id
            : throw new InvalidInputException(name, "must be a whole number from 0 to 2^62");

    private static DateTime ReadDate(string text, string field) =>
        Timestamps.TryParseUncut(text) is { } time ? Timestamps.Round(time) : Timestamps.Parse(text, field);

    // Formance writes the first instant of year 1 for a date that it does not have.
    private static DateTime? OptionalDate(JsonElement owner, string name) =>
        OptionalText(owner, name) is { } text && ReadDate(text, name) is { Ticks: > 0 } date ? date : null;

    private static string Text(JsonElement owner, string name) =>
        UserText.Check(Member(owner, name, JsonValueKind.String).GetString()!, name, int.MaxValue);

    private static string? OptionalText(JsonElement owner, string name) =>
        Optional(owner, name, JsonValueKind.String) is not null && Text(owner, name) is not "" and var text
            ? text
            : null;

    private static JsonElement Member(JsonElement owner, string name, JsonValueKind kind) =>
        Optional(owner, name, kind) ?? throw new InvalidInputException(name, "is required");

    private static JsonElement? Optional(JsonElement owner, string name, JsonValueKind kind)
    {
        if (owner.ValueKind != JsonValueKind.Object)
            throw new InvalidInputException($"expected an object with the member \"{name}\"");

        if (!owner.TryGetProperty(name, out var member) || member.ValueKind == JsonValueKind.Null)
            return null;

        return member.ValueKind == kind
            ? member
            : throw new InvalidInputException(name, $"must be a JSON {kind.ToString().ToLowerInvariant()}");
    }
}
