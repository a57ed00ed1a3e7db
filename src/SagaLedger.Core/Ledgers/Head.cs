namespace SagaLedger.Core.Ledgers;

/// <summary>
/// Where a ledger's log ends: the last of each id, and the hash and date that the next entry follows.
/// </summary>
/// <param name="LastLogId">-1 while there is none, since old exports number from 0.</param>
/// <param name="LastImportedLogId">Equals the last log id for as long as nothing but imports has been written.</param>
/// <param name="ClosedBefore">Nothing new may be dated earlier.</param>
/// <param name="LastFormat1LogId">Up to it, no chart gave its defaults to an account.</param>
/// <param name="Format">The oldest storage format whose writers know every kind of entry in the log.</param>
public readonly record struct Head(
    long LastLogId,
    long LastImportedLogId,
    long LastTransactionId,
    long TransactionCount,
    long LastAccountId,
    int LastPositionId,
    long LastPostingId,
    DateTime LastDate,
    byte[]? LastHash,
    DateTime? ClosedBefore = null,
    int SchemaCount = 0,
    long LastFormat1LogId = -1,
    int Format = 2)
{
    public static Head Empty { get; } = new(-1, -1, -1, 0, 0, 0, 0, DateTime.UnixEpoch, null);

    public long NextLogId => Math.Max(LastLogId, 0) + 1;

    public long NextTransactionId => Math.Max(LastTransactionId, 0) + 1;
}
