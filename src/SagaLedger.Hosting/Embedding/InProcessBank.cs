using SagaLedger.Hosting.Banks;

namespace SagaLedger.Hosting.Embedding;

/// <summary>One account's reconciliation with no server.</summary>
internal sealed class InProcessBank(EmbeddedLedger embedded, Client.WriteOptions writes, string address, string asset)
    : Client.IBankReconciliation
{
    public Task<Client.Result<Client.BankUpload>> UploadAsync(
        ReadOnlyMemory<byte> file,
        Client.BankUploadOptions? options = null,
        CancellationToken cancellationToken = default) =>
        ChangeAsync(
            (bank, context) => bank.UploadAsync(
                file, (options ?? new()).FileParameters().GetValueOrDefault, options?.ToleranceDays, context),
            cancellationToken);

    public IAsyncEnumerable<Client.BankStatement> ListStatementsAsync(CancellationToken cancellationToken = default) =>
        embedded.ListAsync((ledger, page) => BankOf(ledger).ListStatementsAsync(page), cancellationToken);

    public Task<Client.Result<string>> DeleteStatementAsync(long id, CancellationToken cancellationToken = default) =>
        ChangeAsync(
            async (bank, context) => (await bank.DeleteStatementAsync(id, context))
                .Select(_ => Client.Query.TextOf(id)),
            cancellationToken);

    public IAsyncEnumerable<Client.BankLine> ListLinesAsync(
        Client.BankLineStatus? status = null,
        int? toleranceDays = null,
        CancellationToken cancellationToken = default) =>
        embedded.ListAsync(
            (ledger, page) => BankOf(ledger).ListLinesAsync(status?.ToString(), toleranceDays, page),
            cancellationToken);

    public Task<Client.Result<Client.BankMatch>> MatchAsync(
        Client.NewBankMatch match, CancellationToken cancellationToken = default) =>
        ChangeAsync((bank, context) => bank.MatchAsync(match ?? new(), context), cancellationToken);

    public Task<Client.Result<Client.BankMatch>> GetMatchAsync(
        long id, CancellationToken cancellationToken = default) =>
        embedded.RunAsync(ledger => BankOf(ledger).GetMatchAsync(id), write: null, cancellationToken);

    public IAsyncEnumerable<Client.BankMatch> ListMatchesAsync(CancellationToken cancellationToken = default) =>
        embedded.ListAsync((ledger, page) => BankOf(ledger).ListMatchesAsync(page), cancellationToken);

    public Task<Client.Result<string>> UnmatchAsync(long id, CancellationToken cancellationToken = default) =>
        ChangeAsync(
            async (bank, context) => (await bank.UnmatchAsync(id, context)).Select(_ => Client.Query.TextOf(id)),
            cancellationToken);

    public Task<Client.Result<Client.ReconciliationReport>> MatchAgainAsync(
        Client.ReconciliationQuery? query = null, CancellationToken cancellationToken = default) =>
        ChangeAsync(
            (bank, context) => bank.MatchAgainAsync(query ?? new(), context),
            cancellationToken,
            write: new(writes.IdempotencyKey));

    public Task<Client.Result<Client.ReconciliationReport>> GetReportAsync(
        Client.ReconciliationQuery? query = null, CancellationToken cancellationToken = default) =>
        embedded.RunAsync(ledger => BankOf(ledger).ReportAsync(query ?? new()), write: null, cancellationToken);

    private BankOperations BankOf(OpenLedger ledger) => ledger.Bank(address, asset is "" ? null : asset);

    private Task<Client.Result<T>> ChangeAsync<T>(
        Func<BankOperations, WriteContext, Task<Answer<T>>> change,
        CancellationToken cancellation,
        Client.WriteIdentity? write = null)
        where T : class
    {
        write ??= writes.Identify();
        var context =
            new WriteContext { Key = write.Key, IsDryRun = writes.DryRun, Actor = writes.Actor ?? embedded.Actor };
        return writes.RefusalForBank() is { } refusal
            ? Task.FromResult(Client.Result.Refused<T>(refusal))
            : embedded.RunAsync(ledger => change(BankOf(ledger), context), write, cancellation);
    }
}
