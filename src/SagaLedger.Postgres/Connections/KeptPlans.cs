using System.Collections.Concurrent;
using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>
/// Runs reads that take longer to plan than to run on a plan that each connection makes once. It suits only a read
/// whose text leaves the planner one way through the indexes, since the plan never sees the values.
/// </summary>
/// <param name="capacity">How many statements may keep a plan. Later ones are planned each time.</param>
internal sealed class KeptPlans(int capacity)
{
    private const int LongestStatement = 16 << 10;

    private static readonly Sql Enter = ForThisTransaction(value => $"'{value}'");
    private static readonly Sql Leave = ForThisTransaction(_ => "null");

    private readonly ConcurrentDictionary<string, bool> kept = [];

    public static KeptPlans None { get; } = new(capacity: 0);

    /// <param name="isInSnapshot">Whether other reads follow in its transaction, and must be planned as usual.</param>
    public async Task<List<T>> ListAsync<T>(NpgsqlConnection connection, Sql sql, Func<Row, T> read, bool isInSnapshot)
    {
        var statement = sql.ToBatchCommand();
        if (!Admits(statement.CommandText))
            return await connection.ListAsync(sql, read);

        await using var batch = connection.CreateBatch();
        batch.BatchCommands.Add(Enter.ToBatchCommand());
        batch.BatchCommands.Add(statement);
        if (isInSnapshot)
            batch.BatchCommands.Add(Leave.ToBatchCommand());

        batch.Timeout = connection.CommandTimeout;
        await batch.PrepareAsync();

        await using var reader = await batch.ExecuteReaderAsync();
        await reader.NextResultAsync();
        List<T> items = [];
        for (var row = new Row(reader, batch.Cancel); await row.AdvanceAsync();)
            items.Add(read(row));

        return items;
    }

    private static Sql ForThisTransaction(Func<string, string> literal)
    {
        var calls = SessionSettings.ByIndex.Select(each => $"set_config('{each.Name}', {literal(each.Value)}, true)");
        return Sql.Raw($"select {string.Join(", ", calls)}");
    }

    private bool Admits(string text) =>
        kept.ContainsKey(text)
        || (text.Length <= LongestStatement && kept.Count < capacity && kept.GetOrAdd(text, true));
}
