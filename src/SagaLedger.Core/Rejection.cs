namespace SagaLedger.Core;

/// <summary>A refusal of a well-formed request. Refusing is ordinary business, so it is a value.</summary>
public sealed record Rejection(string Code, string Message);

/// <summary>The stable codes that callers branch on.</summary>
public static class ErrorCodes
{
    public const string Validation = "VALIDATION";
    public const string NotFound = "NOT_FOUND";
    public const string LedgerNotFound = "LEDGER_NOT_FOUND";
    public const string LedgerAlreadyExists = "LEDGER_ALREADY_EXISTS";
    public const string OutdatedSchema = "OUTDATED_SCHEMA";
    public const string Internal = "INTERNAL";
    public const string HistoryChanged = "HISTORY_CHANGED";

    public const string AccountExists = "ACCOUNT_EXISTS";
    public const string AccountNotFound = "ACCOUNT_NOT_FOUND";
    public const string AccountClosed = "ACCOUNT_CLOSED";
    public const string AccountFrozen = "ACCOUNT_FROZEN";
    public const string AccountNotFrozen = "ACCOUNT_NOT_FROZEN";
    public const string AccountNotEmpty = "ACCOUNT_NOT_EMPTY";
    public const string AccountVersionMismatch = "ACCOUNT_VERSION_MISMATCH";
    public const string PreconditionFailed = "PRECONDITION_FAILED";
    public const string PolicyConflict = "POLICY_CONFLICT";
    public const string BookViolation = "BOOK_VIOLATION";

    public const string InsufficientFund = "INSUFFICIENT_FUND";
    public const string OverdraftExceeded = "OVERDRAFT_EXCEEDED";
    public const string LimitExceeded = "LIMIT_EXCEEDED";
    public const string Conflict = "CONFLICT";
    public const string IdReused = "ID_REUSED";
    public const string HoldSettled = "HOLD_SETTLED";
    public const string TransferChanged = "TRANSFER_CHANGED";
    public const string CaptureExceedsHold = "CAPTURE_EXCEEDS_HOLD";
    public const string RefundExceedsTransfer = "REFUND_EXCEEDS_TRANSFER";
    public const string ConditionFailed = "CONDITION_FAILED";
    public const string AssetNotAllowed = "ASSET_NOT_ALLOWED";
    public const string PeriodClosed = "PERIOD_CLOSED";
    public const string Aborted = "ABORTED";
    public const string BatchAborted = "BATCH_ABORTED";
    public const string SchemaNotSpecified = "SCHEMA_NOT_SPECIFIED";
    public const string SchemaAlreadyExists = "SCHEMA_ALREADY_EXISTS";

    public const string AlreadyReverted = "ALREADY_REVERT";
    public const string NoPostings = "NO_POSTINGS";
    public const string MetadataOverride = "METADATA_OVERRIDE";
    public const string CompilationFailed = "COMPILATION_FAILED";
    public const string InterpreterParse = "INTERPRETER_PARSE";
    public const string InterpreterRuntime = "INTERPRETER_RUNTIME";
    public const string BulkSizeExceeded = "BULK_SIZE_EXCEEDED";
    public const string Import = "IMPORT";

    public const string AmountsDiffer = "AMOUNTS_DIFFER";
    public const string AlreadyMatched = "ALREADY_MATCHED";
}
