using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// What a ledger has been doing. Each read is bounded, so it is as quick on a large ledger as on a small one.
/// </summary>
public sealed class ActivityQueries
{
    public const int MostCounted = 10_000;

    private readonly LedgerScope scope;

    internal ActivityQueries(LedgerScope scope) => this.scope = scope;

    /// <summary>The id of the last transaction written by each of some times, or 0.</summary>
    public Task<List<long>> LastTransactionsAsync(DateTime[] times) => scope.ListAsync(
        $"""
        select greatest(0, {new RunningVolumes(scope).LastPlainTransaction($"at")}, (
            select transaction_id from {scope.Schema}.log where ledger_id = {scope.Id} and inserted_at <= at
            order by inserted_at desc, transaction_id desc limit 1))
        from unnest({times}) at order by at
        """,
        row => row.Int64());

    /// <summary>Counts the latest refused transfers by their code, the commonest first.</summary>
    public Task<List<(string Code, long Count)>> CountRefusalsAsync(DateTime since) => scope.ListAsync(
        $"""
        select data -> 'rejection' ->> 'code', count(*)
        from (select date, data from {scope.Schema}.log
            where ledger_id = {scope.Id} and {LogSql.RejectsTransfer("log")}
            order by id desc limit {MostCounted}) latest
        where date >= {since} group by 1 order by 2 desc, 1
        """,
        row => (row.Text(), row.Int64()));

    /// <returns>At most one more than <see cref="MostCounted"/>.</returns>
    public async Task<long> CountOpenHoldsAsync() => (await scope.ListAsync(
        $"select count(*) from (select from {scope.Schema}.holds where ledger_id = {scope.Id} and state = 'Held' "
        + $"limit {MostCounted + 1}) open",
        row => row.Int64()))[0];

    public async Task<LogEntry?> FindLogOfTransactionAsync(long id) =>
        (await LogQueries.ListAsync(scope, $"l.transaction_id = {id}")).SingleOrDefault();

    public async Task<LogEntry?> FindLogAsync(long id) =>
        (await LogQueries.ListAsync(scope, $"l.id = {id}")).SingleOrDefault();

    public async Task<LogEntry?> FindLogAfterAsync(long id) => (await LogQueries.ListAsync(
        scope, $"l.id = (select min(id) from {scope.Schema}.log where ledger_id = {scope.Id} and id > {id})"))
        .SingleOrDefault();

    public Task<List<LogEntry>> ListLogsAsync(long[] ids) => LogQueries.ListAsync(scope, $"l.id = any({ids})");

    public Task<List<LogEntry>> ListLogsOfTransactionsAsync(long[] ids) =>
        LogQueries.ListAsync(scope, $"l.transaction_id = any({ids})");

    /// <summary>The entries that revert any of some transactions.</summary>
    public Task<List<LogEntry>> ListRevertsAsync(long[] ids) => LogQueries.ListAsync(
        scope,
        $"""
        {LogSql.TypeIs("l", LogType.RevertedTransaction)} and {LogSql.RevertedBy("l")} = any({ids})
        and l.id > (select min(id) from {scope.Schema}.log
                    where ledger_id = {scope.Id} and transaction_id = any({ids}) and reverted_at is not null)
        """);

    /// <summary>The log ids of a hold's refused captures, adjustments and voids.</summary>
    public Task<List<long>> ListRefusedStepsAsync(Hold hold) => scope.ListAsync(
        $"""
        select id from {scope.Schema}.log
        where ledger_id = {scope.Id} and {LogSql.TypeIs("log", LogType.CommandRefused)} and id > {hold.LogId}
          and data -> 'command' ->> 'transferId' = {hold.Id}
        """,
        row => row.Int64());

    public Task<List<PostingTrail>> ListPostingsAsync(
        IEnumerable<Movement> movements, long[] transactionIds, long[] holdLogIds)
    {
        var keys = PositionKey.Of(movements).ToList();
        return scope.ListAsync(
            $"""
            select trail.log_id, trail.is_commit, p.address, p.asset, trail.consumed, trail.created
            from unnest({keys.Select(key => key.Address.Text).ToArray()}, {keys.Select(key => key.Asset.Text).ToArray()})
                with ordinality k (address, asset, n)
            cross join lateral (
                select * from {scope.Schema}.account_positions
                    where ledger_id = {scope.Id} and address = k.address and asset = k.asset offset 0) p
            cross join lateral (
                select log_id, false as is_commit, consumed, created from {scope.Schema}.hold_entries
                where ledger_id = p.ledger_id and position_id = p.id and log_id = any({holdLogIds})
                union all
                select t.id, true, consumed, case when created_id = 0 then '[]' else json_build_array(json_build_array(
                    created_id,
                    input - output
                    + (select coalesce(sum((used ->> 1)::numeric), 0) from json_array_elements(consumed) used)
                    - coalesce((select (created -> 0 ->> 1)::numeric from {scope.Schema}.hold_entries
                                where ledger_id = p.ledger_id and position_id = p.id and log_id = t.id), 0)
                )) end
                from {scope.Schema}.account_entries e join {scope.Schema}.log t using (ledger_id, transaction_id)
                where ledger_id = p.ledger_id and position_id = p.id and transaction_id = any({transactionIds})) trail
            order by trail.log_id, trail.is_commit desc, k.n
            """,
            row => new PostingTrail(
                row.Int64(),
                row.Boolean(),
                new(row.Address(), row.Asset()),
                CompactJson.ReadPostings(row.Get<byte[]>()),
                CompactJson.ReadPostings(row.Get<byte[]>())));
    }
}
