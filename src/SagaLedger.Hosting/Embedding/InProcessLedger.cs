using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using SagaLedger.Core.Schemas;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Formance;
using static SagaLedger.Hosting.Transfers.TransferMapping;

namespace SagaLedger.Hosting.Embedding;

/// <summary>
/// <c>ILedger</c> with no server: each method is one command or one read, with its answer as a result.
/// </summary>
internal sealed class InProcessLedger(EmbeddedLedger embedded, Client.WriteOptions writes) : Client.ILedger
{
    public Client.ILedgerPipelines Pipelines => new InProcessPipelines(embedded, writes);

    public Client.IBankReconciliation Bank(string address, string asset) =>
        new InProcessBank(embedded, writes, address, asset);

    public Client.ILedger With(Client.WriteOptions options) => new InProcessLedger(embedded, writes.With(options));

    public async Task EnsureLedgerAsync(CancellationToken cancellationToken = default) =>
        (await ReadAsync(ledger => Task.FromResult<Answer<OpenLedger>>(ledger), cancellationToken)).OrThrow();

    public Task<Client.Result<Client.Account>> OpenAccountAsync(
        Client.NewAccount account, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Account>(
            writes.Identify(account ??= new("")),
            () => LedgerCommand.Open(account.Address, account.Book, account),
            cancellationToken);

    public Task<Client.Result<Client.Account>> GetAccountAsync(
        string address, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Accounts.GetAsync(Named(address, "address")), cancellationToken);

    public Task<Client.Result<Client.Account>> UpdateAccountAsync(
        string address,
        Client.AccountUpdate update,
        int? ifVersion = null,
        CancellationToken cancellationToken = default) =>
        ChangeAsync(address, AccountAction.Update, ifVersion, update ?? new(), cancellationToken);

    public Task<Client.Result<Client.Account>> FreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, AccountAction.Freeze, ifVersion, update: null, cancellationToken);

