namespace SagaLedger.Engine.Store;

/// <summary>
/// A fault that time may heal: the database is away, busy or full. Sending the request again is safe.
/// </summary>
public class StoreUnavailableException(string message, Exception? cause = null) : Exception(message, cause)
{
    /// <summary>Whether the fault showed only after a long wait.</summary>
    public bool IsTimeout { get; init; }

    /// <summary>Whether the writer has retried through this outage already, and given up.</summary>
    public bool WasRetried { get; init; }

    /// <summary>Whether the request was written ahead or committed, as far as anyone can tell.</summary>
    public bool MayHaveTakenEffect { get; init; }
}

/// <summary>The ledger's bucket was purged while someone still held on to it.</summary>
public sealed class LedgerGoneException(string ledger) : Exception($"The ledger {ledger} no longer exists.");

/// <summary>A conditional write fell short, and nothing was written.</summary>
public sealed class ConditionFailedException() : Exception("A conditional write fell short.");
