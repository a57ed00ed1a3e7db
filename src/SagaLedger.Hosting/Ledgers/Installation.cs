using SagaLedger.Postgres.Catalog;
using SagaLedger.Postgres.Queries;

namespace SagaLedger.Hosting.Ledgers;

/// <summary>What edges need that is in no ledger's log: the catalog, and the little that nodes share.</summary>
internal sealed class Installation(LedgerDatabase database, LedgerRegistry ledgers)
{
    public bool HasFurtherServers => database.Servers.Count > 1;

    public int WriterConnections => database.Main.WriterConnections;

    public async Task<IEnumerable<string>> ListNamesAsync() =>
        (await database.Catalog.ListAsync()).Select(ledger => ledger.Name);

    /// <param name="patterns">The names that the caller may see; null for all.</param>
    public Task<Page<Ledger>> ListAsync(
        IReadOnlyList<string>? patterns, Filter filter, bool includeDeleted, bool descending, PageRequest request) =>
        ReadBudget.FitAsync(
            request, fitting => database.ListLedgersAsync(patterns, filter, includeDeleted, descending, fitting));

    public async Task<Ledger?> FindAsync(string name) =>
        await database.Catalog.FindAsync(name) is { DeletedAt: null } found ? found : null;

    /// <returns>False if the name is taken.</returns>
    public async Task<bool> TryCreateAsync(NewLedger wanted) => await database.Catalog.CreateAsync(wanted) is not null;

    public Task EditMetadataAsync(OpenLedger ledger, Func<Metadata, Metadata> edit) =>
        database.Catalog.EditMetadataAsync(ledger.Ledger, edit);

    public async Task SetBucketDeletedAsync(string bucket, bool isDeleted)
    {
        await database.Catalog.SetDeletedAsync(Ledger.CheckName(bucket, "bucket"), isDeleted);
        ledgers.Forget();
    }

    public async Task<long> CountUnpublishedLogsAsync(Ledger ledger) =>
        (await database.ReadBacklogsAsync(ledger.Bucket, ledger.Server))
            .Single(backlog => backlog.LedgerId == ledger.Id).UnpublishedLogs;

    /// <returns>A short name for a filter that is too long for a cursor to carry.</returns>
    public Task<string> KeepFilterAsync(string filter) => database.KeepFilterAsync(filter);

    public Task<string?> FindFilterAsync(string name) => database.FindFilterAsync(name);

    public Task EndSessionsAsync(Guid browser, TimeSpan remember) => database.EndSessionsAsync(browser, remember);

    public Task<bool> HaveSessionsEndedAsync(Guid browser) => database.HaveSessionsEndedAsync(browser);

    /// <summary>The keys that seal the console's cookies, as XML.</summary>
    public Task<List<string>> ListConsoleKeysAsync() => database.ListConsoleKeysAsync();

    public Task AddConsoleKeyAsync(string xml) => database.AddConsoleKeyAsync(xml);
}
