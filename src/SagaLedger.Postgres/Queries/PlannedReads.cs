using Npgsql;
using SagaLedger.Postgres.Store;

namespace SagaLedger.Postgres.Queries;

/// <summary>
/// Runs a large read with the plans ruled out that would take minutes. The planner may choose those on tables that
/// have no statistics yet.
/// </summary>
internal static class PlannedReads
{
    private static readonly (string Name, string Value)[] ByScan =
    [
        ("enable_nestloop", "off"),
        ("enable_mergejoin", "off"),
        ("enable_indexscan", "off"),
        ("enable_sort", "off"),
        ("max_parallel_workers_per_gather", "0"),
        ("work_mem", "64MB"),
    ];

    public static Task<List<T>> ListByIndexAsync<T>(this LedgerScope scope, Sql sql, Func<Row, T> read) =>
        RunAsync(scope, SessionSettings.ByIndex, connection => connection.ListAsync(sql, read));

    public static Task<List<T>> ListByScanAsync<T>(this LedgerScope scope, Sql sql, Func<Row, T> read) =>
        RunAsync(scope, ByScan, connection => connection.ListAsync(sql, read));

    /// <summary>Adds each row to a result, and keeps no row.</summary>
    /// <param name="start">Is called again if the read is, after a connection was lost.</param>
    public static Task<T> FoldAsync<T>(
        this LedgerScope scope, Sql sql, bool byIndex, Func<T> start, Action<T, Row> add) =>
        RunAsync(scope, byIndex ? SessionSettings.ByIndex : ByScan, async connection =>
        {
            await using var command = sql.ToCommand(connection);
            await using var reader = await command.ExecuteReaderAsync();
            var result = start();
            for (var row = new Row(reader); await row.AdvanceAsync();)
                add(result, row);

            return result;
        });

    private static Task<T> RunAsync<T>(
        LedgerScope scope, (string Name, string Value)[] settings, Func<NpgsqlConnection, Task<T>> read) =>
        scope.InSnapshotAsync(async transaction =>
        {
            var calls = settings.Select(each => Sql.Of($"set_config({each.Name}, {each.Value}, true)"));
            await transaction.Snapshot!.ExecuteAsync($"select {Sql.Join(", ", calls)}");
            return await read(transaction.Snapshot!);
        });
}
