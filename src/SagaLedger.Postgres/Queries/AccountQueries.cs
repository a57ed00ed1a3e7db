using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>Reads accounts, their versions, books and limits.</summary>
public sealed class AccountQueries
{
    private readonly LedgerScope scope;

    internal AccountQueries(LedgerScope scope) => this.scope = scope;

    public async Task<AccountState?> FindAsync(Address address) => (await scope.ListAsync(
        $"""
        select {RowReader.AccountColumns} from {scope.Schema}.accounts a {RowReader.JoinLatestVersion(scope)}
        where a.ledger_id = {scope.Id} and a.address = {address.Text}
        """,
        RowReader.ReadAccount)).SingleOrDefault();

    public async Task<Page<Logged<Account>>> ListVersionsAsync(
        long accountId, PageRequest request, bool newestFirst = false)
    {
        var keyset = new Keyset<Logged<Account>>(
            request, newestFirst, SortColumn<Logged<Account>>.Number("v.version", logged => logged.Row.Version));

        return keyset.ToPage(
            await ListVersionsAsync($"v.account_id = {accountId} and {keyset.Beyond} {keyset.OrderAndLimit}"));
    }

    /// <summary>The versions that some log entries appended.</summary>
    public Task<List<Logged<Account>>> ListVersionsAsync(long[] logIds) =>
        ListVersionsAsync($"v.log_id = any({logIds}) order by v.log_id, v.account_id");

    /// <summary>
    /// The date of the first version that has all of some metadata, of those in force since a moment.
    /// </summary>
    public async Task<DateTime?> FindFirstWithAsync(long accountId, Metadata metadata, DateTime since) =>
        (await scope.ListAsync(
            $"""
            select date from {scope.Schema}.account_versions
            where ledger_id = {scope.Id} and account_id = {accountId}
              and metadata @> {CompactJson.Write(metadata)}::jsonb
              and version >= coalesce((
                  select version from {scope.Schema}.account_versions
                  where ledger_id = {scope.Id} and account_id = {accountId} and date <= {since}
                  order by version desc limit 1), 1)
            order by version limit 1
            """,
            row => row.DateOrNull())).SingleOrDefault();

    /// <summary>The ledger's limits, by name.</summary>
    public async Task<Page<Limit>> ListLimitsAsync(PageRequest request)
    {
        var keyset = new Keyset<Limit>(request, descending: false, SortColumn<Limit>.Text("name", limit => limit.Name));
        return keyset.ToPage(await scope.ListAsync(
            $"""
            select definition from {scope.Schema}.limits
            where ledger_id = {scope.Id} and {keyset.Beyond} {keyset.OrderAndLimit}
            """,
            row => row.Json(StoredJson.Default.Limit)));
    }

    /// <summary>The defined books and the default one, by name.</summary>
    public async Task<Page<Book>> ListBooksAsync(PageRequest request)
    {
        var keyset = new Keyset<Book>(request, descending: false, SortColumn<Book>.Text("name", book => book.Name));
        return keyset.ToPage(await scope.ListAsync(
            $"""
            select definition from (
                select name, definition from {scope.Schema}.books where ledger_id = {scope.Id}
                union all select {Book.DefaultName}, null) books
            where {keyset.Beyond} {keyset.OrderAndLimit}
            """,
            row => row.IsNull ? Book.Default : row.Json(StoredJson.Default.Book)));
    }

    public async Task<Book?> FindBookAsync(string name) => name == Book.DefaultName
        ? Book.Default
        : (await scope.ListAsync(
            $"select definition from {scope.Schema}.books where ledger_id = {scope.Id} and name = {name}",
            row => row.Json(StoredJson.Default.Book))).SingleOrDefault();

    private Task<List<Logged<Account>>> ListVersionsAsync(Sql condition) => scope.ListAsync(
        $"""
        select v.log_id, v.date, {RowReader.VersionColumns}, signed.*
        from {scope.Schema}.account_versions v {RowReader.JoinSignature(scope)}
        where v.ledger_id = {scope.Id} and {condition}
        """,
        row => new Logged<Account>(row.Int64(), row.Date(), RowReader.ReadVersion(row), RowReader.ReadSignature(row)));
}
