using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Statements sent in one round trip. Unless they say otherwise, they are one database transaction.</summary>
internal sealed class StatementBatch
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
