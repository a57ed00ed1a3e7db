using Npgsql;

namespace SagaLedger.Postgres;

/// <summary>Connections that have our session settings.</summary>
internal sealed class ConnectionPool : IAsyncDisposable
{
    private readonly NpgsqlDataSource source;
    private readonly Func<NpgsqlConnection, Task>? prepareBorrowed;

    /// <summary>
    /// Borrows from an application's own pool. Npgsql resets a connection that returns, so each use prepares it anew.
    /// </summary>
    public ConnectionPool(NpgsqlDataSource lender, int size, Func<NpgsqlConnection, Task> prepare) =>
        (source, Size, prepareBorrowed) = (lender, size, prepare);

    /// <param name="prepare">
    /// Runs once on each new connection. Settings go this way, since a pooler refuses them as start-up options.
    /// </param>
    public ConnectionPool(NpgsqlConnectionStringBuilder settings, int size, Func<NpgsqlConnection, Task> prepare)
    {
        var own = new NpgsqlConnectionStringBuilder(settings.ConnectionString)
        {
            MaxPoolSize = size,
            MinPoolSize = 0,
            NoResetOnClose = true,
        };
        source = new NpgsqlDataSourceBuilder(own.ConnectionString)
            .UsePhysicalConnectionInitializer(_ => throw new NotSupportedException("Open asynchronously."), prepare)
            .Build();
        Size = size;
    }

    public int Size { get; }

    public ValueTask<NpgsqlConnection> OpenAsync() =>
        prepareBorrowed is null ? source.OpenConnectionAsync() : BorrowAsync();

    /// <summary>Closes its connections as they come back, and forgets which host is the primary.</summary>
    public void Clear()
    {
        source.Clear();
        (source as NpgsqlMultiHostDataSource)?.ClearDatabaseStates();
    }

    public ValueTask DisposeAsync() => prepareBorrowed is null ? source.DisposeAsync() : default;

    private async ValueTask<NpgsqlConnection> BorrowAsync()
    {
        var connection = await (source is NpgsqlMultiHostDataSource hosts
            ? hosts.OpenConnectionAsync(TargetSessionAttributes.Primary)
            : source.OpenConnectionAsync());

        try
        {
            await prepareBorrowed!(connection);
            return connection;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }
}
