namespace SagaLedger.Core.Ledgers;

/// <param name="Server">
/// The configured server for the bucket, if this ledger is its first. Null for the main one.
/// </param>
public sealed record NewLedger(
    string Name, string Bucket, LedgerFeatures Features, Metadata Metadata, string? Server = null);
