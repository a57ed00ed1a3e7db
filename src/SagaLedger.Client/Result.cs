using System.Diagnostics.CodeAnalysis;
using System.Text.Json;

namespace SagaLedger.Client;

/// <summary>Why the ledger said no. A code that this version does not know is <see cref="Other"/>.</summary>
public enum RefusalKind
{
    Other,
    Validation,
    NotFound,
    LedgerNotFound,
    LedgerAlreadyExists,
    AccountExists,
    AccountNotFound,
    AccountClosed,
    AccountFrozen,
    AccountNotFrozen,
    AccountNotEmpty,
    AccountVersionMismatch,
    PolicyConflict,
    BookViolation,
    InsufficientFund,
    OverdraftExceeded,
    Conflict,
    IdReused,
    HoldSettled,
    CaptureExceedsHold,
    Aborted,
    AlreadyRevert,
    RefundExceedsTransfer,
    ConditionFailed,
    AssetNotAllowed,
    PeriodClosed,
    BatchAborted,
    SchemaNotSpecified,
    HistoryChanged,
}

/// <param name="Code">As the server spells it, such as <c>INSUFFICIENT_FUND</c>.</param>
public sealed record Refusal(string Code, string Message)
{
    public RefusalKind Kind =>
        Enum.GetValues<RefusalKind>()
            .FirstOrDefault(kind => JsonNamingPolicy.SnakeCaseUpper.ConvertName(kind.ToString()) == Code);
}

/// <summary>The ledger's answer. Refusing is ordinary business, so it is not an exception.</summary>
public sealed class Result<T>
    where T : class
{
    internal Result(T? value, Refusal? refusal, bool isReplay) =>
        (Value, Refusal, IsReplay) = (value, refusal, isReplay);

    [MemberNotNullWhen(true, nameof(Value))]
    [MemberNotNullWhen(false, nameof(Refusal))]
    public bool Succeeded => Refusal is null;

    /// <summary>A transfer that was rejected is here too, beside its refusal.</summary>
    public T? Value { get; }

    public Refusal? Refusal { get; }

    /// <summary>Whether the same request had been answered before.</summary>
    public bool IsReplay { get; }

    /// <exception cref="RefusedException">It was refused.</exception>
    public T OrThrow() => Succeeded ? Value : throw new RefusedException(Refusal);
}

public sealed class RefusedException(Refusal refusal) : Exception($"{refusal.Code}: {refusal.Message}")
{
    public Refusal Refusal { get; } = refusal;
}

/// <summary>No answer came, even after retries. The request may or may not have taken effect.</summary>
public sealed class LedgerUnavailableException(string? transferId, Exception cause)
    : Exception($"The ledger did not answer: {cause.Message}", cause)
{
    /// <summary>Send the transfer again with this id, and it is applied at most once.</summary>
    public string? TransferId { get; } = transferId;
}
