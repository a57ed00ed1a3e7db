using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>The chained blocks of a ledger whose <c>HASH_LOGS</c> is ASYNC.</summary>
public sealed class BlockQueries
{
    private readonly LedgerScope scope;

    internal BlockQueries(LedgerScope scope) => this.scope = scope;

    public async Task<LogBlock?> FindLastAsync() => (await scope.ListAsync(
        $"""
        select after_log_id, last_log_id, hash from {scope.Schema}.log_blocks
        where ledger_id = {scope.Id} order by after_log_id desc limit 1
        """,
        RowReader.ReadBlock)).SingleOrDefault();

    /// <returns>False if another worker has continued the chain from the same place.</returns>
    public async Task<bool> AppendAsync(LogBlock block) =>
        1 == await scope.ReadAsync(connection => connection.ExecuteAsync(
        $"""
        insert into {scope.Schema}.log_blocks values ({scope.Id}, {block.AfterLogId}, {block.LastLogId}, {block.Hash})
        on conflict do nothing
        """));
}
