using System.Numerics;
using System.Text.Json.Nodes;

namespace SagaLedger.Client;

/// <summary>
/// One ledger, over HTTP or in this process. It may be shared between threads. A refusal is a result; a list throws
/// <see cref="RefusedException"/> instead. When no answer comes, <see cref="LedgerUnavailableException"/> is thrown.
/// </summary>
public interface ILedger
{
    /// <summary>The ledger's pipelines, and the exporters that they send to.</summary>
    ILedgerPipelines Pipelines => throw new NotSupportedException();

    /// <summary>The reconciliation of an account, in one asset, with the bank account that it mirrors.</summary>
    IBankReconciliation Bank(string address, string asset) => throw new NotSupportedException();

    /// <summary>The same ledger, with these options on each write.</summary>
    ILedger With(WriteOptions options);

    /// <summary>Creates the ledger with default features, unless it exists.</summary>
    Task EnsureLedgerAsync(CancellationToken cancellationToken = default);

    /// <summary>Opens an account.</summary>
    Task<Result<Account>> OpenAccountAsync(NewAccount account, CancellationToken cancellationToken = default);

    /// <summary>Gets an account's latest version.</summary>
    Task<Result<Account>> GetAccountAsync(string address, CancellationToken cancellationToken = default);

    /// <summary>Changes an account. With <paramref name="ifVersion"/>, only if it is at that version.</summary>
    Task<Result<Account>> UpdateAccountAsync(
        string address, AccountUpdate update, int? ifVersion = null, CancellationToken cancellationToken = default);

