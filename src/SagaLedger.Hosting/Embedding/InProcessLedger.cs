using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using SagaLedger.Hosting.Accounts;
using SagaLedger.Hosting.Commands;
using SagaLedger.Hosting.Events;
using SagaLedger.Hosting.Formance;
using SagaLedger.Hosting.Operations;
using SagaLedger.Hosting.Transfers;
using static SagaLedger.Hosting.Transfers.TransferMapping;

namespace SagaLedger.Hosting.Embedding;

/// <summary><c>ILedger</c> with no server: each method is one operation, with its answer as a result.</summary>
internal sealed class InProcessLedger(EmbeddedLedger embedded, WriteContext context) : Client.ILedger
{
    private const int PageSize = 500;

    private WriteContext Unkeyed => context with { Key = null };

    public Client.ILedger With(Client.WriteOptions options) => new InProcessLedger(embedded, new()
    {
        IsDryRun = options.DryRun,
        Key = options.IdempotencyKey,
        SchemaVersion = options.SchemaVersion,
        Reason = options.Reason,
        ShowsBalances = options.ExpandBalances,
        Actor = options.Actor ?? embedded.Actor,
    });

    public async Task EnsureLedgerAsync(CancellationToken cancellationToken = default) =>
        (await RunAsync(ledger => Task.FromResult<Answer<OpenLedger>>(ledger), cancellationToken)).OrThrow();

    public Task<Client.Result<Client.Account>> OpenAccountAsync(
        Client.NewAccount account, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.OpenAccountAsync(account, Keyed()), cancellationToken);

    public Task<Client.Result<Client.Account>> GetAccountAsync(
        string address, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetAccountAsync(address), cancellationToken);

    public Task<Client.Result<Client.Account>> UpdateAccountAsync(
        string address,
        Client.AccountUpdate update,
        int? ifVersion = null,
        CancellationToken cancellationToken = default) =>
        ChangeAsync(address, AccountAction.Update, ifVersion, update, cancellationToken);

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
        RunAsync(ledger => ledger.GetBalancesAsync(address), cancellationToken);

    public Task<Client.Result<IReadOnlyDictionary<string, Client.PastBalance>>> GetBalancesAtAsync(
        string address, DateTimeOffset time, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetBalancesAtAsync(address, Timestamps.Round(time)), cancellationToken);

    public IAsyncEnumerable<Client.Account> ListAccountsAsync(CancellationToken cancellationToken = default) =>
        SearchAccountsAsync(filter: "", at: null, cancellationToken);

    public IAsyncEnumerable<Client.Account> SearchAccountsAsync(
        string filter, DateTimeOffset? at = null, CancellationToken cancellationToken = default) =>
        ListAsync<Client.Account>(
            async (ledger, page) => await ledger.ListAccountsAsync(filter, ParseTimestamp(at), page),
            cancellationToken);

    public IAsyncEnumerable<Client.Account> ListHistoryAsync(
        string address, CancellationToken cancellationToken = default) =>
        ListAsync((ledger, page) => ledger.ListHistoryAsync(address, page), cancellationToken);

    public IAsyncEnumerable<Client.Posting> ListPostingsAsync(
        string address, string? asset = null, string? status = null, CancellationToken cancellationToken = default) =>
        ListAsync((ledger, page) => ledger.ListPostingsAsync(address, asset, status, page), cancellationToken);

    public Task<Client.Result<Client.Book>> DefineBookAsync(
        string name, Client.Book book, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.DefineBookAsync(name, book, Keyed()), cancellationToken);

    public Task<Client.Result<Client.Book>> GetBookAsync(string name, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetBookAsync(name), cancellationToken);

    public IAsyncEnumerable<Client.Book> ListBooksAsync(CancellationToken cancellationToken = default) =>
        ListAsync<Client.Book>(
            async (ledger, page) => await ledger.ListBooksAsync(page), cancellationToken);

    public async Task<Client.Result<Client.Transfer>> TransferAsync(
        Client.TransferRequest transfer, CancellationToken cancellationToken = default)
    {
        var identified = transfer with { Id = transfer.Id ?? Keyed().Key };
        var result = await StepAsync(
            identified.Id, ledger => ledger.SubmitAsync(identified, Unkeyed), cancellationToken);
        return Client.Lapsed.Refuse(result, embedded.Clock.GetUtcNow());
    }

    public Task<Client.Result<Client.Transfer>> GetTransferAsync(
        string id, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetTransferAsync(id), cancellationToken);

