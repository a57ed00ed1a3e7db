using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Connections that have our session settings.</summary>
internal sealed class ConnectionPool : IAsyncDisposable
{
    private readonly NpgsqlDataSource own;
    private readonly Func<NpgsqlConnection, Task> prepare;
    private readonly Lender? lender;

    /// <param name="prepare">
    /// Runs once on each new connection. Settings go this way, since a pooler refuses them as start-up options.
    /// </param>
    public ConnectionPool(
        NpgsqlConnectionStringBuilder settings, int size, Func<NpgsqlConnection, Task> prepare, Lender? lender)
    {
        var builder = new NpgsqlDataSourceBuilder(settings.ConnectionString)
        {
            ConnectionStringBuilder = { MaxPoolSize = size, MinPoolSize = 0, NoResetOnClose = true },
        };
        own = (lender?.WithPassword(builder) ?? builder)
            .UsePhysicalConnectionInitializer(_ => throw new NotSupportedException("Open asynchronously."), prepare)
            .Build();
        (Size, this.prepare, this.lender) = (size, prepare, lender);
    }

    public int Size { get; }

    public ValueTask<NpgsqlConnection> OpenAsync() => lender is null ? own.OpenConnectionAsync() : OpenAsync(lender);

    /// <summary>Closes its connections as they come back, and forgets which host is the primary.</summary>
    public void Clear()
    {
        var source = lender is { IsBorrowedFrom: true } ? lender.Source : own;
        source.Clear();
        (source as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
    }

    public ValueTask DisposeAsync() => own.DisposeAsync();

    private async ValueTask<NpgsqlConnection> OpenAsync(Lender application)
    {
        if (!await application.MustBorrowAsync())
            return await own.OpenConnectionAsync();

        // Npgsql resets a connection that returns to its pool, so each use prepares it anew.
        var connection = await application.BorrowAsync();
        try
        {
            await prepare(connection);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }
}
