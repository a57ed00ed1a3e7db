using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Runs single statements.</summary>
internal static class Statements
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
        for (var row = new Row(reader); await row.AdvanceAsync();)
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

/// <summary>Statements sent in one round trip. Unless they say otherwise, they are one database transaction.</summary>
internal sealed class Batch
{
    private readonly List<(Sql Sql, Action<Row>? Read)> statements = [];

    public void Add(Sql sql, Action<Row>? read = null) => statements.Add((sql, read));

    public async Task RunAsync(
        NpgsqlConnection connection, int? timeoutSeconds = null, CancellationToken cancellation = default)
    {
        if (statements.Count == 0)
            return;

        await using var batch = connection.CreateBatch();
        batch.Timeout = timeoutSeconds ?? connection.CommandTimeout;
        foreach (var (sql, _) in statements)
            batch.BatchCommands.Add(sql.ToBatchCommand());

        if (statements.TrueForAll(statement => statement.Read is null))
        {
            await batch.ExecuteNonQueryAsync(cancellation);
            return;
        }

        // The reader passes over statements that return no rows, so each one that does must have a callback.
        await using var reader = await batch.ExecuteReaderAsync(cancellation);
        var row = new Row(reader);
        foreach (var (_, read) in statements)
        {
            if (read is null)
                continue;

            while (await row.AdvanceAsync())
                read(row);

            await reader.NextResultAsync(cancellation);
        }
    }

    public static void Ignore(Row row) => row.Skip(1);
}
