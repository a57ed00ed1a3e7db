using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Runs single statements.</summary>
internal static class SqlStatements
{
    public static async Task<int> ExecuteAsync(this NpgsqlConnection connection, Sql sql, int? timeoutSeconds = null)
    {
        await using var command = sql.ToCommand(connection);
        command.CommandTimeout = timeoutSeconds ?? command.CommandTimeout;
        return await command.ExecuteNonQueryAsync();
    }

    public static async Task<List<T>> ListAsync<T>(
        this NpgsqlConnection connection, Sql sql, Func<Row, T> read, int? timeoutSeconds = null)
    {
        await using var command = sql.ToCommand(connection);
        command.CommandTimeout = timeoutSeconds ?? command.CommandTimeout;
        await using var reader = await command.ExecuteReaderAsync();
        List<T> items = [];
        for (var row = new Row(reader, command.Cancel); await row.AdvanceAsync();)
            items.Add(read(row));

        return items;
    }

    /// <summary>
    /// Commits, and fails unless a synchronous standby has it. It asks also if nothing was changed, since the
    /// reason may be a change that has not reached the standby.
    /// </summary>
    public static async Task CommitDurablyAsync(this NpgsqlTransaction transaction)
    {
        var connection = transaction.Connection!;
        await connection.ExecuteAsync($"select {SessionSettings.DurableCommit}, {Durability.Witness}");
        using var commit = new CommitWatch(connection);
        await transaction.CommitAsync();
        commit.RequireReplicated();
    }

    /// <summary>Runs one statement as a durable transaction. It is not tried again, so its row count is true.</summary>
    public static async Task<int> ChangeDurablyAsync(this PostgresServer server, Sql sql)
    {
        try
        {
            await using var connection = await server.OpenLiveAsync();
            await using var transaction = await connection.BeginTransactionAsync();
            var rows = await connection.ExecuteAsync(sql);
            await transaction.CommitDurablyAsync();
            return rows;
        }
        catch (Exception fault) when (PostgresServer.IsOutage(fault))
        {
            throw server.Unavailable(fault);
        }
    }

    public static Task<List<T>> ListAsync<T>(this PostgresServer server, Sql sql, Func<Row, T> read) =>
        server.ReadAsync(connection => connection.ListAsync(sql, read));
}
