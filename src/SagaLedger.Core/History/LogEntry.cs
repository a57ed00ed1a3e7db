namespace SagaLedger.Core.History;

/// <summary>One record of a ledger's log, from which everything else can be rebuilt.</summary>
/// <param name="Key">The transfer id or idempotency key that this entry claims.</param>
/// <param name="Fingerprint">Identifies the request that claimed the key. Only an imported key can lack one.</param>
/// <param name="SchemaVersion">The schema that its request named.</param>
public sealed record LogEntry(
    long Id,
    DateTime Date,
    LogEvent Event,
    string? Key = null,
    Guid? Fingerprint = null,
    byte[]? Hash = null,
    string? SchemaVersion = null,
    Signature? Signature = null)
{
    /// <summary>The id of the hold that it placed, captured, adjusted or released.</summary>
    public string? HoldId => Event switch
    {
        HoldPlaced => Key,
        HoldAdjusted adjusted => adjusted.Id,
        HoldReleased released => released.Id,
        NewTransaction created => created.Origin?.Hold,
        _ => null,
    };
}

/// <summary>Who wrote an entry, and why. At least one of them is known.</summary>
public sealed record Signature(string? Actor = null, string? Reason = null)
{
    public static Signature? Of(string? actor, string? reason) => (actor ?? reason) is null ? null : new(actor, reason);
}

/// <summary>What an entry keeps of the write that it came from.</summary>
public readonly record struct Provenance(
    string? Key = null, Guid? Fingerprint = null, string? SchemaVersion = null, Signature? Signature = null);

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
    HoldAdjusted = 11,
    PeriodClosed = 12,
    KeyClaimed = 13,
    LimitSet = 14,
    LimitDeleted = 15,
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