    public Task<Client.Result<Client.Transfer>> CaptureAsync(
        string id, IReadOnlyList<BigInteger>? amounts = null, CancellationToken cancellationToken = default) =>
        StepAsync(id, ledger => ledger.CaptureAsync(id, new(amounts), Unkeyed), cancellationToken);

    public Task<Client.Result<Client.Transfer>> VoidAsync(string id, CancellationToken cancellationToken = default) =>
        StepAsync(id, ledger => ledger.VoidAsync(id, Unkeyed), cancellationToken);

    public IAsyncEnumerable<Client.Transfer> ListTransfersAsync(
        Client.TransferState? state = null, CancellationToken cancellationToken = default) =>
        SearchTransfersAsync(new() { State = state }, cancellationToken);

    public Task<Client.Result<Client.Transaction>> GetTransactionAsync(
        long id, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetTransactionAsync(id), cancellationToken);

    public IAsyncEnumerable<Client.Transaction> ListTransactionsAsync(
        string? filter = null, DateTimeOffset? at = null, CancellationToken cancellationToken = default) =>
        ListAsync<Client.Transaction>(
            async (ledger, page) => await ledger.ListTransactionsAsync(filter, ParseTimestamp(at), page),
            cancellationToken);

    public Task<Client.Result<Client.Transaction>> RevertAsync(
        long id, Client.RevertOptions? options = null, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.RevertAsync(id, options ?? new(), Keyed()), cancellationToken);

    public IAsyncEnumerable<Client.AccountVolumes> ListVolumesAsync(
        Client.VolumeQuery? query = null, CancellationToken cancellationToken = default) =>
        ListAsync<Client.AccountVolumes>(
            async (ledger, page) => await ledger.ListVolumesAsync(query ?? new(), page), cancellationToken);

    public IAsyncEnumerable<Client.Transfer> ListSagasAsync(CancellationToken cancellationToken = default) =>
        ListAsync<Client.Transfer>(
            async (ledger, page) => await Sagas(ledger).ListAsync(page), cancellationToken);

