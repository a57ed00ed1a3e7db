using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace SagaLedger.Client;

/// <summary>
/// One ledger over HTTP. It may be shared between threads, and its retries never apply anything twice.
/// </summary>
public sealed class LedgerClient : ILedger
{
    // To a server, as to Formance, the very first instant means that no time was given.
    private static readonly DateTimeOffset Earliest = DateTimeOffset.MinValue.AddMicroseconds(1);

    private readonly Transport transport;
    private readonly WriteOptions writes;

    /// <summary>Makes a client. The base address of <paramref name="http"/> is the server's, with any prefix.</summary>
    public LedgerClient(HttpClient http, string ledger, LedgerClientOptions? options = null)
        : this(new Transport(() => http, ledger, options ?? new()), new WriteOptions())
    {
    }

    internal LedgerClient(Transport transport, WriteOptions writes) =>
        (this.transport, this.writes) = (transport, writes);

    /// <inheritdoc/>
    public ILedgerPipelines Pipelines => new PipelineClient(transport, writes);

    /// <inheritdoc/>
    public IBankReconciliation Bank(string address, string asset) => new BankClient(transport, writes, address, asset);

    /// <inheritdoc/>
    public ILedger With(WriteOptions options) => new LedgerClient(transport, writes.With(options));

    /// <inheritdoc/>
    public async Task EnsureLedgerAsync(CancellationToken cancellationToken = default)
    {
        var created = await transport.SendAsync<string>(new(HttpMethod.Post, ""), cancellationToken)
            .ConfigureAwait(false);

        if (created.Refusal?.Kind != RefusalKind.LedgerAlreadyExists)
            created.OrThrow();
    }

