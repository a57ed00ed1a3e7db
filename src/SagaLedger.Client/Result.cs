using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Text.Json;

namespace SagaLedger.Client;

/// <summary>Why the ledger said no. A code that this version does not know is <see cref="Other"/>.</summary>
public enum RefusalKind
{
    /// <summary>See <see cref="Refusal.Code"/>.</summary>
    Other,

    /// <summary>The request is malformed.</summary>
    Validation,

    /// <summary>Something that the request names does not exist.</summary>
    NotFound,

    /// <summary>The ledger does not exist.</summary>
    LedgerNotFound,

    /// <summary>The ledger exists already.</summary>
    LedgerAlreadyExists,

    /// <summary>An account with that address exists already.</summary>
    AccountExists,

    /// <summary>An account that it needs has not been opened.</summary>
    AccountNotFound,

    /// <summary>An account is closed.</summary>
    AccountClosed,

    /// <summary>An account is frozen.</summary>
    AccountFrozen,

    /// <summary>The account to unfreeze is not frozen.</summary>
    AccountNotFrozen,

    /// <summary>The account to close is not empty.</summary>
    AccountNotEmpty,

    /// <summary>An account is not at the version or the snapshot that was required.</summary>
    AccountVersionMismatch,

    /// <summary>The account cannot have that policy, for example because it is overdrawn.</summary>
    PolicyConflict,

    /// <summary>The book does not allow an account or an asset.</summary>
    BookViolation,

    /// <summary>An account has too little available.</summary>
    InsufficientFund,

    /// <summary>An account would go below its floor.</summary>
    OverdraftExceeded,

    /// <summary>The reference is already in use.</summary>
    Conflict,

    /// <summary>The id was used before, for a different request.</summary>
    IdReused,

    /// <summary>The hold has ended.</summary>
    HoldSettled,

    /// <summary>The capture is more than is held.</summary>
    CaptureExceedsHold,

    /// <summary>An operator aborted the transfer.</summary>
    Aborted,

    /// <summary>The transaction has already been reverted or refunded.</summary>
    AlreadyRevert,

    /// <summary>The refunds would total more than was paid.</summary>
    RefundExceedsTransfer,

    /// <summary>A balance would be outside the bounds of a condition.</summary>
    ConditionFailed,

    /// <summary>An account does not take the asset.</summary>
    AssetNotAllowed,

    /// <summary>The transfer is dated in a closed period.</summary>
    PeriodClosed,

    /// <summary>Another command of its atomic batch was refused.</summary>
    BatchAborted,

    /// <summary>The ledger requires a schema version.</summary>
    SchemaNotSpecified,

    /// <summary>A failover or a restore has lost the event that you asked to continue after.</summary>
    HistoryChanged,

    /// <summary>The transfer no longer has the figures that <c>IfUnchanged</c> gave.</summary>
    TransferChanged,

    /// <summary>An account would pass one of its limits.</summary>
    LimitExceeded,

    /// <summary>The two sides of a bank match have different sums.</summary>
    AmountsDiffer,

    /// <summary>A bank line or a transaction is in another match.</summary>
    AlreadyMatched,
}

/// <summary>Why the ledger said no.</summary>
/// <param name="Code">As the server spells it, such as <c>INSUFFICIENT_FUND</c>.</param>
public sealed record Refusal(string Code, string Message)
{
    /// <summary>The code, to switch on.</summary>
    public RefusalKind Kind =>
        Enum.GetValues<RefusalKind>()
            .FirstOrDefault(kind => JsonNamingPolicy.SnakeCaseUpper.ConvertName(kind.ToString()) == Code);

    /// <summary>The HTTP status that suits it, for an application that passes the refusal on to its caller.</summary>
    public int ToStatusCode() => (int)(Kind switch
    {
        RefusalKind.Validation or RefusalKind.SchemaNotSpecified => HttpStatusCode.BadRequest,
        RefusalKind.NotFound or RefusalKind.LedgerNotFound => HttpStatusCode.NotFound,
        RefusalKind.AccountExists or RefusalKind.IdReused or RefusalKind.HoldSettled => HttpStatusCode.Conflict,
        RefusalKind.AlreadyMatched => HttpStatusCode.Conflict,
        _ => HttpStatusCode.UnprocessableEntity,
    });
}

