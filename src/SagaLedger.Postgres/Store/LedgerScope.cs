using System.Data;
using Npgsql;

namespace SagaLedger.Postgres.Store;

/// <summary>Where one ledger's rows are, and the way to read them.</summary>
internal sealed record LedgerScope(PostgresServer Server, Ledger Ledger, Sql Schema)
{
    public LedgerScope(PostgresServer server, Ledger ledger)
        : this(server, ledger, Sql.Identifier(ledger.Bucket))
    {
    }

    public int Id => Ledger.Id;

    public LedgerFeatures Features => Ledger.Features;

    /// <summary>The ledger's share of the read connections, and its bucket's.</summary>
    public ConnectionShare[] Shares { get; init; } = [];

    /// <summary>The connection of the snapshot that it reads, if it reads one.</summary>
    public NpgsqlConnection? Snapshot { get; init; }

    public Task<List<T>> ListAsync<T>(Sql sql, Func<Row, T> read) =>
        ReadAsync(connection => connection.ListAsync(sql, read));

    /// <summary>For a read that <see cref="KeptPlans"/> suits.</summary>
    public Task<List<T>> LookUpAsync<T>(Sql sql, Func<Row, T> read) =>
        ReadAsync(connection => Server.Plans.ListAsync(connection, sql, read, isInSnapshot: Snapshot is not null));

    /// <summary>Runs several statements on one state of the ledger: the snapshot's, if it reads one already.</summary>
    public Task<T> InSnapshotAsync<T>(Func<LedgerScope, Task<T>> read) => Snapshot is not null
        ? read(this)
        : ReadAsync(async connection =>
        {
            await using var snapshot = await connection.BeginTransactionAsync(IsolationLevel.RepeatableRead);
            return await read(this with { Snapshot = connection });
        });

    /// <summary>Whatever it returns is as durable as a commit.</summary>
    public async Task<T> ReadAsync<T>(Func<NpgsqlConnection, Task<T>> read)
    {
        if (Snapshot is not null)
            return await read(Snapshot);

        var taken = 0;
        try
        {
            for (; taken < Shares.Length; taken++)
                await Shares[taken].TakeAsync();

            var result = await Server.ReadAsync(read);
            await Server.Durability.ConfirmAsync(this);
            return result;
        }
        finally
        {
            while (taken > 0)
                Shares[--taken].GiveBack();
        }
    }
}
