namespace SagaLedger.Core.History;

/// <summary>One record of a ledger's log, from which everything else can be rebuilt.</summary>
/// <param name="Key">The transfer id or idempotency key that this entry claims.</param>
/// <param name="Fingerprint">Identifies the request that claimed the key. Null matches any request.</param>
/// <param name="SchemaVersion">Kept from imported history only.</param>
public sealed record LogEntry(
    long Id,
    DateTime Date,
    LogEvent Event,
    string? Key = null,
    Guid? Fingerprint = null,
    byte[]? Hash = null,
    string? SchemaVersion = null);

/// <summary>The numbers are stored. The first five are Formance's types; the rest are ours.</summary>
public enum LogType : short
{
    NewTransaction = 0,
    RevertedTransaction = 1,
    SetMetadata = 2,
    DeleteMetadata = 3,
    InsertedSchema = 4,
    AccountChanged = 5,
    BookDefined = 6,
    HoldPlaced = 7,
    HoldReleased = 8,
    TransferRejected = 9,
    CommandRefused = 10,
}

public static class LogTypeNames
{
    private static readonly string[] Names =
        [.. Enum.GetNames<LogType>().Select(System.Text.Json.JsonNamingPolicy.SnakeCaseUpper.ConvertName)];

    /// <summary>The name in exports and hashes, such as <c>NEW_TRANSACTION</c>.</summary>
    public static string Name(this LogType type) => Names[(int)type];

    public static LogType? TryParse(string name) =>
        Array.IndexOf(Names, name) is >= 0 and var index ? (LogType)index : null;
}
