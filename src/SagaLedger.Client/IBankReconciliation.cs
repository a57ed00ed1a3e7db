namespace SagaLedger.Client;

/// <summary>
/// Compares one account, in one asset, with the bank account that it mirrors. It never moves money. Its changes take
/// the dry run, the key and the actor of <see cref="WriteOptions"/>, and refuse a reason or a schema version.
/// </summary>
public interface IBankReconciliation
{
    /// <summary>Stores the new lines of a camt.053, MT940, BAI2 or CSV file, and matches the open lines.</summary>
    Task<Result<BankUpload>> UploadAsync(
        ReadOnlyMemory<byte> file, BankUploadOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>Lists the statements, newest first.</summary>
    IAsyncEnumerable<BankStatement> ListStatementsAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// Deletes a statement, the lines that no other statement has, and their matches. It gives the id.
    /// </summary>
    Task<Result<string>> DeleteStatementAsync(long id, CancellationToken cancellationToken = default);

    /// <summary>Lists the lines, oldest first.</summary>
    /// <param name="toleranceDays">How far from an open line its candidates may lie. By default, 3 days.</param>
    IAsyncEnumerable<BankLine> ListLinesAsync(
        BankLineStatus? status = null, int? toleranceDays = null, CancellationToken cancellationToken = default);

    /// <summary>Makes a match by hand.</summary>
    Task<Result<BankMatch>> MatchAsync(NewBankMatch match, CancellationToken cancellationToken = default);

    /// <summary>Gets a match, also one that was removed.</summary>
    Task<Result<BankMatch>> GetMatchAsync(long id, CancellationToken cancellationToken = default);

    /// <summary>Lists the matches, newest first, removed ones included.</summary>
    IAsyncEnumerable<BankMatch> ListMatchesAsync(CancellationToken cancellationToken = default);

    /// <summary>Removes a match, which is then never made again automatically. It gives the id.</summary>
    Task<Result<string>> UnmatchAsync(long id, CancellationToken cancellationToken = default);

    /// <summary>Matches the open lines again, after late bookings, and reports.</summary>
    Task<Result<ReconciliationReport>> MatchAgainAsync(
        ReconciliationQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>Gives the two balances, and the open items that explain their difference.</summary>
    Task<Result<ReconciliationReport>> GetReportAsync(
        ReconciliationQuery? query = null, CancellationToken cancellationToken = default);
}