    public Task<Client.Result<Client.Account>> UnfreezeAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, AccountAction.Unfreeze, ifVersion, update: null, cancellationToken);

    public Task<Client.Result<Client.Account>> CloseAsync(
        string address, int? ifVersion = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(address, AccountAction.Close, ifVersion, update: null, cancellationToken);

    public Task<Client.Result<IReadOnlyDictionary<string, Client.Balance>>> GetBalancesAsync(
        string address, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Accounts.GetBalancesAsync(address), cancellationToken);

    public Task<Client.Result<IReadOnlyDictionary<string, Client.PastBalance>>> GetBalancesAtAsync(
        string address, DateTimeOffset time, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Accounts.GetBalancesAtAsync(address, Timestamps.Truncate(time)), cancellationToken);

    public IAsyncEnumerable<Client.Account> ListAccountsAsync(CancellationToken cancellationToken = default) =>
        SearchAccountsAsync(filter: "", at: null, cancellationToken);

    public IAsyncEnumerable<Client.Account> SearchAccountsAsync(
        string filter, DateTimeOffset? at = null, CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.Account>(
            async (ledger, page) => await ledger.Accounts.ListAsync(filter, ParseTimestamp(at), page),
            cancellationToken);

    public IAsyncEnumerable<Client.Account> ListHistoryAsync(
        string address, CancellationToken cancellationToken = default) =>
        embedded.ListAsync((ledger, page) => ledger.Accounts.ListHistoryAsync(address, page), cancellationToken);

    public IAsyncEnumerable<Client.Posting> ListPostingsAsync(
        string address, string? asset = null, string? status = null, CancellationToken cancellationToken = default) =>
        embedded.ListAsync(
            (ledger, page) => ledger.Accounts.ListPostingsAsync(address, asset, status, page), cancellationToken);

    public Task<Client.Result<Client.Book>> DefineBookAsync(
        string name, Client.Book book, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Book>(
            writes.Identify(book ??= new()), () => LedgerCommand.DefineBook(name, book), cancellationToken);

    public Task<Client.Result<Client.Book>> GetBookAsync(string name, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Accounts.GetBookAsync(Named(name, "name")), cancellationToken);

    public IAsyncEnumerable<Client.Book> ListBooksAsync(CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.Book>(
            async (ledger, page) => await ledger.Accounts.ListBooksAsync(page), cancellationToken);

    public Task<Client.Result<Client.Limit>> SetLimitAsync(
        string name, Client.Limit limit, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Limit>(
            writes.Identify(limit ??= new()),
            () => LedgerCommand.SetLimit(Named(name, "name"), limit),
            cancellationToken);

    public Task<Client.Result<Client.Limit>> DeleteLimitAsync(
        string name, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Limit>(
            writes.Identify(), () => LedgerCommand.DeleteLimit(Named(name, "name")), cancellationToken);

    public Task<Client.Result<Client.Limit>> GetLimitAsync(
        string name, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Limits.GetAsync(Named(name, "name")), cancellationToken);

    public IAsyncEnumerable<Client.Limit> ListLimitsAsync(CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.Limit>(
            async (ledger, page) => await ledger.Limits.ListAsync(page), cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.LimitStatus>>> GetAccountLimitsAsync(
        string address, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Limits.GetOfAccountAsync(address), cancellationToken);

    public async Task<Client.Result<Client.Transfer>> TransferAsync(
        Client.TransferRequest transfer, CancellationToken cancellationToken = default)
    {
        var result = await WriteAsync<Client.Transfer>(
            writes.Identify(transfer ??= new()), () => LedgerCommand.Transfer(transfer), cancellationToken)
            .ConfigureAwait(false);
        return Client.Lapsed.Refuse(result, embedded.Clock.GetUtcNow());
    }

    public Task<Client.Result<Client.Transfer>> GetTransferAsync(
        string id, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Transfers.GetAsync(Named(id)), cancellationToken);

    public Task<Client.Result<Client.Transfer>> CaptureAsync(
        string id, IReadOnlyList<BigInteger>? amounts = null, CancellationToken cancellationToken = default) =>
        CapturePartAsync(id, new(amounts), cancellationToken);

    public Task<Client.Result<Client.Transfer>> CapturePartAsync(
        string id, Client.CaptureRequest capture, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Transfer>(
            writes.IdentifyStep(id, capture ??= new()),
            () => LedgerCommand.Capture(Named(id), capture),
            cancellationToken);

    public Task<Client.Result<Client.Transfer>> AdjustAsync(
        string id, Client.AdjustRequest adjustment, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Transfer>(
            writes.IdentifyStep(id, adjustment ??= new()),
            () => LedgerCommand.Adjust(Named(id), adjustment),
            cancellationToken);

    public Task<Client.Result<Client.Transfer>> VoidAsync(string id, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Transfer>(writes.IdentifyStep(id), () => LedgerCommand.Void(Named(id)), cancellationToken);

    public Task<Client.Result<Client.Transfer>> RefundAsync(
        string id, Client.RefundRequest? refund = null, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.Transfer>(
            writes.Identify(refund ??= new()), () => LedgerCommand.Refund(Named(id), refund), cancellationToken);

    public IAsyncEnumerable<Client.Transfer> ListTransfersAsync(
        Client.TransferState? state = null, CancellationToken cancellationToken = default) =>
        SearchTransfersAsync(new() { State = state }, cancellationToken);

    public IAsyncEnumerable<Client.Transfer> SearchTransfersAsync(
        Client.TransferQuery query, CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.Transfer>(
            async (ledger, page) => query.State is { } state && !Enum.IsDefined(state)
                ? new Rejection(ErrorCodes.Validation, "state: is not a state of a transfer")
                : await ledger.Transfers.ListAsync(query, page),
            cancellationToken);

    public async Task<Client.Result<IReadOnlyList<Client.CommandResult>>> BatchAsync(
        Client.BatchRequest batch, CancellationToken cancellationToken = default)
    {
        var result = await WriteAsync(writes.Identify(batch), RunAsync, cancellationToken).ConfigureAwait(false);
        return Client.Lapsed.Refuse(result, batch, embedded.Clock.GetUtcNow());

        async Task<Answer<IReadOnlyList<Client.CommandResult>>> RunAsync(OpenLedger ledger, WriteContext context)
        {
            var json = JsonSerializer.SerializeToUtf8Bytes(batch, Client.ClientJson.Default.BatchRequest);
            var read = CommandBatch.Read(json, ledger.Name);
            var answers = CommandAnswer.Of(await ledger.Commands.RunAsync(Dispatch.Of(read, context)), read.Mode);
            return new(answers.ConvertAll(answer => answer.ToContract()), CommandAnswer.FirstRefusalOf(answers));
        }
    }

    public Task<Client.Result<Client.Transaction>> GetTransactionAsync(
        long id, CancellationToken cancellationToken = default) =>
        ReadAsync<Client.Transaction>(
            async ledger =>
                await ledger.Transactions.FindAsync(id) is { } found ? found.ToContract() : Transaction.NotFound(id),
            cancellationToken);

    public IAsyncEnumerable<Client.Transaction> ListTransactionsAsync(
        string? filter = null, DateTimeOffset? at = null, CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.Transaction>(
            async (ledger, page) =>
            {
                var matching = FilterParser.Parse(filter, FilterFields.Transactions);
                var query = new ListQuery(matching, ParseTimestamp(at), new("id", Descending: true), page);
                return (await ledger.Transactions.ListAsync(query)).Select(found => found.ToContract());
            },
            cancellationToken);

    public Task<Client.Result<Client.Transaction>> RevertAsync(
        long id, Client.RevertOptions? options = null, CancellationToken cancellationToken = default) =>
        WriteAsync(
            writes.Identify(options ??= new()),
            () => LedgerCommand.Revert(id, options.Metadata, options.Force, options.AtEffectiveDate),
            receipt => receipt.Transaction?.ToContract(),
            cancellationToken);

    public IAsyncEnumerable<Client.AccountVolumes> ListVolumesAsync(
        Client.VolumeQuery? query = null, CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.AccountVolumes>(
            async (ledger, page) =>
            {
                var matching = FilterParser.Parse(query?.Filter, FilterFields.Volumes);
                var period = new Period(ParseTimestamp(query?.StartTime), ParseTimestamp(query?.EndTime));
                var rows = await ledger.Reports.ListVolumesAsync(
                    matching, period, query?.GroupBy ?? 0, descending: false, page);
                return rows.Select(row =>
                    new Client.AccountVolumes(
                        row.Account, row.Asset, row.Input.Units, row.Output.Units, row.Balance.Units));
            },
            cancellationToken);

    public async IAsyncEnumerable<Client.FeedEvent> ReadEventsAsync(
        string? after = null,
        bool follow = true,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var (feed, waitSeconds) = (embedded.Host.Services.GetRequiredService<EventFeed>(), follow ? 10 : 0);
        using var waiting = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, embedded.Host.Stopping);
        var ended = waiting.Token;
        while (true)
        {
            var page = (await ReadAsync(
                ledger => feed.ReadAsync(ledger, after, EmbeddedLedger.PageSize, waitSeconds, ended),
                cancellationToken)).OrThrow();
            if (page.Events is [] && !follow)
                yield break;

            foreach (var json in page.Events)
                yield return JsonSerializer.Deserialize(json, ApiJson.Default.FeedEvent)!;

            after = page.Next.Token;
        }
    }

    public IAsyncEnumerable<Client.Transfer> ListSagasAsync(CancellationToken cancellationToken = default) =>
        embedded.ListAsync<Client.Transfer>(
            async (ledger, page) => await ledger.Sagas.ListAsync(page), cancellationToken);

    public Task<Client.Result<Client.SagaReport>> ExplainSagaAsync(
        string id, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Sagas.ExplainAsync(Named(id)), cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.SagaResult>>> RecoverSagasAsync(
        CancellationToken cancellationToken = default) =>
        WriteAsync<IReadOnlyList<Client.SagaResult>>(
            new(Conflict: writes.Reason is null ? null : new(ErrorCodes.Validation, "reason: recovery takes none")),
            async (ledger, context) => new(await ledger.Sagas.RecoverAsync(context)),
            cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.SagaResult>>> AbortSagaAsync(
        string id, CancellationToken cancellationToken = default) =>
        WriteAsync(
            writes.IdentifyStep(id),
            (ledger, context) => ledger.Sagas.AbortAsync(Named(id), context),
            cancellationToken);

    public Task<Client.Result<Client.Statement>> GetStatementAsync(
        string address, Client.StatementQuery query, CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ReadStatementAsync(ledger, address, query, cancellationToken), cancellationToken);

    public Task<Client.Result<Client.ClosedPeriod>> GetPeriodAsync(CancellationToken cancellationToken = default) =>
        ReadAsync(ledger => ledger.Reports.GetPeriodAsync(), cancellationToken);

    public Task<Client.Result<Client.ClosedPeriod>> ClosePeriodAsync(
        DateTimeOffset? closedBefore, CancellationToken cancellationToken = default) =>
        WriteAsync<Client.ClosedPeriod>(
            writes.Identify(), () => LedgerCommand.ClosePeriod(closedBefore), cancellationToken);

    public Task<Client.Result<string>> InsertSchemaAsync(
        string version, JsonObject schema, CancellationToken cancellationToken = default) =>
        WriteAsync(
            writes.Identify(),
            () => ToInsertion(version, schema ?? []),
            receipt => receipt.Rejection is null ? version : null,
            cancellationToken);

    public Task<Client.Result<JsonObject>> GetSchemaAsync(
        string version, CancellationToken cancellationToken = default) =>
        ReadAsync<JsonObject>(
            async ledger => await ledger.Schemas.FindAsync(Named(version, "version")) is { } schema
                ? JsonObject.Create(schema.Json)!
                : Schema.Unknown(version),
            cancellationToken);

    public IAsyncEnumerable<JsonObject> RunQueryAsync(
        string schemaVersion,
        string id,
        JsonObject? variables = null,
        JsonObject? parameters = null,
        CancellationToken cancellationToken = default) =>
        embedded.ListAsync<JsonObject>(
            async (ledger, page) =>
            {
                var run = new JsonObject { ["vars"] = variables?.DeepClone(), ["params"] = parameters?.DeepClone() };
                var (resource, given) =
                    await ledger.Schemas.PrepareQueryAsync(
                        schemaVersion, Named(id), JsonElement.Parse(run.ToJsonString()));
                return await StoredQuery.RunAsync(ledger, resource, given, page);
            },
            cancellationToken);

    public async Task<Client.Result<Stream>> GetStatementCsvAsync(
        string address, Client.StatementQuery query, CancellationToken cancellationToken = default) =>
        (await GetStatementAsync(address, query, cancellationToken).ConfigureAwait(false))
        .Select(statement => StatementSheet.Open(statement.Lines));

    public Task<Client.Result<Client.TrialBalance>> GetTrialBalanceAsync(
        Client.TrialBalanceQuery? query = null, CancellationToken cancellationToken = default) =>
        ReadAsync<Client.TrialBalance>(
            async ledger =>
            {
                var terms = TrialBalanceMapping.ToTerms(query ?? new());
                var (first, totals) = await ledger.TrialBalances.GetAsync(terms, new(EmbeddedLedger.PageSize));
                var none = AsyncEnumerable.Empty<TrialBalanceLine>();
                var rest = first.Next is null ? none : embedded.ListAsync<TrialBalanceLine>(
                    async (open, page) =>
                        (await open.TrialBalances.GetAsync(terms, page with { From = page.From ?? first.Next })).Lines,
                    cancellationToken);

                var rows = first.Items.ToAsyncEnumerable().Concat(rest).Select(TrialBalanceMapping.ToRow);
                return new Client.TrialBalance([.. totals.Select(TrialBalanceMapping.ToTotal)], rows);
            },
            cancellationToken);

    public Task<Client.Result<Stream>> GetTrialBalanceCsvAsync(
        Client.TrialBalanceQuery? query = null, CancellationToken cancellationToken = default) =>
        ReadAsync<Stream>(
            async ledger => TrialBalanceSheet.Open(
                await ledger.TrialBalances.OpenAsync(TrialBalanceMapping.ToTerms(query ?? new()), cancellationToken)),
            cancellationToken);

    public Task<Client.Result<string>> GetEndOfEventsAsync(CancellationToken cancellationToken = default) =>
        ReadAsync(
            async ledger => (await EventFeed.ReadEndAsync(ledger)).Select(end => end.Next.Token), cancellationToken);

    // No URL can carry these, so a server's client refuses them. An application must work the same with either.
    private static string Named(string? text, string field = "id") => text is null or "" or "." or ".."
        ? throw new InvalidInputException(field, "must not be empty, . or ..")
        : UserText.Check(text, field, int.MaxValue);

    private static LedgerCommand ToInsertion(string version, JsonObject schema)
    {
        string[] members = ["chart", "transactions", "queries"];
        var others = schema.Select(member => member.Key).Except(members);
        if (others.Intersect(members, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } miscased)
            throw new InvalidInputException(miscased, "must be written in lower case");

        var json = Encoding.UTF8.GetBytes(schema.ToJsonString());
        if (json.Length > SchemaJson.MostBytes)
            throw new InputTooLargeException("the schema", SchemaJson.MostBytes);

        using var body = JsonInput.ParseDocument(json);
        return LedgerCommand.InsertSchema(version, body.RootElement);
    }

    private Task<Client.Result<Client.Account>> ChangeAsync(
        string address, AccountAction action, int? ifVersion, Client.AccountUpdate? update,
        CancellationToken cancellation) =>
        WriteAsync<Client.Account>(
            writes.Identify(update), () => LedgerCommand.Change(address, action, ifVersion, update), cancellation);

    private async Task<Answer<Client.Statement>> ReadStatementAsync(
        OpenLedger ledger, string address, Client.StatementQuery query, CancellationToken cancellation) =>
        (await ledger.Statements.GetAsync(address, query, new(EmbeddedLedger.PageSize))).Select(first =>
        {
            var rest = first.Lines.Next is null ? AsyncEnumerable.Empty<StatementLine>() : embedded.ListAsync(
                async (open, page) =>
                    (await open.Statements.GetAsync(address, query, page with { From = page.From ?? first.Lines.Next }))
                    .Select(later => later.Lines),
                cancellation);

            var lines = first.Lines.Items.ToAsyncEnumerable().Concat(rest)
                .Select(line => StatementReads.ToContract(line, first.Position));
            return new Client.Statement(first.Opening.Units, first.Closing.Units, lines);
        });

    private Task<Client.Result<T>> WriteAsync<T>(
        Client.WriteIdentity write, Func<LedgerCommand> build, CancellationToken cancellation)
        where T : class => WriteAsync(write, build, receipt => (T?)receipt.Show(), cancellation);

    /// <param name="build">It runs with the write, so that bad input is a refusal like any other.</param>
    private Task<Client.Result<T>> WriteAsync<T>(
        Client.WriteIdentity write, Func<LedgerCommand> build, Func<Receipt, T?> show, CancellationToken cancellation)
        where T : class =>
        WriteAsync<T>(
            write,
            async (ledger, context) =>
            {
                var receipt = await ledger.Commands.RunAsync(build(), context);
                return new(show(receipt), receipt.Rejection, receipt.IsReplay);
            },
            cancellation);

    private Task<Client.Result<T>> WriteAsync<T>(
        Client.WriteIdentity write, Func<OpenLedger, WriteContext, Task<Answer<T>>> run, CancellationToken cancellation)
        where T : class
    {
        var context = new WriteContext
        {
            Key = write.Key,
            IsDryRun = writes.DryRun,
            Actor = writes.Actor ?? embedded.Actor,
            Reason = writes.Reason,
            SchemaVersion = write.SchemaVersion,
            ShowsBalances = writes.ExpandBalances,
        };

        return write.Conflict is { } refusal
            ? Task.FromResult(new Client.Result<T>(value: null, refusal, isReplay: false))
            : embedded.RunAsync(ledger => run(ledger, context), write, cancellation);
    }

    private Task<Client.Result<T>> ReadAsync<T>(Func<OpenLedger, Task<Answer<T>>> read, CancellationToken cancellation)
        where T : class => embedded.RunAsync(read, write: null, cancellation);
}
