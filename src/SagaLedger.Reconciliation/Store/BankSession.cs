using Npgsql;
using SagaLedger.Postgres;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Reconciliation.Store;

/// <summary>One account in one asset, within one database transaction. All its reads show one moment.</summary>
internal sealed class BankSession
{
    // A statement may pass over a million entries.
    private const int TimeoutSeconds = 300;

    private readonly NpgsqlConnection connection;

    private BankSession(LedgerScope scope, NpgsqlConnection connection, string asset, long accountId, int positionId)
    {
        (Scope, this.connection, PositionId) = (scope, connection, positionId);
        Owner = $"{scope.Id}, {accountId}, {asset}";
        IsOwn = $"ledger_id = {scope.Id} and account_id = {accountId} and asset = {asset}";
        (Statements, Lines, Matches, Entries) = (new(this), new(this), new(this), new(this));
    }

    public LedgerScope Scope { get; }

    public Sql Schema => Scope.Schema;

    /// <summary>-1 if the account has never had the asset.</summary>
    public int PositionId { get; }

    /// <summary>The values of a new row's <c>ledger_id</c>, <c>account_id</c> and <c>asset</c>.</summary>
    public Sql Owner { get; }

    /// <summary>The condition that a row has those values.</summary>
    public Sql IsOwn { get; }

    public BankStatementTable Statements { get; }

    public BankLineTable Lines { get; }

    public BankMatchTable Matches { get; }

    public AccountEntries Entries { get; }

    /// <returns>Null if the account does not exist.</returns>
    public static async Task<BankSession?> OpenAsync(LedgerScope scope, NpgsqlConnection connection, PositionKey key)
    {
        // An upload fills its tables and reads them at once, before they have statistics. Each of our statements is
        // written for one way through the indexes, so the other ways are ruled out.
        await connection.ExecuteAsync($"""
            select set_config(name, 'off', true) from unnest(array[
                'enable_seqscan', 'enable_bitmapscan', 'enable_sort', 'enable_hashjoin', 'enable_mergejoin',
                'enable_memoize']) name
            """);

        var found = await connection.ListAsync(
            $"""
            select a.id, coalesce((
                select id from {scope.Schema}.account_positions
                where ledger_id = a.ledger_id and address = a.address and asset = {key.Asset.Text}), -1)
            from {scope.Schema}.accounts a where a.ledger_id = {scope.Id} and a.address = {key.Address.Text}
            """,
            row => new BankSession(scope, connection, key.Asset.Text, row.Int64(), row.Int32()));
        return found.SingleOrDefault();
    }

    public Task<List<T>> ListAsync<T>(Sql sql, Func<Row, T> read) => connection.ListAsync(sql, read, TimeoutSeconds);

    public Task<int> ExecuteAsync(Sql sql) => connection.ExecuteAsync(sql, TimeoutSeconds);

    public Task<List<long>> NextIdsAsync(string sequence, int count) => ListAsync(
        $"""
        select nextval((select format('%I.%I', {Scope.Ledger.Bucket}, {sequence})::regclass))
        from generate_series(1, {count})
        """,
        row => row.Int64());
}