/// <summary>Makes results, for a stub of <see cref="ILedger"/>.</summary>
public static class Result
{
    /// <summary>A request that succeeded.</summary>
    public static Result<T> Success<T>(T value, bool isReplay = false)
        where T : class => new(value ?? throw new ArgumentNullException(nameof(value)), refusal: null, isReplay);

    /// <summary>A request that was refused.</summary>
    /// <param name="value">For a rejected transfer, the transfer itself.</param>
    public static Result<T> Refused<T>(Refusal refusal, T? value = null, bool isReplay = false)
        where T : class => new(value, refusal ?? throw new ArgumentNullException(nameof(refusal)), isReplay);
}

/// <summary>
/// The ledger's answer: either a value or a refusal. A refusal is an ordinary outcome, so it is not an exception.
/// </summary>
public sealed class Result<T>
    where T : class
{
    internal Result(T? value, Refusal? refusal, bool isReplay) =>
        (Value, Refusal, IsReplay) = (value, refusal, isReplay);

    /// <summary>Whether the ledger did what was asked.</summary>
    [MemberNotNullWhen(true, nameof(Value))]
    [MemberNotNullWhen(false, nameof(Refusal))]
    public bool Succeeded => Refusal is null;

    /// <summary>
    /// The answer to a request that succeeded. For a rejected transfer, this is the transfer, and <see cref="Refusal"/>
    /// is set too.
    /// </summary>
    public T? Value { get; }

    /// <summary>Null if it succeeded.</summary>
    public Refusal? Refusal { get; }

    /// <summary>Whether the same request had been answered before.</summary>
    public bool IsReplay { get; }

    /// <summary>The value of a request that must succeed.</summary>
    /// <exception cref="RefusedException">It was refused.</exception>
    public T OrThrow() => Succeeded ? Value : throw new RefusedException(Refusal);

    internal Result<TOther> Select<TOther>(Func<T, TOther> convert)
        where TOther : class => new(Succeeded ? convert(Value) : null, Refusal, IsReplay);
}

/// <summary>A refusal from <c>OrThrow</c>, or from a call that does not return a result, such as a list.</summary>
public sealed class RefusedException(Refusal refusal) : Exception($"{refusal.Code}: {refusal.Message}")
{
    /// <summary>Why the ledger said no.</summary>
    public Refusal Refusal { get; } = refusal;
}

/// <summary>No answer came, even after retries. The request may or may not have taken effect.</summary>
public sealed class LedgerUnavailableException(string? transferId, Exception cause)
    : Exception($"The ledger did not answer: {cause.Message}", cause)
{
    /// <summary>Send the transfer again with this id, and it is applied at most once.</summary>
    public string? TransferId { get; } = transferId;

    /// <summary>
    /// Send any write again with this as its <see cref="WriteOptions.IdempotencyKey"/>, and it is applied at most once.
    /// Null for a read, and for a step of a hold that is safe to send again as it is.
    /// </summary>
    public string? IdempotencyKey { get; init; }
}

/// <summary>The caller stopped waiting for a write that had been sent. The write may still take effect.</summary>
public sealed class LedgerCanceledException : TaskCanceledException
{
    internal LedgerCanceledException(LedgerUnavailableException unanswered, CancellationToken cancellation)
        : base(MessageOf(unanswered), unanswered, cancellation) =>
        (TransferId, IdempotencyKey) = (unanswered.TransferId, unanswered.IdempotencyKey);

    /// <inheritdoc cref="LedgerUnavailableException.TransferId"/>
    public string? TransferId { get; }

    /// <inheritdoc cref="LedgerUnavailableException.IdempotencyKey"/>
    public string? IdempotencyKey { get; }

    private static string MessageOf(LedgerUnavailableException write) =>
        $"The wait for the write {write.IdempotencyKey ?? write.TransferId} was canceled. It may still take effect.";
}