    /// <summary>Stops an account from sending and receiving.</summary>
    Task<Result<Account>> FreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default);

    /// <summary>Lets a frozen account send and receive again.</summary>
    Task<Result<Account>> UnfreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default);

    /// <summary>Closes an empty account for good.</summary>
    Task<Result<Account>> CloseAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default);

    /// <summary>Gets the balance in each asset that an account has used.</summary>
    Task<Result<IReadOnlyDictionary<string, Balance>>> GetBalancesAsync(
        string address, CancellationToken cancellationToken = default);

    /// <summary>Gets an account's balances after every transaction dated up to a time.</summary>
    Task<Result<IReadOnlyDictionary<string, PastBalance>>> GetBalancesAtAsync(
        string address, DateTimeOffset time, CancellationToken cancellationToken = default);

    /// <summary>Lists every account, by address.</summary>
    IAsyncEnumerable<Account> ListAccountsAsync(CancellationToken cancellationToken = default);

    /// <summary>Lists the accounts that match a filter, given as JSON, now or at a time.</summary>
    IAsyncEnumerable<Account> SearchAccountsAsync(
        string filter, DateTimeOffset? at = null, CancellationToken cancellationToken = default);

    /// <summary>Lists an account's versions, oldest first.</summary>
    IAsyncEnumerable<Account> ListHistoryAsync(string address, CancellationToken cancellationToken = default);

    /// <summary>Lists an account's postings, the live ones first.</summary>
    IAsyncEnumerable<Posting> ListPostingsAsync(
        string address, string? asset = null, string? status = null, CancellationToken cancellationToken = default);

    /// <summary>Defines a book, or replaces its limits.</summary>
    Task<Result<Book>> DefineBookAsync(string name, Book book, CancellationToken cancellationToken = default);

    /// <summary>Gets a book.</summary>
    Task<Result<Book>> GetBookAsync(string name, CancellationToken cancellationToken = default);

    /// <summary>Lists the books, by name.</summary>
    IAsyncEnumerable<Book> ListBooksAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// Sets a limit for many accounts, or replaces it. An account's own limits are part of its update.
    /// </summary>
    Task<Result<Limit>> SetLimitAsync(string name, Limit limit, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Deletes one of the ledger's limits, and gives it as it was.</summary>
    Task<Result<Limit>> DeleteLimitAsync(string name, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Gets one of the ledger's limits.</summary>
    Task<Result<Limit>> GetLimitAsync(string name, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Lists the ledger's limits, by name.</summary>
    IAsyncEnumerable<Limit> ListLimitsAsync(CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Gets the limits that apply to an account, each with what is used and what is left.</summary>
    Task<Result<IReadOnlyList<LimitStatus>>> GetAccountLimitsAsync(
        string address, CancellationToken cancellationToken = default) => throw new NotSupportedException();

    /// <summary>
    /// Commits a transfer or places a hold. One without an id is given one, and keeps it through retries.
    /// It succeeds only while the money is moved or held: a hold that is sent again after it was voided or
    /// expired is refused with <see cref="RefusalKind.HoldSettled"/>.
    /// </summary>
    Task<Result<Transfer>> TransferAsync(TransferRequest transfer, CancellationToken cancellationToken = default);

    /// <summary>Gets a transfer as it now stands, in whatever state.</summary>
    Task<Result<Transfer>> GetTransferAsync(string id, CancellationToken cancellationToken = default);

    /// <summary>Captures an amount of each movement, or everything, and releases the rest.</summary>
    Task<Result<Transfer>> CaptureAsync(
        string id, IReadOnlyList<BigInteger>? amounts = null, CancellationToken cancellationToken = default);

    /// <summary>Releases what a hold still reserves.</summary>
    Task<Result<Transfer>> VoidAsync(string id, CancellationToken cancellationToken = default);

    /// <summary>Lists transfers, newest first.</summary>
    IAsyncEnumerable<Transfer> ListTransfersAsync(
        TransferState? state = null, CancellationToken cancellationToken = default);

    /// <summary>Gets a transaction by its number.</summary>
    Task<Result<Transaction>> GetTransactionAsync(long id, CancellationToken cancellationToken = default);

    /// <summary>Lists the transactions that match a filter, given as JSON, newest first.</summary>
    IAsyncEnumerable<Transaction> ListTransactionsAsync(
        string? filter = null, DateTimeOffset? at = null, CancellationToken cancellationToken = default);

    /// <summary>Moves all of a transaction back, and gives the reversal.</summary>
    Task<Result<Transaction>> RevertAsync(
        long id, RevertOptions? options = null, CancellationToken cancellationToken = default);

    /// <summary>Lists volumes by account and asset.</summary>
    IAsyncEnumerable<AccountVolumes> ListVolumesAsync(
        VolumeQuery? query = null, CancellationToken cancellationToken = default);

    /// <summary>Lists the transfers that are reserved and unfinished, then the open holds, oldest first.</summary>
    IAsyncEnumerable<Transfer> ListSagasAsync(CancellationToken cancellationToken = default);

    /// <summary>
    /// Reads events in log order. If a failover or a restore has lost the event to resume after, it is refused with
    /// <see cref="RefusalKind.HistoryChanged"/>.
    /// </summary>
    /// <param name="after">The id of the last event that was handled. Null for the start.</param>
    /// <param name="follow">Whether to wait for new events until cancelled, or to end after the last.</param>
    IAsyncEnumerable<FeedEvent> ReadEventsAsync(
        string? after = null, bool follow = true, CancellationToken cancellationToken = default);

    /// <summary>Explains the state of a transfer, and what recovery or an abort would do with it.</summary>
    Task<Result<SagaReport>> ExplainSagaAsync(string id, CancellationToken cancellationToken = default);

    /// <summary>Finishes the writes that a crash interrupted.</summary>
    Task<Result<IReadOnlyList<SagaResult>>> RecoverSagasAsync(CancellationToken cancellationToken = default);

    /// <summary>Rejects a transfer that is reserved and unfinished, or voids a hold.</summary>
    Task<Result<IReadOnlyList<SagaResult>>> AbortSagaAsync(string id, CancellationToken cancellationToken = default);

    /// <summary>
    /// Makes one capture of a hold. Unless <see cref="CaptureRequest.Final"/> is false, it releases the rest.
    /// <see cref="MoneyCalls.CaptureAndKeepOpenAsync"/> always leaves the rest held.
    /// </summary>
    Task<Result<Transfer>> CapturePartAsync(
        string id, CaptureRequest capture, CancellationToken cancellationToken = default);

    /// <summary>Changes a hold's amounts or its deadline.</summary>
    Task<Result<Transfer>> AdjustAsync(
        string id, AdjustRequest adjustment, CancellationToken cancellationToken = default);

    /// <summary>Moves back all or part of a transfer, and gives the refund.</summary>
    Task<Result<Transfer>> RefundAsync(
        string id, RefundRequest? refund = null, CancellationToken cancellationToken = default);

    /// <summary>Lists the transfers, holds and refusals that match, newest first.</summary>
    IAsyncEnumerable<Transfer> SearchTransfersAsync(
        TransferQuery query, CancellationToken cancellationToken = default);

    /// <summary>
    /// Runs commands in order. It succeeds only if all do, and has a result for each unless one is malformed.
    /// </summary>
    Task<Result<IReadOnlyList<CommandResult>>> BatchAsync(
        BatchRequest batch, CancellationToken cancellationToken = default);

    /// <summary>Gets an account's statement in one asset.</summary>
    Task<Result<Statement>> GetStatementAsync(
        string address, StatementQuery query, CancellationToken cancellationToken = default);

    /// <summary>Gets the date before which the ledger is closed.</summary>
    Task<Result<ClosedPeriod>> GetPeriodAsync(CancellationToken cancellationToken = default);

    /// <summary>Closes the ledger before a date. Null opens it again.</summary>
    Task<Result<ClosedPeriod>> ClosePeriodAsync(
        DateTimeOffset? closedBefore, CancellationToken cancellationToken = default);

    /// <summary>Stores a chart of accounts and its templates for good, and gives the version.</summary>
    Task<Result<string>> InsertSchemaAsync(
        string version, JsonObject schema, CancellationToken cancellationToken = default);

    /// <summary>Gets a schema, as it is stored.</summary>
    Task<Result<JsonObject>> GetSchemaAsync(string version, CancellationToken cancellationToken = default);

    /// <summary>Runs a query that a schema stores, and lists its rows as the query's route gives them.</summary>
    /// <param name="variables">The values of the query's variables.</param>
    /// <param name="parameters">Such as <c>sort</c> or <c>endTime</c>, in place of the query's own.</param>
    IAsyncEnumerable<JsonObject> RunQueryAsync(
        string schemaVersion,
        string id,
        JsonObject? variables = null,
        JsonObject? parameters = null,
        CancellationToken cancellationToken = default) => throw new NotSupportedException();

    /// <summary>Gets a statement's lines as CSV. They are fetched as you read. Dispose of the stream.</summary>
    Task<Result<Stream>> GetStatementCsvAsync(
        string address, StatementQuery query, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Gets a period's opening balances, debits, credits and closing balances, by group of accounts.</summary>
    Task<Result<TrialBalance>> GetTrialBalanceAsync(
        TrialBalanceQuery? query = null, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Gets a trial balance's rows as CSV. They are fetched as you read. Dispose of the stream.</summary>
    Task<Result<Stream>> GetTrialBalanceCsvAsync(
        TrialBalanceQuery? query = null, CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();

    /// <summary>Gets the place after the latest event, for <see cref="ReadEventsAsync"/> to start from.</summary>
    Task<Result<string>> GetEndOfEventsAsync(CancellationToken cancellationToken = default) =>
        throw new NotSupportedException();
}