    /// <inheritdoc/>
    public Task<Result<Account>> OpenAccountAsync(NewAccount account, CancellationToken cancellationToken = default) =>
        WriteAsync<Account>(new(HttpMethod.Post, "/accounts", account, writes.Identify()), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Account>> GetAccountAsync(string address, CancellationToken cancellationToken = default) =>
        GetAsync<Account>(AccountPath(address), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Account>> UpdateAccountAsync(
        string address, AccountUpdate update, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        WriteAsync<Account>(
            new(HttpMethod.Patch, AccountPath(address), update ?? new(), writes.Identify(update), ifVersion),
            cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Account>> FreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, "freeze", ifVersion, cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Account>> UnfreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, "unfreeze", ifVersion, cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Account>> CloseAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, "close", ifVersion, cancellationToken);

    /// <inheritdoc/>
    public Task<Result<IReadOnlyDictionary<string, Balance>>> GetBalancesAsync(
        string address, CancellationToken cancellationToken = default) =>
        GetAsync<IReadOnlyDictionary<string, Balance>>($"{AccountPath(address)}/balances", cancellationToken);

    /// <inheritdoc/>
    public Task<Result<IReadOnlyDictionary<string, PastBalance>>> GetBalancesAtAsync(
        string address, DateTimeOffset time, CancellationToken cancellationToken = default) =>
        GetAsync<IReadOnlyDictionary<string, PastBalance>>(
            Query.Add($"{AccountPath(address)}/balances", ("pit", time < Earliest ? Earliest : time)),
            cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Account> ListAccountsAsync(CancellationToken cancellationToken = default) =>
        transport.ListAsync<Account>("/accounts", cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Account> SearchAccountsAsync(
        string filter, DateTimeOffset? at = null, CancellationToken cancellationToken = default) =>
        transport.ListAsync<Account>(Query.Add("/accounts", ("query", filter), ("pit", at)), cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Account> ListHistoryAsync(string address, CancellationToken cancellationToken = default) =>
        transport.ListAsync<Account>($"{AccountPath(address)}/history", cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Posting> ListPostingsAsync(
        string address, string? asset = null, string? status = null, CancellationToken cancellationToken = default) =>
        transport.ListAsync<Posting>(
            Query.Add($"{AccountPath(address)}/postings", ("asset", asset), ("status", status)), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Book>> DefineBookAsync(string name, Book book, CancellationToken cancellationToken = default) =>
        WriteAsync<Book>(new(HttpMethod.Put, $"/books/{Escape(name)}", book, writes.Identify()), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Book>> GetBookAsync(string name, CancellationToken cancellationToken = default) =>
        GetAsync<Book>($"/books/{Escape(name)}", cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Book> ListBooksAsync(CancellationToken cancellationToken = default) =>
        transport.ListAsync<Book>("/books", cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Limit>> SetLimitAsync(string name, Limit limit, CancellationToken cancellationToken = default) =>
        WriteAsync<Limit>(
            new(HttpMethod.Put, $"/limits/{Escape(name)}", limit ??= new(), writes.Identify(limit)), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Limit>> DeleteLimitAsync(string name, CancellationToken cancellationToken = default) =>
        WriteAsync<Limit>(
            new(HttpMethod.Delete, $"/limits/{Escape(name)}", Body: null, writes.Identify()), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Limit>> GetLimitAsync(string name, CancellationToken cancellationToken = default) =>
        GetAsync<Limit>($"/limits/{Escape(name)}", cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Limit> ListLimitsAsync(CancellationToken cancellationToken = default) =>
        transport.ListAsync<Limit>("/limits", cancellationToken);

    /// <inheritdoc/>
    public Task<Result<IReadOnlyList<LimitStatus>>> GetAccountLimitsAsync(
        string address, CancellationToken cancellationToken = default) =>
        GetAsync<IReadOnlyList<LimitStatus>>($"{AccountPath(address)}/limits", cancellationToken);

    /// <inheritdoc/>
    public async Task<Result<Transfer>> TransferAsync(
        TransferRequest transfer, CancellationToken cancellationToken = default)
    {
        var write = writes.Identify(transfer ??= new());
        var call = new Call(HttpMethod.Post, "/transfers", transfer with { Id = write.Key }, write);
        var result = await WriteAsync<Transfer>(call, cancellationToken).ConfigureAwait(false);
        return Lapsed.Refuse(result, TimeProvider.System.GetUtcNow());
    }

    /// <inheritdoc/>
    public Task<Result<Transfer>> GetTransferAsync(string id, CancellationToken cancellationToken = default) =>
        GetAsync<Transfer>(TransferPath(id), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Transfer>> CaptureAsync(
        string id, IReadOnlyList<BigInteger>? amounts = null, CancellationToken cancellationToken = default) =>
        StepAsync(id, "capture", new CaptureRequest(amounts), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Transfer>> VoidAsync(string id, CancellationToken cancellationToken = default) =>
        StepAsync(id, "void", body: null, cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Transfer> ListTransfersAsync(
        TransferState? state = null, CancellationToken cancellationToken = default) =>
        transport.ListAsync<Transfer>(Query.Add("/transfers", ("state", state)), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Transaction>> GetTransactionAsync(long id, CancellationToken cancellationToken = default) =>
        GetAsync<Transaction>($"/transactions/{id}", cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Transaction> ListTransactionsAsync(
        string? filter = null, DateTimeOffset? at = null, CancellationToken cancellationToken = default) =>
        transport.ListAsync<Transaction>(Query.Add("/transactions", ("query", filter), ("pit", at)), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Transaction>> RevertAsync(
        long id, RevertOptions? options = null, CancellationToken cancellationToken = default)
    {
        var path = Query.Add(
            $"/transactions/{id}/revert", ("force", options?.Force), ("atEffectiveDate", options?.AtEffectiveDate));

        var call = new Call(HttpMethod.Post, path, new RevertMetadata(options?.Metadata), writes.Identify());
        return WriteAsync<Transaction>(call, cancellationToken);
    }

    /// <inheritdoc/>
    public IAsyncEnumerable<AccountVolumes> ListVolumesAsync(
        VolumeQuery? query = null, CancellationToken cancellationToken = default) =>
        transport.ListAsync<AccountVolumes>(
            Query.Add(
                "/volumes",
                ("query", query?.Filter),
                ("startTime", query?.StartTime),
                ("endTime", query?.EndTime),
                ("groupBy", query?.GroupBy)),
            cancellationToken);

    /// <inheritdoc/>
    public IAsyncEnumerable<Transfer> ListSagasAsync(CancellationToken cancellationToken = default) =>
        transport.ListAsync<Transfer>("/sagas", cancellationToken);

    /// <inheritdoc/>
    public async IAsyncEnumerable<FeedEvent> ReadEventsAsync(
        string? after = null,
        bool follow = true,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        while (true)
        {
            // The wait is short enough for the usual timeouts of clients and proxies.
            var path = Query.Add("/events", ("after", after), ("waitSeconds", follow ? 8 : null));
            var page = await GetAsync<IReadOnlyList<FeedEvent>>(path, cancellationToken).ConfigureAwait(false);
            if (page.OrThrow() is [] && !follow)
                yield break;

            foreach (var next in page.OrThrow())
            {
                yield return next;
                after = next.Id;
            }
        }
    }

    /// <inheritdoc/>
    public Task<Result<SagaReport>> ExplainSagaAsync(string id, CancellationToken cancellationToken = default) =>
        GetAsync<SagaReport>($"/sagas/{Escape(id)}", cancellationToken);

    /// <inheritdoc/>
    public Task<Result<IReadOnlyList<SagaResult>>> RecoverSagasAsync(CancellationToken cancellationToken = default) =>
        WriteAsync<IReadOnlyList<SagaResult>>(new(HttpMethod.Post, "/sagas/recover", Write: new()), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<IReadOnlyList<SagaResult>>> AbortSagaAsync(
        string id, CancellationToken cancellationToken = default) =>
        WriteAsync<IReadOnlyList<SagaResult>>(
            new(HttpMethod.Post, $"/sagas/{Escape(id)}/abort", Write: writes.IdentifyStep(id)), cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Transfer>> CapturePartAsync(
        string id, CaptureRequest capture, CancellationToken cancellationToken = default) =>
        StepAsync(id, "capture", capture, cancellationToken);

    /// <inheritdoc/>
    public Task<Result<Transfer>> AdjustAsync(
        string id, AdjustRequest adjustment, CancellationToken cancellationToken = default)
    {
        var write = writes.IdentifyStep(id, adjustment ??= new());
        var identified = adjustment with { AdjustmentId = adjustment.AdjustmentId ?? write.Key };
        return WriteAsync<Transfer>(
            new(HttpMethod.Post, $"{TransferPath(id)}/adjust", identified, write), cancellationToken);
    }

    /// <inheritdoc/>
    public Task<Result<Transfer>> RefundAsync(
        string id, RefundRequest? refund = null, CancellationToken cancellationToken = default)
    {
        var write = writes.Identify(refund ??= new());
        var call = new Call(HttpMethod.Post, $"{TransferPath(id)}/refund", refund with { Id = write.Key }, write);
        return WriteAsync<Transfer>(call, cancellationToken);
    }

    /// <inheritdoc/>
    public IAsyncEnumerable<Transfer> SearchTransfersAsync(
        TransferQuery query, CancellationToken cancellationToken = default) =>
        transport.ListAsync<Transfer>(
            Query.Add(
                "/transfers",
                ("account", query.Account),
                ("state", query.State),
                ("reference", query.Reference),
                ("book", query.Book),
                ("from", query.From),
                ("to", query.To)),
            cancellationToken);

    /// <inheritdoc/>
    public async Task<Result<IReadOnlyList<CommandResult>>> BatchAsync(
        BatchRequest batch, CancellationToken cancellationToken = default)
    {
        var call = new Call(HttpMethod.Post, "/batches", batch, writes.Identify(batch));
        var result = await WriteAsync<IReadOnlyList<CommandResult>>(call, cancellationToken).ConfigureAwait(false);
        return Lapsed.Refuse(result, batch, TimeProvider.System.GetUtcNow());
    }

    /// <inheritdoc/>
    public async Task<Result<Statement>> GetStatementAsync(
        string address, StatementQuery query, CancellationToken cancellationToken = default)
    {
        var path = StatementPath(address, query);
        var first = await GetAsync<StatementPage>(Query.Add(path, ("pageSize", 100)), cancellationToken)
            .ConfigureAwait(false);
        if (first.Value is not var (opening, closing, lines))
            return new(value: null, first.Refusal, isReplay: false);

        return new(new(opening, closing, ListOn(lines, path, cancellationToken)), refusal: null, isReplay: false);
    }

    /// <inheritdoc/>
    public Task<Result<ClosedPeriod>> GetPeriodAsync(CancellationToken cancellationToken = default) =>
        GetAsync<ClosedPeriod>("/period", cancellationToken);

    /// <inheritdoc/>
    public Task<Result<ClosedPeriod>> ClosePeriodAsync(
        DateTimeOffset? closedBefore, CancellationToken cancellationToken = default) =>
        WriteAsync<ClosedPeriod>(
            new(HttpMethod.Put, "/period", new ClosedPeriod(closedBefore), writes.Identify()), cancellationToken);

    /// <inheritdoc/>
    public async Task<Result<string>> InsertSchemaAsync(
        string version, JsonObject schema, CancellationToken cancellationToken = default)
    {
        var call = new Call(HttpMethod.Post, $"/schemas/{Escape(version)}", schema, writes.Identify());
        var result = await WriteAsync<string>(call, cancellationToken).ConfigureAwait(false);
        return result.Succeeded ? new(version, refusal: null, result.IsReplay) : result;
    }

    /// <inheritdoc/>
    public Task<Result<JsonObject>> GetSchemaAsync(string version, CancellationToken cancellationToken = default) =>
        GetAsync<JsonObject>($"/schemas/{Escape(version)}", cancellationToken);

    /// <inheritdoc/>
    public async IAsyncEnumerable<JsonObject> RunQueryAsync(
        string schemaVersion,
        string id,
        JsonObject? variables = null,
        JsonObject? parameters = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var path = Query.Add($"/queries/{Escape(id)}/run", ("schemaVersion", schemaVersion));
        JsonObject? body = new() { ["vars"] = variables?.DeepClone(), ["params"] = parameters?.DeepClone() };
        while (body is not null)
        {
            var call = new Call(HttpMethod.Post, path, body);
            var page = (await transport.SendAsync<Cursor<JsonObject>>(call, cancellationToken).ConfigureAwait(false))
                .OrThrow();
            foreach (var row in page.Data)
                yield return row;

            body = page.Next is null ? null : new() { ["cursor"] = page.Next };
        }
    }

    /// <inheritdoc/>
    public Task<Result<Stream>> GetStatementCsvAsync(
        string address, StatementQuery query, CancellationToken cancellationToken = default) =>
        GetAsync<Stream>(Query.Add(StatementPath(address, query), ("format", "csv")), cancellationToken);

    /// <inheritdoc/>
    public async Task<Result<TrialBalance>> GetTrialBalanceAsync(
        TrialBalanceQuery? query = null, CancellationToken cancellationToken = default)
    {
        var path = TrialBalancePath(query ?? new());
        var first = await GetAsync<TrialBalancePage>(Query.Add(path, ("pageSize", 100)), cancellationToken)
            .ConfigureAwait(false);
        return first.Select(page => new TrialBalance(page.Totals, ListOn(page.Cursor, path, cancellationToken)));
    }

    /// <inheritdoc/>
    public Task<Result<Stream>> GetTrialBalanceCsvAsync(
        TrialBalanceQuery? query = null, CancellationToken cancellationToken = default) =>
        GetAsync<Stream>(Query.Add(TrialBalancePath(query ?? new()), ("format", "csv")), cancellationToken);

    /// <inheritdoc/>
    public async Task<Result<string>> GetEndOfEventsAsync(CancellationToken cancellationToken = default) =>
        (await GetAsync<FeedEnd>("/events?after=now", cancellationToken).ConfigureAwait(false)).Select(end => end.Next);

    private static string StatementPath(string address, StatementQuery query) => Query.Add(
        $"{AccountPath(address)}/statement", ("asset", query.Asset), ("from", query.From), ("to", query.To));

    private static string TrialBalancePath(TrialBalanceQuery query) => Query.Add(
        "/trial-balance",
        ("from", query.From),
        ("to", query.To),
        ("asset", query.Asset),
        ("depth", query.Depth),
        ("account", query.Account));

    private static string Escape(string segment) => Query.Escape(segment);

    private static string AccountPath(string address) => $"/accounts/{Escape(address)}";

    private static string TransferPath(string id) => $"/transfers/{Escape(id)}";

    private Task<Result<Account>> ChangeAsync(
        string address, string action, int? ifVersion, CancellationToken cancellation) =>
        WriteAsync<Account>(
            new(HttpMethod.Post, $"{AccountPath(address)}/{action}", Body: null, writes.Identify(), ifVersion),
            cancellation);

    private Task<Result<Transfer>> StepAsync(string id, string action, object? body, CancellationToken cancellation) =>
        WriteAsync<Transfer>(
            new(HttpMethod.Post, $"{TransferPath(id)}/{action}", body, writes.IdentifyStep(id)), cancellation);

    private Task<Result<T>> GetAsync<T>(string path, CancellationToken cancellation)
        where T : class => transport.SendAsync<T>(new(HttpMethod.Get, path), cancellation);

    private Task<Result<T>> WriteAsync<T>(Call call, CancellationToken cancellation)
        where T : class
    {
        if ((writes.RefusalForServer() ?? call.Write?.Conflict) is { } refusal)
            return Task.FromResult(new Result<T>(value: null, refusal, isReplay: false));

        var showsBalances = writes.ExpandBalances && (typeof(T) == typeof(Transfer) || call.Body is BatchRequest);
        var path = Query.Add(
            call.Path,
            ("dryRun", writes.DryRun),
            ("schemaVersion", call.Write?.SchemaVersion),
            ("reason", writes.Reason),
            ("expand", showsBalances ? "balances" : null));
        return transport.SendAsync<T>(call with { Path = path }, cancellation);
    }

    /// <summary>A page that has been read, and then the pages that follow it.</summary>
    private IAsyncEnumerable<T> ListOn<T>(Cursor<T> first, string path, CancellationToken cancellation) =>
        first.Data.ToAsyncEnumerable().Concat(first.Next is null
            ? AsyncEnumerable.Empty<T>()
            : transport.ListAsync<T>(Query.Add(path.Split('?')[0], ("cursor", first.Next)), cancellation));
}
