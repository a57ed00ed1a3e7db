namespace SagaLedger.Client;

/// <summary>One account's reconciliation over HTTP.</summary>
internal sealed class BankClient(Transport transport, WriteOptions writes, string address, string asset)
    : IBankReconciliation
{
    // Matching a large file takes longer than any other call, and may wait for another's.
    private static readonly TimeSpan MatchingDeadline = TimeSpan.FromMinutes(10);

    public Task<Result<BankUpload>> UploadAsync(
        ReadOnlyMemory<byte> file, BankUploadOptions? options = null, CancellationToken cancellationToken = default)
    {
        var parameters = (options ??= new()).FileParameters().Select(each => (each.Key, (object?)each.Value));
        var path = PathOf("bank-statements", [("toleranceDays", options.ToleranceDays), .. parameters]);
        return ChangeAsync<BankUpload>(
            new(HttpMethod.Post, path) { File = file, Deadline = MatchingDeadline }, cancellationToken);
    }

    public IAsyncEnumerable<BankStatement> ListStatementsAsync(CancellationToken cancellationToken = default) =>
        transport.ListAsync<BankStatement>(PathOf("bank-statements"), cancellationToken);

    public Task<Result<string>> DeleteStatementAsync(long id, CancellationToken cancellationToken = default) =>
        DeleteAsync("bank-statements", id, cancellationToken);

    public IAsyncEnumerable<BankLine> ListLinesAsync(
        BankLineStatus? status = null, int? toleranceDays = null, CancellationToken cancellationToken = default) =>
        transport.ListAsync<BankLine>(
            PathOf("bank-lines", ("status", status), ("toleranceDays", toleranceDays)), cancellationToken);

    public Task<Result<BankMatch>> MatchAsync(NewBankMatch match, CancellationToken cancellationToken = default) =>
        ChangeAsync<BankMatch>(new(HttpMethod.Post, PathOf("bank-matches"), match ?? new()), cancellationToken);

    public Task<Result<BankMatch>> GetMatchAsync(long id, CancellationToken cancellationToken = default) =>
        transport.SendAsync<BankMatch>(
            new(HttpMethod.Get, PathOf($"bank-matches/{Query.TextOf(id)}")), cancellationToken);

    public IAsyncEnumerable<BankMatch> ListMatchesAsync(CancellationToken cancellationToken = default) =>
        transport.ListAsync<BankMatch>(PathOf("bank-matches"), cancellationToken);

    public Task<Result<string>> UnmatchAsync(long id, CancellationToken cancellationToken = default) =>
        DeleteAsync("bank-matches", id, cancellationToken);

    public Task<Result<ReconciliationReport>> MatchAgainAsync(
        ReconciliationQuery? query = null, CancellationToken cancellationToken = default) =>
        ChangeAsync<ReconciliationReport>(
            new(HttpMethod.Post, PathOf(query), Write: new(writes.IdempotencyKey)) { Deadline = MatchingDeadline },
            cancellationToken);

    public Task<Result<ReconciliationReport>> GetReportAsync(
        ReconciliationQuery? query = null, CancellationToken cancellationToken = default) =>
        transport.SendAsync<ReconciliationReport>(new(HttpMethod.Get, PathOf(query)), cancellationToken);

    private string PathOf(ReconciliationQuery? query) =>
        PathOf("reconciliation", ("to", query?.To), ("toleranceDays", query?.ToleranceDays));

    private string PathOf(string route, params (string Name, object? Value)[] parameters) =>
        Query.Add($"/accounts/{Query.Escape(address)}/{route}", [("asset", asset), .. parameters]);

    private async Task<Result<string>> DeleteAsync(string route, long id, CancellationToken cancellation)
    {
        var call = new Call(HttpMethod.Delete, PathOf($"{route}/{Query.TextOf(id)}")) { Deadline = MatchingDeadline };
        return (await ChangeAsync<string>(call, cancellation).ConfigureAwait(false)).Select(_ => Query.TextOf(id));
    }

    private Task<Result<T>> ChangeAsync<T>(Call call, CancellationToken cancellation)
        where T : class
    {
        if ((writes.RefusalForServer() ?? writes.RefusalForBank()) is { } refusal)
            return Task.FromResult(Result.Refused<T>(refusal));

        var path = Query.Add(call.Path, ("dryRun", writes.DryRun));
        return transport.SendAsync<T>(call with { Path = path, Write = call.Write ?? writes.Identify() }, cancellation);
    }
}