    public async IAsyncEnumerable<Client.FeedEvent> ReadEventsAsync(
        string? after = null,
        bool follow = true,
        [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        var (feed, waitSeconds) = (embedded.Host.Services.GetRequiredService<EventFeed>(), follow ? 10 : 0);
        while (true)
        {
            var page = (await RunAsync(
                ledger => feed.ReadAsync(ledger, after, PageSize, waitSeconds, cancellationToken),
                cancellationToken)).OrThrow();
            if (page.Events is [] && !follow)
                yield break;

            foreach (var json in page.Events)
                yield return JsonSerializer.Deserialize(json, ApiJson.Default.FeedEvent)!;

            after = page.Next.Token;
        }
    }

    public Task<Client.Result<Client.SagaReport>> ExplainSagaAsync(
        string id, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => Sagas(ledger).ExplainAsync(id), cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.SagaResult>>> RecoverSagasAsync(
        CancellationToken cancellationToken = default) =>
        RunAsync<IReadOnlyList<Client.SagaResult>>(
            async ledger => new(await Sagas(ledger).RecoverAsync(context.IsDryRun)), cancellationToken);

    public Task<Client.Result<IReadOnlyList<Client.SagaResult>>> AbortSagaAsync(
        string id, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => Sagas(ledger).AbortAsync(id, Unkeyed), cancellationToken);

    public Task<Client.Result<Client.Transfer>> CapturePartAsync(
        string id, Client.CaptureRequest capture, CancellationToken cancellationToken = default) =>
        StepAsync(id, ledger => ledger.CaptureAsync(id, capture, Unkeyed), cancellationToken);

    public Task<Client.Result<Client.Transfer>> AdjustAsync(
        string id, Client.AdjustRequest adjustment, CancellationToken cancellationToken = default)
    {
        var identified = adjustment with { AdjustmentId = adjustment.AdjustmentId ?? Keyed().Key };
        return StepAsync(id, ledger => ledger.AdjustAsync(id, identified, Unkeyed), cancellationToken);
    }

    public Task<Client.Result<Client.Transfer>> RefundAsync(
        string id, Client.RefundRequest? refund = null, CancellationToken cancellationToken = default)
    {
        var identified = (refund ?? new()) with { Id = refund?.Id ?? Keyed().Key };
        return StepAsync(identified.Id, ledger => ledger.RefundAsync(id, identified, Unkeyed), cancellationToken);
    }

    public IAsyncEnumerable<Client.Transfer> SearchTransfersAsync(
        Client.TransferQuery query, CancellationToken cancellationToken = default) =>
        ListAsync<Client.Transfer>(
            async (ledger, page) => await ledger.ListTransfersAsync(query, page), cancellationToken);

    public async Task<Client.Result<IReadOnlyList<Client.CommandResult>>> BatchAsync(
        Client.BatchRequest batch, CancellationToken cancellationToken = default)
    {
        var result = await RunAsync(ledger => RunBatchAsync(ledger, batch), cancellationToken);
        return Client.Lapsed.Refuse(result, batch, embedded.Clock.GetUtcNow());
    }

    public Task<Client.Result<Client.Statement>> GetStatementAsync(
        string address, Client.StatementQuery query, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ReadStatementAsync(ledger, address, query, cancellationToken), cancellationToken);

    public Task<Client.Result<Client.ClosedPeriod>> GetPeriodAsync(CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetPeriodAsync(), cancellationToken);

    public Task<Client.Result<Client.ClosedPeriod>> ClosePeriodAsync(
        DateTimeOffset? closedBefore, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.ClosePeriodAsync(closedBefore, Keyed()), cancellationToken);

    public Task<Client.Result<string>> InsertSchemaAsync(
        string version, JsonObject schema, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.InsertSchemaAsync(version, schema, Keyed()), cancellationToken);

    public Task<Client.Result<JsonObject>> GetSchemaAsync(
        string version, CancellationToken cancellationToken = default) =>
        RunAsync(ledger => ledger.GetSchemaAsync(version), cancellationToken);

    // With a key, a write can be tried again after a commit of unknown fate.
    private WriteContext Keyed() => context with { Key = context.Key ?? Guid.CreateVersion7().ToString("N") };

    private SagaOperations Sagas(OpenLedger ledger) => new(ledger, embedded.Clock);

    private Task<Client.Result<Client.Account>> ChangeAsync(
        string address, AccountAction action, int? ifVersion, Client.AccountUpdate? update,
        CancellationToken cancellation)
    {
        return RunAsync(Change, cancellation);

        Task<Answer<Client.Account>> Change(OpenLedger ledger) => ledger.ChangeAccountAsync(
            AccountMapping.ToChange(address, action, ifVersion, update), Keyed().Also(reason: update?.Reason));
    }

    private async Task<Answer<IReadOnlyList<Client.CommandResult>>> RunBatchAsync(
        OpenLedger ledger, Client.BatchRequest batch)
    {
        var json = JsonSerializer.SerializeToUtf8Bytes(batch, Client.ClientJson.Default.BatchRequest);
        var read = Batch.Read(json, ledger.Name, Keyed(), Limits.BulkElements);

        // An outage part-way is thrown like any other: it is no refusal.
        var answers = await CommandAnswer.OfAsync(ledger, read, await read.SubmitAsync(ledger));
        return new(answers.ConvertAll(answer => answer.ToContract()), CommandAnswer.FirstRefusalOf(answers));
    }

    private async Task<Answer<Client.Statement>> ReadStatementAsync(
        OpenLedger ledger, string address, Client.StatementQuery query, CancellationToken cancellation) =>
        (await ledger.GetStatementAsync(address, query, new(PageSize))).Select(first =>
        {
            var rest = first.Lines.Next is null ? AsyncEnumerable.Empty<StatementLine>() : ListAsync(
                async (open, page) =>
                    (await open.GetStatementAsync(address, query, page with { From = page.From ?? first.Lines.Next }))
                    .Select(later => later.Lines),
                cancellation);

            var lines = first.Lines.Items.ToAsyncEnumerable().Concat(rest)
                .Select(line => line.ToContract(first.Position));
            return new Client.Statement(first.Opening.Units, first.Closing.Units, lines);
        });

    private Task<Client.Result<Client.Transfer>> StepAsync(
        string? id, Func<OpenLedger, Task<Answer<Client.Transfer>>> step, CancellationToken cancellation) =>
        embedded.RunAsync(step, id, cancellation);

    private Task<Client.Result<T>> RunAsync<T>(
        Func<OpenLedger, Task<Answer<T>>> operation, CancellationToken cancellation)
        where T : class => embedded.RunAsync(operation, transferId: null, cancellation);

    private async IAsyncEnumerable<T> ListAsync<T>(
        Func<OpenLedger, PageRequest, Task<Answer<Page<T>>>> list,
        [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (PageRequest? request = new(PageSize); request is not null;)
        {
            var page = (await RunAsync(ledger => list(ledger, request), cancellation)).OrThrow();
            foreach (var item in page.Items)
                yield return item;

            request = page.Next is null ? null : request with { From = page.Next };
        }
    }
}
