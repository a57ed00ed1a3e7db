namespace SagaLedger.Client;

/// <summary>What names one write, so that it can be sent again, or asked about, when no answer comes.</summary>
/// <param name="Key">Its id or idempotency key.</param>
/// <param name="TransferId">The transfer that it makes, or the hold that it is a step of.</param>
/// <param name="Conflict">Set if the options and the write's body disagree.</param>
internal sealed record WriteIdentity(
    string? Key = null, string? TransferId = null, string? SchemaVersion = null, Refusal? Conflict = null)
{
    /// <summary>
    /// The exception for a write of unknown fate. A cancellation stays one, and carries the same names.
    /// </summary>
    public Exception Unanswered(Exception cause, CancellationToken cancellation)
    {
        var unanswered = new LedgerUnavailableException(TransferId, cause) { IdempotencyKey = Key };
        return cause is OperationCanceledException && cancellation.IsCancellationRequested
            ? new LedgerCanceledException(unanswered, cancellation)
            : unanswered;
    }
}

/// <summary>The keys that make a write safe to retry when its caller gave none.</summary>
internal static class MadeUpKeys
{
    public static string Next() => Guid.CreateVersion7().ToString("N");

    /// <summary>A server can tell them only by their form, which is the same in every released client.</summary>
    public static bool IsOne(string key) =>
        key.Length == 32 && Guid.TryParseExact(key, "N", out var id) && id.Version == 7;
}
